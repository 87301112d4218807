package tui

import (
	"math"

	"ghatfit/runs/figure"
	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

// whyAbsent says why a listed fit has no snapshot, and what to do about it.
func whyAbsent(s state.Status, next bool) chart.Label {
	words := "Starting…"
	switch {
	case s.Iterations > 0:
		words = "Reading…"
	case s.State == state.Queued && s.Reason != "":
		words = "This fit is queued: " + s.Reason + "."
	case s.State == state.Queued && next:
		words = "This fit starts next, when a thread is free."
	case s.State == state.Queued:
		words = "This fit is queued, and starts when a thread is free."
	case s.State == state.Skipped:
		words = "This area was skipped: " + s.Reason + "."
	case s.State == state.Failed:
		words = "This fit failed: " + s.Reason + ". r tries again."
	case s.State != state.Running:
		words = "This fit was " + string(s.State) + " before it began. r starts it."
	}
	return chart.Label{Text: words, Ink: stateInk(s.State)}
}

// drawAbsence says why there is no snapshot, and shows the fit's data in its place.
func (f shownFit) drawAbsence(p chart.Pane) {
	const leastPlotHeight = 5
	below := len(p.Padded().Wrap(f.absence.Text))
	_, plots := p.Top(below)
	if len(f.rows) == 0 || plots.H < leastPlotHeight {
		p.Padded().Message(f.absence.Ink, f.absence.Text)
		return
	}
	p.Padded().Paragraph(0, f.absence.Ink, f.absence.Text)
	all := figure.NewObserved(f.rows)
	inks := [len(all)]chart.Ink{chart.Cyan, chart.Magenta, chart.Blue}
	for i, observed := range all {
		switch {
		case plots.H >= len(all)*(leastPlotHeight+1) && plots.W < 8*plots.H:
			drawObserved(plots.Cell(i, 1, len(all)), observed, inks[i])
		case plots.W >= 36*len(all):
			drawObserved(plots.Cell(i, len(all), 1), observed, inks[i])
		case i < 2:
			drawObserved(plots.Cell(i, 2, 1), observed, inks[i])
		}
	}
}

func drawObserved(p chart.Pane, o figure.Observed, ink chart.Ink) {
	plot := chart.NewPlot(p.Box(o.Title), chart.Axes{X: o.X, Y: o.Y, WholeX: true, WholeY: true, Gutter: 4})
	for i, year := range o.Counts.X {
		plot.Bar(year, o.Counts.Y[i], ink)
	}
	for _, year := range o.Blank {
		plot.Mark(year, math.Max(o.Y.Lo, 0), '?', chart.Faint)
	}
	if len(o.Blank) > 0 {
		p.Legend(o.Title, chart.Label{Text: "? blank", Ink: chart.Faint})
	}
}
