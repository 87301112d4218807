package tui

import (
	"os"
	"strings"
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

func TestKeepCompareAndSaveStrategies(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.resize(140, 40)
	d.outlook.levers.control = 4
	d.press("6 a")
	d.outlook.levers.control = 0
	d.press("down down down down down right t")
	d.mustShow(t, `as before +strategy A +your strategy`, `infections averted +\d.*\d`, `▸screening stops +← by the WHO`)
	d.press("s")
	saved, err := os.ReadFile("ghatfit-strategy.toml")
	if want := "from = 2000\n\n[screening]\nstop_after = \"who\"\n"; err != nil || !strings.HasSuffix(string(saved), want) {
		t.Errorf("the file is %q: %v", saved, err)
	}
	d.press("w enter")
	d.mustShow(t, `╭ to reach 90% by 2030`, `Oumé +2000 +>?\d+% +(not )?\d+%`)
}
