package tui

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs"
	"ghatfit/runs/report"
	"ghatfit/runs/settings"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// outlookView projects the current fit, or the marked ones together, and sets a
// strategy against the default one.
type outlookView struct {
	dial     int
	levers   levers
	quantity outlook.Quantity
	routes   bool

	usual, changed computed[outlookQuestion, runs.Projection]
}

// levers are the positions of the dials. All at zero is the default strategy.
type levers struct{ screening, passive, control, delay int }

type outlookQuestion struct {
	fits   string // paths, with a zero byte between them
	stage  string // changes as those fits go on
	routes bool
	levers levers
}

// The dials' values after their first position, which leaves things as they are.
var (
	coverages  = []float64{0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.2, 1.6}
	factors    = []float64{0.5, 1.5, 2, 3, 5}
	reductions = []float64{0, 0.4, 0.6, 0.8, 0.9, 0.95}
)

const (
	longestDelay = 20
	viewPaths    = 4000 // for a PEoT within 1.6 points, at once
)

func (*outlookView) title() string { return "Outlook" }

func (*outlookView) about() string {
	return "Each posterior draw goes on from its own trajectory. Transmission has ended in a year if no one is infected then or later. " +
		"Turn a dial to set a strategy against carrying on as before. Fits marked in Runs are added up, each place once."
}

func (v *outlookView) bindings(*app) []binding {
	dials := []*int{&v.levers.screening, &v.levers.passive, &v.levers.control, &v.levers.delay}
	positions := []int{1 + len(coverages), 1 + len(factors), 1 + len(reductions), longestDelay}
	return []binding{
		vertical("dial", "pick screening, passive detection, vector control or the year", &v.dial, len(dials)),
		horizontal("change", "turn the dial", dials[v.dial], positions[v.dial]),
		on("v", "plot", "plot infections, active cases, passive cases or deaths", func() { v.quantity = (v.quantity + 1) % outlook.Quantities }),
		on("m", "routes", "set side by side the routes that this area's fits allow", func() { v.routes = !v.routes }),
		on("0", "", "go back to the default strategy", func() { v.levers = levers{} }),
	}
}

// chosen returns the fits to project.
func (v *outlookView) chosen(a *app) []runs.Status {
	fits := slices.DeleteFunc(slices.Clone(a.statuses), func(s runs.Status) bool {
		return !s.HasDraws() || (!a.marked[s.Path] && (len(a.marked) > 0 || s.Path != a.current))
	})
	if !v.routes {
		return fits
	}
	have, areas := map[placeAndForm]bool{}, map[store.Place]bool{}
	for _, s := range fits {
		have[placeAndForm{a.placeOf(s), s.Model}] = true
		areas[a.placeOf(s)] = true
	}
	var others []runs.Status
	for _, s := range a.statuses {
		if place := a.placeOf(s); areas[place] && !have[placeAndForm{place, s.Model}] {
			others = append(others, s)
		}
	}
	return append(fits, runs.BestOf(others, func(path string) store.Manifest { return a.manifests[path] })...)
}

type placeAndForm struct {
	place store.Place
	model string
}

func (a *app) placeOf(s runs.Status) store.Place {
	place := a.manifests[s.Path].Place()
	place.Name = s.Area
	return place
}

// shown returns the projection on show, or nil if that of the chosen fits is not ready.
func (v *outlookView) shown(a *app) *runs.Projection {
	fits := strings.Join(runs.Paths(v.chosen(a)), "\x00")
	if v.usual.problem != "" || v.usual.answer == nil || v.usual.answers.fits != fits {
		return nil
	}
	_, shown := v.curves()
	return shown
}

