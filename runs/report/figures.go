package report

import (
	"image/color"
	"strconv"

	"gonum.org/v1/plot"

	"ghatfit/core/mcmc"
	"ghatfit/core/outlook"
	"ghatfit/core/posterior"
	"ghatfit/core/smc"
	"ghatfit/runs"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/figure/scale"
)

var (
	phaseColours = [mcmc.Phases]color.NRGBA{mcmc.Transient: red, mcmc.Adaptive: blue, mcmc.Sampling: green}
	chainColours = []color.NRGBA{purple, orange, black, blue}
	routeColours = map[outlook.Route]color.NRGBA{
		outlook.Routes[0]: blue, outlook.Routes[1]: purple, outlook.Routes[2]: red,
	}
)

func chainsImage(s *runs.Snapshot) image {
	const caption = "The chains through the transient (red), adaptive (blue) and sampling (green) phases, " +
		"and the diagnostics of the last phase against their thresholds."
	return compose(caption, 3, 180, tracePanel(figure.NewTrace(s, figure.TraceChoice{})),
		diagnosticPanel("worst ", figure.Rhat(s)), diagnosticPanel("least ", figure.ESS(s)))
}

func tracePanel(trace figure.Trace) panel {
	p := newPanel(trace.Frame, "iteration")
	for _, span := range trace.Phases {
		p.rectangle(span.From, span.To, p.y.Lo, p.y.Hi, faded(phaseColours[span.Phase], 35))
	}
	for _, chain := range trace.Chains {
		var iterations, lower, upper []float64
		for _, b := range chain.Buckets {
			iterations = append(iterations, (b.From+b.To)/2)
			lower = append(lower, b.Lo)
			upper = append(upper, b.Hi)
		}
		p.area(iterations, lower, upper, faded(chainColours[chain.Index%len(chainColours)], 120))
	}
	return p
}

func diagnosticPanel(ofWhich string, d figure.Diagnostic) panel {
	d.Title = ofWhich + d.Title
	p := newPanel(d.Frame, "iteration")
	p.line(d.Reviews, phaseColours[d.Phase])
	if len(d.Reviews.X) == 1 { // too few for a line
		p.dot(d.Reviews.X[0], d.Reviews.Y[0])
	}
	p.threshold(d.Limit)
	return p
}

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

func posteriorImage(prior *mcmc.Prior, draws [][]mcmc.Move) image {
	const bins = 24
	var panels []panel
	for i, parameter := range prior.Parameters {
		marginal := figure.NewMarginal(parameter.Name, parameter.Prior.String(), prior.Column(draws, i))
		panels = append(panels, histogramPanel(figure.NewHistogram(marginal, figure.Marginal{}, bins)))
	}
	const caption = "Posteriors (bars) and priors (lines). " +
		"Where the two agree, the data say little about the parameter. "
	return compose(caption+figure.PriorNote, 4, 115, panels...)
}

func histogramPanel(h figure.Histogram) panel {
	p := newPanel(h.Frame, "")
	p.HideY()
	p.X.Tick.Marker = sparseTicks
	bins := len(h.Bins.X)
	halfWidth := (h.X.Hi - h.X.Lo) / float64(bins) / 2
	var edges, heights []float64
	for bin, x := range h.Bins.X {
		edges = append(edges, x-halfWidth, x+halfWidth)
		heights = append(heights, h.Bins.Y[bin], h.Bins.Y[bin])
	}
	p.area(edges, make([]float64, len(edges)), heights, faded(blue, 150))
	p.line(h.Prior(bins), orange)
	return p
}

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
