package state

import (
	"fmt"
	"testing"

	"ghatfit/runs/store"
)

func BenchmarkGroups(b *testing.B) {
	fits, manifests := make([]Status, 12_000), map[string]store.Manifest{}
	for i := range fits {
		fits[i].Path = fmt.Sprint("ghatfit-runs/area", i)
		manifests[fits[i].Path] = store.Manifest{Zone: fmt.Sprint("Zoné ", i%519), Province: fmt.Sprint("P", i%519%26)}
	}
	for b.Loop() {
		Groups(store.ZoneLevel, fits, func(path string) store.Manifest { return manifests[path] })
	}
}
