package report

import (
	"image/color"

	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
)

var routeColours = map[outlook.Route]color.NRGBA{
	outlook.Routes[0]: blue, outlook.Routes[1]: purple, outlook.Routes[2]: red,
}

func outlookImage(routes []analysis.Projected) image {
	var outlooks []outlook.Outlook
	var colours []color.NRGBA
	key := newPanel(figure.Frame{}, "")
	key.HideAxes()
	for _, r := range routes {
		outlooks = append(outlooks, r.Outlook)
		colours = append(colours, routeColours[r.Route])
		key.Legend.Add(r.RouteName(), key.line(figure.Line{}, routeColours[r.Route]))
	}
	panels := []panel{eliminationPanel(figure.NewElimination(outlooks), colours)}
	for q := range outlook.Quantities {
		panels = append(panels, fanPanel(figure.WholeFan(outlooks, q), colours))
	}
	const caption = "Medians with 50% and 95% intervals, in people per year. The data end at the dashed line. " +
		"Active cases include any false positives, which go on after transmission has ended."
	return compose(caption, 3, 165, append(panels, key)...)
}

func eliminationPanel(e figure.Elimination, colours []color.NRGBA) panel {
	e.Title = "chance that " + e.Title
	p := newPanel(e.Frame, "")
	p.X.Tick.Marker = wholeTicks
	for i, line := range e.Lines {
		p.line(line, colours[i])
	}
	p.divider(e.DataEnd)
	return p
}

func fanPanel(fan figure.Fan, colours []color.NRGBA) panel {
	p := newPanel(fan.Frame, "")
	p.X.Tick.Marker, p.Y.Tick.Marker = wholeTicks, wholeTicks
	for i, course := range fan.Courses {
		var q025, q25, q75, q975 []float64
		for _, band := range course.Bands {
			q025, q975 = append(q025, band.Q025), append(q975, band.Q975)
			q25, q75 = append(q25, band.Q25), append(q75, band.Q75)
		}
		p.area(course.Median.X, q025, q975, faded(colours[i], 35))
		p.area(course.Median.X, q25, q75, faded(colours[i], 60))
		p.line(course.Median, colours[i])
	}
	p.divider(fan.DataEnd)
	return p
}
