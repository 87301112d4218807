package tui

import (
	"math"
	"slices"
	"strconv"

	"ghatfit/runs"
	"ghatfit/runs/figure"
	"ghatfit/runs/figure/scale"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// The rows that a lane needs to show a path, a band above or below the median, and the extremes apart from the band.
const leastRowsForPath, leastRowsForLevel, leastRowsForExtremes = 2, 3, 6

// drawTrace boxes one series, with a lane for each chain.
func drawTrace(p chart.Pane, s *runs.Snapshot, choice figure.TraceChoice) {
	body, foot := p.Sub(1, 1, p.W-2, p.H-2).Bottom(min(p.H/8, 1))
	layout := traceLayout(body, s.Config.Chains, choice)
	var heading chart.Pane
	numbers, labels := 0, 0
	if layout.stacked {
		numbers = len(strconv.Itoa(s.Config.Chains)) + 1
	} else if body.H > leastRowsForExtremes {
		heading, body = body.Top(1)
		layout.rows = body.H
	}
	if p.W >= 36 && layout.rows > 1 {
		labels = 8 // a fixed width, so that the plot stays put as they change
	}
	margin := numbers + labels
	gutter, area := body.Left(margin)
	_, axis := gutter.Left(numbers)
	_, heading = heading.Left(margin)
	_, foot = foot.Left(margin)

	lanes := figure.NewLanes(s, choice, 2*layout.lane(area, 0).W)
	inside := p.Box(lanes.Title)
	if len(lanes.Lanes) == 0 {
		inside.Message(chart.Faint, "finding starting points")
		return
	}
	drawTraceKey(p, lanes, layout.rows)
	y := scale.Ruler{Range: valuesOf(lanes, layout.rows)}
	if labels > 0 {
		y = laneRuler(y.Range, layout.rows)
	}
	for n, lane := range lanes.Lanes {
		drawLane(layout.lane(area, n), lanes, lane, y.Range)
		if layout.stacked {
			drawLaneAxis(layout.lane(axis, n), y)
		} else {
			drawLaneAxis(axis, y)
		}
		if heading.H > 0 {
			layout.name(heading, n, lane)
		} else {
			layout.number(gutter, area, n, lane.Chain)
		}
	}
	drawLaneFeet(foot, layout, lanes)
}

// traceLayout puts the chains of one phase side by side, to compare their levels. Paths, and the
// stories of several phases, are read along their length, so they are stacked if they can be.
func traceLayout(p chart.Pane, chains int, choice figure.TraceChoice) laneLayout {
	const leastColumns = 7 // of a lane, with its share of the axis
	if choice.Alone > 0 {
		chains = 1
	}
	switch {
	case choice.Zoom >= figure.Scrolling:
		return layOutLanes(p.H, chains, leastRowsForPath)
	case choice.Zoom == figure.SamplingOnly && p.W >= leastColumns*chains:
		return laneLayout{chains: chains, rows: p.H}
	}
	return layOutLanes(p.H, chains, leastRowsForLevel)
}

// drawTraceKey says what the marks are, if the top border has room.
func drawTraceKey(box chart.Pane, lanes figure.Lanes, rows int) {
	key := "band: middle 2/3  dots: extremes"
	switch {
	case lanes.Every == 0 && (rows < leastRowsForExtremes || box.W < len(key)+len(lanes.Title)+7):
		key = "band: middle 2/3"
	case lanes.Every == 1:
		key = "every iteration"
	case lanes.Every > 1:
		key = "1 iteration in " + text.Grouped(lanes.Every)
	}
	box.Legend(lanes.Title, chart.Label{Text: key, Ink: chart.Faint})
}

// valuesOf returns the values that lanes of some height are to cover.
func valuesOf(lanes figure.Lanes, rows int) scale.Range {
	if rows < leastRowsForExtremes {
		return lanes.Body
	}
	return lanes.Y
}

// drawLane draws one chain over the line of the median that all the chains share.
func drawLane(p chart.Pane, lanes figure.Lanes, chain figure.Lane, y scale.Range) {
	ink := chart.SeriesInk(chain.Chain)
	lane := chart.NewLane(p, lanes.X, y)
	centre := lane.Row(lanes.Centre)
	if p.H >= leastRowsForLevel && lanes.Every == 0 {
		p.Sub(0, centre, p.W, 1).Fill('╌', chart.Faint)
	}
	middles := make([]float64, len(chain.Path.X))
	for i, x := range chain.Path.X {
		middles[i] = x - float64(lanes.Every)/2
	}
	lane.Steps(middles, chain.Path.Y)
	for _, b := range chain.Bands {
		x := (b.From + b.To) / 2
		if b.Lower <= lane.Y.Hi && b.Upper >= lane.Y.Lo {
			lane.Span(x, b.Lower, b.Upper)
		}
		for _, extreme := range []float64{b.Lo, b.Hi} {
			if p.H >= leastRowsForExtremes && lane.Row(extreme) != centre {
				lane.FaintDot(x, extreme)
			}
		}
	}
	lane.Draw(ink)
	markBeyond(lane, chain.Bands, ink)
	for _, stretch := range chain.Stuck {
		markStuck(lane, stretch)
	}
}

// markBeyond points to the spikes, and to where a chain is off the scale altogether.
func markBeyond(lane *chart.Lane, bands []figure.Band, ink chart.Ink) {
	for _, b := range bands {
		column := lane.Column((b.From + b.To) / 2)
		if b.SpikeUp || b.Lower > lane.Y.Hi {
			lane.Set(column, 0, '↑', ink)
		}
		if b.SpikeDown || b.Upper < lane.Y.Lo {
			lane.Set(column, lane.H-1, '↓', ink)
		}
	}
}

// markStuck replaces the band by a bar. It takes whole columns, so that the gap shows in a narrow lane too.
func markStuck(lane *chart.Lane, stretch figure.Bucket) {
	const word = "stuck"
	start, end := lane.X.Share(stretch.From)*float64(lane.W), lane.X.Share(stretch.To)*float64(lane.W)
	width := math.Ceil(end - start)
	gap := lane.Sub(int(math.Round((start+end-width)/2)), 0, int(width), lane.H)
	row := lane.Row(stretch.Lo)
	gap.Fill(' ', chart.Plain)
	gap.Sub(0, row, gap.W, 1).Fill('━', chart.Bold)
	if spare := gap.W - len(word); spare >= 0 {
		beside := row - 1
		if row == 0 {
			beside = 1
		}
		gap.Text(spare/2, beside, chart.Bold, word)
	}
}

// drawLaneFeet gives lanes their x axes. Narrow ones of a single phase share a caption.
func drawLaneFeet(row chart.Pane, layout laneLayout, lanes figure.Lanes) {
	const leastWidth = len("sampling 10,000")
	if len(lanes.Phases) != 1 || layout.foot(row, 0).W >= leastWidth {
		for n := range lanes.Lanes {
			markPhases(layout.foot(row, n), lanes)
		}
		return
	}
	phase := lanes.Phases[0].Phase
	x := row.Text(1, 0, phaseInks[phase], phase.String())
	row.Text(x+1, 0, chart.Faint, text.Grouped(int(lanes.X.Lo)+1)+"–"+text.Grouped(lanes.Last)+" in each")
}

// markPhases names the phases along the x axis, and ends it with the last iteration.
func markPhases(row chart.Pane, lanes figure.Lanes) {
	axis := chart.NewLane(row, lanes.X, scale.Of(0, 1))
	row.Fill('─', chart.Faint)
	end := row.W
	latest := lanes.Phases[len(lanes.Phases)-1]
	// The latest phase's name matters more: without it, the one before would seem to go on.
	if last := " " + text.Grouped(lanes.Last); row.W-axis.Column(latest.From) > len(last)+5 {
		end = row.TextBefore(row.W, 0, chart.Faint, last)
	}
	for _, span := range slices.Backward(lanes.Phases) {
		ink := phaseInks[span.Phase]
		x := axis.Column(span.From)
		if room := row.Sub(x, 0, end-x, 1); room.W > 0 {
			room.Fill('─', ink)
			room.Text(0, 0, ink, shorten(span.Phase.String(), room.W))
			end = x
		}
	}
}

// shorten cuts the name of a phase that would fill its room, and so run into the next.
func shorten(name string, room int) string {
	const short = 5
	switch {
	case len(name) < room:
		return name
	case short < room:
		return name[:short]
	}
	return name[:1]
}
