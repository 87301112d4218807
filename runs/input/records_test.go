package input

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/example"
	"ghatfit/runs/gather"
	"ghatfit/runs/maps"
)

func TestRecordsLoadAsTheirGatheredFileDoesAndKeepTheirWarnings(t *testing.T) {
	m, err := maps.Read(example.Word, maps.Fields{})
	testkit.Must(t, err)
	gathered, err := gather.Gather(m, gather.Request{Records: []string{example.RecordsWord}})
	testkit.Must(t, err)
	path := filepath.Join(t.TempDir(), "zone.csv")
	testkit.Must(t, os.WriteFile(path, gathered.File().Data, 0o600))
	want, err := Load(Request{Data: path})
	testkit.Must(t, err)
	got, err := Load(Request{Data: example.RecordsWord})
	testkit.Must(t, err)
	if len(got.Areas) != 16 || got.Map == nil {
		t.Fatalf("%d areas, with the map %v", len(got.Areas), got.Map)
	}
	for i, a := range got.Areas {
		if !reflect.DeepEqual(a.Files(), want.Areas[i].Files()) || !a.Settings.Simulated {
			t.Errorf("%s differs", a.Name)
		}
	}
	stored := strings.Join(got.Manifest(got.Areas[0]).Warnings, "\n")
	if !strings.Contains(stored, "in no fit: "+gathered.Account.Unplaced.String()) {
		t.Errorf("the fit's warnings are\n%s", stored)
	}
	if _, err := Load(Request{Data: path, Gather: &gather.Request{}}); err == nil {
		t.Error("records were gathered with no map")
	}
}
