package tui

import (
	"math"
	"slices"
	"strings"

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
			chart.Label{Text: "── model", Ink: chart.Cyan}, chart.Label{Text: "┊ targets", Ink: chart.Magenta})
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
			plot.Divider(date, chart.Magenta)
		}
	}
}

// CurvePlot draws curves from 0 up, and to at least 100 if their title starts with %.
func CurvePlot(title string, curves []report.Curve) func(chart.Pane) {
	return func(p chart.Pane) { drawCurves(p, title, curves) }
}

func drawCurves(p chart.Pane, title string, curves []report.Curve) *chart.Plot {
	span, heights := scale.Empty(), scale.Of(0)
	if strings.HasPrefix(title, "%") {
		heights = scale.Of(0, 100)
	}
	for _, c := range curves {
		span, heights = span.With(c.X...), heights.With(c.Y...)
	}
	area := p.Box(title)
	key := area.Sub(0, 0, 0, 0)
	if len(curves) > 0 && curves[0].Name != "" {
		key, area = area.Top(1)
	}
	plot := chart.NewPlot(area, chart.Axes{X: span, Y: heights, WholeX: span.Hi > 1})
	var lines []*chart.Series
	for i, c := range curves {
		if !c.Points {
			lines = append(lines, plot.Series(chart.SeriesInk(i)).Line(c.X, c.Y))
		}
	}
	plot.Draw(lines...)
	var legend []chart.Label
	for i, c := range curves {
		mark, ink := chart.SeriesMark(i), chart.SeriesInk(i)
		switch {
		case c.Points || len(c.X) < 2:
			for n, x := range c.X {
				plot.Mark(x, c.Y[n], mark, ink)
			}
		case len(curves) > 1:
			at := clearestPoint(curves, i)
			plot.Mark(c.X[at], c.Y[at], mark, ink)
		default:
			mark = '─'
		}
		if c.Name != "" {
			legend = append(legend, chart.Label{Text: string(mark) + " " + c.Name, Ink: ink})
		}
	}
	drawLabels(key.Padded(), legend)
	return plot
}

// clearestPoint returns the point of one curve that is furthest from the others, which is where its mark goes.
func clearestPoint(curves []report.Curve, i int) (clearest int) {
	widest := 0.0
	for n, x := range curves[i].X {
		gap := math.Inf(1)
		for j, other := range curves {
			if at := slices.Index(other.X, x); j != i && at >= 0 {
				gap = min(gap, math.Abs(other.Y[at]-curves[i].Y[n]))
			}
		}
		if gap >= widest {
			clearest, widest = n, gap
		}
	}
	return clearest
}

// drawLabels writes as many labels along a row as fit whole.
func drawLabels(p chart.Pane, labels []chart.Label) {
	x := 0
	for _, l := range labels {
		if x+p.Width(l.Text) > p.W {
			return
		}
		x = p.Text(x, 0, l.Ink, l.Text) + 2
	}
}
