package report

import (
	"image/color"

	"gonum.org/v1/plot/vg/draw"

	"ghatfit/core/hat"
	"ghatfit/core/posterior"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
)

// yearHalfWidth is that of a year's box or bar.
const yearHalfWidth = 0.35

func dataImage(years []posterior.YearFit) image {
	colours := [figure.Measures]color.NRGBA{
		figure.ActiveCases: blue, figure.PassiveCases: blue, figure.Screened: orange, figure.Infections: green,
	}
	var panels []panel
	for m := range figure.Measures {
		yearly := figure.NewYearly(years, m)
		if m == figure.Infections {
			yearly.Title += " (never observed)"
		}
		p := newPanel(yearly.Frame, "")
		p.X.Tick.Marker, p.Y.Tick.Marker = wholeTicks, wholeTicks
		for _, y := range yearly.Years {
			if y.Given {
				p.rectangle(y.X-yearHalfWidth, y.X+yearHalfWidth, 0, y.Model.Median, faded(grey, 150))
			} else {
				p.box(y.X, yearHalfWidth, y.Model, colours[m])
			}
			p.dot(y.X, y.Observed)
		}
		panels = append(panels, p)
	}
	return compose("The data (dots) and the fitted model (boxes of 50%, whiskers of 95%). "+
		"Its trajectories have seen these counts, so they nearly always cover them. "+
		"A number screened in orange was missing, and has been estimated.", 2, 165, panels...)
}

func predictionImage(s *analysis.Surprises) image {
	var panels []panel
	for _, source := range []hat.Source{hat.Active, hat.Passive} {
		yearly := figure.NewPredicted(s, source)
		p := newPanel(yearly.Frame, "")
		p.X.Tick.Marker, p.Y.Tick.Marker = wholeTicks, wholeTicks
		for _, y := range yearly.Years {
			p.box(y.X, yearHalfWidth, y.Model, purple)
			p.dot(y.X, y.Observed)
			if y.Surprise != 0 {
				p.mark(y.X, y.Observed, draw.GlyphStyle{Color: red, Radius: 5.5, Shape: draw.RingGlyph{}})
			}
		}
		panels = append(panels, p)
	}
	return compose("Each count (dots) and its prediction from the years before it (boxes of 50%, whiskers of 95%). "+
		"A ring marks a count in the outer 5% of its prediction.", 2, 165, panels...)
}
