package main

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
)

// zonedData has a zone Z in each of two provinces, and an area with no zone. C and F have too little data.
const zonedData = "province,zone," + header +
	"P,Z,A,1998,3000,500,3,2\nP,Z,A,1999,3000,400,1,1\n" +
	"P,Z,B,1998,2000,300,2,1\nP,Z,B,1999,2000,700,4,2\n" +
	"P,Z,C,1998,1250,0,0,4\nP,Z,C,1999,1250,0,0,0\n" +
	"Q,Z,D,1998,1500,200,1,1\nQ,Z,D,1999,1500,250,2,3\n" +
	",,E,1998,1100,150,2,2\n,,E,1999,1100,350,1,1\n" +
	"Q,Y,F,1998,1150,0,0,0\nQ,Y,F,1999,1150,0,0,7\n"

func zonedDesk(t *testing.T, flags ...string) desk {
	d := newDesk(t)
	d.write("z.csv", zonedData)
	d.write("z.toml", "min_data_points = 3\nmodel = \"deterministic\"\n"+tinyToml)
	d.run(append([]string{"fit", "z.csv", "--settings", "z.toml", "--out", "r", "--plain"}, flags...)...)
	return d
}

func projectBriefly(d desk, args ...string) report.Projection {
	d.Helper()
	return decode[report.Projection](d, append([]string{"project", "--paths", "40", "--until", "2030"}, args...)...)
}

func TestSubtotals(t *testing.T) {
	t.Parallel()
	d := zonedDesk(t)
	p := projectBriefly(d, "r", "--by", "zone")
	var got []string
	for _, g := range p.Groups {
		got = append(got, fmt.Sprintf("%s %d %.2f %.2f", g.Name, len(g.Members), g.LeftOut.PeopleShare,
			g.LeftOut.CasesShare))
	}
	// C has 1,250 of its zone's 6,250 people, and 4 of its 20 cases.
	if want := "[Z (P) 2 0.20 0.20 Y 0 1.00 1.00 Z (Q) 1 0.00 0.00 no zone 1 0.00 0.00]"; fmt.Sprint(got) != want {
		t.Fatalf("the groups are %v", got)
	}
	testkit.Near(t, "the people left out", p.Total.LeftOut.PeopleShare, 2400.0/10_000, 1e-12)
	testkit.Near(t, "the cases left out", p.Total.LeftOut.CasesShare, 11.0/40, 1e-12)
	zone, alone := p.Groups[0], projectBriefly(d, "r/A", "r/B")
	sameYears := fmt.Sprint(zone.Years) == fmt.Sprint(alone.Total.Years) // as text, since NaN is not equal to itself
	if !sameYears || fmt.Sprint(zone.Data) != "[{1998 5 3} {1999 5 3}]" {
		t.Errorf("the subtotal is not the total of its areas, or has the data %v", zone.Data)
	}
	for i, y := range projectBriefly(d, "r").Total.Years {
		product := zone.Years[i].PEoT * p.Groups[2].Years[i].PEoT * p.Groups[3].Years[i].PEoT
		testkit.Near(t, "the product of the zones", product, y.PEoT, 1e-12)
		testkit.Near(t, "the total beside subtotals", float64(p.Total.Years[i].NewInfections.Median),
			float64(y.NewInfections.Median), 1e-9)
	}
	words := d.run("project", "r/A", "r/B", "r/C", "--paths", "10", "--until", "2030")
	if strings.Count(words, "ended by 2030") != 1 ||
		!strings.Contains(words, "It leaves out 20% of the people and 20% of the cases, in 1 area (C)") {
		t.Error(words)
	}
	summary := decode[struct{ Groups []analysis.GroupSummary }](d, "summary", "r", "--by", "province")
	got = nil
	for _, g := range summary.Groups {
		got = append(got, fmt.Sprint(g.Name, g.Members, g.People, g.Screened, g.Cases, len(g.LeftOut.Areas)))
	}
	want := "[P[{A Z P} {B Z P}] 5000 1900 16 1 Q[{D Z Q}] 1500 450 7 1 no province[{E  }] 1100 500 6 0]"
	if fmt.Sprint(got) != want {
		t.Errorf("the provinces are %v", got)
	}
	d.fails(exitUsage, `--by: "village" is not zone or province`, "project", "r", "--by", "village")
	d.fails(exitUsage, "they have R0", "summary", "r", "--parameter", "r0")
}

func TestAZoneIsComparedAndNeverCountedTwice(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	d := zonedDesk(t, "--with-zones")
	for _, flags := range [][]string{nil, {"--routes"}, {"--model", "deterministic"}, {"--by", "province"}} {
		total := projectBriefly(d, append([]string{"r"}, flags...)...).Total
		if fmt.Sprint(total.Fits) != "[r/D r/E r/Z-zone-P-2]" || len(total.Members) != 5 ||
			len(total.LeftOut.Areas) != 1 {
			t.Errorf("with %v the total has %v, and lacks %v", flags, total.Fits, total.LeftOut.Areas)
		}
	}
	p := projectBriefly(d, "r", "--compare")
	var got []string
	for _, a := range p.Groups[0].Approaches {
		got = append(got, fmt.Sprint(a.Name, a.Fits, a.Data[0], a.LeftOut.PeopleShare))
	}
	want := []string{
		"deterministic zone[r/Z-zone-P-2] {1998 5 7} 0", "stochastic zone[r/Z-zone-P] {1998 5 7} 0",
		"sum of 2 fits[r/A r/B] {1998 5 3} 0.2",
	}
	if !slices.Equal(got, want) {
		t.Errorf("the approaches are %q", got)
	}
	plots := d.run("project", "r", "--compare", "--paths", "20")
	for _, phrase := range []string{"╭ passive cases", "A all areas", "the sum leaves out 20%", "A2  B"} {
		if !strings.Contains(plots, phrase) {
			t.Errorf("there is no %q in\n%s", phrase, plots)
		}
	}
	for _, c := range []struct {
		args []string
		rows int
	}{
		{[]string{"project", "r", "--compare", "--paths", "10", "--until", "1999"}, 2 * (5 + 2 + 2)},
		{[]string{"project", "r", "--by", "zone", "--paths", "10", "--until", "1999"}, 2 * (6 + 3 + 1)},
		{[]string{"summary", "r", "--by", "zone", "--parameter", "R0"}, 3 + 6},
	} {
		rows, err := csv.NewReader(strings.NewReader(d.run(append(c.args, "--csv")...))).ReadAll()
		if err != nil || len(rows) != 1+c.rows {
			t.Errorf("%v gave %d rows, and %v", c.args, len(rows)-1, err)
		}
	}
}

func TestProposedMergesAreSettings(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.write("z.csv", zonedData)
	d.write("z.toml", "min_data_points = 3\n")
	d.write("z.toml", d.read("z.toml")+d.run("check", "z.csv", "--settings", "z.toml", "--merges"))
	checked := decode[report.Check](d, "check", "z.csv", "--settings", "z.toml")
	if left := checked.LeftOut.Areas; len(left) != 1 || left[0].Name != "F" || checked.Proposal.Unsolved[0] != "F" {
		t.Errorf("%v are left out by\n%s", left, d.read("z.toml"))
	}
}
