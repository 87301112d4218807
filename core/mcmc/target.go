package mcmc

import (
	"math"

	"ghatfit/core/dist"
	"ghatfit/core/smc"
)

// Target is a posterior to sample.
type Target interface {
	Prior() *Prior
	// Noisy reports whether the likelihood is estimated with particles.
	Noisy() bool
	// NewEvaluator returns an evaluator for the use of one goroutine.
	NewEvaluator() Evaluator
}

// GuidedTarget is a noisy target that also has a guided filter, which [Config.Guided] asks for.
type GuidedTarget interface {
	Target
	// LearnGuide improves on a guide, which may be nil, by a run at each of thetas.
	LearnGuide(guide *smc.Guide, thetas [][]float64, particles int, key dist.Key, threads int) *smc.Guide
	// NewGuidedEvaluator is NewEvaluator for the guided filter.
	NewGuidedEvaluator(guide *smc.Guide) Evaluator
}

// SurrogateTarget is a target with a rough likelihood that is far cheaper than its own.
// For any other, the fitted sampler makes do with an evaluation with 0 particles.
type SurrogateTarget interface {
	Target
	// Surrogate returns the rough log likelihood. It must depend on theta alone, and be safe for concurrent use.
	Surrogate(theta []float64) float64
}

// Evaluator computes a target's likelihood.
type Evaluator interface {
	// Evaluate estimates the log likelihood at theta. With 0 particles it gives the
	// exact one or, for a noisy target, a cheap surrogate. It may return -Inf as
	// soon as the result is certain not to exceed floor.
	Evaluate(theta []float64, particles int, key dist.Key, floor float64) Estimate
}

// Estimate is the result of one evaluation.
type Estimate struct {
	LogLikelihood float64
	// Path is whatever the target wants kept with a draw from this very evaluation.
	Path []byte
	// Failure says what made the likelihood zero, if the target knows.
	Failure string
}

// Parameter is one coordinate of a target.
type Parameter struct {
	Name  string
	Prior dist.Prior
	// Whole marks a count: the target uses, and the draws show, its whole part.
	Whole bool
}

// Prior is the product of the parameters' priors, cut by an optional bound.
type Prior struct {
	Parameters []Parameter
	// Floor, if not nil, gives the least value of parameter Floored from the others.
	Floor   func(theta []float64) float64
	Floored int
}

// LogDensity returns the log of the product of the priors, or -Inf below the floor.
func (p *Prior) LogDensity(theta []float64) float64 {
	if p.Floor != nil && theta[p.Floored] < p.Floor(theta) {
		return math.Inf(-1)
	}
	sum := 0.0
	for i := range p.Parameters {
		sum += p.Parameters[i].Prior.LogDensity(theta[i])
	}
	return sum
}

// Draw samples the prior by rejection. It returns false if the floor leaves too
// little of it to hit.
func (p *Prior) Draw(rng *dist.Rand) ([]float64, bool) {
	theta := make([]float64, len(p.Parameters))
	for range 2000 {
		for i := range theta {
			theta[i] = p.Parameters[i].Prior.Quantile(rng.Uniform())
		}
		if p.LogDensity(theta) > math.Inf(-1) {
			return theta, true
		}
	}
	return nil, false
}
