package report

import (
	"image/color"

	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/figure"
)

var (
	phaseColours = [mcmc.Phases]color.NRGBA{mcmc.Transient: red, mcmc.Adaptive: blue, mcmc.Sampling: green}
	chainColours = []color.NRGBA{purple, orange, black, blue}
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
