package tui

import (
	"strconv"

	"ghatfit/core/diag"
	"ghatfit/core/mcmc"
	"ghatfit/runs/figure"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// parametersView shows the posteriors under their priors.
type parametersView struct {
	fit, overlay shownFit

	cursor, partner int
	detail          int // which plot a small window shows
}

// The plots of the selected parameter.
const (
	histogramDetail = iota
	pairDetail
	autocorrelationDetail
	details
)

func (*parametersView) title() string { return "Parameters" }

func (*parametersView) about() string {
	return "Bars are the posterior, bright within its 95% interval, and the dots behind them the prior. " +
		"Bars that follow the dots mean that the data say little. " + figure.PriorNote
}

func (v *parametersView) show(fit, overlay shownFit) {
	v.fit, v.overlay = fit, overlay
	if fit.snapshot != nil {
		v.cursor, v.partner = within(v.cursor, v.count()), within(v.partner, v.count())
	}
}

// count returns the number of parameters.
func (v *parametersView) count() int {
	if v.fit.snapshot == nil {
		return 0
	}
	return len(v.fit.snapshot.Parameters)
}

func (v *parametersView) bindings() []binding {
	showPair := func() outcome {
		v.detail = pairDetail
		return outcome{}
	}
	nextDetail := func() { v.detail = (v.detail + 1) % details }
	return []binding{
		vertical("parameter", "pick a parameter", &v.cursor, v.count()),
		horizontal("pair", "pick its partner in the pair plot", &v.partner, v.count()).then(showPair),
		on("v", "plot", "in a small window: histogram, pair plot or autocorrelation", nextDetail),
		send("o", "overlay", "overlay each marked fit, or else each other fit, in turn", overlayTurned{}),
	}
}

func (v *parametersView) draw(p chart.Pane) {
	switch {
	case v.fit.snapshot == nil:
		v.fit.drawAbsence(p)
		return
	case len(v.fit.snapshot.Sample) == 0:
		p.Message(chart.Faint, "There are no states to show yet.")
		return
	}
	top, rest := p.Top(1)
	v.drawKey(top.Padded())
	if p.W < 110 || p.H < 30 {
		list, detail := rest.Left(26)
		v.drawList(list)
		v.drawDetail(detail, v.detail)
		return
	}
	grid, side := rest.Right(p.W / 3)
	v.drawGrid(grid)
	for detail := range details {
		v.drawDetail(side.Cell(detail, 1, details), detail)
	}
}

func (v *parametersView) drawKey(p chart.Pane) {
	mark, what := "█ ", "posterior"
	if v.overlay.snapshot != nil {
		mark = "── "
	}
	switch s := v.fit.snapshot; {
	case s.Phase != mcmc.Sampling:
		what = "latest states, not yet the posterior"
	case s.Provisional():
		what = "posterior so far"
	}
	x := p.Text(0, 0, chart.Cyan, mark+what)
	x = p.Text(x+3, 0, chart.Yellow, "··· prior")
	if other := v.overlay.status; v.overlay.listed && v.overlay.snapshot != nil {
		name := other.Label() + ", " + string(other.State)
		if other.Particles != nil {
			name += ", " + describeParticles(other)
		}
		p.Text(x+3, 0, chart.Magenta, "── "+name)
	}
}

func (v *parametersView) drawList(p chart.Pane) {
	inside := p.Box("medians")
	first := scroll(v.cursor, v.count(), inside.H)
	for y, parameter := range v.fit.snapshot.Parameters[first:] {
		drawItem(inside, y, parameter.Name, first+y == v.cursor)
		inside.TextBefore(inside.W, y, chart.Plain, text.Estimate(parameter.Median, parameter.SD))
	}
}

// marginals returns a parameter's in the fit, and in the overlaid one.
func (v *parametersView) marginals(i int) (own, other figure.Marginal) {
	name := v.fit.snapshot.Parameters[i].Name
	return figure.MarginalOf(v.fit.snapshot, name), figure.MarginalOf(v.overlay.snapshot, name)
}

func (v *parametersView) drawGrid(p chart.Pane) {
	columns := min(max(p.W/26, 1), 4)
	allRows := (v.count() + columns - 1) / columns
	rows := min(allRows, p.H/6)
	first := columns * scroll(v.cursor/columns, allRows, rows)
	for i := first; i < min(v.count(), first+columns*rows); i++ {
		cell := p.Cell(i-first, columns, rows)
		own, other := v.marginals(i)
		drawHistogram(cell.Box(own.Name), own, other)
		if i == v.cursor {
			cell.Text(1, 0, chart.Selected, "▸"+own.Name+" ")
		}
	}
}

func (v *parametersView) drawDetail(p chart.Pane, detail int) {
	switch detail {
	case histogramDetail:
		own, other := v.marginals(v.cursor)
		drawHistogram(drawSummaries(p.Box(own.Name), own, other), own, other)
	case pairDetail:
		partner := v.partner
		if partner == v.cursor {
			partner = (partner + 1) % v.count()
		}
		drawPair(p, figure.NewPair(v.fit.snapshot, v.cursor, partner))
	case autocorrelationDetail:
		drawAutocorrelation(p, figure.NewAutocorrelation(v.fit.snapshot, v.cursor))
	}
}

// drawSummaries puts a posterior and its prior in words, and returns the pane below them.
func drawSummaries(p chart.Pane, own, other figure.Marginal) chart.Pane {
	interval := own.Interval()
	roughSD := (interval.Q975 - interval.Q025) / 4
	describe := func(v diag.Interval) string {
		at := func(x float64) string { return text.Estimate(x, roughSD) }
		return "median " + at(v.Median) + ", 95% from " + at(v.Q025) + " to " + at(v.Q975)
	}
	lines := []chart.Label{{Text: describe(interval), Ink: chart.Cyan}}
	if !other.Empty() {
		lines = append(lines, chart.Label{Text: describe(other.Interval()), Ink: chart.Magenta})
	}
	lines = append(lines, chart.Label{Text: "prior " + own.Prior, Ink: chart.Yellow})
	words, rest := p.Top(len(lines))
	_, words = words.Left(1)
	drawLines(words, lines)
	return rest
}

func drawHistogram(p chart.Pane, own, other figure.Marginal) {
	bins := p.W / (1 + p.W/45)
	if !other.Empty() { // two outlines, which need smoother bins than bars do
		bins = min(bins, 14)
	}
	h := figure.NewHistogram(own, other, bins)
	plot := chart.NewPlot(p, chart.Axes{X: h.X, Y: h.Y, HideY: true})
	dots, prior := plot.Series(chart.Yellow), h.Prior(plot.W)
	for i, x := range prior.X {
		dots.Dot(x, prior.Y[i])
	}
	plot.Draw(dots)
	if !other.Empty() {
		plot.Draw(
			plot.Series(chart.Cyan).Line(h.Bins.X, h.Bins.Y),
			plot.Series(chart.Magenta).Line(h.Overlaid.X, h.Overlaid.Y),
		)
		return
	}
	plot.Bars(h.Bins.Y, func(bin int) chart.Ink {
		if h.InTail(bin) {
			return chart.Faint
		}
		return chart.Cyan
	})
}

func drawPair(p chart.Pane, pair figure.Pair) {
	plot := chart.NewPlot(p.Box(pair.Title), chart.Axes{X: pair.X, Y: pair.Y})
	mostDots := max(2*plot.W*plot.H, 1) // more would be a blot
	var all []*chart.Series
	for chain, states := range pair.Chains {
		dots := plot.Series(chart.SeriesInk(chain))
		for n := 0; n < len(states.X); n += 1 + len(states.X)*len(pair.Chains)/mostDots {
			dots.Dot(states.X[n], states.Y[n])
		}
		all = append(all, dots)
	}
	plot.Draw(all...)
}

func drawAutocorrelation(p chart.Pane, a figure.Autocorrelation) {
	plot := chart.NewPlot(p.Box(a.Title), chart.Axes{X: a.X, Y: a.Y, WholeX: true})
	p.Legend(a.Title, chart.Label{Text: "thinned by " + strconv.Itoa(a.Thin), Ink: chart.Faint})
	stems := plot.Series(chart.Cyan)
	for lag, value := range a.ByLag {
		stems.Block(float64(lag)-0.25, float64(lag)+0.25, min(value, 0), max(value, 0))
	}
	plot.Draw(stems)
}
