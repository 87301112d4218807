package villages

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ghatfit/core/testkit"
)

func TestSizesFollowTheRuleForCensuses(t *testing.T) {
	for name, c := range map[string]struct {
		rows             string
		people, warnings int
		firstCoverage    float64
	}{
		// In 2018 the estimates are 793.6, 781.8, 798.2 and 3,000, and their median was 501.4 in 2000.
		"a wild estimate":  {"A,2000,500,250\nA,2005,560,0\nA,2010,650,0\nA,2018,3000,0\n", 796, 1, 0.4986},
		"one that repeats": {"A,2000,500,250\nA,2001,500,0\nA,2002,500,0\nA,2018,900,0\n", 847, 0, 0.4686},
		"one census":       {"A,2000,500,250\nA,2018,,100\n", 794, 0, 0.5},
		"no date":          {"A,2000,500,250\nA,2018,500,100\n", 500, 0, 0.5},
		"a later file end": {"A,2000,500,250\nB,2010,90,9\nB,2018,99,9\n", 794, 0, 0.5},
	} {
		path := filepath.Join(t.TempDir(), "v.csv")
		testkit.Must(t, os.WriteFile(path, []byte("village,year,population,screened\n"+c.rows), 0o600))
		file, err := Read(path, "", "")
		testkit.Must(t, err)
		warnings := strings.Count(strings.Join(file.Warnings, "\n"), "populations differ")
		if a := file.All[0]; a.People != c.people || warnings != c.warnings {
			t.Errorf("%s: %d people, with the warnings %q", name, a.People, file.Warnings)
		}
		testkit.Near(t, name+": the first coverage", file.All[0].Visits[0].Coverage, c.firstCoverage, 1e-4)
	}
}
