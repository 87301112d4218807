package tui

import (
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/tui/chart"
)

// groupings are the ways to group the list. The first is not to.
var groupings = []store.Level{"", store.ZoneLevel, store.ProvinceLevel}

// listLine is a line of the list: a fit, or the heading of the fits from that one on.
type listLine struct {
	row     int
	heading string
	fits    int // under the heading
}

// groupRows puts the rows in groups, each in the order that it had, and lays out the lines.
func (v *runsView) groupRows() {
	v.lines = v.lines[:0]
	if v.grouping == 0 {
		for row := range v.rows {
			v.lines = append(v.lines, listLine{row: row})
		}
		return
	}
	var rows []state.Status
	for _, g := range state.Groups(groupings[v.grouping], v.rows, v.manifestOf) {
		v.lines = append(v.lines, listLine{len(rows), g.Name, len(g.Positions)})
		for _, s := range state.InGroup(g, v.rows) {
			v.lines = append(v.lines, listLine{row: len(rows)})
			rows = append(rows, s)
		}
	}
	v.rows = rows
}

// cursorLine returns the line of the selected fit.
func (v *runsView) cursorLine() int {
	at := v.cursor
	for at < len(v.lines) && (v.lines[at].row < v.cursor || v.lines[at].fits > 0) {
		at++
	}
	return at
}

func (v *runsView) groupBinding() binding {
	brief := ""
	if m := v.manifestOf(v.current); m.Zone != "" || m.Province != "" {
		brief = "group"
	}
	return on("z", brief, "group the list by zone, by province, or not at all", func() {
		v.grouping = (v.grouping + 1) % len(groupings)
	})
}

func (v *runsView) drawHeading(p chart.Pane, line listLine) {
	x := p.Text(1, 0, chart.Bold, line.heading)
	p.Text(x+2, 0, chart.Faint, state.Survey(v.rows[line.row:][:line.fits]).String())
}
