package report

import (
	"image/color"

	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/figure"
	"ghatfit/runs/figure/scale"
)

var (
	phaseColours = [mcmc.Phases]color.NRGBA{mcmc.Transient: red, mcmc.Adaptive: blue, mcmc.Sampling: green}
	chainColours = []color.NRGBA{purple, orange, blue, green}
)

func chainsImage(s *runs.Snapshot) image {
	const (
		columns = 3
		caption = "First, each chain's running median over its extremes through the transient (red), adaptive (blue) " +
			"and sampling (green) phases, and the diagnostics of the last phase against their goals. " +
			"Then the worst parameters through that phase, with the chains side by side: a running median, the " +
			"middle two thirds and the extremes. Healthy chains are alike and level; a black bar is a chain " +
			"that was stuck. Last, their ranks, which are level at 1 if the chains agree."
	)
	panels := []panel{
		tracePanel(s), diagnosticPanel("worst ", figure.Rhat(s)), diagnosticPanel("least ", figure.ESS(s)),
	}
	worst := figure.WorstFirst(s)
	worst = worst[:min(len(worst), columns)]
	for _, series := range worst {
		panels = append(panels, lanesPanel(s, series))
	}
	for _, series := range worst {
		panels = append(panels, ranksPanel(figure.NewRanks(s, series-1, 10), s.Config.Chains))
	}
	return compose(caption, columns, 180, panels...)
}

func chainColour(chain int) color.NRGBA { return chainColours[chain%len(chainColours)] }

// tracePanel lays the chains' log posteriors over one another.
func tracePanel(s *runs.Snapshot) panel {
	trace := figure.NewTrace(s, figure.TraceChoice{})
	p := newPanel(trace.Frame, "iteration")
	for _, span := range trace.Phases {
		p.rectangle(span.From, span.To, p.y.Lo, p.y.Hi, faded(phaseColours[span.Phase], 25))
	}
	lanes := figure.NewLanes(s, figure.TraceChoice{}, 60).Lanes
	same := func(iteration float64) float64 { return iteration }
	for _, lane := range lanes {
		c := curvesOf(lane, same)
		p.area(c.x, c.lo, c.hi, faded(chainColour(lane.Chain), 45))
	}
	for _, lane := range lanes {
		c := curvesOf(lane, same)
		p.line(figure.Line{X: c.x, Y: c.median}, chainColour(lane.Chain)).Width = 1
	}
	return p
}

// laneCurves are the outlines of a lane's bands.
type laneCurves struct{ x, lo, lower, median, upper, hi []float64 }

func curvesOf(lane figure.Lane, place func(iteration float64) float64) (c laneCurves) {
	for _, b := range lane.Bands {
		c.x = append(c.x, place((b.From+b.To)/2))
		c.lo, c.hi = append(c.lo, b.Lo), append(c.hi, b.Hi)
		c.lower, c.upper = append(c.lower, b.Lower), append(c.upper, b.Upper)
		c.median = append(c.median, b.Median)
	}
	return c
}

// sideBySide starts a panel that has a lane for each chain, around the chain's number.
func sideBySide(f figure.Frame, chains int) panel {
	f.X = scale.Of(0.5, float64(chains)+0.5)
	p := newPanel(f, "chain")
	p.X.Tick.Marker = wholeTicks
	return p
}

// inLane returns the place of a point that is some share of the way along a chain's lane.
func inLane(chain int, share float64) float64 {
	const width = 0.92
	return float64(chain+1) + width*(share-0.5)
}

func lanesPanel(s *runs.Snapshot, series int) panel {
	choice := figure.TraceChoice{Series: series, Zoom: figure.SamplingOnly}
	lanes := figure.NewLanes(s, choice, max(80/s.Config.Chains, 10))
	p := sideBySide(lanes.Frame, s.Config.Chains)
	for _, lane := range lanes.Lanes {
		place := func(iteration float64) float64 { return inLane(lane.Chain, lanes.X.Share(iteration)) }
		c, colour := curvesOf(lane, place), chainColour(lane.Chain)
		p.area(c.x, c.lo, c.hi, faded(colour, 40))
		p.area(c.x, c.lower, c.upper, faded(colour, 100))
		p.line(figure.Line{X: c.x, Y: c.median}, colour).Width = 1
		for _, stuck := range lane.Stuck {
			p.segment(place(stuck.From), stuck.Lo, place(stuck.To), stuck.Lo, black).Width = 3
		}
	}
	if len(lanes.Lanes) > 0 {
		p.threshold(lanes.Centre)
	}
	return p
}

func ranksPanel(ranks figure.Ranks, chains int) panel {
	p := sideBySide(ranks.Frame, chains)
	for chain, heights := range ranks.Heights {
		var xs, tops []float64
		for bin, height := range heights {
			for _, edge := range []int{bin, bin + 1} {
				xs = append(xs, inLane(chain, float64(edge)/float64(len(heights))))
				tops = append(tops, height)
			}
		}
		p.area(xs, make([]float64, len(xs)), tops, faded(chainColour(chain), 130))
	}
	p.threshold(1)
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
