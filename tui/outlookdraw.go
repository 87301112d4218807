package tui

import (
	"fmt"
	"math"
	"slices"

	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

func (v *outlookView) draw(p chart.Pane) {
	shown := v.shown()
	switch {
	case len(v.fits) == 0:
		p.Message(chart.Faint, "The outlook shows once a fit has reached its sampling phase.")
		return
	case v.usual.problem != "":
		p.Message(chart.Red, v.usual.problem)
		return
	case shown == nil:
		p.Message(chart.Faint, "Projecting "+text.Count(len(v.fits), "fit")+"…")
		return
	}
	curves := v.curves(shown)
	if len(curves) == 0 {
		p.Message(chart.Faint, "These areas have no route in common.")
		return
	}
	last := curves[len(curves)-1].Projected
	if len(shown.Bases(text.List)) > 0 {
		var basis chart.Pane
		basis, p = p.Top(1)
		drawBasis(basis.Padded(), v.fits, last)
	}
	verdicts, rest := p.Top(len(curves))
	drawVerdicts(verdicts.Padded(), curves)
	remark, rest := rest.Top(1)
	drawLines(remark.Padded(), []chart.Label{v.remark(curves, shown)})
	plots, dials := rest.Bottom(4)
	drawDials(dials.Padded(), v.dial, v.levers.dials(curves[0].Outlook))
	if p.W >= 110 && curves[0].Areas > 1 {
		var areas chart.Pane
		plots, areas = plots.Right(40)
		drawAreaOutlooks(areas, shown, last)
	}
	v.drawPlots(plots, curves)
}

func (v *outlookView) drawPlots(p chart.Pane, curves []curve) {
	var outlooks []outlook.Outlook
	for _, c := range curves {
		outlooks = append(outlooks, c.Outlook)
	}
	if p.H >= 28 {
		const others = int(outlook.Quantities) - 1
		var below chart.Pane
		p, below = p.Bottom(p.H * 2 / 5)
		for i := range others {
			q := (v.quantity + outlook.Quantity(i) + 1) % outlook.Quantities
			drawFan(below.Cell(i, others, 1), figure.RecentFan(outlooks, q), curves)
		}
	}
	drawElimination(p.Cell(0, 2, 1), figure.NewElimination(outlooks), curves)
	drawFan(p.Cell(1, 2, 1), figure.RecentFan(outlooks, v.quantity), curves)
}

func drawVerdicts(p chart.Pane, curves []curve) {
	width := 0
	for _, c := range curves {
		width = max(width, len(c.name))
	}
	for y, c := range curves {
		p.Text(0, y, c.ink, c.name)
		x := p.Text(width+2, y, chart.Bold, "ends "+c.EndYear(outlook.Transmission))
		byGoal := fmt.Sprintf(" · %4s by %d", text.Chance(c.PEoT(analysis.GoalYear), 0), analysis.GoalYear)
		x = p.Text(max(x, width+12), y, chart.Plain, byGoal)
		more := " · infection ends " + c.EndYear(outlook.Infection) + " · last true case " + c.EndYear(outlook.Cases)
		if x+p.Width(more) <= p.W {
			p.Text(x, y, chart.Faint, more)
		}
	}
}

// remark returns the most pressing thing to say about the curves, if any.
func (v *outlookView) remark(curves []curve, shown *analysis.Projection) chart.Label {
	switch {
	case v.changed.problem != "" && !v.levers.isDefault():
		return chart.Label{Text: v.changed.problem, Ink: chart.Red}
	case v.changed.busy() || v.usual.busy():
		return chart.Label{Text: "projecting…", Ink: chart.Faint}
	case len(shown.Warnings) > 0:
		return chart.Label{Text: shown.Warnings[0], Ink: chart.Yellow}
	case slices.ContainsFunc(curves, func(c curve) bool { return c.Proxy }):
		const proxy = "proxy: a deterministic path ends at under one new infection a year"
		return chart.Label{Text: proxy, Ink: chart.Yellow}
	case v.routes && len(curves) < len(outlook.Routes):
		return chart.Label{Text: "for all three routes, fit the area in both forms of the model", Ink: chart.Faint}
	}
	return chart.Label{}
}

// fitsOf returns the set of paths that a total adds up.
func fitsOf(total analysis.Projected) map[string]bool {
	used := map[string]bool{}
	for _, path := range total.Fits {
		used[path] = true
	}
	return used
}

// drawBasis says which of the chosen fits a total adds up.
func drawBasis(p chart.Pane, fits []state.Status, total analysis.Projected) {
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

func drawElimination(p chart.Pane, e figure.Elimination, curves []curve) {
	plot := chart.NewPlot(p.Box(e.Title), chart.Axes{X: e.X, Y: e.Y, WholeX: true})
	var all []*chart.Series
	for i, line := range e.Lines {
		all = append(all, plot.Series(curves[i].ink).Line(line.X, line.Y))
	}
	plot.Draw(all...)
	plot.Divider(e.DataEnd, chart.Faint)
	plot.Threshold(50, chart.Faint)
}

func drawFan(p chart.Pane, fan figure.Fan, curves []curve) {
	plot := chart.NewPlot(p.Box(fan.Title), chart.Axes{X: fan.X, Y: fan.Y, WholeX: true, WholeY: true})
	var medians []*chart.Series
	for i, course := range fan.Courses {
		ink := curves[i].ink
		medians = append(medians, plot.Series(ink).Line(course.Median.X, course.Median.Y))
		if course.Bands == nil {
			continue
		}
		p.Legend(fan.Title, chart.Label{Text: bandsKey, Ink: ink})
		for column := range plot.W {
			year := math.Round(float64(column*(len(course.Bands)-1)) / float64(max(plot.W-1, 1)))
			plot.Strip(column, course.Bands[int(year)], ink)
		}
	}
	plot.Draw(medians...)
	plot.Divider(fan.DataEnd, chart.Faint)
}

// drawAreaOutlooks lists the terms of a total.
func drawAreaOutlooks(p chart.Pane, shown *analysis.Projection, total analysis.Projected) {
	inside := p.Box("latest to end")
	used := fitsOf(total)
	areas := analysis.LatestFirst(slices.DeleteFunc(slices.Clone(shown.Areas), func(a analysis.Projected) bool {
		return !used[a.Path] || (!total.Mixed && a.Route != total.Route)
	}))
	inside.TextBefore(inside.W, 0, chart.Faint, fmt.Sprint("ends  by ", analysis.GoalYear))
	for i, area := range areas[:min(len(areas), inside.H)] {
		inside.TextBefore(inside.W, i+1, chart.Plain, text.Chance(area.PEoT(analysis.GoalYear), 0))
		end := inside.TextBefore(inside.W-9, i+1, chart.Plain, area.EndYear(outlook.Transmission))
		inside.Sub(0, i+1, end-1, 1).Text(0, 0, chart.Plain, area.Name)
	}
}

// dials puts the levers in words, given the outlook of carrying on as before.
func (l levers) dials(usual outlook.Outlook) []dial {
	const unchanged = "as before"
	screening, passive, control := unchanged, unchanged, unchanged
	values := l.values()
	if values.Coverage != nil {
		screening = text.Percent(*values.Coverage, 0) + " of people a year"
	} else if !math.IsNaN(usual.Coverage) {
		screening += ", " + text.Percent(usual.Coverage, 0) + " a year"
	}
	if values.PassiveFactor != nil {
		passive = text.Exact(*values.PassiveFactor) + " times the last year's"
	}
	switch {
	case values.Reduction == nil:
	case *values.Reduction == 0:
		control = "none"
	default:
		control = "targets twice a year, " + text.Percent(*values.Reduction, 0) + " fewer flies after a year"
	}
	return []dial{
		{"screening", screening}, {"passive detection", passive}, {"vector control", control},
		{"from", fmt.Sprint(usual.LastData + 1 + l.delay)},
	}
}
