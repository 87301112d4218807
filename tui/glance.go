package tui

import (
	"fmt"

	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/figure"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// drawGlance draws one boxed panel, to be taken in at a glance. Pane 0 is the live window of a fit that is
// running, and the chains of any other through its latest phase. Pane 1 is all the parameters at once.
func drawGlance(p chart.Pane, s *runs.Snapshot, pane int) {
	choice := figure.TraceChoice{Series: tellingSeries(s), Zoom: figure.SamplingOnly}
	switch {
	case pane > 0:
		choice.Series = figure.LogPosterior // so that no parameter is picked out
		drawAllTraces(p, s, choice)
	case s.Status.State == state.Running:
		// One parameter throughout: a window that followed the worst would jump at each review.
		drawTrace(p, s, figure.TraceChoice{Series: min(1, len(s.Parameters)), Zoom: figure.Scrolling})
	default:
		drawTrace(p, s, choice)
	}
}

// tellingSeries returns the parameter that holds a fit back, or the first if none does.
// In the warm-up the worst changes too often to follow.
func tellingSeries(s *runs.Snapshot) int {
	if n := len(s.Reviews); s.Provisional() && n > 0 && s.Reviews[n-1].Phase == mcmc.Sampling {
		return figure.WorstFirst(s)[0]
	}
	return min(1, len(s.Parameters))
}

// drawAllTraces boxes a grid of small traces, worst first. It shows as many as can be read, among them the
// series of the choice, which it picks out.
func drawAllTraces(p chart.Pane, s *runs.Snapshot, choice figure.TraceChoice) {
	order := figure.WorstFirst(s)
	columns, rows := traceGrid(p.W-2, p.H-2, len(order), s.Config.Chains)
	first := 0
	for place, series := range order {
		if series == choice.Series {
			first = place / (columns * rows) * (columns * rows)
		}
	}
	shown := order[first:min(first+columns*rows, len(order))]
	title := "parameters, worst first"
	if p.W >= 52 && len(s.Reviews) > 0 {
		title += ", with R-hat"
	}
	inside := p.Box(title)
	if len(shown) < len(order) {
		which := fmt.Sprintf("%d–%d of %d", first+1, first+len(shown), len(order))
		p.Legend(title, chart.Label{Text: which, Ink: chart.Faint})
	}
	if s.Latest.Buckets() == 0 {
		inside.Message(chart.Faint, "finding starting points")
		return
	}
	picked := choice.Series
	for place, series := range shown {
		choice.Series = series
		cell := inside.Cell(place%columns, columns, 1)
		height := inside.H / rows
		drawSmallTrace(cell.Sub(0, place/columns*height, cell.W-1, height), s, choice, series == picked)
	}
}

// traceGrid returns the grid with the largest cells that holds n traces, or else that which holds most.
func traceGrid(width, height, n, chains int) (columns, rows int) {
	const leastHeight = 3 // a heading and two rows of dots
	leastWidth := max(19, 4*chains+1)
	mostColumns, mostRows := max(width/leastWidth, 1), max(height/leastHeight, 1)
	columns, rows = mostColumns, mostRows
	best := 0
	for c := 1; c <= mostColumns; c++ {
		r := max((n+c-1)/c, 1)
		// A cell is as good as its shorter side, and a row is worth about six columns.
		if size := min(width/c, 6*(height/r)); r <= mostRows && size > best {
			columns, rows, best = c, r, size
		}
	}
	return columns, rows
}

// drawSmallTrace puts the chains side by side, under the parameter's name and R-hat.
func drawSmallTrace(p chart.Pane, s *runs.Snapshot, choice figure.TraceChoice, picked bool) {
	heading, area := p.Top(1)
	parameter := s.Parameters[choice.Series-1]
	if picked { // not drawCursor, since a grid is no list for the mouse
		heading.Set(0, 0, '▸', chart.Bold)
	}
	x := heading.Text(1, 0, itemInk(picked), shortName(parameter.Name))
	rhat := rhatOf(s, parameter)
	if heading.W >= len(" b_gamma_pre R-hat 1.000") {
		rhat = "R-hat " + rhat
	}
	if text.Number(parameter.Rhat).Known() && x+1+len(rhat) <= heading.W {
		heading.Text(x+1, 0, chart.Faint, rhat)
	}
	layout := laneLayout{chains: s.Config.Chains, rows: area.H}
	if choice.Alone > 0 {
		layout.chains = 1
	}
	lanes := figure.NewLanes(s, choice, 2*layout.lane(area, 0).W)
	y := valuesOf(lanes, area.H)
	for n, lane := range lanes.Lanes {
		drawLane(layout.lane(area, n), lanes, lane, y)
		layout.number(chart.Pane{}, area, n, lane.Chain)
	}
}
