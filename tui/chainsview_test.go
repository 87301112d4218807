package tui

import (
	"strings"
	"testing"

	"ghatfit/core/mcmc"
	"ghatfit/runs/figure"
	"ghatfit/runs/figure/scale"
	"ghatfit/tui/chart"
)

var chainsScreens = map[string]screen{
	"chains": {keys: "2 down", shows: []string{
		`✓ sampling .*ESS 625 of`, `╭ R0 `, `└.* 5,350│`, `R-hat 1\.002 <1\.2`, `ESS 625 >50`,
	}},
	"chains-paused": {keys: "down down 2 right a", shows: []string{
		`╭ negative log posterior`, `└adaptive`, `╭ R-hat `, `╭ ESS `,
	}},
}

func TestPhaseNamesStayApart(t *testing.T) {
	trace := figure.Trace{Frame: figure.Frame{X: scale.Of(0, 400)}, Phases: []figure.PhaseSpan{
		{Phase: mcmc.Transient, To: 90},
		{Phase: mcmc.Adaptive, From: 90, To: 200},
		{Phase: mcmc.Sampling, From: 200, To: 400},
	}}
	axes := map[int]string{40: "trans────adaptive───sampling─", 45: "transient─adaptive────sampling─"}
	for width, want := range axes {
		screen := chart.NewScreen(width, 2, chart.Look{})
		markPhases(chart.NewPlot(screen.Pane(), chart.Axes{X: trace.X, BareX: true, HideY: true}), trace)
		if got := screen.String(); !strings.Contains(got, want) {
			t.Errorf("at a width of %d, want %s in\n%s", width, want, got)
		}
	}
}
