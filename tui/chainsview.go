package tui

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// chainsView is Fig 3 of Davis 2023, live.
type chainsView struct {
	series int // of the traces: 0 is the negative log posterior
	zoom   int
	alone  int // the only chain shown, counted from 1, or 0
}

func (*chainsView) title() string { return "Chains" }

func (*chainsView) about() string {
	return "Healthy chains overlap in a level band. Only the sampling phase gives posterior draws; it ends when R-hat (do the chains agree?) " +
		"is under its dashed line and ESS (how many independent draws are they worth?) over it. ! marks the parameter furthest from that."
}

func (v *chainsView) bindings(a *app) []binding {
	series, chains := 1, 1
	if s := a.fits[a.current]; s != nil {
		series, chains = 1+len(s.Parameters), s.Config.Chains
	}
	return []binding{
		vertical("parameter", "pick the parameter to trace", &v.series, series),
		horizontal("zoom", "zoom: all, without the transient, sampling only, the latest", &v.zoom, len(zooms)),
		on("a", "", "show each chain alone in turn, then all", func() { v.alone = (v.alone + 1) % (chains + 1) }),
	}
}

func (v *chainsView) draw(a *app, p chart.Pane) {
	s := a.snapshot(p)
	if s == nil {
		return
	}
	v.series, v.alone = within(v.series, 1+len(s.Parameters)), v.alone%(s.Config.Chains+1)
	top, rest := p.Top(1)
	drawPhases(top, s)
	roomy := p.H >= 27
	left, right := rest.Right(map[bool]int{false: 36, true: 56}[p.W >= 130])
	if p.W < 76 {
		left, right = rest, rest.Sub(0, 0, 0, 0)
	}
	traces, curves := left.Bottom(max(left.H*3/10, min(7, left.H/2)))
	if roomy {
		upper, lower := traces.Top(traces.H / 2)
		v.drawTrace(upper, s, 0)
		v.drawTrace(lower, s, max(v.series, 1))
	} else {
		v.drawTrace(traces, s, v.series)
	}
	drawRhat(curves.Cell(0, 2, 1), s)
	drawESS(curves.Cell(1, 2, 1), s)

	table, below := right.Top(min(len(s.Parameters)+4, right.H))
	if below.H < 7 {
		table, below = right.Bottom(min(below.H, 2))
	} else {
		var boxes chart.Pane
		boxes, below = below.Bottom(2)
		a.particles.drawBrief(a, boxes, s)
	}
	v.drawTable(table, s)
	drawPace(below.Padded(), s, a.isRunning())
}

func (a *app) isRunning() bool {
	status, _ := a.status()
	return status.State == runs.Running
}

func (v *chainsView) drawTable(p chart.Pane, s *runs.Snapshot) {
	inside := p.Box(map[bool]string{true: "so far", false: "posterior"}[s.Provisional()])
	heading, rows := inside.Top(1)
	wide := inside.W > 50
	put := func(row chart.Pane, ink chart.Ink, median, interval, rhat, ess string) {
		row.TextBefore(row.W, 0, ink, ess)
		row.TextBefore(row.W-6, 0, ink, rhat)
		if wide {
			row.TextBefore(row.W-12, 0, chart.Faint, interval)
			row.TextBefore(row.W-31, 0, ink, median)
		} else {
			row.TextBefore(row.W-12, 0, ink, median)
		}
	}
	put(heading, chart.Faint, "median", "95% interval", "R-hat", "ESS")
	first := scroll(v.series, 1+len(s.Parameters), rows.H)
	for series := first; series <= len(s.Parameters); series++ {
		row, ink := rows.Sub(0, series-first, rows.W, 1), chart.Plain
		if series == v.series {
			row.Set(0, 0, '▸', chart.Bold)
			ink = chart.Selected
		}
		if series == 0 {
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
		put(row, numbers, text.Estimate(parameter.Median, parameter.SD),
			text.Estimate(parameter.Q025, parameter.SD)+"–"+text.Estimate(parameter.Q975, parameter.SD),
			text.Fixed(min(s.Config.JudgedRhat(parameter.Summary), 9.999), 3), text.Fixed(parameter.ESSBulk, 0))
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

// phaseReviews returns the reviews of the latest phase that has any.
func phaseReviews(s *runs.Snapshot) []mcmc.Review {
	if len(s.Reviews) == 0 {
		return nil
	}
	phase := s.Reviews[len(s.Reviews)-1].Phase
	return s.Reviews[slices.IndexFunc(s.Reviews, func(r mcmc.Review) bool { return r.Phase == phase }):]
}

func drawRhat(p chart.Pane, s *runs.Snapshot) {
	reviews, phase := phaseReviews(s), s.Phase
	if len(reviews) > 0 {
		phase = reviews[0].Phase
	}
	limit, axis := s.Config.RhatLimit(phase), chart.Empty()
	// The first values are far off, and would flatten the approach to the limit.
	for _, r := range reviews[len(reviews)/3:] {
		axis = axis.With(r.Rhat)
	}
	drawCurve(p, "R-hat "+text.Fixed(s.Status.Rhat, 3), "<"+strconv.FormatFloat(limit, 'g', 5, 64), reviews, limit,
		axis.With(1, 1+2*(limit-1)), func(r mcmc.Review) float64 { return r.Rhat })
}

func drawESS(p chart.Pane, s *runs.Snapshot) {
	reviews, target := phaseReviews(s), float64(s.Config.TargetESS)
	axis := chart.Empty().With(0, target)
	for _, r := range reviews {
		axis = axis.With(r.ESS)
	}
	drawCurve(p, "ESS "+text.Fixed(s.Status.ESS, 0), ">"+text.Exact(target), reviews, target, axis, func(r mcmc.Review) float64 { return r.ESS })
}

func drawCurve(p chart.Pane, title, limitText string, reviews []mcmc.Review, limit float64, axis chart.Range, value func(mcmc.Review) float64) {
	inside := p.Box(title)
	if x := p.Width(title) + 3; x+len(limitText)+2 <= p.W {
		p.Text(x, 0, chart.Yellow, limitText+" ")
	}
	xs, ys := make([]float64, len(reviews)), make([]float64, len(reviews))
	for i, r := range reviews {
		xs[i], ys[i] = float64(r.Iteration), value(r)
	}
	plot := chart.NewPlot(inside, chart.Axes{X: chart.Empty().With(xs...), Y: axis, WholeX: true, BareX: len(reviews) < 2})
	if len(reviews) > 0 {
		plot.Draw(plot.Series(phaseInks[reviews[0].Phase]).Line(xs, ys))
	}
	plot.Threshold(limit, chart.Yellow)
}
