package mcmc

import (
	"ghatfit/core/diag"
	"ghatfit/core/dist"
)

// Method names a sampler.
type Method string

// The samplers.
const (
	Paper  Method = "paper"
	Fitted Method = "fitted"
)

// rules is the one place that tells the samplers apart.
func (m Method) rules() *rules {
	if m == Paper {
		return &paperRules
	}
	return &fittedRules
}

// rules is what can be said of a sampler without running it.
type rules struct {
	newMethod func(*Sampler) method
	particles int  // by default; 0 lets it choose
	guided    bool // by default
	sweeps    bool // an iteration of its transient updates each parameter in turn

	// The stopping rule.
	rhat         func(diag.Summary) float64 // the R-hat that it judges by
	warmUpRhat   float64
	finalRhat    func(targetESS int) float64
	tailESSShare float64 // of the target ESS; 0 for no rule
	patience     int     // see Config.Patience, in multiples of the draws per chain

	// remainingWarmUp forecasts a run that has not begun sampling. Its Likely takes in the sampling too.
	remainingWarmUp func(c Config, st *State, p Problem) Remaining
	predictable     bool // its efficiency is mostly near that of its [Problem]
}

// method is a sampler at work. Each keeps its own part of a [State], which is saved
// with the rest, and reads no other's: fitted has Tuning, and paper each chain's Walk.
type method interface {
	// begin places the chains and sets the first review.
	begin() error
	// review adapts, changes phase or ends the run, and sets the next review.
	review() error
	// evaluate gives the likelihood that the chains are following now.
	evaluate(w *worker, theta []float64, particles int, key dist.Key, floor float64) Estimate
	proposer
}

// DefaultParticles returns the sampler's own particle count, or 0 if it chooses one.
func (m Method) DefaultParticles() int { return m.rules().particles }

// Guided reports whether the sampler's own filter is the guided one.
func (m Method) Guided() bool { return m.rules().guided }

// ProposalsPerIteration returns how many proposals an iteration makes in a phase.
func (c Config) ProposalsPerIteration(phase Phase, parameters int) int {
	if phase == Transient && c.Method.rules().sweeps {
		return parameters
	}
	return 1
}

// Patience returns how many iterations of the sampling phase may pass before chains that disagree are a worry.
func (c Config) Patience() int { return c.Method.rules().patience * c.DrawsPerChain() }

// RhatLimit returns the greatest R-hat that passes at the end of a phase.
func (c Config) RhatLimit(phase Phase) float64 {
	if phase == Sampling {
		return c.Method.rules().finalRhat(c.TargetESS)
	}
	return c.Method.rules().warmUpRhat
}

// JudgedRhat returns the R-hat that the method stops on.
func (c Config) JudgedRhat(s diag.Summary) float64 { return c.Method.rules().rhat(s) }
