package tui

import (
	"math"
	"slices"
	"strconv"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/tui/chart"
)

// markOf tells a curve from the others without colour. The last is a plain line, with the bands.
func markOf(i int, curves []curve) rune {
	if i == len(curves)-1 {
		return '─'
	}
	return chart.SeriesMark(i)
}

func drawOutlookKey(p chart.Pane, ink chart.Ink) {
	drawLabels(p, append(p.Look().FanKey(ink),
		chart.Label{Text: "● data", Ink: chart.Bold}, chart.Label{Text: "┊ the data end"}))
}

func (v *outlookView) drawPlots(p chart.Pane, curves []curve) {
	var outlooks []outlook.Outlook
	for _, c := range curves {
		outlooks = append(outlooks, c.Outlook)
	}
	years, reported := figure.RecentYears(outlooks), v.data()
	if v.allYears {
		years = figure.AllYears(outlooks)
	}
	fan := func(p chart.Pane, after int) {
		q := (v.quantity + outlook.Quantity(after)) % outlook.Quantities
		drawFan(p, figure.NewFan(outlooks, q, years, reported), curves)
	}
	if p.H >= 22 {
		others := min(max(p.W/36, 2), int(outlook.Quantities)-1)
		var below chart.Pane
		p, below = p.Bottom(p.H / 2)
		for i := range others {
			fan(below.Cell(i, others, 1), i+1)
		}
	}
	drawElimination(p.Cell(0, 2, 1), figure.NewElimination(outlooks, years), curves)
	fan(p.Cell(1, 2, 1), 0)
}

func drawElimination(p chart.Pane, e figure.Elimination, curves []curve) {
	plot := chart.NewPlot(p.Box(e.Title), chart.Axes{X: e.X, Y: e.Y, WholeX: true})
	var all []*chart.Series
	for i, line := range e.Lines {
		all = append(all, plot.Series(curves[i].ink).Line(line.X, line.Y))
	}
	plot.Draw(all...)
	last := e.Lines[len(e.Lines)-1]
	for i, line := range e.Lines[:len(e.Lines)-1] {
		plot.Beads(line.X, apartFrom(last, line), markOf(i, curves), curves[i].ink)
	}
	if at := slices.Index(last.X, analysis.GoalYear); at >= 0 {
		plot.Mark(last.X[at], last.Y[at], '◆', chart.Bold)
		p.Legend(e.Title, chart.Label{Text: "◆ " + strconv.Itoa(analysis.GoalYear), Ink: chart.Bold})
	}
	plot.Divider(e.DataEnd, chart.Faint)
	plot.Threshold(50, chart.Faint)
}

// apartFrom returns a line's values, with NaN for those that another line shares.
func apartFrom(other, line figure.Line) []float64 {
	ys := slices.Clone(line.Y)
	for i, x := range line.X {
		if at := slices.Index(other.X, x); at >= 0 && other.Y[at] == ys[i] {
			ys[i] = math.NaN()
		}
	}
	return ys
}

// drawFan gives bands to the last curve. The others' medians are beads, which leave those bands in view.
func drawFan(p chart.Pane, fan figure.Fan, curves []curve) {
	plot := chart.NewPlot(p.Box(fan.Title), chart.Axes{X: fan.X, Y: fan.Y, WholeX: true, WholeY: true})
	n := len(curves) - 1
	last := fan.Courses[n]
	plot.Fan(last.Median.X, last.Bands, curves[n].ink)
	for i, course := range fan.Courses[:n] {
		ys := apartFrom(last.Median, course.Median)
		plot.Beads(course.Median.X, ys, markOf(i, curves), curves[i].ink)
	}
	plot.Divider(fan.DataEnd, chart.Faint)
	for i, year := range fan.Data.X {
		plot.Mark(year, fan.Data.Y[i], '●', chart.Bold)
	}
}

func drawReportedCases(p chart.Pane, reported analysis.Reported) {
	for i, source := range []hat.Source{hat.Active, hat.Passive} {
		data, cell := figure.NewReportedCases(reported, source), p.Cell(i, 1, 2)
		if p.H < 14 {
			cell = p.Cell(i, 2, 1)
		}
		axes := chart.Axes{X: data.X, Y: data.Y, WholeX: true, WholeY: true, Gutter: 3}
		plot := chart.NewPlot(cell.Box(data.Title), axes)
		for n, year := range data.Cases.X {
			plot.Mark(year, 0, '·', chart.Plain) // a count of none, unlike a blank
			plot.Bar(year, data.Cases.Y[n], chart.SeriesInk(i))
		}
	}
}
