package tui

import (
	"testing"

	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

var outlookScreens = map[string]screen{
	"outlook": {keys: "6 v v down down right right right right right", simulated: true, shows: []string{
		`○ as before +ends \d+ +· +>?\d+% ±\d\.\d by 2030`, `your strategy +ends \d+`, `╭ transmission has ended`,
		`(?s)╭ passive cases.*●`, `▸vector control +← targets`, `from +2000`,
	}},
}

func TestAnOutlookWithoutDrawsSaysWhyAndShowsTheData(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.press("6")
	v := d.outlook
	checkShows(t, tableAsCSV(t, v.table()), `^area,route,.*peot`, `\n"Oum.*, as before",.*,2050,`)
	early := v.fits[0]
	early.State, early.Phase = state.Running, "adaptive"
	v.show(listing{statuses: []state.Status{early}, current: early.Path})
	checkShows(t, drawnAlone(v), `is in its adaptive phase`, `(?s)active cases reported.*█.*passive cases reported.*█`)
	if v.table() != nil {
		t.Error("the last projection's table is still offered")
	}
}
