package figure

import (
	"slices"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/runs"
	"ghatfit/runs/figure/scale"
)

// PriorNote qualifies every figure of priors.
const PriorNote = "The priors of u and b_gamma_pre are drawn before the cut that keeps their sum at 1 or more."

// Marginal is one parameter's prior, and its values in the chains.
type Marginal struct {
	Name, Prior string
	sorted      []float64
}

// NewMarginal pools a parameter's chains. Its prior is given as a settings file writes it.
func NewMarginal(name, prior string, chains [][]float64) Marginal {
	values := slices.Concat(chains...)
	slices.Sort(values)
	return Marginal{name, prior, values}
}

// MarginalOf returns a parameter's marginal from a snapshot. It is empty if the snapshot
// is nil, has no states yet or has no such parameter.
func MarginalOf(s *runs.Snapshot, name string) Marginal {
	if s == nil || len(s.Sample) == 0 {
		return Marginal{}
	}
	for i, p := range s.Parameters {
		if p.Name == name {
			return NewMarginal(name, p.Prior, s.Sample[i])
		}
	}
	return Marginal{}
}

// Empty reports whether there are no values.
func (m Marginal) Empty() bool { return len(m.sorted) == 0 }

// Interval returns the median and the central intervals.
func (m Marginal) Interval() diag.Interval {
	at := func(q float64) float64 { return diag.Quantile(m.sorted, q) }
	return diag.Interval{Q025: at(0.025), Q25: at(0.25), Median: at(0.5), Q75: at(0.75), Q975: at(0.975)}
}

// bulk returns the ends of all but the far tails. More is cut above, where positive parameters trail off.
func (m Marginal) bulk() (lo, hi float64) {
	return diag.Quantile(m.sorted, 0.002), diag.Quantile(m.sorted, 0.995)
}

// Histogram is a posterior's density in equal bins of X.
type Histogram struct {
	Frame
	Interval diag.Interval
	Bins     Line // the middle and the height of each
	Overlaid Line // another fit's, if any

	prior string
}

// NewHistogram bins a marginal and, unless it is empty, another to set beside it.
func NewHistogram(own, other Marginal, bins int) Histogram {
	span := scale.Of(own.bulk()).With(other.bulk()).Usable()
	h := Histogram{Frame: Frame{Title: own.Name, X: span}, Interval: own.Interval(), prior: own.Prior}
	h.Bins = Line{middles(span, bins), span.Density(own.sorted, bins)}
	if !other.Empty() {
		h.Overlaid = Line{h.Bins.X, span.Density(other.sorted, bins)}
	}
	h.Y = scale.Of(0).With(h.Bins.Y...).With(h.Overlaid.Y...)
	return h
}

// InTail reports whether a bin lies outside the 95% interval.
func (h Histogram) InTail(bin int) bool {
	return h.Bins.X[bin] < h.Interval.Q025 || h.Bins.X[bin] > h.Interval.Q975
}

// Prior returns the prior's mean density in each of so many equal steps of X.
// A prior that cannot be read gives no points.
func (h Histogram) Prior(steps int) Line {
	var line Line
	prior, err := dist.ParsePrior(h.prior)
	if err != nil {
		return line
	}
	width := (h.X.Hi - h.X.Lo) / float64(steps)
	for _, x := range middles(h.X, steps) {
		line.add(x, (prior.CDF(x+width/2)-prior.CDF(x-width/2))/width)
	}
	return line
}

func middles(r scale.Range, bins int) []float64 {
	xs := make([]float64, max(bins, 0))
	for bin := range xs {
		xs[bin] = r.Middle(bin, bins)
	}
	return xs
}

// Pair is one parameter against another.
type Pair struct {
	Frame
	Chains []Line
}

// NewPair sets parameter j against parameter i.
func NewPair(s *runs.Snapshot, i, j int) Pair {
	p := Pair{Frame: Frame{s.Parameters[j].Name + " against " + s.Parameters[i].Name, scale.Empty(), scale.Empty()}}
	for chain, xs := range s.Sample[i] {
		ys := s.Sample[j][chain]
		p.Chains = append(p.Chains, Line{xs, ys})
		p.X = p.X.With(xs...)
		p.Y = p.Y.With(ys...)
	}
	return p
}

// Autocorrelation is that of a parameter's thinned states.
type Autocorrelation struct {
	Frame
	ByLag []float64
	Thin  int // iterations in a lag
}

// NewAutocorrelation returns that of parameter i.
func NewAutocorrelation(s *runs.Snapshot, i int) Autocorrelation {
	const lags = 20
	frame := Frame{"autocorrelation of " + s.Parameters[i].Name, scale.Of(-0.5, lags+0.5), scale.Of(-0.2, 1)}
	return Autocorrelation{frame, diag.Autocorrelation(s.Sample[i], lags+1), s.Thin}
}
