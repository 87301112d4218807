package input

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/testkit"
	"ghatfit/runs/settings"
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

const header = "area,year,population,screened,active,passive\n"

func tiny(name string) string { return name + ",1998,3000,500,3,2\n" + name + ",1999,3000,400,1,1\n" }

func load(t testing.TB, data, toml string, areas []string, flags ...settings.Flag) (*Input, error) {
	t.Helper()
	dir := t.TempDir()
	r := Request{Data: filepath.Join(dir, "d.csv"), Settings: filepath.Join(dir, "s.toml"), Areas: areas, Flags: flags}
	testkit.Must(t, errors.Join(os.WriteFile(r.Data, []byte(data), 0o600),
		os.WriteFile(r.Settings, []byte(toml), 0o600)))
	return Load(r)
}

func TestThinAreasAreSkippedAmongMany(t *testing.T) {
	data := header + tiny("thin") + "unpeopled,2000,,5,1,1\n"
	for year := 2000; year < 2010; year++ {
		data += fmt.Sprintf("rich,%d,900,21,0,%d\ncaseless,%d,900,99,0,0\n", year, year%2, year)
	}
	in, err := load(t, data, "", nil)
	testkit.Must(t, err)
	for i, want := range []string{"only 4 data points", "no population", "", "no case at all"} {
		if got := in.Areas[i].Skip; !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s is skipped for %q, want %q", in.Areas[i].Name, got, want)
		}
	}
	if in, err = load(t, data, "", []string{"THIN"}); err != nil || in.Areas[0].Skip != "" ||
		len(in.Areas[0].Warnings) != 1 {
		t.Errorf("asked for by name: %+v, %v", in.Areas[0], err)
	}
	if in, err = load(t, data, "", []string{"unpeopled"}, settings.Flag{Key: "population", Value: "700"}); err != nil ||
		in.Areas[0].Model.People != 700 {
		t.Errorf("with a population: %v", err)
	}
}

func TestMergeAddsRows(t *testing.T) {
	const data = header + "A,2000,1000,10,1,2\nA,2001,,20,1,\nA,2002,,5,0,1\n" +
		"B,2000,500,,,3\nB,2001,,,4,1\nC,2000,100,0,0,0\n"
	in, err := load(t, data, "[merge]\nAB = [\"a\", \"B\"]", nil)
	testkit.Must(t, err)
	known := func(n int) hat.Cases { return hat.Cases{Known: true, Unknown: n} }
	want := []hat.Row{
		{Year: 2000, Population: 1500, Screened: 10, Active: known(1), Passive: known(5)},
		{Year: 2001, Population: 1500, Screened: hat.Blank, Active: known(5)},
		{Year: 2002, Population: 1500, Screened: 5, Active: known(0)},
	}
	if len(in.Areas) != 2 || in.Areas[0].Name != "AB" || !reflect.DeepEqual(in.Areas[0].Rows, want) {
		t.Fatalf("%+v", in.Areas[0])
	}
	testkit.Near(t, "prior mean of the number missing", in.Areas[0].Model.Imputed[0].MeanNegatives, 7.5, 1e-12)
}

func manyAreas(n int) string {
	var b strings.Builder
	b.WriteString(header)
	for area := range n {
		for year := 2000; year <= 2020; year++ {
			fmt.Fprintf(&b, "Aire %d,%d,9000,%d,%d,%d\n", area, year, 1000+area%500, year%3, year%2)
		}
	}
	return b.String()
}

func BenchmarkLoad(b *testing.B) {
	for _, areas := range []int{1200, 12_000} {
		b.Run(fmt.Sprint(areas), func(b *testing.B) {
			data := manyAreas(areas)
			b.ReportAllocs()
			for b.Loop() {
				_, err := load(b, data, "", nil)
				testkit.Must(b, err)
			}
		})
	}
}
