package smc

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/diag"
)

// A particle count is good enough when the noise of its log likelihood is at
// most NoiseLimit and under FailureLimit of its runs lose every particle.
const (
	NoiseLimit   = 1.2
	FailureLimit = 0.01
)

// RunsPerDraw is how often a calibration runs the filter at each draw.
const RunsPerDraw = 5

// Trial gathers repeated filter runs with one particle count.
type Trial struct {
	particles int
	values    []float64 // negative log posteriors of the runs that did not fail
	runs      int
	// By draw: the squared deviations from its own mean, and their degrees of freedom.
	squares, degreesOfFreedom []float64
}

// NewTrial starts a trial of a particle count.
func NewTrial(particles int) *Trial { return &Trial{particles: particles} }

// Add records the log likelihoods of repeated runs at one draw.
func (t *Trial) Add(logPrior float64, logLikelihoods []float64) {
	before := len(t.values)
	t.runs += len(logLikelihoods)
	for _, v := range logLikelihoods {
		if !math.IsInf(v, -1) {
			t.values = append(t.values, -(logPrior + v))
		}
	}
	if added := t.values[before:]; len(added) > 1 {
		t.squares = append(t.squares, stat.Variance(added, nil)*float64(len(added)-1))
		t.degreesOfFreedom = append(t.degreesOfFreedom, float64(len(added)-1))
	}
}

// Box is what a trial shows so far (Davis 2023, Fig 3).
type Box struct {
	Particles int
	Runs      int
	// Spread is that of the negative log posterior, so it mixes the posterior's
	// width with the filter's noise. Failed runs stay out of it and of Noise.
	Spread diag.Interval
	Noise  float64 // pooled standard deviation within draws
	Failed float64 // share of runs that gave -Inf
	// NoiseError is the standard error of Noise. It is 0 if that is not known.
	NoiseError float64
}

// Box summarises the runs so far. What they cannot tell yet is NaN.
func (t *Trial) Box() Box {
	variance, standardError := ratio(t.squares, t.degreesOfFreedom)
	b := Box{
		Particles: t.particles,
		Runs:      t.runs,
		Spread:    diag.IntervalOf(t.values),
		Noise:     math.Sqrt(variance),
		Failed:    float64(t.runs-len(t.values)) / float64(t.runs),
	}
	if standardError > 0 {
		b.NoiseError = standardError / (2 * b.Noise)
	}
	return b
}

// GoodEnough reports whether the count meets both limits.
func (b Box) GoodEnough() bool { return b.Noise <= NoiseLimit && b.Failed < FailureLimit }

// Recommend returns the smallest count that is good enough, or 0 if none is.
func Recommend(boxes []Box) int {
	best := 0
	for _, b := range boxes {
		if b.GoodEnough() && (best == 0 || b.Particles < best) {
			best = b.Particles
		}
	}
	return best
}

// ratio returns the ratio of two sums over draws, and its standard error. That comes from how
// the draws differ, so it allows for long tails, and for those at which the filter does worse.
func ratio(above, below []float64) (value, standardError float64) {
	var top, bottom, squares float64
	for i := range above {
		top += above[i]
		bottom += below[i]
	}
	value = top / bottom
	for i := range above {
		residual := above[i] - value*below[i]
		squares += residual * residual
	}
	n := float64(len(above))
	return value, math.Sqrt(squares*n/(n-1)) / bottom
}
