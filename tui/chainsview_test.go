package tui

import (
	"math"
	"regexp"
	"strings"
	"testing"

	"ghatfit/core/diag"
	"ghatfit/core/mcmc"
	"ghatfit/runs/figure"
	"ghatfit/runs/figure/scale"
	"ghatfit/tui/chart"
)

var chainsScreens = map[string]screen{
	"chains": {keys: "2", brief: chainsInBrief, shows: []string{
		`✓ sampling .*converged: ESS 625`, `R0  basic reproduction number`, `╭ R0, sampling`,
		`R-hat 1\.002, goal 1\.2`, `ESS 625, goal 50`,
	}},
	"chains-paused": {keys: "down down 2 g left left a", brief: chainsInBrief, shows: []string{
		`╭ negative log posterior`, `R-hat .*, goal`, `ESS .* in warm-up`,
	}},
	"chains-latest": {keys: "2 down right", brief: chainsInBrief, shows: []string{
		`gamma_post .*per day`, `╭ gamma_post, latest`,
	}},
	"chains-all":   {keys: "2 v", brief: chainsInBrief, shows: []string{`╭ parameters, worst first`, `▸R0`}},
	"chains-ranks": {keys: "2 v v", brief: chainsInBrief, shows: []string{`╭ R0, ranks`}},
}

var chainsInBrief = []string{"worst", "parameter", "more", "of", "in", "each", "after", "the"}

func TestPhaseNamesStayApart(t *testing.T) {
	lanes := figure.Lanes{Frame: figure.Frame{X: scale.Of(0, 400)}, Last: 400, Phases: []figure.PhaseSpan{
		{Phase: mcmc.Transient, To: 90},
		{Phase: mcmc.Adaptive, From: 90, To: 200},
		{Phase: mcmc.Sampling, From: 200, To: 400},
	}}
	axes := map[int]string{40: "trans────adaptive───sampling─", 45: "transient─adaptive────sampling─"}
	for width, want := range axes {
		screen := chart.NewScreen(width, 1, chart.Look{})
		markPhases(screen.Pane(), lanes)
		if got := screen.String(); !strings.Contains(got, want) {
			t.Errorf("at a width of %d, want %s in\n%s", width, want, got)
		}
	}
}

func TestGoalsAreTrueAndKeepTheirWidth(t *testing.T) {
	for ess, want := range map[float64]string{
		68: "ESS    68 of 1,000", 680: "ESS   680 of 1,000", 999.8: "ESS   999 of 1,000",
		math.NaN(): "ESS   n/a of 1,000", 1204: "ESS 1,204, goal 1,000",
	} {
		d := figure.Diagnostic{Phase: mcmc.Sampling, Limit: 1000, Reviews: figure.Line{Y: []float64{ess}}}
		if got := essGoal(d); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAFitWithEnoughESSSaysWhatElseItLacks(t *testing.T) {
	for want, summary := range map[string]diag.Summary{
		"held back by the R-hat of u":    {Rhat: 1.2, RhatRank: 1.2, ESSBulk: 1200, ESSTail: 1200},
		"held back by the tail ESS of u": {Rhat: 1, RhatRank: 1, ESSBulk: 1200, ESSTail: 10},
		"taking the last draws":          {Rhat: 1, RhatRank: 1, ESSBulk: 1200, ESSTail: 1200},
	} {
		s := plantedFit(healthy, 2, 1)
		s.Reviews[0].ESS, s.Reviews[0].Slowest = summary.ESSBulk, 1
		s.Parameters[1].Summary, s.Parameters[1].Passes = summary, s.Config.Passes(summary)
		if got := waitingFor(s); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestEachZoomKeyChangesThePlot(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.press("2 left left left")
	for _, title := range []string{"R0 ─", "R0, after the transient", "R0, sampling", "R0, latest", "R0, latest"} {
		if !strings.Contains(d.frame, "╭ "+title) {
			t.Fatalf("want %s in\n%s", title, d.frame)
		}
		d.press("right")
	}
	d.press("left")
	if !strings.Contains(d.frame, "╭ R0, sampling") {
		t.Errorf("one step back from the latest is\n%s", d.frame)
	}
}

func TestChainsTableSaysWhenItIsOfAWarmUp(t *testing.T) {
	d := newDriver(t, chart.Look{})
	for keys, want := range map[string]string{
		"1 g 2": `(?m)^R0 .* 1\.0106 .* 625 .*sampling +converged$`, "1 G 2": `transient +paused`,
	} {
		d.press(keys)
		if got := d.view().(*chainsView).table().String(); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("want %s in\n%s", want, got)
		}
	}
}
