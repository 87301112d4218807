package tui

import (
	"slices"

	"ghatfit/runs/figure"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

// chainsPlot is a way to look at the chains.
type chainsPlot int

const (
	oneTrace chainsPlot = iota
	allTraces
	rankPlot
	chainsPlots // how many there are
)

// chainsView is Fig 3 of Davis 2023, live.
type chainsView struct {
	fit         shownFit
	calibration calibration

	plot          chainsPlot
	series, alone int         // as in figure.TraceChoice
	picked        bool        // until the user picks a series, the view follows the worst
	zoomIn        figure.Zoom // from firstZoom
}

// firstZoom leaves out the warm-up, since convergence is judged on the latest phase.
const firstZoom = figure.SamplingOnly

func (*chainsView) title() string { return "Chains" }

func (*chainsView) about() string {
	return "Healthy chains overlap in range, so their bands are level and in line. A step means apart, a slope " +
		"drift, a thin line stuck. Only the sampling phase gives posterior draws; it ends when R-hat (do the " +
		"chains agree?) and ESS (how many independent draws are they worth?) reach their goals. " +
		"! marks the parameter furthest from that."
}

func (v *chainsView) show(fit shownFit, c calibration) {
	v.fit = fit
	v.calibration = c
	s := fit.snapshot
	if s == nil {
		return
	}
	if !v.picked {
		v.series = tellingSeries(s)
	}
	v.series = within(v.series, 1+len(s.Parameters))
	if v.plot != oneTrace { // these have no log posterior
		v.series = max(v.series, 1)
	}
	v.alone %= s.Config.Chains + 1
}

// order returns the series that the cursor goes through.
func (v *chainsView) order() []int {
	s := v.fit.snapshot
	if s == nil {
		return []int{v.series}
	}
	order := figure.WorstFirst(s)
	if v.plot == oneTrace {
		order = append(order, figure.LogPosterior)
	}
	if v.plot != allTraces {
		slices.Sort(order)
	}
	return order
}

// zooms returns those that differ in the fit as it stands.
func (v *chainsView) zooms() (zooms []figure.Zoom, current int) {
	s := v.fit.snapshot
	if s == nil {
		return []figure.Zoom{firstZoom + v.zoomIn}, 0
	}
	for zoom := range figure.Zooms {
		// Of several that are the same, the last goes on to follow the fit into later phases.
		if last := len(zooms) - 1; last >= 0 && zooms[last].Of(s) == zoom.Of(s) {
			zooms[last] = min(zoom, figure.Scrolling)
		} else {
			zooms = append(zooms, zoom)
		}
		if zoom == firstZoom+v.zoomIn {
			current = len(zooms) - 1
		}
	}
	return zooms, current
}

func (v *chainsView) bindings() []binding {
	order := v.order()
	row := max(slices.Index(order, v.series), 0)
	pick := vertical("parameter", "pick the parameter to trace", &row, len(order)).then(func() outcome {
		v.series = order[row]
		v.picked = true
		return outcome{}
	})
	next := [chainsPlots]string{oneTrace: "all", allTraces: "ranks", rankPlot: "trace"}[v.plot]
	plot := on("v", next, "plot one trace, all the parameters at once, or ranks", func() {
		v.plot = (v.plot + 1) % chainsPlots
	})
	if v.plot == rankPlot {
		return []binding{pick, plot}
	}
	zooms, at := v.zooms()
	const zoomHelp = "zoom: all, after the transient, sampling, live, latest"
	zoom := horizontal("zoom", zoomHelp, &at, len(zooms)).then(func() outcome {
		v.zoomIn = zooms[at] - firstZoom
		return outcome{}
	})
	return []binding{pick, zoom, plot, on("a", "", "show each chain alone in turn, then all", func() { v.alone++ })}
}

// table returns the parameters' summaries, or nil before the first review.
func (v *chainsView) table() *report.Table {
	s := v.fit.snapshot
	if s == nil || len(s.Reviews) == 0 {
		return nil
	}
	return report.ChainsTable(s)
}

func (v *chainsView) draw(p chart.Pane) {
	s := v.fit.snapshot
	if s == nil {
		v.fit.drawAbsence(p)
		return
	}
	phases, p := p.Top(1)
	drawPhases(phases, s)
	meaning, p := p.Top(1)
	x := meaning.Text(1, 0, chart.Bold, figure.SeriesName(s, v.series))
	meaning.Text(x+2, 0, chart.Plain, figure.SeriesMeaning(s, v.series))

	sideWidth := 0
	switch {
	case p.W >= 130:
		sideWidth = 56
	case p.W >= 76 && v.plot != allTraces:
		sideWidth = 36
	}
	plots, side := p.Right(sideWidth)
	var diagnostics chart.Pane
	switch {
	case p.H >= 26:
		plots, diagnostics = plots.Bottom(max(p.H/5, 8))
	case side.W > 0: // the lanes need the height more than the table does
		side, diagnostics = side.Bottom(4)
	case v.plot != allTraces:
		plots, diagnostics = plots.Bottom(4)
	}
	v.drawPlots(plots)
	drawDiagnostics(diagnostics, s)
	v.drawSide(side)
}

// drawPlots adds to the chosen plot as height allows: the log posterior throughout, and then the live window.
func (v *chainsView) drawPlots(p chart.Pane) {
	s := v.fit.snapshot
	choice := figure.TraceChoice{Series: v.series, Zoom: firstZoom + v.zoomIn, Alone: v.alone}
	if v.plot == allTraces {
		drawAllTraces(p, s, choice)
		return
	}
	const leastHeight, extraHeight = 15, 10
	var extras []figure.TraceChoice
	if v.plot == rankPlot {
		extras = append(extras, figure.TraceChoice{Series: v.series, Zoom: firstZoom})
	} else if v.series != figure.LogPosterior || choice.Zoom.Of(s) != figure.WholeRun {
		extras = append(extras, figure.TraceChoice{Alone: v.alone})
	}
	if v.plot == oneTrace && choice.Zoom < figure.Scrolling {
		extras = append(extras, figure.TraceChoice{Series: v.series, Zoom: figure.Scrolling, Alone: v.alone})
	}
	for _, extra := range extras {
		if p.H >= leastHeight+extraHeight {
			var below chart.Pane
			p, below = p.Bottom(extraHeight)
			drawTrace(below, s, extra)
		}
	}
	if v.plot == rankPlot {
		drawRanks(p, s, v.series)
	} else {
		drawTrace(p, s, choice)
	}
}

func (v *chainsView) drawSide(p chart.Pane) {
	s := v.fit.snapshot
	table, pace := p.Top(min(len(s.Parameters)+4, p.H))
	if pace.H < 7 {
		table, pace = p.Bottom(min(max(pace.H, 1), 2))
	} else {
		var boxes chart.Pane
		boxes, pace = pace.Bottom(2)
		drawCountsInBrief(boxes, v.calibration, s.Status.Particles)
	}
	drawEstimateTable(table, s, v.series)
	drawPace(pace.Padded(), s, v.fit.status.State == state.Running)
}
