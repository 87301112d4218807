package tui

import (
	"ghatfit/runs"
	"ghatfit/runs/figure"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// drawGlance draws one boxed trace, to be taken in at a glance. Pane 0 is the live window of a fit
// that is running, and the whole chains of any other.
func drawGlance(p chart.Pane, s *runs.Snapshot, pane int) {
	choice := figure.TraceChoice{Series: min(1+pane, len(s.Parameters)), Zoom: figure.SamplingOnly}
	if pane == 0 && s.Status.State == state.Running {
		choice.Zoom = figure.Latest
	}
	drawTrace(p, figure.NewTrace(s, choice))
}

// drawDiagnostics shows R-hat and ESS on their way to their goals.
func drawDiagnostics(p chart.Pane, s *runs.Snapshot) {
	rhat, ess := figure.Rhat(s), figure.ESS(s)
	drawDiagnostic(p.Cell(0, 2, 1), rhat, text.Fixed(s.Status.Rhat, 3), "goal "+text.Exact(rhat.Limit))
	drawDiagnostic(p.Cell(1, 2, 1), ess, text.Fixed(s.Status.ESS, 0), "of "+text.Exact(ess.Limit))
}