func (v *outlookView) refresh(a *app) tea.Cmd {
	fits := v.chosen(a)
	if len(fits) == 0 {
		return nil
	}
	question := outlookQuestion{fits: strings.Join(runs.Paths(fits), "\x00"), routes: v.routes}
	for _, s := range fits {
		if s.State == runs.Running {
			s.Iterations = int(time.Now().Unix() / 20 / int64(len(fits))) // now and then, not at every step
		}
		question.stage += fmt.Sprint(versionOf(s))
	}
	ask := func(c *computed[outlookQuestion, runs.Projection]) tea.Cmd {
		request := runs.ProjectionRequest{Fits: runs.Paths(fits), AllRoutes: v.routes, Until: runs.DefaultUntil, Paths: viewPaths, Strategy: question.levers.strategy}
		return c.want(a, question, func(ctx context.Context) (*runs.Projection, error) { return a.queue.Project(ctx, request) })
	}
	usual := ask(&v.usual)
	if question.levers = v.levers; v.levers.isDefault() {
		return usual
	}
	return tea.Batch(usual, ask(&v.changed))
}

func (l levers) isDefault() bool { return l == levers{delay: l.delay} }

func (l levers) strategy(_ string, area *hat.Area) (s outlook.Strategy, _ error) {
	from := area.Last + 1 + l.delay
	if l.screening > 0 {
		s.Screening = outlook.Change{From: from, Value: coverages[l.screening-1]}
	}
	if l.passive > 0 {
		s.Passive = outlook.Change{From: from, Value: factors[l.passive-1]}
	}
	if l.control > 0 {
		s.Control = &hat.Campaign{Start: float64(from), PerYear: settings.UsualDeployments}
		var reached bool
		if s.Control.FMax, reached = s.Control.SolveFMax(&area.Setup.Constants, reductions[l.control-1]); !reached {
			return s, fmt.Errorf("no targets cut these flies by %s", text.Percent(reductions[l.control-1], 0))
		}
	}
	return s, s.Check(area)
}

// curve is an outlook on show.
type curve struct {
	runs.Projected
	name string
	ink  chart.Ink
}

func (v *outlookView) curves() (curves []curve, shown *runs.Projection) {
	shown = v.usual.answer
	changed := v.changed.answer
	if q := v.changed.answers; v.levers.isDefault() || q.fits != v.usual.answers.fits || q.routes != v.usual.answers.routes {
		changed = nil
	}
	if changed != nil {
		shown = changed
	}
	if v.usual.answers.routes {
		for _, total := range shown.Totals {
			curves = append(curves, curve{total, report.RouteName(total), []chart.Ink{chart.Blue, chart.Magenta, chart.Red}[slices.Index(outlook.Routes, total.Route)]})
		}
		return curves, shown
	}
	curves = []curve{{v.usual.answer.Totals[0], "as before", chart.Cyan}}
	if changed != nil {
		curves = append(curves, curve{changed.Totals[0], "your strategy", chart.Magenta})
	}
	return curves, shown
}

func (v *outlookView) draw(a *app, p chart.Pane) {
	fits := v.chosen(a)
	switch {
	case len(fits) == 0:
		p.Message(chart.Faint, "The outlook shows once a fit has reached its sampling phase.")
		return
	case v.usual.problem != "":
		p.Message(chart.Red, v.usual.problem)
		return
	case v.shown(a) == nil:
		p.Message(chart.Faint, "Projecting "+text.Count(len(fits), "fit")+"…")
		return
	}
	curves, shown := v.curves()
	if len(curves) == 0 {
		p.Message(chart.Faint, "These areas have no route in common.")
		return
	}
	if len(report.Bases(shown, text.List)) > 0 {
		var basis chart.Pane
		basis, p = p.Top(1)
		drawBasis(basis.Padded(), fits, curves[len(curves)-1].Projected)
	}
	words, rest := p.Top(len(curves) + 1)
	v.drawVerdicts(words.Padded(), curves, shown)
	plots, dials := rest.Bottom(4)
	if p.W >= 110 && curves[0].Areas > 1 {
		var areas chart.Pane
		plots, areas = plots.Right(40)
		drawAreaOutlooks(areas, shown, curves[len(curves)-1].Projected)
	}
	if plots.H >= 28 {
		var others chart.Pane
		plots, others = plots.Bottom(plots.H * 2 / 5)
		for i := range 3 {
			drawQuantity(others.Cell(i, 3, 1), curves, (v.quantity+outlook.Quantity(i)+1)%outlook.Quantities)
		}
	}
	drawPEoT(plots.Cell(0, 2, 1), curves)
	drawQuantity(plots.Cell(1, 2, 1), curves, v.quantity)
	v.drawDials(dials.Padded(), curves[0].Projected)
}

