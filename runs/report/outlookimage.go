package report

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/text"
)

// routeStyle tells a route from the others, in print without colour too.
type routeStyle struct {
	colour color.NRGBA
	dashes []vg.Length
}

var routeStyles = map[outlook.Route]routeStyle{
	outlook.Routes[0]: {blue, []vg.Length{7, 2}},
	outlook.Routes[1]: {purple, []vg.Length{1.5, 1.5}},
	outlook.Routes[2]: {red, nil},
}

func (s routeStyle) draw(p panel, points figure.Line) *plotter.Line {
	line := p.line(points, s.colour)
	line.Dashes = s.dashes
	return line
}

func outlookImage(routes []analysis.Projected) image {
	var outlooks []outlook.Outlook
	var styles []routeStyle
	key := newPanel(figure.Frame{}, "")
	key.HideAxes()
	for _, r := range routes {
		outlooks = append(outlooks, r.Outlook)
		style := routeStyles[r.Route]
		if len(routes) == 1 {
			style.dashes = nil
		}
		styles = append(styles, style)
		key.Legend.Add(r.RouteName(), style.draw(key, figure.Line{}))
	}
	caption := "Medians with 50% and 95% intervals, in people per year. Dots are the data, " +
		"which end at the dashed line. Active cases include any false positives, " +
		"which go on after transmission has ended."
	reported, err := analysis.ReadReported(routes[0].Fits)
	if err != nil {
		caption += " The data could not be drawn: " + err.Error() + "."
	}
	years := figure.EventfulYears(outlooks)
	if years != figure.AllYears(outlooks) {
		caption += fmt.Sprintf(" The plots stop at %d, when the chance that transmission has ended is at least %s.",
			years.Last, text.Percent(figure.SurelyEnded, 0))
	}
	panels := []panel{eliminationPanel(figure.NewElimination(outlooks, years), styles)}
	for q := range outlook.Quantities {
		panels = append(panels, fanPanel(figure.NewFan(outlooks, q, years, reported), styles))
	}
	return compose(caption, 3, 165, append(panels, key)...)
}

func eliminationPanel(e figure.Elimination, styles []routeStyle) panel {
	e.Title = "chance that " + e.Title
	p := newPanel(e.Frame, "")
	p.X.Tick.Marker = wholeTicks
	for i, line := range e.Lines {
		styles[i].draw(p, line)
	}
	p.divider(e.DataEnd)
	return p
}

func fanPanel(fan figure.Fan, styles []routeStyle) panel {
	p := newPanel(fan.Frame, "")
	p.X.Tick.Marker, p.Y.Tick.Marker = wholeTicks, wholeTicks
	for i, course := range fan.Courses {
		var q025, q25, q75, q975 []float64
		for _, band := range course.Bands {
			q025, q975 = append(q025, band.Q025), append(q975, band.Q975)
			q25, q75 = append(q25, band.Q25), append(q75, band.Q75)
		}
		p.area(course.Median.X, q025, q975, faded(styles[i].colour, 35))
		p.area(course.Median.X, q25, q75, faded(styles[i].colour, 60))
		styles[i].draw(p, course.Median)
	}
	p.divider(fan.DataEnd)
	for i, year := range fan.Data.X {
		p.dot(year, fan.Data.Y[i])
	}
	return p
}
