package runs

import (
	"path/filepath"
	"strings"
	"testing"

	"ghatfit/core/testkit"
)

const withTotals = "area,year,population,screened,active,passive\n" +
	"A,2010,6000,900,3,2\nB,2010,5000,400,1,1\nC,2010,11000,1300,4,3\nTotal Nord,2010,9000,70,1,1\n"

func TestAPlaceThatIsNamedIsNoTotal(t *testing.T) {
	for _, c := range []struct {
		toml   string
		wanted []string
		cases  int
		says   string
	}{
		{"", []string{"c"}, 4, "C: its counts equal the sum"},
		{"", []string{"Total Nord"}, 1, "Total Nord: it is named as a total is"},
		{"[merge]\nZ = [\"A\", \"C\"]\n", []string{"Z"}, 7, "in C: its counts equal the sum"},
		{"[merge]\nC = \"all\"\n", []string{"C"}, 4, `"C" is the total of`},
	} {
		in, err := load(t, withTotals, c.toml, c.wanted)
		testkit.Must(t, err)
		warnings := strings.Join(in.AllWarnings(), "\n")
		if got := in.Areas[0].Rows[0].Active.Total(); got != c.cases || !strings.Contains(warnings, c.says) {
			t.Errorf("%v has %d active cases, want %d: %s", c.wanted, got, c.cases, warnings)
		}
	}
}

func TestStoredWarningsNameNoFolder(t *testing.T) {
	in, err := load(t, withTotals, "", nil)
	testkit.Must(t, err)
	stored := strings.Join(in.storedWarnings(in.Areas[0]), "\n")
	if strings.ContainsRune(stored, filepath.Separator) || !strings.Contains(stored, "d.csv line 4") ||
		!strings.Contains(stored, "s.toml is empty") {
		t.Errorf("a fit would keep %s", stored)
	}
}

func TestAZoneIsNotSaidToBeInItself(t *testing.T) {
	in, err := load(t, "province,zone,year,population,passive\nBoké,Boffa,2010,6000,2\n", "", nil)
	testkit.Must(t, err)
	if got := in.Areas[0].summary(); !strings.HasPrefix(got, "Boffa, in Boké:") {
		t.Errorf("got %s", got)
	}
}