func (v *outlookView) drawVerdicts(p chart.Pane, curves []curve, shown *runs.Projection) {
	width := 0
	for _, c := range curves {
		width = max(width, len(c.name))
	}
	for y, c := range curves {
		p.Text(0, y, c.ink, c.name)
		x := p.Text(width+2, y, chart.Bold, "ends "+report.EndYear(c.Projected, outlook.Transmission))
		x = p.Text(max(x, width+12), y, chart.Plain, fmt.Sprintf(" · %4s by %d", text.Chance(report.PEoT(c.Projected, report.GoalYear), 0), report.GoalYear))
		if more := " · infection ends " + report.EndYear(c.Projected, outlook.Infection) + " · last true case " + report.EndYear(c.Projected, outlook.Cases); x+p.Width(more) <= p.W {
			p.Text(x, y, chart.Faint, more)
		}
	}
	switch y := len(curves); {
	case v.changed.problem != "" && !v.levers.isDefault():
		p.Text(0, y, chart.Red, v.changed.problem)
	case v.changed.busy() || v.usual.busy():
		p.Text(0, y, chart.Faint, "projecting…")
	case len(shown.Warnings) > 0:
		p.Text(0, y, chart.Yellow, shown.Warnings[0])
	case slices.ContainsFunc(curves, func(c curve) bool { return c.Proxy }):
		p.Text(0, y, chart.Yellow, "proxy: a deterministic path ends at under one new infection a year")
	case v.routes && len(curves) < len(outlook.Routes):
		p.Text(0, y, chart.Faint, "for all three routes, fit the area in both forms of the model")
	}
}

func fitsOf(total runs.Projected) map[string]bool {
	used := map[string]bool{}
	for _, path := range total.Fits {
		used[path] = true
	}
	return used
}

// drawBasis says which of the chosen fits a total adds up.
func drawBasis(p chart.Pane, fits []runs.Status, total runs.Projected) {
	used := fitsOf(total)
	var labels []string
	for _, s := range fits {
		if used[s.Path] {
			labels = append(labels, s.Label())
		}
	}
	x := p.Text(0, 0, chart.Bold, text.Count(len(total.Members), "area")+" together")
	p.Text(x, 0, chart.Plain, ", from "+text.Count(len(total.Fits), "fit")+": "+text.List(labels))
}

func yearSeries(years []outlook.Year, value func(outlook.Year) float64) (xs, ys []float64) {
	for _, y := range years {
		xs, ys = append(xs, float64(y.Year)), append(ys, value(y))
	}
	return xs, ys
}

// shownYears leaves out the distant past, whose numbers would flatten the future's.
func shownYears(c curve) []outlook.Year {
	from := c.LastData - 5
	if end := c.Ends[outlook.Transmission]; end != 0 && end <= c.LastData {
		from = end - 8
	}
	return c.Years[max(from-c.Years[0].Year, 0):]
}

func yearRange(years []outlook.Year) chart.Range {
	return chart.Range{Lo: float64(years[0].Year), Hi: float64(years[len(years)-1].Year)}
}

func drawPEoT(p chart.Pane, curves []curve) {
	plot := chart.NewPlot(p.Box("transmission has ended, %"), chart.Axes{X: yearRange(curves[0].Years), Y: chart.Range{Lo: 0, Hi: 100}, WholeX: true})
	var all []*chart.Series
	for _, c := range curves {
		all = append(all, plot.Series(c.ink).Line(yearSeries(c.Years, func(y outlook.Year) float64 { return 100 * y.Ended[outlook.Transmission] })))
	}
	plot.Draw(all...)
	plot.Divider(float64(curves[0].LastData)+0.5, chart.Faint)
	plot.Threshold(50, chart.Faint)
}

