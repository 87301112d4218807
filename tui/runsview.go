package tui

import (
	"cmp"
	"math"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs"
	"ghatfit/runs/example"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// runsView lists every fit in the folder.
type runsView struct {
	filter string
	order  int
	cursor int

	rows []runs.Status // as filtered and sorted
	from listKey
}

// listKey is what the rows were made from; a poll always brings a new slice.
type listKey struct {
	statuses *runs.Status
	filter   string
	order    int
}

var orders = []struct {
	name string
	rank func(runs.Status) float64
}{
	{"by name", func(runs.Status) float64 { return 0 }},
	{"troubled first", func(s runs.Status) float64 {
		if !s.Troubled() {
			return 0
		}
		return -1 - float64(slices.Index(runs.States, s.State))
	}},
	{"by state", func(s runs.Status) float64 { return float64(slices.Index(runs.States, s.State)) }},
	{"slowest first", func(s runs.Status) float64 { return -s.Seconds }},
}

func (*runsView) title() string { return "Runs" }

func (*runsView) about() string {
	return "Every fit in the folder, whoever started it. R-hat and ESS are those of the worst parameter, " +
		"! marks a fit that needs a look, and * one with warnings about its data. " +
		"Pause, resume and extend act on the marked fits, if there are any."
}

// list brings the rows up to date, and keeps the cursor on the current fit.
func (v *runsView) list(a *app) {
	key := listKey{filter: v.filter, order: v.order}
	if len(a.statuses) > 0 {
		key.statuses = &a.statuses[0]
	}
	if key != v.from {
		v.from, v.rows = key, append(v.rows[:0], a.statuses...)
		if filter := text.Fold(v.filter); filter != "" {
			v.rows = slices.DeleteFunc(v.rows, func(s runs.Status) bool {
				return !strings.Contains(text.Fold(s.Area), filter) && !strings.HasPrefix(string(s.State), filter)
			})
		}
		if rank := orders[v.order].rank; v.order > 0 {
			slices.SortStableFunc(v.rows, func(x, y runs.Status) int { return cmp.Compare(rank(x), rank(y)) })
		}
	}
	if at := slices.IndexFunc(v.rows, func(s runs.Status) bool { return s.Path == a.current }); at >= 0 {
		v.cursor = at
	}
	v.cursor = within(v.cursor, len(v.rows))
}

func (v *runsView) bindings(a *app) []binding {
	v.list(a)
	if len(a.statuses) == 0 {
		try := run("enter", "fit the example", "fit the bundled example", func() tea.Cmd {
			return background(func() (change, error) {
				in, err := runs.Load(runs.Request{Data: example.Word})
				return func(a *app) tea.Cmd { return a.start(in) }, err
			})
		})
		try.keys = append(try.keys, "e")
		return []binding{try}
	}
	follow := func() tea.Cmd {
		if len(v.rows) == 0 {
			return nil
		}
		return a.show(v.rows[v.cursor].Path)
	}
	toTop := func() tea.Cmd {
		v.list(a)
		v.cursor = 0
		return follow()
	}
	return []binding{
		vertical("", "pick a fit (also j, k, page keys, g and G)", &v.cursor, len(v.rows)).then(follow),
		on("enter", "open", "open the fit", func() { a.tab = chainsTab }),
		on(" ", "mark", "mark the fit, to compare it or add it up", func() { v.mark(a, v.rows[v.cursor:min(v.cursor+1, len(v.rows))]) }),
		on("a", "", "mark all that are listed, or none", func() { v.mark(a, v.rows) }),
		on("/", "filter", "list only the fits with some name or state", func() {
			a.ask("Filter by name or state", v.filter, func(value string) (tea.Cmd, error) { v.filter = value; return toTop(), nil })
		}),
		on("s", "sort", "sort by name, trouble, state or time", func() { v.order = (v.order + 1) % len(orders) }).then(toTop),
	}
}

func (*runsView) mark(a *app, rows []runs.Status) {
	all := !slices.ContainsFunc(rows, func(s runs.Status) bool { return !a.marked[s.Path] })
	for _, s := range rows {
		if a.marked[s.Path] = true; all {
			delete(a.marked, s.Path)
		}
	}
}

func (v *runsView) draw(a *app, p chart.Pane) {
	v.list(a)
	if len(a.statuses) == 0 {
		if a.polled {
			drawWelcome(p)
		}
		return
	}
	top, rest := p.Top(1)
	drawOverview(top.Padded(), runs.Survey(a.statuses))
	title := text.Count(len(v.rows), "fit") + ", " + orders[v.order].name
	if v.filter != "" {
		title += ", matching " + text.Quote(v.filter)
	}
	if len(a.marked) > 0 {
		title += ", " + text.Grouped(len(a.marked)) + " marked"
	}
	inside := rest.Box(title)
	hasWarnings := func(s runs.Status) bool { return s.State != runs.Skipped && len(a.manifests[s.Path].Warnings) > 0 }
	var legend []chart.Label
	if slices.ContainsFunc(v.rows, hasWarnings) {
		legend = append(legend, chart.Label{Text: "* warnings", Ink: chart.Yellow})
	}
	if slices.ContainsFunc(v.rows, func(s runs.Status) bool { return s.Simulated }) {
		legend = append(legend, chart.Label{Text: "~ simulated data", Ink: chart.Yellow})
	}
	rest.Legend(title, legend...)
	heading, rows := inside.Top(1)
	first := scroll(v.cursor, len(v.rows), rows.H)
	shown := v.rows[first:min(first+rows.H, len(v.rows))]
	nameWidth := 12
	for _, s := range shown {
		nameWidth = max(nameWidth, p.Width(s.Label())+2)
	}
	columns := runColumns(inside.W, min(nameWidth, 40))
	drawRunRow(heading, columns, func(c runColumn, cell chart.Pane) { c.put(cell, chart.Faint, c.heading) })
	for y, s := range shown {
		row := rows.Sub(0, y, rows.W, 1)
		if first+y == v.cursor {
			row.Set(0, 0, '▸', chart.Bold)
		}
		if a.marked[s.Path] {
			row.Set(1, 0, '●', chart.Cyan)
		}
		if s.Troubled() {
			row.Set(2, 0, '!', chart.Yellow)
		} else if hasWarnings(s) {
			row.Set(2, 0, '*', chart.Yellow)
		}
		drawRunRow(row, columns, func(c runColumn, cell chart.Pane) { c.draw(c, cell, s, first+y == v.cursor) })
	}
}

func drawWelcome(p chart.Pane) {
	inside := p.Centre(60, 10).Box("No fits here yet").Padded()
	y := inside.Paragraph(1, chart.Plain, "ghatfit fits a model of gambiense sleeping sickness to yearly screening and case counts.") + 1
	for i, line := range [][2]string{{"enter", "fit the example: four simulated areas"}, {"n", "fit a data file of your own"}, {"?", "help"}} {
		inside.Text(0, y+i, chart.Bold, line[0])
		inside.Text(7, y+i, chart.Plain, line[1])
	}
}

func drawOverview(p chart.Pane, o runs.Overview) {
	p.Sub(0, 0, p.W/6, 1).Bar(o.Progress, chart.Green)
	end := p.W
	if o.SecondsLeft.Known() {
		end = p.TextBefore(p.W, 0, chart.Cyan, "about "+text.Clock(o.SecondsLeft)+" left") - 2
	}
	p.TextBefore(p.W/6+5, 0, chart.Plain, text.Fixed(math.Floor(100*o.Progress+1e-9), 0)+"%")
	p.Sub(0, 0, end, 1).Text(p.W/6+7, 0, chart.Plain, o.String())
}

// runColumn is one column of the list.
type runColumn struct {
	heading string
	width   int
	right   bool
	from    int // the least width of window that shows it
	draw    func(c runColumn, cell chart.Pane, s runs.Status, selected bool)
}

func (c runColumn) put(cell chart.Pane, ink chart.Ink, s string) {
	if c.right {
		cell.TextBefore(cell.W, 0, ink, s)
	} else {
		cell.Text(0, 0, ink, s)
	}
}

// begun draws a value of the fits that have started.
func begun(ink chart.Ink, value func(runs.Status) string) func(runColumn, chart.Pane, runs.Status, bool) {
	return func(c runColumn, cell chart.Pane, s runs.Status, _ bool) {
		if s.Iterations > 0 {
			c.put(cell, ink, value(s))
		}
	}
}

func runColumns(width, nameWidth int) []runColumn {
	columns := slices.DeleteFunc([]runColumn{
		{"area", 0, false, 0, func(_ runColumn, cell chart.Pane, s runs.Status, selected bool) {
			x := cell.Text(0, 0, map[bool]chart.Ink{true: chart.Selected}[selected], s.Label())
			if s.Simulated {
				cell.Set(min(x+1, cell.W-1), 0, '~', chart.Yellow)
			}
		}},
		{"state", 13, false, 0, func(c runColumn, cell chart.Pane, s runs.Status, _ bool) {
			c.put(cell, stateInk(s.State), string(s.State))
		}},
		{"phase", 9, false, 70, begun(chart.Plain, func(s runs.Status) string { return s.Phase })},
		{"progress", 8 + min(width/150, 1)*8, false, 0, func(_ runColumn, cell chart.Pane, s runs.Status, _ bool) {
			if s.State != runs.Skipped {
				cell.ThinBar(s.Progress, chart.Green)
			}
		}},
		{"R-hat", 6, true, 0, begun(chart.Plain, func(s runs.Status) string { return text.Fixed(s.Rhat, 3) })},
		{"ESS", 5, true, 0, begun(chart.Plain, func(s runs.Status) string { return text.Fixed(s.ESS, 0) })},
		{"particles", 9, true, 105, begun(chart.Plain, func(s runs.Status) string { return strings.Fields(describeParticles(s) + " -")[0] })},
		{"model", 13, false, 125, func(c runColumn, cell chart.Pane, s runs.Status, _ bool) { c.put(cell, chart.Faint, s.Model) }},
		{"time", 7, true, 95, begun(chart.Plain, func(s runs.Status) string { return text.Clock(s.Seconds) })},
		{"left", 7, true, 0, begun(chart.Cyan, func(s runs.Status) string { return strings.TrimSuffix(text.Clock(s.SecondsLeft), "n/a") })},
	}, func(c runColumn) bool { return width < c.from })
	spare := width - 4
	for _, c := range columns {
		spare -= c.width + 1
	}
	columns[0].width = spare
	if spare > nameWidth+16 {
		columns[0].width = nameWidth
		columns = append(columns, runColumn{" note", spare - nameWidth - 1, false, 0, func(c runColumn, cell chart.Pane, s runs.Status, _ bool) {
			c.put(cell, chart.Faint, " "+s.Note())
		}})
	}
	return columns
}

func drawRunRow(row chart.Pane, columns []runColumn, draw func(runColumn, chart.Pane)) {
	x := 4
	for _, c := range columns {
		draw(c, row.Sub(x, 0, c.width, 1))
		x += c.width + 1
	}
}
