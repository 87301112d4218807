package tui

import (
	"context"
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// zonesView compares a zone's own fits with the sum of its areas, as Davis 2023 does in Figs 5, 6 and 8.
type zonesView struct {
	worker
	paths int // to simulate for each fit

	zones     []store.Group
	zone      int
	fits      []state.Status            // of that zone
	manifests map[string]store.Manifest // by path
	followed  string                    // the fit whose zone was last turned to

	page      zonePage
	area      int
	quantity  int // among figure.ZoneQuantities
	parameter int

	compared computed[zoneQuestion, zoneComparison]
}

type zonePage int

const (
	eliminationPage zonePage = iota
	casesPage
	parameterPage
	zonePages
)

type zoneQuestion struct{ fits, stage string }

// zoneComparison is all that is shown of one zone.
type zoneComparison struct {
	analysis.Group
	areas, wholes []analysis.Summary // in the group's order
	parameters    []string
	warnings      []string
}

func newZonesView(w worker) *zonesView { return &zonesView{worker: w, paths: viewPaths} }

func (*zonesView) title() string { return "Zones" }

func (*zonesView) about() string {
	return "A zone is free of transmission only when all its areas are, so their chances multiply. " +
		"Their sum is set beside the zone's own fits, which ghatfit fit --with-zones makes. " +
		"Boxes hold 50% and whiskers 95%."
}

// show lists the zones, and turns to that of the current fit whenever that changes.
func (v *zonesView) show(l listing) {
	shown := ""
	if v.zone < len(v.zones) {
		shown = v.zones[v.zone].Name
	}
	v.zones, v.manifests, v.fits = state.Groups(store.ZoneLevel, l.statuses, l.manifestOf), l.manifests, nil
	if len(v.zones) == 0 {
		return
	}
	current := indexOf(l.statuses, l.current)
	at := slices.IndexFunc(v.zones, func(g store.Group) bool { return g.Name == shown })
	if at < 0 || v.followed != l.current {
		at = slices.IndexFunc(v.zones, func(g store.Group) bool { return slices.Contains(g.Positions, current) })
	}
	v.zone, v.followed = max(at, 0), l.current
	v.fits = state.InGroup(v.zones[v.zone], l.statuses)
}

// shown returns the comparison of the chosen zone, or nil while there is none.
func (v *zonesView) shown() *zoneComparison {
	if v.compared.answer == nil || v.compared.answers.fits != joinPaths(v.fits) {
		return nil
	}
	return v.compared.answer
}

func (v *zonesView) bindings() []binding {
	var c zoneComparison
	if shown := v.shown(); shown != nil {
		c = *shown
	}
	all := []binding{
		horizontal("zone", "pick a zone", &v.zone, len(v.zones)),
		on("m", "figure", "show elimination, the cases or a parameter", func() { v.page = (v.page + 1) % zonePages }),
	}
	area := vertical("area", "pick out an area", &v.area, len(c.Areas))
	switch v.page {
	case casesPage:
		next := func() { v.quantity = (v.quantity + 1) % len(figure.ZoneQuantities) }
		return append(all, on("v", "plot", "put active cases, passive cases or infections first", next))
	case parameterPage:
		next := func() { v.parameter = (v.parameter + 1) % max(len(c.parameters), 1) }
		area = vertical("area", "pick out an area", &v.area, len(c.Areas)+len(c.Wholes))
		return append(all, area, on("v", "parameter", "show the next parameter", next))
	}
	return append(all, area)
}

func (v *zonesView) refresh() tea.Cmd {
	if !slices.ContainsFunc(v.fits, state.Status.HasDraws) {
		return nil
	}
	fits, w, paths := v.fits, v.worker, v.paths
	return v.compared.want(v.ctx, zoneQuestion{joinPaths(fits), stageOf(fits)},
		func(ctx context.Context) (*zoneComparison, error) { return compareZone(ctx, w, fits, paths) })
}

func compareZone(ctx context.Context, w worker, fits []state.Status, paths int) (*zoneComparison, error) {
	var summaries []analysis.Summary
	// A fit that cannot be read comes back as failed, and the sum says that it is left out.
	err := w.threads.Work(ctx, func(threads int) { summaries, _ = analysis.SummariseAll(fits, threads) })
	if err != nil {
		return nil, err
	}
	request := analysis.ProjectionRequest{By: store.ZoneLevel, Until: analysis.DefaultUntil, Paths: paths}
	p, err := analysis.ProjectBest(ctx, w.threads, analysis.Statuses(summaries), request)
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(p.Groups, func(g analysis.Group) bool { return len(g.Totals) > 0 })
	if at < 0 {
		return nil, text.Invalid("No fit of this zone has draws that can be read.")
	}
	c := &zoneComparison{Group: p.Groups[at]}
	c.areas, c.wholes = analysis.SummariesOf(c.Areas, summaries), analysis.SummariesOf(c.Wholes, summaries)
	c.parameters = analysis.ParameterNames(slices.Concat(c.areas, c.wholes))
	c.warnings = c.Caveats()
	return c, nil
}

// table returns the numbers of the figure on show, or nil while there is none.
func (v *zonesView) table() *report.Table {
	c := v.shown()
	switch {
	case c == nil:
		return nil
	case v.page == parameterPage:
		return report.AcrossTable([]string{c.Name}, []figure.Across{c.across(v.parameter)})
	}
	return report.ComparisonTable([]analysis.Group{c.Group})
}

// across returns the figure of a parameter, counted round and round the zone's.
func (c *zoneComparison) across(parameter int) figure.Across {
	return figure.NewAcross(c.parameters[parameter%len(c.parameters)], c.areas, c.wholes)
}

// caveats returns those of the zone on show or, while there is none, those of the current fit.
func (v *zonesView) caveats(ofCurrent caveats) caveats {
	c, shown := ofCurrent, v.shown()
	if shown == nil {
		return c
	}
	manifests := make([]store.Manifest, len(v.fits))
	for i, s := range v.fits {
		manifests[i] = v.manifests[s.Path]
	}
	c.subject, c.origin = shown.Name, nil
	c.warnings = slices.Concat(shown.warnings, state.DataWarnings(manifests))
	c.inView = min(len(shown.warnings), 1)
	return c
}

func (v *zonesView) draw(p chart.Pane) {
	if len(v.fits) == 0 {
		p.Message(chart.Faint, "There is no fit to show. Press n to start one.")
		return
	}
	heading, p := p.Top(1)
	v.drawHeading(heading.Padded())
	c := v.shown()
	switch {
	case !slices.ContainsFunc(v.fits, state.Status.HasDraws):
		p.Message(chart.Faint, "A zone shows once one of its fits has reached its sampling phase.")
		return
	case v.compared.problem != "":
		p.Message(chart.Red, v.compared.problem)
		return
	case c == nil:
		p.Message(chart.Faint, "Projecting this zone's fits…")
		return
	}
	verdicts, p := p.Top(len(c.Approaches()))
	drawApproaches(verdicts.Padded(), c.Group)
	if note := c.remark(); note.Text != "" {
		_, p = p.Top(p.Padded().Paragraph(0, note.Ink, note.Text))
	}
	switch v.page {
	case eliminationPage:
		v.drawElimination(p, c)
	case casesPage:
		const leastRows = 10
		all := figure.ZoneQuantities
		n := min(max(p.H/leastRows, 1), len(all))
		for i := range n {
			ZoneYearsPlot(c.Group, all[(v.quantity+i)%len(all)])(p.Cell(i, 1, n))
		}
	default:
		v.drawParameters(p, c)
	}
}

func (v *zonesView) drawHeading(p chart.Pane) {
	zone := v.zones[v.zone]
	end := p.TextBefore(p.W, 0, chart.Faint, fmt.Sprintf("%d of %d", v.zone+1, len(v.zones)))
	p, _ = p.Left(end - 1)
	x := p.Text(0, 0, chart.Bold, zone.Name)
	if zone.Province != "" && zone.Name == zone.Zone {
		x = p.Text(x, 0, chart.Plain, ", "+zone.Province)
	}
	words := " · " + state.Survey(v.fits).String()
	if slices.ContainsFunc(v.fits, func(s state.Status) bool { return s.Simulated }) {
		words += " · simulated data"
	}
	p.Text(x, 0, chart.Faint, words)
}

func drawApproaches(p chart.Pane, g analysis.Group) {
	const labelWidth = 24
	for y, a := range g.Approaches() {
		mark := markOfApproach(a)
		p.Text(0, y, mark.ink, string(mark.letter)+" "+a.Label)
		p.Text(labelWidth, y, chart.Bold, "ends "+a.EndYear(outlook.Transmission))
		x := p.Text(labelWidth+16, y, chart.Plain,
			fmt.Sprintf("%4s by %d", text.Chance(a.PEoT(analysis.GoalYear), 0), analysis.GoalYear))
		if a.Proxy {
			p.Text(x+2, y, chart.Faint, "proxy: under 1 a year")
		}
	}
}

// remark returns the most pressing thing to say about a zone, if any.
func (c *zoneComparison) remark() chart.Label {
	switch {
	case len(c.warnings) > 0:
		return chart.Label{Text: c.warnings[0], Ink: chart.Yellow}
	case !c.Placed:
		return chart.Label{Text: "these fits lie in no one zone", Ink: chart.Faint}
	case len(c.Wholes) == 0:
		return chart.Label{Text: "to compare with the zone's own fits, use ghatfit fit --with-zones", Ink: chart.Faint}
	}
	return chart.Label{}
}

func (v *zonesView) drawElimination(p chart.Pane, c *zoneComparison) {
	const listWidth, leastWidth = 34, 100
	if len(c.Areas) == 0 {
		drawZoneElimination(p, c.Group, -1)
		return
	}
	picked := within(v.area, len(c.Areas))
	var list chart.Pane
	if p.W >= leastWidth {
		p, list = p.Right(listWidth)
		inside := list.Box("areas")
		list.Legend("areas", chart.Label{Text: fmt.Sprint("ends, and by ", analysis.GoalYear), Ink: chart.Faint})
		list = inside
	} else {
		p, list = p.Bottom(1)
		list = list.Sub(1, 0, 2*listWidth-20, 1)
	}
	drawZoneElimination(p, c.Group, picked)
	top := scroll(picked, len(c.Areas), list.H)
	for y, area := range c.Areas[top:min(top+list.H, len(c.Areas))] {
		list.TextBefore(list.W-1, y, chart.Plain, text.Chance(area.PEoT(analysis.GoalYear), 0))
		end := list.TextBefore(list.W-7, y, chart.Plain, area.EndYear(outlook.Transmission))
		drawItem(list.Sub(0, y, end-1, 1), 0, area.Name, top+y == picked)
	}
}

// drawParameters draws the chosen parameter, and as many of those after it as there is room for.
func (v *zonesView) drawParameters(p chart.Pane, c *zoneComparison) {
	const leastWidth = 80
	height := acrossMargin + len(c.areas) + len(c.wholes)
	columns, rows := max(p.W/leastWidth, 1), max(p.H/height, 1)
	if rows > 1 {
		p, _ = p.Top(rows * height)
	}
	for i := range min(columns*rows, len(c.parameters)) {
		across := c.across(v.parameter + i)
		drawAcross(p.Cell(i, columns, rows), across, within(v.area, len(across.Fits)))
	}
}
