package figure

import (
	"slices"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/core/posterior"
	"ghatfit/runs/figure/scale"
)

// PriorShape is one parameter's prior as a fit uses it. For u and b_gamma_pre, that is
// the marginal after the cut that keeps their sum at 1 or more.
type PriorShape struct {
	Used, Fixed bool
	Interval    diag.Interval // all at the value, if it is fixed
	Cut         float64       // the share of the joint prior that the cut removes

	bulk scale.Range
	cdf  func(x float64) float64
}

// NewPriorShape returns the shape of one of some priors that have passed the checks of package settings.
func NewPriorShape(priors posterior.Priors, name string) PriorShape {
	prior, used := priors[name]
	if !used {
		return PriorShape{bulk: scale.Empty()}
	}
	s := PriorShape{Used: true, cdf: prior.CDF}
	_, s.Fixed = prior.Value()
	quantile := prior.Quantile
	partner := map[string]string{"u": "b_gamma_pre", "b_gamma_pre": "u"}[name]
	if other, isCut := priors[partner]; isCut && !s.Fixed {
		cut := newCutPrior(prior, other)
		s.Cut, s.cdf, quantile = 1-cut.kept, cut.cdf, cut.quantile
	}
	s.Interval = diag.Interval{
		Q025: quantile(0.025), Q25: quantile(0.25), Median: quantile(0.5), Q75: quantile(0.75), Q975: quantile(0.975),
	}
	s.bulk = scale.Of(quantile(0.001), quantile(0.997))
	// A bound that is near belongs on the axis.
	lo, hi := prior.Support()
	near := (s.bulk.Hi - s.bulk.Lo) / 10
	if s.bulk.Lo-lo < near {
		s.bulk.Lo = lo
	}
	if hi-s.bulk.Hi < near {
		s.bulk.Hi = hi
	}
	return s
}

// cutPrior is the distribution of X given that X + Y ≥ 1. Its density is that of X times P(Y ≥ 1 − x),
// which rises from 0 to 1 between lo and hi.
type cutPrior struct {
	own    dist.Prior
	lo, hi float64
	below  []float64 // the mass kept below each of some equal steps from lo to hi
	kept   float64
}

// farTail is the probability beyond which a prior is taken to end.
const farTail = 1e-9

func newCutPrior(own, other dist.Prior) cutPrior {
	const steps = 1000
	c := cutPrior{own: own, below: []float64{0}}
	c.lo = max(own.Quantile(farTail), 1-other.Quantile(1-farTail))
	c.hi = max(min(own.Quantile(1-farTail), 1-other.Quantile(farTail)), c.lo)
	width := (c.hi - c.lo) / steps
	before := own.CDF(c.lo)
	for i := 0; i < steps && width > 0; i++ {
		end := c.lo + float64(i+1)*width
		after := own.CDF(end)
		c.below = append(c.below, c.below[i]+(after-before)*(1-other.CDF(1-end+width/2)))
		before = after
	}
	c.kept = c.below[len(c.below)-1] + 1 - own.CDF(c.hi)
	return c
}

func (c cutPrior) cdf(x float64) float64 {
	steps := len(c.below) - 1
	switch {
	case x <= c.lo:
		return 0
	case x >= c.hi:
		return (c.below[steps] + c.own.CDF(x) - c.own.CDF(c.hi)) / c.kept
	}
	at := (x - c.lo) / (c.hi - c.lo) * float64(steps)
	i := min(int(at), steps-1)
	return (c.below[i] + (at-float64(i))*(c.below[i+1]-c.below[i])) / c.kept
}

func (c cutPrior) quantile(q float64) float64 {
	lo, hi := c.lo, c.own.Quantile(1-farTail)
	for range 50 {
		if mid := (lo + hi) / 2; c.cdf(mid) < q {
			lo = mid
		} else {
			hi = mid
		}
	}
	return hi
}

// line returns the mass in each of so many equal steps of a range. A prior with no density gives no points.
func (s PriorShape) line(span scale.Range, steps int) Line {
	var line Line
	if !s.Used || s.Fixed {
		return line
	}
	below := s.cdf(span.Lo)
	for step := range steps {
		upTo := s.cdf(span.Lo + (span.Hi-span.Lo)*float64(step+1)/float64(steps))
		line.add(span.Middle(step, steps), upTo-below)
		below = upTo
	}
	return line
}

// PriorEdit sets a prior beside the one that it replaces, and an earlier fit's posterior. Each is scaled
// to a height of 1, so that a narrow one flattens no other. Any may have no points.
type PriorEdit struct {
	Frame
	Prior, Replaced, Posterior Line
}

// NewPriorEdit gives the priors in so many steps, and the posterior in so many bins.
func NewPriorEdit(prior, replaced PriorShape, fitted Marginal, steps, bins int) PriorEdit {
	span := prior.bulk
	if replaced.Used {
		span = span.With(replaced.Interval.Q025, replaced.Interval.Q975)
	}
	if !fitted.Empty() {
		span = span.With(fitted.bulk())
	}
	span = span.Usable()
	e := PriorEdit{Frame: Frame{X: span, Y: scale.Of(0, 1)}}
	e.Prior = toUnitHeight(prior.line(span, steps))
	e.Replaced = toUnitHeight(replaced.line(span, steps))
	if !fitted.Empty() && bins > 0 {
		e.Posterior = toUnitHeight(Line{X: middles(span, bins), Y: span.Density(fitted.sorted, bins)})
	}
	return e
}

func toUnitHeight(l Line) Line {
	if len(l.Y) == 0 {
		return l
	}
	if peak := slices.Max(l.Y); peak > 0 {
		for i := range l.Y {
			l.Y[i] /= peak
		}
	}
	return l
}
