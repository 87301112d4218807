package tui

import (
	"ghatfit/core/tsetse"
	"ghatfit/runs/figure/scale"
	"ghatfit/runs/report"
	"ghatfit/tui/chart"
)

// TrapPlot draws trap catches and the model fitted to them.
func TrapPlot(catches []tsetse.Catch, fit tsetse.Fit) func(chart.Pane) {
	return func(p chart.Pane) {
		const title = "flies per trap"
		span, heights := scale.Empty(), scale.Of(0, fit.Scale)
		for _, c := range catches {
			span = span.With(c.Time-0.05, c.Time+0.05)
			heights = heights.With(float64(c.Flies) / c.Effort)
		}
		plot := chart.NewPlot(p.Box(title), chart.Axes{X: span, Y: heights})
		p.Legend(title, chart.Label{Text: "● caught", Ink: chart.Bold},
			chart.Label{Text: "── model", Ink: chart.Cyan}, chart.Label{Text: "┊ targets", Ink: chart.Yellow})
		times := make([]float64, 2*plot.W)
		for i := range times {
			times[i] = span.Lo + (span.Hi-span.Lo)*float64(i)/float64(len(times)-1)
		}
		model := fit.Campaign.Adults(&fit.Constants, times)
		for i := range model {
			model[i] *= fit.Scale
		}
		plot.Draw(plot.Series(chart.Cyan).Line(times, model))
		for _, c := range catches {
			plot.Mark(c.Time, float64(c.Flies)/c.Effort, '●', chart.Bold)
		}
		for _, date := range fit.Campaign.Dates {
			plot.Divider(date, chart.Yellow)
		}
	}
}

// CurvePlot draws percentages.
func CurvePlot(title string, curves []report.Curve) func(chart.Pane) {
	return func(p chart.Pane) { drawCurves(p, title, curves) }
}

func drawCurves(p chart.Pane, title string, curves []report.Curve) *chart.Plot {
	span := scale.Empty()
	for _, c := range curves {
		span = span.With(c.X...)
	}
	plot := chart.NewPlot(p.Box(title), chart.Axes{X: span, Y: scale.Of(0, 100), WholeX: span.Hi > 1})
	var all []*chart.Series
	var legend []chart.Label
	for i, c := range curves {
		series := plot.Series(chart.SeriesInk(i))
		if !c.Points {
			series.Line(c.X, c.Y)
		}
		for n, x := range c.X {
			series.Dot(x, c.Y[n])
		}
		all = append(all, series)
		if c.Name != "" {
			legend = append(legend, chart.Label{Text: "·" + c.Name, Ink: chart.SeriesInk(i)})
		}
	}
	plot.Draw(all...)
	p.Legend(title, legend...)
	return plot
}
