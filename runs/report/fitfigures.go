package report

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/outlook"
	"ghatfit/core/posterior"
	"ghatfit/core/smc"
	"ghatfit/runs"
)

var phaseColours = [mcmc.Phases]color.NRGBA{red, blue, green}

func chainsFigure(s *runs.Snapshot) figure {
	trace, rhat, ess := newPanel("negative log posterior", "iteration"), newPanel("worst R-hat", "iteration"), newPanel("least ESS", "iteration")
	lo, hi := math.Inf(1), math.Inf(-1) // of the last phase, so that the way in does not flatten it
	var chains [][2]plotter.XYs
	for chain := range min(s.Config.Chains, 4) {
		var edges [2]plotter.XYs
		for phase, t := range s.Traces[:s.Phase+1] {
			for bucket := range t.Buckets() {
				if low, high := t.At(bucket, chain, 0); low <= high {
					x := float64(t.First + bucket*t.Width)
					edges[0], edges[1] = append(edges[0], plotter.XY{X: x, Y: low}), append(edges[1], plotter.XY{X: x, Y: high})
					if mcmc.Phase(phase) == s.Phase {
						lo, hi = min(lo, low), max(hi, high)
					}
				}
			}
		}
		chains = append(chains, edges)
	}
	lo, hi = lo-(hi-lo)/5, hi+(hi-lo)/2
	for phase, t := range s.Traces[:s.Phase+1] {
		trace.rectangle(float64(t.First), float64(t.Last+1), lo, hi, faded(phaseColours[phase], 35))
	}
	for chain, edges := range chains {
		trace.area(edges[0], edges[1], faded([]color.NRGBA{purple, orange, black, blue}[chain], 120))
	}
	if lo < hi {
		trace.Y.Min, trace.Y.Max = lo, hi
	}
	var rhats, sizes plotter.XYs
	for _, r := range s.Reviews {
		if r.Phase == s.Phase {
			rhats, sizes = append(rhats, plotter.XY{X: float64(r.Iteration), Y: r.Rhat}), append(sizes, plotter.XY{X: float64(r.Iteration), Y: r.ESS})
		}
	}
	from, to := float64(s.PhaseStart[s.Phase]), float64(s.Status.Iterations)
	rhat.line(rhats, phaseColours[s.Phase])
	rhat.dashed(from, s.Config.RhatLimit(s.Phase), to, s.Config.RhatLimit(s.Phase))
	ess.line(sizes, phaseColours[s.Phase])
	ess.dashed(from, float64(s.Config.TargetESS), to, float64(s.Config.TargetESS))
	ess.Y.Min = 0
	return compose("The chains through the transient (red), adaptive (blue) and sampling (green) phases, and the diagnostics of the last phase against their thresholds.", 3, 180, trace, rhat, ess)
}

func calibrationFigure(boxes []smc.Box, caption string) figure {
	spread, noise := newPanel("negative log posterior", "particles"), newPanel("noise of the filter", "particles")
	var ticks plot.ConstantTicks
	var noises plotter.XYs
	for i, b := range boxes {
		spread.box(float64(i), 0.25, b.Spread, map[bool]color.NRGBA{true: green, false: orange}[b.GoodEnough()])
		ticks, noises = append(ticks, plot.Tick{Value: float64(i), Label: strconv.Itoa(b.Particles)}), append(noises, plotter.XY{X: float64(i), Y: b.Noise})
	}
	noise.dots(noises)
	noise.dashed(-0.5, smc.NoiseLimit, float64(len(boxes))-0.5, smc.NoiseLimit)
	noise.Y.Min, noise.Y.Max = 0, 1.1*noise.Y.Max
	for _, p := range []panel{spread, noise} {
		p.X.Tick.Marker, p.X.Min, p.X.Max = ticks, -0.5, float64(len(boxes))-0.5
	}
	return compose(caption, 2, 170, spread, noise)
}

func posteriorFigure(prior *mcmc.Prior, draws [][]mcmc.Move) figure {
	var panels []panel
	for i, parameter := range prior.Parameters {
		panels = append(panels, histogram(parameter.Name, slices.Sorted(slices.Values(slices.Concat(prior.Column(draws, i)...))), parameter.Prior))
	}
	return compose("Posteriors (bars) and priors (lines). Where the two agree, the data say little about the parameter. The priors of u and b_gamma_pre are drawn before the cut that keeps their sum at 1 or more.", 4, 115, panels...)
}

