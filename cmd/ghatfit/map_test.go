package main

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
)

// markupName would end a text element, and run in a spreadsheet.
const markupName = `=</text><script>&"`

// zonedMap has a square for each area of zonedData but E, and for one that has no data.
func zonedMap() string {
	var features []string
	for x, r := range [][3]string{
		{"A", "Z", "P"}, {"B", "Z", "P"}, {"C", "Z", "P"}, {"D", "Z", "Q"}, {"F", "Y", "Q"}, {markupName, "X", "Q"},
	} {
		features = append(features, fmt.Sprintf(`{"type":"Feature","properties":{"area":%q,"zone":%q,"province":%q},`+
			`"geometry":{"type":"Polygon","coordinates":[[[%d,0],[%d,0],[%[5]d,1],[%[4]d,1],[%[4]d,0]]]}}`,
			r[0], r[1], r[2], x+10, x+11))
	}
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + "]}"
}

func mapped(d desk, args ...string) map[string]report.MapRegion {
	regions := map[string]report.MapRegion{}
	for _, r := range decode[report.Map](d, append([]string{"map"}, args...)...).Regions {
		regions[r.Name] = r
	}
	return regions
}

func TestMapsOfFits(t *testing.T) {
	t.Parallel()
	d := zonedDesk(t)
	d.write("areas.geojson", zonedMap())
	d.fails(exitUsage, "--map", "map", "r")
	if got := decode[report.Map](d, "map", "r", "--map", "areas.geojson"); !slices.Equal(got.Unmatched, []string{"E"}) {
		t.Errorf("unmatched: %v", got.Unmatched)
	}
	// The folder needs neither its old place nor the file.
	testkit.Must(t, os.Rename(filepath.Join(d.dir, "r"), filepath.Join(d.dir, "moved")))
	testkit.Must(t, os.Remove(filepath.Join(d.dir, "areas.geojson")))
	if states := mapped(d, "moved"); states["A"].Value.Word != "converged" || states["C"].Value.Word != "skipped" {
		t.Errorf("states: %v", states)
	}
	cases := mapped(d, "moved", "--show", "cases", "--by", "province")
	if cases["P"].Value.Number != 20 || cases["P"].Partial || cases["Q"].Value.Number != 14 || !cases["Q"].Partial {
		t.Errorf("cases: %v", cases)
	}
	checkZoneAgreesWithProject(t, d)

	summary := decode[analysis.Summary](d, "summary", "moved/A")
	if got := mapped(d, "moved", "--show", "R0")["A"].Value.Number; got != summary.Parameters[0].Median {
		t.Errorf("the map has %v, and the summary %v", got, summary.Parameters[0])
	}
	d.fails(exitUsage, "--with-zones", "map", "moved", "--show", "R0", "--by", "province")
	d.fails(exitUsage, "no fit estimates k1", "map", "moved", "--show", "k1")
	d.fails(exitUsage, "1998 to 1999", "map", "moved", "--show", "cases", "--year", "2010")
	d.fails(exitUsage, "one year", "map", "moved", "--show", "peot", "--year", "2020-2030")

	d.run("map", "moved", "--show", "R0", "--draws", "--out", "R0.svg")
	checkIsPlainSVG(t, d.read("R0.svg"))
}

func checkZoneAgreesWithProject(t *testing.T, d desk) {
	rows := testkit.Records(t, []byte(d.run("project", "moved/A", "moved/B", "--model", "stochastic",
		"--paths", "200", "--csv")))
	at := slices.IndexFunc(rows, func(r testkit.Record) bool { return r["area"] == "total" && r["year"] == "2030" })
	zone := mapped(d, "moved", "--show", "peot", "--by", "zone", "--paths", "200")["Z (P)"]
	want := rows[at].Number("peot")
	if want <= 0 || want >= 1 || !zone.Partial || !strings.Contains(zone.Note, "20% of the people") {
		t.Errorf("the total has %g, and the map %+v", want, zone)
	}
	testkit.Near(t, "the zone's PEoT", float64(zone.Value.Number), want, 1e-12)
}

func checkIsPlainSVG(t *testing.T, svg string) {
	var parsed struct {
		Texts []string `xml:"g>g>g>text"`
	}
	testkit.Must(t, xml.Unmarshal([]byte(svg), &parsed))
	if !slices.Contains(parsed.Texts, markupName) || strings.Contains(svg, "<script") {
		t.Errorf("the names are %q", parsed.Texts)
	}
}

func TestMapsOfData(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.write("z.csv", zonedData)
	d.write("areas.geojson", zonedMap())
	cases := []string{"map", "z.csv", "--map", "areas.geojson", "--show", "cases"}
	shown := d.run(cases...)
	if !containsAll(shown, "Cases in 1998-1999", "Not on the map: E.", "No data: "+markupName) {
		t.Error(shown)
	}
	d.fails(exitUsage, "comes from fits", "map", "z.csv", "--map", "areas.geojson", "--show", "peot")
	d.fails(exitUsage, "left alone", append(cases, "--out", "areas.geojson")...)
	for range 2 { // its own map it may replace
		d.run(append(cases, "--out", "cases.geojson")...)
	}
	var written struct {
		Features []struct{ Properties report.MapRegion }
	}
	testkit.Must(t, json.Unmarshal([]byte(d.read("cases.geojson")), &written))
	if first := written.Features[0].Properties; len(written.Features) != 6 || first.Value.Number != 7 {
		t.Errorf("%+v", written)
	}
	if _, err := exec.LookPath("ogrinfo"); err == nil && testkit.Size(0, 1) == 1 {
		seen, err := exec.Command("ogrinfo", "-so", "-al", filepath.Join(d.dir, "cases.geojson")).Output()
		if err != nil || !containsAll(string(seen), "Feature Count: 6", "value: Integer") {
			t.Errorf("%v: %s", err, seen)
		}
	}
}
