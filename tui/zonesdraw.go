package tui

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// approachMark tells an approach from the others, with colour or without.
type approachMark struct {
	ink         chart.Ink
	box, letter rune
}

func markOfApproach(a analysis.Approach) approachMark {
	switch {
	case a.IsSum:
		return approachMark{chart.Green, '█', 'A'}
	case a.Route.Fit == hat.Deterministic:
		return approachMark{chart.Blue, '░', 'D'}
	}
	return approachMark{chart.Red, '▒', 'S'}
}

// ZoneYearsPlot draws one quantity by each approach to a zone, over the zone's data.
// Where there is no room for every year, it keeps the last.
func ZoneYearsPlot(g analysis.Group, q outlook.Quantity) func(chart.Pane) {
	return func(p chart.Pane) {
		const gutter = 4
		approaches := g.Approaches()
		columns := len(approaches) + 1 // the data have one of their own
		years := figure.NewZoneYears(approaches, q, (p.W-gutter-4)/columns)
		axes := chart.Axes{X: years.X, Y: years.Y, WholeY: true, BareX: true, Gutter: gutter}
		plot := chart.NewPlot(p.Box(years.Title), axes)
		var key []chart.Label
		if q != outlook.NewInfections {
			key = append(key, chart.Label{Text: "● data", Ink: chart.Bold})
		}
		for _, a := range approaches {
			mark := markOfApproach(a)
			key = append(key, chart.Label{Text: string(mark.box) + " " + shortLabel(a), Ink: mark.ink})
		}
		p.Legend(years.Title, key...)
		each := max(plot.W/len(years.Years), 1)
		for i, y := range years.Years {
			left := i*each + max(each-columns, 0)/2
			if !math.IsNaN(y.Observed) {
				plot.Set(left, plot.Row(y.Observed), '●', chart.Bold)
			}
			for n, v := range y.Models {
				mark := markOfApproach(approaches[n])
				plot.Sub(left+1+n, plot.Row(v.Q975), 1, plot.Row(v.Q025)-plot.Row(v.Q975)+1).Fill('│', mark.ink)
				plot.Sub(left+1+n, plot.Row(v.Q75), 1, plot.Row(v.Q25)-plot.Row(v.Q75)+1).Fill(mark.box, mark.ink)
			}
			if y.Year%yearsPerLabel(each) == 0 && left+len("2000") <= plot.W {
				plot.Below.Text(left, 0, chart.Faint, strconv.Itoa(y.Year))
			}
		}
	}
}

func yearsPerLabel(columnsPerYear int) int {
	switch {
	case columnsPerYear >= 6:
		return 1
	case columnsPerYear >= 3:
		return 2
	}
	return 5
}

func shortLabel(a analysis.Approach) string {
	if a.IsSum {
		return "sum"
	}
	return string(a.Route.Fit)
}

// ZoneEliminationPlot draws the chance that transmission has ended in each area, in all, and by the zone's own fits.
func ZoneEliminationPlot(g analysis.Group) func(chart.Pane) {
	return func(p chart.Pane) { drawZoneElimination(p, g, -1) }
}

// drawZoneElimination picks out one of the areas, unless that is negative.
func drawZoneElimination(p chart.Pane, g analysis.Group, picked int) {
	e := figure.NewZoneElimination(g)
	plot := chart.NewPlot(p.Box(e.Title), chart.Axes{X: e.X, Y: e.Y, WholeX: true})
	areas := plot.Series(chart.Faint)
	for _, line := range e.Areas {
		areas.Line(line.X, line.Y)
	}
	plot.Draw(areas)
	var series []*chart.Series
	var key []chart.Label
	approaches := g.Approaches()
	for i, a := range approaches {
		mark, label := markOfApproach(a), shortLabel(a)
		if a.IsSum {
			label = "all areas"
		}
		series = append(series, plot.Series(mark.ink).Line(e.Approaches[i].X, e.Approaches[i].Y))
		key = append(key, chart.Label{Text: string(mark.letter) + " " + label, Ink: mark.ink})
	}
	if picked >= 0 && picked < len(e.Areas) {
		series = append(series, plot.Series(chart.Yellow).Line(e.Areas[picked].X, e.Areas[picked].Y))
	}
	plot.Draw(series...)
	for i, a := range approaches {
		mark := markOfApproach(a)
		letterLine(plot, e.Approaches[i], 30+20*float64(i), mark.letter, mark.ink)
	}
	if picked >= 0 && picked < len(e.Areas) {
		letterLine(plot, e.Areas[picked], 50, '▸', chart.Yellow)
	}
	plot.Divider(e.DataEnd, chart.Faint)
	p.Legend(e.Title, key...)
}

