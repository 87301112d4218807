package report

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"ghatfit/core/hat"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/figure/scale"
)

// keyOffset puts a key at the right of a wide panel. Its words run rightwards, so a wider font hides no mark.
const keyOffset = 510

func approachColour(a analysis.Approach) color.NRGBA {
	switch {
	case a.IsSum:
		return green
	case a.Route.Fit == hat.Deterministic:
		return blue
	}
	return red
}

func zoneYearsImage(approaches []analysis.Approach) image {
	const yearWidth = 0.84
	var panels []panel
	for _, q := range figure.ZoneQuantities {
		years := figure.NewZoneYears(approaches, q, math.MaxInt)
		p := newPanel(years.Frame, "")
		p.X.Tick.Marker, p.Y.Tick.Marker = wholeTicks, wholeTicks
		each := yearWidth / float64(len(approaches))
		for _, y := range years.Years {
			left := float64(y.Year) - yearWidth/2
			for i, model := range y.Models {
				p.box(left+(float64(i)+0.5)*each, min(0.42*each, 0.25), model, approachColour(approaches[i]))
			}
			p.segment(left, y.Observed, left+yearWidth, y.Observed, black)
		}
		panels = append(panels, p)
	}
	first := panels[0]
	first.Legend.XOffs = keyOffset
	for _, a := range approaches {
		first.Legend.Add(a.Label, first.line(figure.Line{}, approachColour(a)))
	}
	first.Legend.Add("data", first.line(figure.Line{}, black))
	caption := "The summed data (black) and the model (boxes of 50%, whiskers of 95%). " +
		"A year has no black line if any area's count is unknown."
	if len(approaches) > 1 {
		caption += " Within each year, the boxes stand in the order of the key."
	}
	return compose(caption, 1, 135, panels...)
}

func zoneEliminationImage(g analysis.Group) image {
	const mostLabelled = 30
	e := figure.NewZoneElimination(g)
	e.Title = "chance that " + e.Title
	p := newPanel(e.Frame, "")
	p.X.Tick.Marker = wholeTicks
	p.Legend.Top, p.Legend.XOffs, p.Legend.YOffs = false, keyOffset, 10
	for i, line := range e.Areas {
		thin := p.line(line, faded(grey, 150))
		thin.Width = 0.7
		if i == 0 {
			p.Legend.Add("each area", thin)
		}
	}
	for i, a := range g.Approaches() {
		line := p.line(e.Approaches[i], approachColour(a))
		line.Width = 2.2
		if a.IsSum {
			a.Label = "all areas: their product"
		} else {
			line.Dashes = []vg.Length{6, 3}
		}
		if a.Proxy {
			a.Label += " (proxy)"
		}
		p.Legend.Add(a.Label, line)
	}
	if len(e.Areas) <= mostLabelled {
		labelAreas(p, e.Areas)
	}
	p.divider(e.DataEnd)
	return compose("The chance that transmission has ended. The table below names the areas. "+
		"The data end at the upright dashed line.", 1, 260, p)
}

// labelAreas writes each area's key on its line, each at a height of its own.
func labelAreas(p panel, lines []figure.Line) {
	var points plotter.XYLabels
	for i, line := range lines {
		height := 90 - 80*(float64(i)+0.5)/float64(len(lines))
		point := plotter.XY{X: line.X[len(line.X)-1], Y: line.Y[len(line.Y)-1]}
		if at := slices.IndexFunc(line.Y, func(y float64) bool { return y >= height }); at == 0 {
			point = plotter.XY{X: line.X[0], Y: line.Y[0]}
		} else if at > 0 {
			point = plotter.XY{X: line.X[at] - (line.Y[at]-height)/(line.Y[at]-line.Y[at-1]), Y: height}
		}
		points.XYs, points.Labels = append(points.XYs, point), append(points.Labels, figure.AreaKey(i))
	}
	labels, err := plotter.NewLabels(points)
	if err != nil { // a point is not finite
		return
	}
	for i := range labels.TextStyle {
		style := &labels.TextStyle[i]
		style.Font.Variant, style.Font.Size, style.XAlign, style.YAlign = "Sans", 8, -1.1, -0.3
	}
	p.Add(labels)
}

// acrossImage stands each fit's box at its key, with the prior's density on its side at the left.
func acrossImage(figures []figure.Across, g analysis.Group) image {
	const mostKeys = 24
	keys := map[string]string{}
	for i, area := range g.Areas {
		if every := (len(g.Areas) + mostKeys - 1) / mostKeys; i%every == 0 {
			keys[area.Path] = figure.AreaKey(i)
		}
	}
	colours := map[string]color.NRGBA{}
	for _, a := range g.Approaches() {
		if !a.IsSum {
			keys[a.Path], colours[a.Path] = string(a.Route.Fit)[:3]+".", approachColour(a)
		}
	}
	var panels []panel
	for _, a := range figures {
		room := max(float64(len(a.Fits))/8, 1) // for the priors
		p := newPanel(figure.Frame{Title: a.Title, X: scale.Of(-room-0.6, float64(len(a.Fits))-0.4), Y: a.X}, "")
		p.y = a.X
		ticks := plot.ConstantTicks{{Value: -0.6 - room/2, Label: "prior"}}
		for _, prior := range a.Priors {
			side := figure.Line{Y: prior.Density.X}
			for _, density := range prior.Density.Y {
				side.X = append(side.X, p.x.Lo+room*density/a.Y.Hi)
			}
			p.line(side, orange)
			p.threshold(prior.Median)
		}
		for i, fit := range a.Fits {
			colour := green
			if fit.Whole {
				colour = colours[fit.Path]
			}
			p.box(float64(i), 0.25, fit.Interval, colour)
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: keys[fit.Path]})
		}
		p.X.Tick.Marker = ticks
		panels = append(panels, p)
	}
	return compose("Each area's posterior (boxes of 50%, whiskers of 95%), then those of any deterministic and "+
		"stochastic fit of the whole. The orange line is the prior's density, and the dashed line its median. "+
		figure.PriorNote, 1, 150, panels...)
}
