package state

import (
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// ReadManifest returns a fit's manifest. One that cannot be read is empty, since the
// fit's status says what is wrong with it.
func ReadManifest(path string) store.Manifest {
	dir, err := store.OpenDir(path)
	if err != nil {
		return store.Manifest{}
	}
	defer dir.Close()
	m, _ := dir.Manifest()
	return m
}

// ReadManifests is [ReadManifest] for several fits.
func ReadManifests(paths ...string) []store.Manifest {
	manifests := make([]store.Manifest, len(paths))
	for i, path := range paths {
		manifests[i] = ReadManifest(path)
	}
	return manifests
}

// DataWarnings returns what was assumed about the fit's data, each after the name of its area.
func (r *Run) DataWarnings() []string { return DataWarnings([]store.Manifest{r.Manifest}) }

// DataWarnings returns what was assumed about the data of some fits. Each warning
// comes once, after the names of the areas that it concerns. Skipped areas have none.
func DataWarnings(fits []store.Manifest) []string {
	var list text.Warnings
	for _, m := range fits {
		if m.Skipped == "" {
			list.Add(m.Area, m.Warnings)
		}
	}
	return list.Lines("")
}
