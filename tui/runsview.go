package tui

import (
	"cmp"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/example"
	"ghatfit/runs/input"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// runsView lists every fit in the folder, over a preview of the current one.
type runsView struct {
	listing
	preview preview
	trends  trends

	filter   string
	order    int
	grouping int
	cursor   int

	rows  []state.Status // as filtered and sorted
	lines []listLine
	from  listKey
}

// listKey is what the rows were made from; a poll always brings a new slice.
type listKey struct {
	statuses        *state.Status
	filter          string
	order, grouping int
}

var orders = []struct {
	name string
	rank func(state.Status) float64
}{
	{"by name", func(state.Status) float64 { return 0 }},
	{"troubled first", func(s state.Status) float64 {
		if !s.Troubled() {
			return 0
		}
		return -1 - float64(slices.Index(state.States, s.State))
	}},
	{"by state", func(s state.Status) float64 { return float64(slices.Index(state.States, s.State)) }},
	{"slowest first", func(s state.Status) float64 { return -s.Seconds }},
}

func (*runsView) title() string { return "Runs" }

func (*runsView) about() string {
	return "Every fit in the folder, whoever started it. Until you move it, the cursor follows a fit that is running. " +
		"R-hat and ESS are those of the worst parameter, " +
		"! marks a fit that needs a look, and * one with warnings about its data. " +
		"Pause, resume and extend act on the marked fits, if there are any."
}

func (v *runsView) show(l listing, current preview) {
	v.listing = l
	v.preview = current
	v.updateRows()
}

// updateRows filters and sorts the fits, and keeps the cursor on the current one.
func (v *runsView) updateRows() {
	key := listKey{filter: v.filter, order: v.order, grouping: v.grouping}
	if len(v.statuses) > 0 {
		key.statuses = &v.statuses[0]
	}
	if key != v.from {
		v.from = key
		v.rows = append(v.rows[:0], v.statuses...)
		if filter := text.Fold(v.filter); filter != "" {
			v.rows = slices.DeleteFunc(v.rows, func(s state.Status) bool {
				m := v.manifestOf(s.Path)
				place := text.Fold(s.Area + " " + m.Zone + " " + m.Province)
				return !strings.Contains(place, filter) && !strings.HasPrefix(string(s.State), filter)
			})
		}
		if rank := orders[v.order].rank; v.order > 0 {
			slices.SortStableFunc(v.rows, func(x, y state.Status) int { return cmp.Compare(rank(x), rank(y)) })
		}
		v.groupRows()
	}
	if at := indexOf(v.rows, v.current); at >= 0 {
		v.cursor = at
	}
	v.cursor = within(v.cursor, len(v.rows))
}

func (v *runsView) bindings() []binding {
	if len(v.statuses) == 0 {
		try := func() tea.Cmd { return readExample }
		return []binding{run("enter", "fit the example", "fit the bundled example", try).or("e")}
	}
	underCursor := v.rows[v.cursor:min(v.cursor+1, len(v.rows))]
	return []binding{
		vertical("", "pick a fit (also j, k, page keys, g and G)", &v.cursor, len(v.rows)).then(v.pick),
		send("enter", "open", "open the fit", fitOpened{}),
		send(" ", "mark", "mark the fit, to compare it or add it up", marksToggled{underCursor}),
		send("a", "", "mark all that are listed, or none", marksToggled{v.rows}),
		bind("/", "filter", "list only the fits with some name, zone, province or state", v.askFilter),
		bind("s", "sort", "sort by name, trouble, state or time", v.nextOrder),
		v.groupBinding(),
	}
}

func readExample() tea.Msg {
	in, err := input.Load(input.Request{Data: example.Word})
	if err != nil {
		return failed{err}
	}
	return exampleRead{in}
}

func (v *runsView) pick() outcome {
	if len(v.rows) == 0 {
		return outcome{}
	}
	return outcome{message: fitPicked{v.rows[v.cursor].Path}}
}

// click picks a row, or opens it if it was picked already.
func (v *runsView) click(row int) outcome {
	if row == v.cursor {
		return outcome{message: fitOpened{}}
	}
	v.cursor = within(row, len(v.rows))
	return v.pick()
}

func (v *runsView) table() *report.Table {
	if len(v.rows) == 0 {
		return nil
	}
	return report.StatusTable(v.rows)
}

func (v *runsView) pickFirst() outcome {
	v.updateRows()
	v.cursor = 0
	return v.pick()
}

func (v *runsView) askFilter() outcome {
	parse := func(value string) (tea.Msg, error) { return filterEntered{value}, nil }
	return ask("Filter by name or state", v.filter, parse)
}

func (v *runsView) setFilter(filter string) outcome {
	v.filter = filter
	return v.pickFirst()
}

func (v *runsView) nextOrder() outcome {
	v.order = (v.order + 1) % len(orders)
	return v.pickFirst()
}

func (v *runsView) draw(p chart.Pane) {
	if len(v.statuses) == 0 {
		if v.polled {
			drawWelcome(p)
		}
		return
	}
	list, rest := p.Top(listHeight(len(v.lines), p.H))
	if rest.H > 0 {
		v.preview.draw(rest)
	}
	title := v.caption()
	v.drawRows(list.Box(title))
	var legend []chart.Label
	if slices.ContainsFunc(v.rows, v.hasWarnings) {
		legend = append(legend, chart.Label{Text: "* warnings", Ink: chart.Yellow})
	}
	if slices.ContainsFunc(v.rows, func(s state.Status) bool { return s.Simulated }) {
		legend = append(legend, chart.Label{Text: "~ simulated data", Ink: chart.Yellow})
	}
	list.Legend(title, legend...)
}

// listHeight gives the list the rows that it needs, but leaves half of a large window to the preview.
func listHeight(lines, height int) int {
	const frame, fewestRows = 3, 4 // the border and the headings
	wanted := max(lines, 1) + frame
	most := max(height/2, fewestRows+frame)
	if height-min(wanted, most) < leastPreviewHeight {
		return height
	}
	return min(wanted, most)
}

func (v *runsView) caption() string {
	caption := text.Count(len(v.rows), "fit") + ", " + orders[v.order].name
	if v.grouping > 0 {
		caption += " in each " + string(groupings[v.grouping])
	}
	if v.filter != "" {
		caption += ", matching " + text.Quote(v.filter)
	}
	if len(v.marked) > 0 {
		caption += ", " + text.Grouped(len(v.marked)) + " marked"
	}
	return caption
}

func (v *runsView) hasWarnings(s state.Status) bool {
	return s.State != state.Skipped && len(v.manifests[s.Path].Warnings) > 0
}

func (v *runsView) drawRows(p chart.Pane) {
	heading, rows := p.Top(1)
	first := scroll(v.cursorLine(), len(v.lines), rows.H)
	shown := v.lines[first:min(first+rows.H, len(v.lines))]
	nameWidth := 12
	for _, line := range shown {
		nameWidth = max(nameWidth, p.Width(v.rows[line.row].Label())+2)
	}
	columns := v.columns(p.W, min(nameWidth, 40))
	drawRunRow(heading, columns, func(c runColumn, cell chart.Pane) { c.put(cell, chart.Faint, c.heading) })
	for y, line := range shown {
		row, s := rows.Sub(0, y, rows.W, 1), v.rows[line.row]
		if line.fits > 0 {
			v.drawHeading(row, line)
			continue
		}
		row.Region(chart.Region{Kind: fitRegion, Index: line.row})
		if line.row == v.cursor {
			row.Set(0, 0, '▸', chart.Bold)
		}
		if v.marked[s.Path] {
			row.Set(1, 0, '●', chart.Cyan)
		}
		if s.Troubled() {
			row.Set(2, 0, '!', chart.Yellow)
		} else if v.hasWarnings(s) {
			row.Set(2, 0, '*', chart.Yellow)
		}
		drawRunRow(row, columns, func(c runColumn, cell chart.Pane) { c.draw(c, cell, s, line.row == v.cursor) })
	}
}

func drawWelcome(p chart.Pane) {
	inside := p.Centre(60, 10).Box("No fits here yet").Padded()
	const about = "ghatfit fits a model of gambiense sleeping sickness to yearly screening and case counts."
	y := inside.Paragraph(1, chart.Plain, about) + 1
	_, choices := inside.Top(y)
	drawKeyLines(choices, 7, []keyLine{
		{"enter", "fit the example: four simulated areas"}, {"n", "fit a data file of your own"}, {"?", "help"},
	})
}
