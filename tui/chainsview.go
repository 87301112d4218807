package tui

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/figure"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// chainsView is Fig 3 of Davis 2023, live.
type chainsView struct {
	fit         shownFit
	calibration calibration

	series, zoom, alone int // as in figure.TraceChoice
}

func (*chainsView) title() string { return "Chains" }

func (*chainsView) about() string {
	return "Healthy chains overlap in a level band. Only the sampling phase gives posterior draws; it ends when " +
		"R-hat (do the chains agree?) is under its dashed line and ESS (how many independent draws are they worth?) " +
		"over it. ! marks the parameter furthest from that."
}

func (v *chainsView) show(fit shownFit, c calibration) {
	v.fit = fit
	v.calibration = c
	if s := fit.snapshot; s != nil {
		v.series = within(v.series, 1+len(s.Parameters))
		v.alone %= s.Config.Chains + 1
	}
}

func (v *chainsView) bindings() []binding {
	series, chains := 1, 1
	if s := v.fit.snapshot; s != nil {
		series = 1 + len(s.Parameters)
		chains = s.Config.Chains
	}
	return []binding{
		vertical("parameter", "pick the parameter to trace", &v.series, series),
		horizontal("zoom", "zoom: all, without the transient, sampling only, the latest", &v.zoom, int(figure.Zooms)),
		on("a", "", "show each chain alone in turn, then all", func() { v.alone = (v.alone + 1) % (chains + 1) }),
	}
}

func (v *chainsView) draw(p chart.Pane) {
	if v.fit.snapshot == nil {
		v.fit.drawAbsence(p)
		return
	}
	top, rest := p.Top(1)
	drawPhases(top, v.fit.snapshot)
	sideWidth := 0
	switch {
	case p.W >= 130:
		sideWidth = 56
	case p.W >= 76:
		sideWidth = 36
	}
	plots, side := rest.Right(sideWidth)
	v.drawPlots(plots)
	v.drawSide(side)
}

func (v *chainsView) drawPlots(p chart.Pane) {
	s := v.fit.snapshot
	trace := func(series int) figure.Trace {
		return figure.NewTrace(s, figure.TraceChoice{Series: series, Zoom: figure.Zoom(v.zoom), Alone: v.alone})
	}
	traces, curves := p.Bottom(max(p.H*3/10, min(7, p.H/2)))
	if p.H >= 26 {
		upper, lower := traces.Top(traces.H / 2)
		drawTrace(upper, trace(figure.LogPosterior))
		drawTrace(lower, trace(max(v.series, 1)))
	} else {
		drawTrace(traces, trace(v.series))
	}
	rhat, ess := figure.Rhat(s), figure.ESS(s)
	rhatLimit := strconv.FormatFloat(rhat.Limit, 'g', 5, 64)
	drawDiagnostic(curves.Cell(0, 2, 1), rhat, text.Fixed(s.Status.Rhat, 3), "<"+rhatLimit)
	drawDiagnostic(curves.Cell(1, 2, 1), ess, text.Fixed(s.Status.ESS, 0), ">"+text.Exact(ess.Limit))
}

func (v *chainsView) drawSide(p chart.Pane) {
	s := v.fit.snapshot
	table, pace := p.Top(min(len(s.Parameters)+4, p.H))
	if pace.H < 7 {
		table, pace = p.Bottom(min(pace.H, 2))
	} else {
		var boxes chart.Pane
		boxes, pace = pace.Bottom(2)
		drawCountsInBrief(boxes, v.calibration, s.Status.Particles)
	}
	v.drawTable(table, s)
	drawPace(pace.Padded(), s, v.fit.status.State == state.Running)
}

func (v *chainsView) drawTable(p chart.Pane, s *runs.Snapshot) {
	title := "posterior"
	if s.Provisional() {
		title = "so far"
	}
	heading, rows := p.Box(title).Top(1)
	drawEstimates(heading, chart.Faint, "median", "95% interval", "R-hat", "ESS")
	first := scroll(v.series, 1+len(s.Parameters), rows.H)
	for series := first; series <= len(s.Parameters); series++ {
		row := rows.Sub(0, series-first, rows.W, 1)
		drawCursor(row, 0, series == v.series)
		ink := itemInk(series == v.series)
		if series == figure.LogPosterior {
			row.Text(2, 0, ink, "log posterior")
			continue
		}
		parameter := s.Parameters[series-1]
		numbers := chart.Plain
		if s.Phase == mcmc.Sampling && s.Provisional() && parameter.Name == s.Slowest() {
			row.Set(1, 0, '!', chart.Yellow)
			numbers = chart.Yellow
		}
		row.Text(2, 0, ink, strings.Replace(parameter.Name, "screened_", "screen ", 1))
		estimate := func(x float64) string { return text.Estimate(x, parameter.SD) }
		drawEstimates(row, numbers, estimate(parameter.Median), estimate(parameter.Q025)+"–"+estimate(parameter.Q975),
			text.Fixed(min(s.Config.JudgedRhat(parameter.Summary), 9.999), 3), text.Fixed(parameter.ESSBulk, 0))
	}
}

// drawEstimates fills the numbers' columns of one row. Only a wide one has the interval.
func drawEstimates(row chart.Pane, ink chart.Ink, median, interval, rhat, ess string) {
	row.TextBefore(row.W, 0, ink, ess)
	row.TextBefore(row.W-6, 0, ink, rhat)
	if row.W > 50 {
		row.TextBefore(row.W-12, 0, chart.Faint, interval)
		row.TextBefore(row.W-31, 0, ink, median)
	} else {
		row.TextBefore(row.W-12, 0, ink, median)
	}
}

func drawPace(p chart.Pane, s *runs.Snapshot, running bool) {
	x := p.Text(0, 0, chart.Faint, "accepted")
	for chain, share := range s.Acceptance {
		x = p.Text(x, 0, chart.SeriesInk(chain), fmt.Sprintf(" %3s", text.Percent(share, 0)))
	}
	pace := text.Count(s.Status.Iterations, "iteration")
	if running && s.Rate > 0 {
		pace += " · " + text.Grouped(int(math.Round(s.Rate/10)*10)) + " runs/s"
	}
	p.Text(0, 1, chart.Faint, pace)
}

// table returns the posterior's summary, or nil before there is one.
func (v *chainsView) table() *report.Table {
	s := v.fit.snapshot
	if s == nil || len(s.Reviews) == 0 {
		return nil
	}
	return report.ChainsTable(s)
}
