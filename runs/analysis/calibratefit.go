package analysis

import (
	"math"
	"time"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/posterior"
	"ghatfit/runs/budget"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// FitStage says how much a fit has to offer a calibration. Each stage makes one from the stage before out of date.
type FitStage int

// The stages, in order.
const (
	NoStates FitStage = iota // the chains are not yet near the posterior
	HasStates
	HasPace // the sampling phase has shown how many proposals an effective draw takes
	HasEnded
)

// leastESS is what it takes for the ESS to say something of a fit's pace.
const leastESS = 100

// StageOf returns the stage of a fit, from its phase and reviews.
func StageOf(phase mcmc.Phase, reviews []mcmc.Review, ended bool) FitStage {
	switch {
	case phase == mcmc.Transient:
		return NoStates
	case ended:
		return HasEnded
	case showsPace(reviews):
		return HasPace
	}
	return HasStates
}

func showsPace(reviews []mcmc.Review) bool {
	last := len(reviews) - 1
	return last >= 0 && reviews[last].Phase == mcmc.Sampling && reviews[last].ESS >= leastESS
}

// CalibratedFit is what a calibration knows of its fit. It is stored with the calibration.
type CalibratedFit struct {
	Stage     FitStage
	Filter    hat.FilterKind
	Particles int  // in use; 0 in a deterministic fit
	Auto      bool // the sampler chose that count

	// ProposalSeconds is the processor time that a proposal takes, apart from its run of the filter.
	ProposalSeconds float64
	// ProposalsPerDraw is how many the fit has needed for each effective draw of its slowest
	// parameter, and Slowdown the factor in that which is due to its filter. Either is 0 if not known.
	ProposalsPerDraw, Slowdown float64
}

func (f *CalibratedFit) stage() FitStage {
	if f == nil {
		return NoStates
	}
	return f.Stage
}

// Stage returns how far the fit had got, or NoStates if the calibration does not say.
func (c *Calibration) Stage() FitStage { return c.Fit.stage() }

// readCalibratedFit reads a fit's checkpoint.
func readCalibratedFit(r *state.Run) (*CalibratedFit, *proposer, error) {
	dir, err := store.OpenDir(r.Path)
	if err != nil {
		return nil, nil, err
	}
	defer dir.Close()
	saved, err := store.ReadSealed[store.Checkpoint](dir, store.CheckpointFile)
	if err != nil {
		return nil, nil, err
	}
	st := saved.State
	fit := &CalibratedFit{
		Stage:  StageOf(st.Phase, st.Reviews, st.Outcome != mcmc.Unfinished),
		Filter: r.Settings.FitFilter(), Particles: st.Particles, Auto: r.Settings.Particles == 0,
	}
	if showsPace(st.Reviews) {
		last := st.Reviews[len(st.Reviews)-1]
		fit.ProposalsPerDraw = float64((last.Iteration-st.PhaseStart[mcmc.Sampling])*len(st.Chains)) / last.ESS
	}
	for _, pilot := range st.Pilots {
		if pilot.Particles == st.Particles {
			fit.Slowdown = pilot.Slowdown()
		}
	}
	return fit, newProposer(r, st), nil
}

// proposer is a copy of a fit's sampler that has no filter to wait for, so that all else that it does can be timed.
type proposer struct {
	sampler *mcmc.Sampler
	each    int // proposals in an iteration of all chains
}

func newProposer(r *state.Run, st mcmc.State) *proposer {
	config := mcmc.Config{
		Method: r.Settings.Sampler, Chains: len(st.Chains), TargetESS: r.Settings.ESS,
		MaxIterations: math.MaxInt, Key: r.Key(),
	}
	st.Outcome, st.NextReview = mcmc.Unfinished, math.MaxInt
	return &proposer{
		sampler: mcmc.Restore(rejecting{r.Posterior}, config, st, make([][]mcmc.Move, config.Chains)),
		each:    config.Chains * config.ProposalsPerIteration(st.Phase, len(r.Posterior.Prior().Parameters)),
	}
}

// time makes a few proposals, and returns the processor time that each took.
func (p *proposer) time() time.Duration {
	const few = 4
	st := p.sampler.State()
	before := st.Iteration
	took := budget.ProcessorTime(func() {
		_ = p.sampler.Advance(few, 1) // only a review can fail, and none is due
	})
	return took / time.Duration(max((st.Iteration-before)*p.each, 1))
}

// rejecting is a posterior with its own surrogate, and a likelihood that is zero at no cost.
type rejecting struct{ *posterior.Posterior }

func (r rejecting) NewEvaluator() mcmc.Evaluator { return r }

func (rejecting) Evaluate([]float64, int, dist.Key, float64) mcmc.Estimate {
	return mcmc.Estimate{LogLikelihood: math.Inf(-1)}
}
