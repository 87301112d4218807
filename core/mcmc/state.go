package mcmc

import (
	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/core/smc"
)

// Phase is a stage of a run. Only the last gives posterior draws.
type Phase int

// The phases, in order.
const (
	Transient Phase = iota
	Adaptive
	Sampling
	Phases
)

func (p Phase) String() string { return [...]string{"transient", "adaptive", "sampling"}[p] }

// Outcome is how a run has ended, if it has.
type Outcome int

// The outcomes.
const (
	Unfinished Outcome = iota
	Converged
	OutOfIterations
)

// Config is what a run is asked to do.
type Config struct {
	Method        Method
	Chains        int
	Particles     int // 0 lets the sampler choose
	TargetESS     int
	MaxIterations int // per chain, all phases counted
	Key           dist.Key
	// Guided asks for the guided filter of a [GuidedTarget].
	Guided bool
	// Warm holds draws of an earlier fit of the same parameters to start from.
	Warm [][]float64
}

// DrawsPerChain returns how many evenly thinned draws each chain delivers.
func (c Config) DrawsPerChain() int { return max(1000, (2*c.TargetESS+c.Chains-1)/c.Chains) }

// State is all that a run needs to carry on, together with the chains' moves.
// Stored fits hold it as a gob, so its fields keep their names and meanings.
type State struct {
	Iteration  int // completed by every chain
	Phase      Phase
	PhaseStart [Phases]int // iterations completed before each phase that has begun
	Outcome    Outcome
	NextReview int
	HeadStart  bool // it began with an earlier fit's tuning

	Particles int // of the estimator in use; 0 for the exact likelihood or the surrogate
	// Guide steers the guided filter. Like Tuning, it is frozen in the sampling phase.
	Guide *smc.Guide
	// Evaluations counts the likelihoods that each phase needed, over all chains.
	// FilterRuns counts those among them that used particles.
	Evaluations [Phases]int
	FilterRuns  int

	Chains  []Chain
	Tuning  Tuning
	Pilots  []smc.Box // the trials that chose the particle count
	Reviews []Review
	// Latest describes each parameter as of the last review.
	Latest   []diag.Summary
	Failures map[string]int // how often each cause made a likelihood zero
	// LongestStall is the most iterations without a move that an [Event] has told of.
	LongestStall int
}

// Chain is the present state of one chain.
type Chain struct {
	At Point
	// Accepted counts the proposals accepted in each phase, and Rejections those
	// rejected since the last acceptance.
	Accepted   [Phases]int
	Rejections int

	Walk  Walk     // the paper sampler's adaptation
	Kinds KindLogs // how the fitted sampler's direct moves did since the last review
	// Screened is how its screened moves did, and Residuals what they showed of the surrogate.
	Screened  KindLog
	Residuals []Residual
}

// Point is a state of a chain. The slices are never written to once it is made.
type Point struct {
	Theta         []float64
	LogPrior      float64
	LogLikelihood float64
	Path          []byte

	Scores      []float64 // the fitted sampler's coordinates
	LogJacobian float64   // of the map from Scores to Theta
}

// Move says that a chain is at a point from an iteration on. Iteration 0 is the start.
type Move struct {
	Iteration     int
	Theta         []float64
	LogPrior      float64
	LogLikelihood float64
	Path          []byte // kept in the sampling phase only
}

// LogPosterior returns the log of prior times likelihood.
func (m Move) LogPosterior() float64 { return m.LogPrior + m.LogLikelihood }

// Review is the worst of the diagnostics at one moment. What is undefined is NaN.
type Review struct {
	Iteration int
	Phase     Phase
	Rhat, ESS float64
	// Progress is the share of the stopping rule's ESS that has been reached, and
	// Slowest the parameter that is furthest from passing the rule.
	Progress float64
	Slowest  int
}
