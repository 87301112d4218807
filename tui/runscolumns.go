package tui

import (
	"slices"

	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// runColumn is one column of the list of fits.
type runColumn struct {
	heading string
	width   int
	right   bool // aligned to the right
	from    int  // the least width of window that shows it
	draw    cellDrawer
}

type cellDrawer func(c runColumn, cell chart.Pane, s state.Status, selected bool)

func (c runColumn) put(cell chart.Pane, ink chart.Ink, s string) {
	if c.right {
		cell.TextBefore(cell.W, 0, ink, s)
	} else {
		cell.Text(0, 0, ink, s)
	}
}

// columns returns the columns that fit a width. The names take what is left, or else leave room for notes.
func (v *runsView) columns(width, nameWidth int) []runColumn {
	barWidth := 8
	if width >= 150 {
		barWidth = 16
	}
	columns := []runColumn{
		{heading: "area", draw: drawName},
		{heading: "state", width: 15, draw: v.drawState},
		{heading: "progress", width: barWidth, from: 70, draw: drawProgress},
		{heading: "R-hat", width: 6, right: true, draw: begun(chart.Plain, rhatCell)},
		{heading: "ESS", width: 5, right: true, draw: begun(chart.Plain, essCell)},
		{width: trendLength, from: 90, draw: v.trends.draw},
		{heading: "particles", width: 9, right: true, from: 78, draw: begun(chart.Plain, particlesCell)},
		{heading: "model", width: 13, from: 125, draw: drawModel},
		{heading: "time", width: 7, right: true, from: 98, draw: begun(chart.Plain, timeCell)},
		{heading: "left", width: 7, right: true, draw: begun(chart.Cyan, state.Status.ShortTimeLeft)},
	}
	columns = slices.DeleteFunc(columns, func(c runColumn) bool { return width < c.from })
	spare := width - marksWidth
	for _, c := range columns {
		spare -= c.width + 1
	}
	columns[0].width = spare
	if spare > nameWidth+16 {
		columns[0].width = nameWidth
		columns = append(columns, runColumn{heading: " note", width: spare - nameWidth - 1, draw: drawNote})
	}
	return columns
}

// marksWidth is the room before the first column, for the cursor and the marks.
const marksWidth = 4

func drawRunRow(row chart.Pane, columns []runColumn, draw func(runColumn, chart.Pane)) {
	x := marksWidth
	for _, c := range columns {
		draw(c, row.Sub(x, 0, c.width, 1))
		x += c.width + 1
	}
}

func drawName(_ runColumn, cell chart.Pane, s state.Status, selected bool) {
	x := cell.Text(0, 0, itemInk(selected), s.Label())
	if s.Simulated {
		cell.Set(min(x+1, cell.W-1), 0, '~', chart.Yellow)
	}
}

var stateMarks = map[state.State]string{
	state.Running: "●", state.Queued: "○", state.Paused: "=", state.Interrupted: "=",
	state.Converged: "✓", state.NotConverged: "✗", state.Failed: "✗", state.Skipped: "-",
}

// drawState gives the phase of a fit that is running, and the state of any other.
func (v *runsView) drawState(c runColumn, cell chart.Pane, s state.Status, _ bool) {
	words := string(s.State)
	switch {
	case s.State == state.Running:
		words = s.Phase
	case s.State == state.Queued && s.Path == v.next:
		words += ", next"
	}
	c.put(cell, stateInk(s.State), stateMarks[s.State]+" "+words)
}

func drawProgress(_ runColumn, cell chart.Pane, s state.Status, _ bool) {
	if s.State != state.Skipped {
		cell.ThinBar(s.ShareDone(), chart.Green)
	}
}

func drawModel(c runColumn, cell chart.Pane, s state.Status, _ bool) {
	c.put(cell, chart.Faint, s.Model)
}

func drawNote(c runColumn, cell chart.Pane, s state.Status, _ bool) {
	c.put(cell, chart.Faint, " "+s.Note())
}

// begun draws a value of the fits that have started.
func begun(ink chart.Ink, value func(state.Status) string) cellDrawer {
	return func(c runColumn, cell chart.Pane, s state.Status, _ bool) {
		if s.Iterations > 0 {
			c.put(cell, ink, value(s))
		}
	}
}

func rhatCell(s state.Status) string { return text.Fixed(min(s.Rhat, 99.999), 3) }
func essCell(s state.Status) string  { return text.Fixed(s.ESS, 0) }
func timeCell(s state.Status) string { return text.Clock(s.Seconds) }

func particlesCell(s state.Status) string {
	if s.Particles == nil {
		return "-"
	}
	return text.Grouped(*s.Particles)
}