func histogram(name string, sorted []float64, prior dist.Prior) panel {
	const bins = 24
	p := newPanel(name, "")
	p.HideY()
	p.X.Tick.Marker = plot.TickerFunc(func(lo, hi float64) []plot.Tick {
		ticks := roundTicks(lo, hi)
		for i := 1; i < len(ticks) && len(ticks) > 3; i += 2 {
			ticks[i].Label = ""
		}
		return ticks
	})
	lo, hi := diag.Quantile(sorted, 0.001), diag.Quantile(sorted, 0.995)
	var steps, foot, curve plotter.XYs
	for bin, width := 0, (hi-lo)/bins; bin < bins && width > 0; bin++ {
		from, to := lo+float64(bin)*width, lo+float64(bin+1)*width
		below, _ := slices.BinarySearch(sorted, from)
		above, _ := slices.BinarySearch(sorted, to)
		share := float64(above-below) / float64(len(sorted))
		steps, foot = append(steps, plotter.XY{X: from, Y: share}, plotter.XY{X: to, Y: share}), plotter.XYs{{X: lo}, {X: hi}}
		curve = append(curve, plotter.XY{X: (from + to) / 2, Y: prior.CDF(to) - prior.CDF(from)})
	}
	p.area(foot, steps, faded(blue, 150))
	p.line(curve, orange)
	return p
}

func dataFigure(years []posterior.YearFit) figure {
	screened, infections := newPanel("people screened", ""), newPanel("new infections (never observed)", "")
	cases := [2]panel{hat.Active: newPanel("active cases", ""), hat.Passive: newPanel("passive cases", "")}
	for _, y := range years {
		x := float64(y.Year)
		if y.Imputed {
			screened.box(x, 0.35, y.Screened, orange)
		} else {
			screened.rectangle(x-0.35, x+0.35, 0, y.Screened.Median, faded(grey, 150))
		}
		infections.box(x, 0.35, y.Infections, green)
		for source, c := range y.Cases {
			if cases[source].box(x, 0.35, c.Model, blue); c.Observed != hat.Blank {
				cases[source].dots(plotter.XYs{{X: x, Y: float64(c.Observed)}})
			}
		}
	}
	all := []panel{cases[hat.Active], cases[hat.Passive], screened, infections}
	for _, p := range all {
		p.Y.Min, p.Y.Max = 0, max(p.Y.Max, 1)
	}
	return compose("The data (dots) and the fitted model (boxes of 50%, whiskers of 95%). A number screened in orange was missing, and has been estimated.", 2, 165, all...)
}

var routeColours = map[outlook.Route]color.NRGBA{outlook.Routes[0]: blue, outlook.Routes[1]: purple, outlook.Routes[2]: red}

func outlookFigure(routes []runs.Projected) figure {
	peot := newPanel("chance that transmission has ended (%)", "")
	panels := []panel{peot}
	for q := range outlook.Quantities {
		panels = append(panels, newPanel(q.String(), ""))
	}
	key := newPanel("", "")
	key.HideAxes()
	key.Legend.Left = true
	for _, r := range routes {
		colour := routeColours[r.Route]
		series := func(value func(outlook.Year) float64) (points plotter.XYs) {
			for _, y := range r.Years {
				points = append(points, plotter.XY{X: float64(y.Year), Y: value(y)})
			}
			return points
		}
		key.Legend.Add(RouteName(r), peot.line(series(func(y outlook.Year) float64 { return 100 * y.Ended[outlook.Transmission] }), colour))
		for q, p := range panels[1:] {
			p.area(series(func(y outlook.Year) float64 { return y.Values[q].Q025 }), series(func(y outlook.Year) float64 { return y.Values[q].Q975 }), faded(colour, 35))
			p.area(series(func(y outlook.Year) float64 { return y.Values[q].Q25 }), series(func(y outlook.Year) float64 { return y.Values[q].Q75 }), faded(colour, 60))
			p.line(series(func(y outlook.Year) float64 { return y.Values[q].Median }), colour)
		}
	}
	peot.Y.Max = 100
	for _, p := range panels {
		p.Y.Min, p.Y.Max = 0, max(p.Y.Max, 1)
		p.dashed(float64(routes[0].LastData)+0.5, 0, float64(routes[0].LastData)+0.5, p.Y.Max)
	}
	return compose("Medians with 50% and 95% intervals, in people per year. The data end at the dashed line. "+
		"Active cases include any false positives, which go on after transmission has ended.", 3, 165, append(panels, key)...)
}
