package figure

import (
	"math"

	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/figure/scale"
)

// Diagnostic is the worst parameter's R-hat or ESS against the iteration, through
// the latest phase that has been reviewed.
type Diagnostic struct {
	Frame
	Phase   mcmc.Phase
	Reviews Line
	Limit   float64 // of the stopping rule
}

// Latest returns the value at the last review, or NaN before the first.
func (d Diagnostic) Latest() float64 {
	if len(d.Reviews.Y) == 0 {
		return math.NaN()
	}
	return d.Reviews.Y[len(d.Reviews.Y)-1]
}

// Rhat returns R-hat on its way down to its limit.
func Rhat(s *runs.Snapshot) Diagnostic {
	d := newDiagnostic("R-hat", s, func(r mcmc.Review) float64 { return r.Rhat })
	d.Limit = s.Config.RhatLimit(d.Phase)
	// The first values are far off, and would flatten the approach to the limit.
	later := d.Reviews.Y[len(d.Reviews.Y)/3:]
	d.Y = scale.Of(later...).With(1, 1+2*(d.Limit-1))
	return d
}

// ESS returns the effective sample size on its way up to its target.
func ESS(s *runs.Snapshot) Diagnostic {
	d := newDiagnostic("ESS", s, func(r mcmc.Review) float64 { return r.ESS })
	d.Limit = float64(s.Config.TargetESS)
	d.Y = scale.Of(d.Reviews.Y...).With(0, d.Limit)
	return d
}

func newDiagnostic(title string, s *runs.Snapshot, value func(mcmc.Review) float64) Diagnostic {
	d := Diagnostic{Frame: Frame{Title: title}, Phase: s.Phase}
	if len(s.Reviews) > 0 {
		d.Phase = s.Reviews[len(s.Reviews)-1].Phase
	}
	for _, r := range s.Reviews {
		if r.Phase == d.Phase {
			d.Reviews.add(float64(r.Iteration), value(r))
		}
	}
	d.X = scale.Of(d.Reviews.X...)
	return d
}
