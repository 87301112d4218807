package main

import (
	"html"
	"slices"
	"strings"
	"testing"

	"ghatfit/runs/report"
)

func TestWarningsAndTotalsReachEveryResult(t *testing.T) {
	d := newDesk(t)
	d.write("tiny.csv", "area,year,population,screened,active,passive,rainfall\n"+
		"A,1998,3000,500,3,2,71\nA,1999,3000,400,1,,85\nB,1998,2000,300,2,0,64\nB,1999,2000,700,4,3,90\n")
	d.write("zone.toml", tinyToml+"[merge]\nZ = \"all\"\n")
	d.run("fit", "tiny.csv", "--settings", "tiny.toml", "--model", "deterministic", "--area", "A", "--area", "B")
	d.run("fit", "tiny.csv", "--settings", "zone.toml", "--model", "deterministic")
	projection := []string{"ghatfit-runs", "--paths", "20", "--until", "2005"}
	ofFile := `"rainfall"`
	ofArea := "passive cases are blank, so unknown and not zero: 1999"
	ofMerge := "loses 3 passive cases"
	says := func(where, output string, wanted ...string) {
		for _, want := range wanted {
			if !strings.Contains(output, want) {
				t.Errorf("%s does not say %q in:\n%.2000s", where, want, output)
			}
		}
	}
	for _, args := range [][]string{
		{"summary", "ghatfit-runs/Z"}, {"summary", "ghatfit-runs"}, {"draws", "ghatfit-runs/Z"},
		append([]string{"project"}, projection...),
	} {
		_, stderr := d.finish(d.command(args...), exitDone)
		says(args[0], stderr, ofFile, ofArea, ofMerge)
	}
	page := html.UnescapeString(d.run(append([]string{"report", "--details", "0", "--out", "-"}, projection...)...))
	says(
		"the report",
		page,
		ofFile,
		ofArea,
		ofMerge,
		"leaves out ghatfit-runs/Z",
		"from 2 fits: ghatfit-runs/A, ghatfit-runs/B",
	)
	p := decode[report.Projection](d, append([]string{"project"}, projection...)...)
	if !slices.Equal(p.Total.Fits, []string{"ghatfit-runs/A", "ghatfit-runs/B"}) || len(p.Areas) != 3 {
		t.Errorf("the total used %v", p.Total.Fits)
	}
	says("the JSON", strings.Join(p.Warnings, "\n"), ofFile, ofArea, ofMerge)
}

func TestAFitWarnsOnce(t *testing.T) {
	d := newDesk(t)
	d.write("tiny.csv", "year,population,screened,active,passive,rainfall\n"+
		"1998,3000,500,3,2,71\n1999,3000,400,1,1,85\n")
	_, stderr := d.finish(d.command("fit", "tiny.csv", "--settings", "tiny.toml", "--model", "deterministic"), exitDone)
	if n := strings.Count(stderr, `"rainfall"`); n != 1 {
		t.Errorf("the warning came %d times in:\n%s", n, stderr)
	}
}
