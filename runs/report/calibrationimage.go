package report

import (
	"fmt"
	"image/color"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"ghatfit/core/hat"
	"ghatfit/core/smc"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/figure/scale"
)

// calibrationImage shows the filters side by side, and then each by itself. Trials says that these are the sampler's.
func calibrationImage(c *analysis.Calibration, trials bool) image {
	counts := figure.NewCounts(c)
	var filters []hat.FilterKind
	for one := c; one != nil; one = one.Other {
		filters = append(filters, one.Filter)
	}
	panels := []panel{noisePanel(counts, filters)}
	caption := "Bars on the noise reach two standard errors. " +
		"Green counts are enough: their noise is under the dashed line, and they seldom fail."
	if frame, known := counts.Gains(); known {
		panels = append(panels, gainPanel(frame, counts, filters))
		caption += " Speeds are estimates, for one processor; a ring marks each filter's fastest count that is enough."
	}
	for _, filter := range filters {
		own := counts.Of(filter)
		panels = append(panels, spreadPanel(own))
		if count := own[own.Suggested(filter)]; count.Years != nil {
			panels = append(panels, noisyYearsPanel(count))
		}
	}
	summary := "Calibration of the " + string(c.Filter) + " filter. " + strings.Join(AdviseOnParticles(c).Lines(), " ")
	if trials {
		summary = "The sampler's own short trials of the " + string(c.Filter) + " filter; " +
			"ghatfit calibrate gives a full calibration."
	}
	return compose(summary+" "+caption, 2, 170, panels...)
}

func filterColour(filter hat.FilterKind) color.NRGBA {
	if filter == hat.Guided {
		return blue
	}
	return purple
}

// curvesPanel has a line through a value of each filter's counts.
func curvesPanel(
	f figure.Frame, counts figure.Counts, filters []hat.FilterKind, value func(figure.Count) float64,
) panel {
	const mostTicks = 8
	p := newPanel(f, "particles")
	var ticks plot.ConstantTicks
	for _, tick := range counts.PlaceTicks(mostTicks) {
		ticks = append(ticks, plot.Tick{Value: tick.Place, Label: tick.Label})
	}
	p.X.Tick.Marker = ticks
	p.Legend.Left = false
	for _, filter := range filters {
		line := p.line(counts.Of(filter).Curve(value), filterColour(filter))
		if len(filters) > 1 {
			p.Legend.Add(string(filter), line)
		}
	}
	for _, count := range counts {
		p.dot(count.Place(), value(count))
	}
	return p
}

func noisePanel(counts figure.Counts, filters []hat.FilterKind) panel {
	frame := figure.Frame{Title: "noise of the filter", X: counts.Places(), Y: counts.Noise()}
	p := curvesPanel(frame, counts, filters, func(c figure.Count) float64 { return c.Noise })
	for _, count := range counts {
		if lo, hi := count.NoiseLimits(); lo < hi {
			p.segment(count.Place(), lo, count.Place(), hi, filterColour(count.Filter)).Width = 1
		}
	}
	p.threshold(smc.NoiseLimit)
	return p
}

func gainPanel(frame figure.Frame, counts figure.Counts, filters []hat.FilterKind) panel {
	p := curvesPanel(frame, counts, filters, figure.Count.Gain)
	for _, count := range counts {
		if count.Fastest {
			p.mark(count.Place(), count.Gain(), draw.GlyphStyle{Color: green, Radius: 5, Shape: draw.RingGlyph{}})
		}
	}
	return p
}

func spreadPanel(counts figure.Counts) panel {
	places := scale.Of(-0.5, float64(len(counts))-0.5)
	frame := figure.Frame{Title: "negative log posterior", X: places, Y: counts.Spread()}
	p := newPanel(frame, "particles, "+string(counts[0].Filter)+" filter")
	var ticks plot.ConstantTicks
	for i, count := range counts {
		colour := orange
		if count.Verdict == figure.Enough {
			colour = green
		}
		p.box(float64(i), 0.25, count.Spread, colour)
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: strconv.Itoa(count.Particles)})
	}
	p.X.Tick.Marker = ticks
	return p
}

func noisyYearsPanel(count figure.Count) panel {
	p := newPanel(count.YearsFrame(), fmt.Sprintf("%s filter, at a count of %d", count.Filter, count.Particles))
	p.X.Tick.Marker = wholeTicks
	for _, y := range count.Years {
		x := float64(y.Year)
		p.rectangle(x-0.4, x+0.4, 0, 100*y.Share, faded(filterColour(count.Filter), 160))
		p.segment(x, 100*(y.Share-2*y.Error), x, 100*(y.Share+2*y.Error), grey).Width = 0.6
	}
	return p
}
