package main

import (
	"slices"
	"strings"
	"testing"

	"ghatfit/runs/analysis"
	"ghatfit/runs/state"
)

func TestANewYear(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.write("old.csv", header+earlyRows)
	d.write("new.csv", header+strings.Replace(earlyRows, "400,1,1", "400,2,1", 1)+"A,2000,3000,450,14,1\n")
	d.run(onBoth("fit", "old.csv", "--out", "old")...)
	oldDraws := d.read("old/A/draws.bin")

	type updated struct {
		state.Status
		Changes analysis.Update `json:"changes"`
	}
	fits := decode[[]updated](d, onBoth("fit", "new.csv", "--from", "old", "--out", "new")...)
	a, b := fits[0].Changes, fits[1].Changes
	revised := []analysis.RevisedCell{{Year: 1999, Column: "active_unknown", Before: "1", After: "2"}}
	if a.Earlier != "old/A" || !slices.Equal(a.NewYears, []int{2000}) || !slices.Equal(a.Revised, revised) ||
		a.Forecast.Counts[0].Side() != 1 || a.Before == nil || a.After == nil {
		t.Errorf("A's changes are %+v", a)
	}
	if !b.Unchanged || fits[1].State != state.Converged || d.read("old/A/draws.bin") != oldDraws {
		t.Errorf("B is %+v, or the earlier fit has changed", fits[1])
	}
	if d.read("old/B/log.json") != d.read("new/B/log.json") {
		t.Error("B was fitted again")
	}
	d.sameBytes("old/B", "new/B")
	d.fails(exitDone, "The total covers 2 places", "project", "new", "--paths", "10")
	d.fails(exitDone, "later fits started from old/A, old/B", "project", "old", "new", "--paths", "10")
	d.run("resume", "new/B", "--ess", "100") // the copy is a whole fit
	d.fails(exitUsage, "--from", onBoth("fit", "new.csv", "--from", "nowhere")...)
}
