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

// runColumns returns the columns that fit a width. The names take what is left, or else leave room for notes.
func runColumns(width, nameWidth int) []runColumn {
	barWidth := 8
	if width >= 150 {
		barWidth = 16
	}
	columns := []runColumn{
		{heading: "area", draw: drawName},
		{heading: "state", width: 13, draw: drawState},
		{heading: "phase", width: 9, from: 70, draw: begun(chart.Plain, phaseCell)},
		{heading: "progress", width: barWidth, draw: drawProgress},
		{heading: "R-hat", width: 6, right: true, draw: begun(chart.Plain, rhatCell)},
		{heading: "ESS", width: 5, right: true, draw: begun(chart.Plain, essCell)},
		{heading: "particles", width: 9, right: true, from: 105, draw: begun(chart.Plain, particlesCell)},
		{heading: "model", width: 13, from: 125, draw: drawModel},
		{heading: "time", width: 7, right: true, from: 95, draw: begun(chart.Plain, timeCell)},
		{heading: "left", width: 7, right: true, draw: begun(chart.Cyan, timeLeftCell)},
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

func drawState(c runColumn, cell chart.Pane, s state.Status, _ bool) {
	c.put(cell, stateInk(s.State), string(s.State))
}

func drawProgress(_ runColumn, cell chart.Pane, s state.Status, _ bool) {
	if s.State != state.Skipped {
		cell.ThinBar(s.Progress, chart.Green)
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

func phaseCell(s state.Status) string { return s.Phase }
func rhatCell(s state.Status) string  { return text.Fixed(s.Rhat, 3) }
func essCell(s state.Status) string   { return text.Fixed(s.ESS, 0) }
func timeCell(s state.Status) string  { return text.Clock(s.Seconds) }

func particlesCell(s state.Status) string {
	if s.Particles == nil {
		return "-"
	}
	return text.Grouped(*s.Particles)
}

func timeLeftCell(s state.Status) string {
	if !s.SecondsLeft.Known() {
		return ""
	}
	return text.Clock(s.SecondsLeft)
}
