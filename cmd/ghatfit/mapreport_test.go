package main

import (
	"strings"
	"testing"
)

func TestReportLeadsWithMapsThatShareTheirOutlines(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.write("z.csv", zonedData)
	d.write("z.toml", "min_data_points = 3\nmodel = \"deterministic\"\n"+tinyToml)
	d.run("fit", "z.csv", "--settings", "z.toml", "--area", "A", "--plain")
	d.write("areas.geojson", zonedMap())
	d.run("map", "--map", "areas.geojson")
	page := d.run("report", "ghatfit-runs", "--paths", "50", "--details", "0", "--out", "-")
	lead, _, _ := strings.Cut(page, "<h2>")
	if !containsAll(lead, "PEoT by 2030", "Year of elimination", "Posterior of R0", "Cases in 1998-1999") ||
		strings.Count(page, `<path id="r0"`) != 1 || strings.Contains(page, "<script") {
		t.Error(lead)
	}
}
