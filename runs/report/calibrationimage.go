package report

import (
	"strconv"

	"gonum.org/v1/plot"

	"ghatfit/core/smc"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/figure/scale"
)

// calibrationImage shows the fit's own filter. Trials says that these are only the sampler's.
func calibrationImage(c *analysis.Calibration, trials bool) image {
	counts := figure.NewCounts(c).Of(c.Filter)
	places := scale.Of(-0.5, float64(len(counts))-0.5)
	spread := newPanel(figure.Frame{Title: "negative log posterior", X: places, Y: counts.Spread()}, "particles")
	noise := newPanel(figure.Frame{Title: "noise of the filter", X: places, Y: counts.Noise()}, "particles")
	var ticks plot.ConstantTicks
	for i, count := range counts {
		x, colour := float64(i), orange
		if count.Verdict == figure.Enough {
			colour = green
		}
		spread.box(x, 0.25, count.Spread, colour)
		noise.dot(x, count.Noise)
		ticks = append(ticks, plot.Tick{Value: x, Label: strconv.Itoa(count.Particles)})
	}
	noise.threshold(smc.NoiseLimit)
	spread.X.Tick.Marker, noise.X.Tick.Marker = ticks, ticks

	caption := "Calibration of the particle count. " +
		"Green counts are enough: their noise is under the dashed line, and they seldom fail."
	if trials {
		caption = "The sampler's own short trials of the particle count; ghatfit calibrate gives a full calibration. " +
			"Green counts are enough."
	}
	return compose(caption+" The filter is the "+string(c.Filter)+" one.", 2, 170, spread, noise)
}
