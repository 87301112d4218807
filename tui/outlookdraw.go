package tui

import (
	"fmt"
	"math"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

func (v *outlookView) draw(p chart.Pane) {
	shown := v.shown()
	switch {
	case len(v.fits) == 0:
		v.drawWithout(p, chart.Plain, whyNoOutlook(v.waiting))
		return
	case v.usual.problem != "":
		v.drawWithout(p, chart.Red, v.usual.problem)
		return
	case shown == nil:
		v.drawWithout(p, chart.Plain, "Projecting "+text.Count(len(v.fits), "fit")+"…")
		return
	case len(shown.Totals) == 0:
		v.drawWithout(p, chart.Plain, "These areas have no route in common. Press m to add them up each by its own.")
		return
	}
	curves := v.curves(shown)
	last := curves[len(curves)-1].Projected
	if len(shown.Bases(text.List)) > 0 {
		var basis chart.Pane
		basis, p = p.Top(1)
		drawBasis(basis.Padded(), v.fits, last)
	}
	verdicts, rest := p.Top(len(curves))
	drawVerdicts(verdicts.Padded(), curves, v.leastESS())
	// A low window has one row for the remark or else the key.
	remark := v.remark(curves, shown)
	words, rest := rest.Top(1)
	key := words
	if p.H >= 24 && v.page == plotsShown {
		key, rest = rest.Top(1)
	}
	drawLines(words.Padded(), []chart.Label{remark})
	if v.page == plotsShown && (remark.Text == "" || key != words) {
		drawOutlookKey(key.Padded(), curves[len(curves)-1].ink)
	}
	if v.page == goalShown {
		v.drawGoal(rest)
		return
	}
	plots := v.drawLevers(rest, curves[0].Outlook)
	if v.page == strategiesShown {
		v.drawStrategies(plots, shown)
		return
	}
	if p.W >= 110 && curves[0].Areas > 1 {
		var areas chart.Pane
		plots, areas = plots.Right(40)
		drawAreaOutlooks(areas, shown, last)
	}
	v.drawPlots(plots, curves)
}

// whyNoOutlook says why none of the chosen fits can be projected.
func whyNoOutlook(waiting []state.Status) string {
	const needs = "A projection goes on from the posterior draws, which come in the sampling phase. "
	switch {
	case len(waiting) == 0:
		return "There is no fit to project. Press n to start one."
	case len(waiting) > 1:
		return needs + "None of the " + text.Count(len(waiting), "marked fit") + " has any yet."
	}
	s := waiting[0]
	switch {
	case s.State == state.Running && s.Phase != "":
		return needs + s.Label() + " is in its " + s.Phase + " phase, and will be projected as soon as it has some."
	case s.Reason != "":
		return needs + s.LabelWithState() + " has none: " + s.Reason
	}
	return needs + s.LabelWithState() + " has none yet."
}

// drawWithout says why there is no projection, and shows the data that one would go on from.
func (v *outlookView) drawWithout(p chart.Pane, ink chart.Ink, why string) {
	reported := v.data()
	if len(reported[hat.Active])+len(reported[hat.Passive]) == 0 {
		p.Padded().Message(ink, why)
		return
	}
	if len(v.fits)+len(v.waiting) > 1 {
		why += "\nThese are the data of " + slices.Concat(v.fits, v.waiting)[0].Label() + "."
	}
	_, plots := p.Top(p.Padded().Paragraph(0, ink, why))
	drawReportedCases(plots, reported)
}

func (v *outlookView) leastESS() float64 {
	least := math.Inf(1)
	for _, s := range v.fits {
		least = min(least, float64(s.ESS))
	}
	return least
}

func drawVerdicts(p chart.Pane, curves []curve, ess float64) {
	var names, ends int // the widths of those columns
	for _, c := range curves {
		names = max(names, len(c.name))
		ends = max(ends, len(c.EndYear(outlook.Transmission)))
	}
	for y, c := range curves {
		x := 0
		if len(curves) > 1 {
			x = p.Set(0, y, markOf(y, curves), c.ink) + 1
		}
		p.Text(x, y, c.ink, c.name)
		x = p.Text(x+names+2, y, chart.Bold, fmt.Sprintf("ends %-*s", ends, c.EndYear(outlook.Transmission)))
		chance := fmt.Sprintf(" · %4s", text.Chance(c.PEoT(analysis.GoalYear), 0))
		if se := text.Number(100 * c.PEoTError(analysis.GoalYear, ess)); se.Known() {
			chance += " ±" + text.Fixed(max(se, 0.1), 1)
		}
		x = p.Text(x, y, chart.Plain, fmt.Sprint(chance, " by ", analysis.GoalYear))
		more := "· infection ends " + c.EndYear(outlook.Infection) + " · last true case " + c.EndYear(outlook.Cases)
		if x+1+p.Width(more) <= p.W {
			p.Text(x+1, y, chart.Plain, more)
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
	case len(v.waiting) > 0:
		lacking := text.Count(len(v.waiting), "marked fit") + " left out, with no draws yet"
		return chart.Label{Text: lacking, Ink: chart.Yellow}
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
