package report

import (
	"image/color"

	"ghatfit/core/posterior"
	"ghatfit/runs/figure"
)

func dataImage(years []posterior.YearFit) image {
	const halfWidth = 0.35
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
				p.rectangle(y.X-halfWidth, y.X+halfWidth, 0, y.Model.Median, faded(grey, 150))
			} else {
				p.box(y.X, halfWidth, y.Model, colours[m])
			}
			p.dot(y.X, y.Observed)
		}
		panels = append(panels, p)
	}
	return compose("The data (dots) and the fitted model (boxes of 50%, whiskers of 95%). "+
		"A number screened in orange was missing, and has been estimated.", 2, 165, panels...)
}
