package tui

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/dist"
	"ghatfit/core/posterior"
	"ghatfit/core/testkit"
	"ghatfit/runs/report"
	"ghatfit/tui/chart"
)

var parametersScreens = map[string]screen{
	"parameters": {keys: "3", shows: []string{
		`█ posterior +··· prior`, `▸R0`, `gamma_post`, `basic reproduction number`,
		`1\.01\d+(, 95% from | \()1\.00`, `prior 1 \+ exp\(10\)`,
	}},
	"pair": {keys: "3 right", shows: []string{
		`▸R0`, `u against R0`,
	}},
	"overlay": {keys: "3 o", shows: []string{
		`█ posterior, above +··· prior +█ below: Oum`, `(?s)▲ (median )?1.*▼ (median )?1.*same prior 1 \+ exp`,
	}},
}

func checkShows(t *testing.T, got string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(got) {
			t.Errorf("want %s in\n%s", pattern, got)
		}
	}
}

func tableAsCSV(t *testing.T, table *report.Table) string {
	var b strings.Builder
	testkit.Must(t, table.WriteCSV(&b))
	return b.String()
}

func drawnAlone(v view) string {
	screen := chart.NewScreen(80, 20, chart.Look{})
	v.draw(screen.Pane())
	return screen.String()
}

func TestAnOverlayShowsWhatWasChanged(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.press("3 o")
	v := d.view().(*parametersView)
	// The overlaid fit has another prior for R0, fixes u, and fits k1 in its place.
	changed := *v.overlay.snapshot
	changed.Parameters = slices.Clone(changed.Parameters)
	changed.Parameters[0].Prior = "1 + exp(200)"
	changed.Parameters[2].Name = "k1"
	changed.Sample = slices.Clone(changed.Sample)
	v.overlay.snapshot = &changed
	v.show(v.fit, v.overlay)
	v.priors.answer[1] = posterior.Priors{"u": dist.Fixed(0.25)}
	for cursor, patterns := range [][]string{
		{`▲ prior 1 \+ exp\(10\)`, `▼ prior 1 \+ exp\(200\)`, `k1 +fixed`},
		{`same prior gamma`, `\(per day\)`},
		{`▲ median 0\.3`, `▼ fixed at 0\.25`, `┃ fixed`},
		{`▲ fixed at 0\.\d`, `▼ median`}, // read from the fit's settings
	} {
		v.cursor = cursor
		checkShows(t, drawnAlone(v), patterns...)
	}
	checkShows(t, tableAsCSV(t, v.table()),
		`,converged,sampling,R0,.*,1 \+ exp\(10\),,1\.00\d+,1\.01`, `,u,.*,fixed,0\.25,,`)
	for v.detail = range details {
		checkShows(t, drawnAlone(v), `▼ median|Only the overlaid fit has draws of k1`)
	}
}

func TestPriorsShowBeforeTheFirstStates(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.press("3")
	v := d.view().(*parametersView)
	begun := *v.fit.snapshot
	begun.Sample = nil
	v.fit.snapshot = &begun
	v.show(v.fit, v.overlay)
	checkShows(t, drawnAlone(v), `no states yet`, `prior 1 \+ exp\(10\)`, `[⠁-⣿]{5}`, `1\.2─+1\.4`)
	if v.table() != nil {
		t.Error("there is a table of no states")
	}
}