func drawQuantity(p chart.Pane, curves []curve, q outlook.Quantity) {
	banded, heights := curves[len(curves)-1], chart.Empty().With(0, 1)
	years := shownYears(banded)
	for _, c := range curves {
		for _, y := range c.Years[max(len(c.Years)-len(years), 0):] {
			heights = heights.With(y.Values[q].Median)
		}
	}
	for _, y := range years {
		heights = heights.With(y.Values[q].Q975)
	}
	plot := chart.NewPlot(p.Box(q.String()), chart.Axes{X: yearRange(years), Y: heights, WholeX: true, WholeY: true})
	p.Legend(q.String(), chart.Label{Text: "▓ 50% ░ 95%", Ink: banded.ink})
	for column := range plot.W {
		plot.Strip(column, years[int(math.Round(float64(column*(len(years)-1))/float64(max(plot.W-1, 1))))].Values[q], banded.ink)
	}
	var all []*chart.Series
	for _, c := range curves {
		all = append(all, plot.Series(c.ink).Line(yearSeries(c.Years[max(len(c.Years)-len(years), 0):], func(y outlook.Year) float64 { return y.Values[q].Median })))
	}
	plot.Draw(all...)
	plot.Divider(float64(banded.LastData)+0.5, chart.Faint)
}

// drawAreaOutlooks lists the terms of a total.
func drawAreaOutlooks(p chart.Pane, shown *runs.Projection, total runs.Projected) {
	inside := p.Box("latest to end")
	used := fitsOf(total)
	areas := report.LatestFirst(slices.DeleteFunc(slices.Clone(shown.Areas), func(a runs.Projected) bool {
		return !used[a.Path] || (!total.Mixed && a.Route != total.Route)
	}))
	inside.TextBefore(inside.W, 0, chart.Faint, fmt.Sprint("ends  by ", report.GoalYear))
	for i, area := range areas[:min(len(areas), inside.H)] {
		inside.TextBefore(inside.W, i+1, chart.Plain, text.Chance(report.PEoT(area, report.GoalYear), 0))
		end := inside.TextBefore(inside.W-9, i+1, chart.Plain, report.EndYear(area, outlook.Transmission))
		inside.Sub(0, i+1, end-1, 1).Text(0, 0, chart.Plain, area.Name)
	}
}

func (v *outlookView) drawDials(p chart.Pane, o runs.Projected) {
	l := v.levers
	values := []string{"as before", "as before", "as before", fmt.Sprint(o.LastData + 1 + l.delay)}
	if !math.IsNaN(o.Coverage) {
		values[0] += ", " + text.Percent(o.Coverage, 0) + " a year"
	}
	if l.screening > 0 {
		values[0] = text.Percent(coverages[l.screening-1], 0) + " of people a year"
	}
	if l.passive > 0 {
		values[1] = text.Exact(factors[l.passive-1]) + " times the last year's"
	}
	if l.control > 0 {
		values[2] = "targets twice a year, " + text.Percent(reductions[l.control-1], 0) + " fewer flies after a year"
	}
	if l.control == 1 {
		values[2] = "none"
	}
	drawDials(p, v.dial, []string{"screening", "passive detection", "vector control", "from"}, values)
}

// drawDials lists values that the arrow keys turn.
func drawDials(p chart.Pane, cursor int, names, values []string) {
	const nameWidth = 20
	for y, name := range names {
		p.Text(nameWidth+2, y, chart.Plain, values[y])
		if p.Text(1, y, map[bool]chart.Ink{true: chart.Selected}[y == cursor], name); y == cursor {
			p.Set(0, y, '▸', chart.Bold)
			p.Set(nameWidth, y, '←', chart.Faint)
			p.Set(nameWidth+3+p.Width(values[y]), y, '→', chart.Faint)
		}
	}
}
