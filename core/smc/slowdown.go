package smc

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Slowdown returns about how many times as many proposals a chain needs for each effective
// draw with this filter as with the exact likelihood. It is NaN if the noise is not known.
func (b Box) Slowdown() float64 { return meanStay(b.Noise) / (1 - b.Failed) }

// meanStay returns how many proposals a chain expects to wait for its next move, from where
// it is at a random moment, if normal noise of this size alone decides what is accepted.
//
// A chain holds an estimate whose error is σ²/2 + σw, for a standard normal w. It
// then accepts with chance Φ(−w−σ) + exp(−σw − σ²/2)·Φ(w), and waits for the inverse of that.
func meanStay(noise float64) float64 {
	// The integrand is smooth and dies away at both ends, so wide steps lose nothing.
	const step, reach, hopeless = 0.5, 7, 10
	if noise > hopeless {
		return math.Inf(1)
	}
	if math.IsNaN(noise) {
		return noise
	}
	normal, stay := distuv.UnitNormal, 0.0
	for w := -float64(reach); w < reach+noise; w += step {
		accepts := normal.CDF(-w-noise) + math.Exp(-noise*w-noise*noise/2)*normal.CDF(w)
		stay += step * normal.Prob(w) / accepts
	}
	return stay
}
