package tui

import (
	"slices"
	"strconv"

	"ghatfit/runs/figure"
	"ghatfit/runs/figure/scale"
	"ghatfit/tui/chart"
)

// laneLayout gives each chain a lane. Stacked lanes share the iterations and each has the whole width.
// Lanes side by side share the y axis and each has the whole height, so that one out of line shows at once.
type laneLayout struct {
	chains  int
	stacked bool
	rows    int // of each lane
	gap     int // rows between stacked lanes
}

// layOutLanes stacks the lanes if each then has so many rows.
func layOutLanes(height, chains, leastRows int) laneLayout {
	l := laneLayout{chains: chains, stacked: chains == 1 || height/chains >= leastRows, rows: height}
	if l.stacked {
		if (height+1)/chains > leastRowsForLevel {
			l.gap = 1
		}
		l.rows = (height+l.gap)/chains - l.gap
	}
	return l
}

// lane returns the nth lane of an area. One that stands beside others leaves a column before it for its number.
func (l laneLayout) lane(area chart.Pane, n int) chart.Pane {
	if l.stacked {
		spare := area.H + l.gap - l.chains*(l.rows+l.gap)
		return area.Sub(0, spare+n*(l.rows+l.gap), area.W, l.rows)
	}
	width := max(area.W/l.chains, 2)
	return area.Sub(n*width+1, 0, width-1, area.H)
}

// foot returns the part of the row below an area that lies under the nth lane.
func (l laneLayout) foot(row chart.Pane, n int) chart.Pane {
	if l.stacked {
		return row
	}
	return l.lane(row, n)
}

// name writes "chain 2" on a row above the nth of some lanes that stand side by side, and says if it was stuck.
func (l laneLayout) name(row chart.Pane, n int, lane figure.Lane) {
	above, number := l.lane(row, n), strconv.Itoa(lane.Chain+1)
	names := []string{"chain " + number, number}
	if len(lane.Stuck) > 0 {
		names = slices.Insert(names, 0, "chain "+number+" stuck", number+" stuck")
	}
	for _, name := range names {
		if len(name) <= above.W {
			above.Text((above.W-len(name))/2, 0, chart.SeriesInk(lane.Chain), name)
			return
		}
	}
}

// number writes a chain's number by the nth lane, so that no colour is needed to tell the chains apart.
func (l laneLayout) number(gutter, area chart.Pane, n, chain int) {
	label, ink := strconv.Itoa(chain+1), chart.SeriesInk(chain)
	if l.stacked {
		l.lane(gutter, n).Text(0, (l.rows-1)/2, ink, label)
		return
	}
	x := n * max(area.W/l.chains, 2)
	if x+len(label) <= area.W {
		area.Text(x, 0, ink, label)
	}
}

// laneRuler lays values over the rows of a lane. Round ticks can leave most of a low lane empty, and a chain
// that is flattened looks stuck. Its first and last rows then have whatever values lie at their middles.
func laneRuler(values scale.Range, rows int) scale.Ruler {
	const leastUse = 0.7
	values = values.Usable()
	round := values.Rows(rows, false)
	if rows >= leastRowsForExtremes || values.Hi-values.Lo >= leastUse*(round.Hi-round.Lo) {
		return round
	}
	values, unit := values.Rounded()
	ruler := scale.Ruler{Range: values, Cells: rows}
	for _, row := range []int{0, rows - 1} {
		ruler.Ticks = append(ruler.Ticks, scale.Tick{Cell: row, Label: scale.Label(values.Middle(row, rows), unit/2)})
	}
	return ruler
}

// drawLaneAxis draws a y axis at the right of a gutter.
func drawLaneAxis(gutter chart.Pane, y scale.Ruler) {
	gutter.Sub(gutter.W-1, 0, 1, gutter.H).Fill('│', chart.Faint)
	for _, tick := range y.Ticks {
		if len(tick.Label) < gutter.W {
			gutter.TextBefore(gutter.W, gutter.H-1-tick.Cell, chart.Faint, tick.Label+"┤")
		}
	}
}
