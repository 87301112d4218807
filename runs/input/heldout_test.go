package input

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/store"
)

func loadUpTo(t *testing.T, lastYear int, rows, toml string) *Input {
	t.Helper()
	dir := t.TempDir()
	r := Request{Data: filepath.Join(dir, "d.csv"), Settings: filepath.Join(dir, "s.toml"), LastYear: lastYear}
	testkit.Must(t, os.WriteFile(r.Data, []byte("area,year,population,screened,active,passive\n"+rows), 0o600))
	testkit.Must(t, os.WriteFile(r.Settings, []byte(toml), 0o600))
	in, err := Load(r)
	testkit.Must(t, err)
	return in
}

func TestHoldingOutIsLikeCuttingTheFile(t *testing.T) {
	const (
		early = "A,2000,900,100,1,1\nA,2001,900,,9,\nB,2000,800,50,0,0\nB,2001,800,60,0,0\n" +
			"C,2000,500,40,1,1\nD,2000,400,30,1,\nD,2001,400,30,1,1\n"
		// These would change A's census and its imputed year's prior, and let B be fitted.
		later = "A,2002,2000,800,4,0\nB,2002,800,70,5,5\nC,2002,700,40,1,1\nD,2002,400,30,2,3\n"
		toml  = "min_data_points = 2\nimpute_from_cases = 2\nblank_cases = \"zero\"\n[merge]\nCD = [\"C\", \"D\"]\n"
	)
	held, cut := loadUpTo(t, 2001, early+later, toml), loadUpTo(t, 0, early, toml)
	for i, a := range held.Areas {
		want := cut.Areas[i]
		for _, name := range []store.Name{store.DataFile, store.SettingsFile} {
			if !bytes.Equal(a.Files()[name], want.Files()[name]) {
				t.Errorf("%s has the %s\n%s", a.Name, name, a.Files()[name])
			}
		}
		if !slices.Equal(a.Model.Imputed, want.Model.Imputed) || a.Model.People != want.Model.People ||
			(a.Skip == "") != (a.Name != "B") || len(a.HeldOut) != 1 || a.Identity() == want.Identity() {
			t.Errorf("%s is %+v", a.Name, a)
		}
	}
	if sum := held.Areas[0].HeldOut[0]; sum.Screened != 70 || sum.Passive.Total() != 4 {
		t.Errorf("the merge holds out %+v", sum)
	}
}

func TestAreasOnOneSideOfTheLastYear(t *testing.T) {
	in := loadUpTo(t, 2001, "Ends,2000,900,100,1,1\nEnds,2001,900,100,1,1\nBegins,2002,800,50,1,1\n"+
		"Counted,2000,,100,1,1\nCounted,2001,,100,1,1\nCounted,2002,700,100,1,1\n", "min_data_points = 2\n")
	for _, a := range in.Areas {
		want := map[string]string{"Ends": "no count after 2001", "Begins": "no case at all"}[a.Name]
		if !strings.HasPrefix(a.Skip, want) || (a.Skip == "") != (want == "") {
			t.Errorf("%s is skipped for %q, want %q", a.Name, a.Skip, want)
		}
	}
	if warnings := strings.Join(in.AllWarnings(), "\n"); !strings.Contains(warnings, "Counted: no year up to 2001") {
		t.Errorf("the borrowed population is not among the warnings:\n%s", warnings)
	}
}
