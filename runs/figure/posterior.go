package figure

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/figure/scale"
)

// PriorNote qualifies every figure of priors.
const PriorNote = "The priors of u and b_gamma_pre are drawn before the cut that keeps their sum at 1 or more."

// Marginal is one parameter's prior, and its values in the chains.
type Marginal struct {
	Name, Prior string
	ESS         float64 // of the posterior draws; NaN if that is not known
	sorted      []float64
	final       *diag.Summary // of all the draws of a finished fit, of which sorted holds only some
}

// NewMarginal pools a parameter's chains. Its prior is given as a settings file writes it.
func NewMarginal(name, prior string, chains [][]float64) Marginal {
	values := slices.Concat(chains...)
	slices.Sort(values)
	return Marginal{Name: name, Prior: prior, ESS: math.NaN(), sorted: values}
}

// MarginalOf returns a parameter's marginal from a snapshot. It is empty if the snapshot
// is nil or has no such parameter, and has only its prior if there are no states yet.
func MarginalOf(s *runs.Snapshot, name string) Marginal {
	if s == nil {
		return Marginal{}
	}
	for i, p := range s.Parameters {
		if p.Name != name {
			continue
		}
		if len(s.Sample) == 0 {
			return Marginal{Name: name, Prior: p.Prior}
		}
		m := NewMarginal(name, p.Prior, s.Sample[i])
		if n := len(s.Reviews); n > 0 && s.Reviews[n-1].Phase == mcmc.Sampling {
			m.ESS = p.ESSBulk
		}
		if s.Status.State.Finished() && !math.IsNaN(m.ESS) {
			m.final = &p.Summary
		}
		return m
	}
	return Marginal{}
}

// Empty reports whether there are no values.
func (m Marginal) Empty() bool { return len(m.sorted) == 0 }

// Interval returns the median and the central intervals.
func (m Marginal) Interval() diag.Interval {
	at := func(q float64) float64 { return diag.Quantile(m.sorted, q) }
	v := diag.Interval{Q025: at(0.025), Q25: at(0.25), Median: at(0.5), Q75: at(0.75), Q975: at(0.975)}
	if m.final != nil {
		v.Q025, v.Median, v.Q975 = m.final.Q025, m.final.Median, m.final.Q975
	}
	return v
}

// MedianError returns the Monte Carlo standard error of the median, or NaN. The share of
// the posterior below it has a standard error of 0.5/√ESS, which the quantiles carry over.
func (m Marginal) MedianError() float64 {
	if !(m.ESS >= 1) {
		return math.NaN()
	}
	shift := 0.5 / math.Sqrt(m.ESS)
	return (diag.Quantile(m.sorted, 0.5+shift) - diag.Quantile(m.sorted, 0.5-shift)) / 2
}

// Fixed returns the value of a parameter that has one in place of a prior.
func (m Marginal) Fixed() (value float64, fixed bool) {
	prior, err := dist.ParsePrior(m.Prior)
	if err != nil {
		return 0, false
	}
	return prior.Value()
}

// bulk returns the ends of all but the far tails: those of the prior, if there are no values.
// More is cut above, where positive parameters trail off.
func (m Marginal) bulk() (lo, hi float64) {
	const below, above = 0.002, 0.995
	if value, fixed := m.Fixed(); fixed {
		return value, value
	}
	if prior, err := dist.ParsePrior(m.Prior); m.Empty() && err == nil {
		return prior.Quantile(below), prior.Quantile(above)
	}
	return diag.Quantile(m.sorted, below), diag.Quantile(m.sorted, above)
}

// Histogram is a posterior's density in equal bins of X.
type Histogram struct {
	Frame
	Interval diag.Interval
	Bins     Line // the middle and the height of each
	Overlaid Line // another fit's, if any

	own, other Marginal
}

// SpanOf returns the values that the histogram of one or two marginals must cover.
func SpanOf(own, other Marginal) scale.Range { return scale.Of(own.bulk()).With(other.bulk()).Usable() }

// NewHistogram bins a marginal and, unless it is empty, another to set beside it.
func NewHistogram(own, other Marginal, bins int) Histogram {
	return HistogramOver(SpanOf(own, other), own, other, bins)
}

// HistogramOver is [NewHistogram] for an axis that has been laid out already. Y holds the
// priors too, unless that would flatten the posteriors.
func HistogramOver(span scale.Range, own, other Marginal, bins int) Histogram {
	const mostForPriors, stepsInBin = 1.5, 3
	h := Histogram{Frame: Frame{Title: own.Name, X: span}, Interval: own.Interval(), own: own, other: other}
	h.Bins = own.densityOver(span, bins)
	if !other.Empty() {
		h.Overlaid = other.densityOver(span, bins)
	}
	h.Y = scale.Of(0).With(h.Bins.Y...).With(h.Overlaid.Y...)
	peak := scale.Of(0).With(h.Prior(stepsInBin * bins).Y...).With(h.OverlaidPrior(stepsInBin * bins).Y...).Hi
	if h.Y.Hi > 0 {
		peak = min(peak, mostForPriors*h.Y.Hi)
	}
	h.Y = h.Y.With(peak)
	return h
}

// densityOver bins the values. A bin that reaches past the end of the prior's support is measured
// by the part within it, or a posterior that is piled against that end would seem to fall there.
func (m Marginal) densityOver(span scale.Range, bins int) Line {
	const leastPart = 0.2 // a sliver would be all noise
	line := Line{middles(span, bins), span.Density(m.sorted, bins)}
	prior, err := dist.ParsePrior(m.Prior)
	if err != nil || m.Empty() {
		return line
	}
	lo, hi := prior.Support()
	width := (span.Hi - span.Lo) / float64(bins)
	for bin, x := range line.X {
		line.Y[bin] /= max((min(x+width/2, hi)-max(x-width/2, lo))/width, leastPart)
	}
	return line
}

// Prior returns the prior's mean density in each of so many equal steps of X.
// A fixed value, or a prior that cannot be read, gives no points.
func (h Histogram) Prior(steps int) Line { return h.own.priorOver(h.X, steps) }

// OverlaidPrior is [Histogram.Prior] for the other fit.
func (h Histogram) OverlaidPrior(steps int) Line { return h.other.priorOver(h.X, steps) }

func (m Marginal) priorOver(span scale.Range, steps int) Line {
	var line Line
	prior, err := dist.ParsePrior(m.Prior)
	if _, fixed := prior.Value(); err != nil || fixed {
		return line
	}
	width := (span.Hi - span.Lo) / float64(steps)
	for _, x := range middles(span, steps) {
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
	Chains      []Line
	Correlation float64 // over all the chains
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
	p.Correlation = stat.Correlation(slices.Concat(s.Sample[i]...), slices.Concat(s.Sample[j]...), nil)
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