// letterLine marks a rising line where it passes a height, or else at its end.
func letterLine(plot *chart.Plot, line figure.Line, height float64, letter rune, ink chart.Ink) {
	at := slices.IndexFunc(line.Y, func(y float64) bool { return y >= height })
	if at < 0 {
		at = len(line.Y) - 1
	}
	plot.Mark(line.X[at], line.Y[at], letter, ink)
}

// acrossMargin is the rows of an [AcrossPlot] that are not a fit's: its border, its axis and the prior.
const acrossMargin, priorRows = 3 + priorRows, 3

// AcrossHeight returns the rows that [AcrossPlot] needs to show every fit.
func AcrossHeight(a figure.Across) int { return acrossMargin + len(a.Fits) }

// AcrossPlot draws one parameter in many fits, under its prior.
func AcrossPlot(a figure.Across) func(chart.Pane) {
	return func(p chart.Pane) { drawAcross(p, a, -1) }
}

// drawAcross keeps one of the fits in view and picks it out, unless that is negative.
func drawAcross(p chart.Pane, a figure.Across, picked int) {
	p, _ = p.Top(AcrossHeight(a))
	inside := p.Box(a.Title)
	key := "█ 50% ├─┤ 95%"
	if slices.ContainsFunc(a.Fits, func(fit figure.AcrossFit) bool { return !fit.Converged }) {
		key += " ! not converged"
	}
	p.Legend(a.Title, chart.Label{Text: key, Ink: chart.Faint})
	nameWidth, medianWidth := len("prior"), 0
	medians := make([]string, len(a.Fits))
	for i, fit := range a.Fits {
		medians[i] = text.Estimate(fit.Median, (fit.Q975-fit.Q025)/4)
		nameWidth, medianWidth = max(nameWidth, p.Width(fit.Name)), max(medianWidth, len(medians[i]))
	}
	nameWidth = min(nameWidth+1, inside.W/3)
	labels, rest := inside.Left(nameWidth + medianWidth + 4)
	plot := chart.NewPlot(rest, chart.Axes{X: a.X, Y: a.Y, HideY: true})
	drawAcrossPriors(labels, plot, a)
	rows := plot.H - priorRows
	top := scroll(picked, len(a.Fits), rows)
	for i := top; i < min(top+rows, len(a.Fits)); i++ {
		fit, y, ink := a.Fits[i], priorRows+i-top, chart.Green
		if fit.Whole {
			ink = chart.Cyan
		}
		drawItem(labels.Sub(0, y, nameWidth, 1), 0, fit.Name, i == picked)
		labels.TextBefore(labels.W-2, y, chart.Plain, medians[i])
		if !fit.Converged {
			labels.Set(labels.W-2, y, '!', chart.Yellow)
		}
		plot.Boxplot(y, fit.Interval, ink)
	}
	for _, prior := range a.Priors {
		if prior.Median >= plot.X.Lo && prior.Median <= plot.X.Hi {
			plot.Divider(prior.Median, chart.Faint)
		}
	}
}

// drawAcrossPriors draws the priors' densities in the top rows of a plot.
func drawAcrossPriors(labels chart.Pane, plot *chart.Plot, a figure.Across) {
	above := *plot
	above.Pane, _ = plot.Top(priorRows)
	above.Y = a.Y.Usable()
	curves := above.Series(chart.Yellow)
	for _, prior := range a.Priors {
		curves.Line(prior.Density.X, prior.Density.Y)
	}
	above.Draw(curves)
	name, detail := "prior", a.Priors[0].Text
	if len(a.Priors) > 1 {
		name, detail = fmt.Sprint(len(a.Priors), " priors"), "they differ by area"
	}
	labels.Text(1, 0, chart.Yellow, name)
	labels.Sub(1, 1, labels.W-2, priorRows-1).Paragraph(0, chart.Faint, detail)
}
