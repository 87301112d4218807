package runs

import (
	"errors"
	"maps"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"ghatfit/core/dist"
	"ghatfit/core/mcmc"
	"ghatfit/core/posterior"
	"ghatfit/core/smc"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// fit is a run held in memory, by the one goroutine that works on it.
type fit struct {
	run     *state.Run
	dir     *store.Dir
	config  mcmc.Config
	target  *countingTarget
	sampler *mcmc.Sampler
	saved   *store.Checkpoint // as loaded, or nil
	seconds float64
	rate    float64 // likelihoods per second

	// These are set while a job runs the fit.
	log      *logbook
	forecast *forecast
	slice    sliceStart

	tracer    tracer
	published *Snapshot
	sampled   time.Time
}

func loadFit(dir *store.Dir, limits state.Limits) (*fit, error) {
	run, err := state.ReadRun(dir)
	if err != nil {
		return nil, err
	}
	loaded, err := run.Load(dir, limits)
	if err != nil {
		return nil, err
	}
	f := &fit{
		run: run, dir: dir, config: loaded.Config, saved: loaded.Checkpoint,
		target: &countingTarget{Posterior: run.Posterior, failures: map[string]int{}},
		tracer: tracer{chains: loaded.Config.Chains, series: 1 + len(run.Posterior.Prior().Parameters)},
	}
	var st mcmc.State
	if saved := loaded.Checkpoint; saved != nil {
		st = saved.State
		f.seconds = saved.Seconds
		f.target.counted = saved.Watched
		maps.Copy(f.target.failures, saved.Deaths)
	} else if st, err = dir.ReadHeadStart(run.Manifest); err != nil {
		return nil, err
	}
	f.sampler = mcmc.Restore(f.target, loaded.Config, st, loaded.Moves)
	return f, nil
}

// save stores a checkpoint. The log goes first, so that it never lacks what led to one.
func (f *fit) save(journal *store.Journal) error {
	if err := f.log.store(store.Durable); err != nil {
		return err
	}
	c := store.Checkpoint{
		State: *f.sampler.State(), TargetESS: f.config.TargetESS, MaxIterations: f.config.MaxIterations,
		Seconds: f.seconds,
	}
	c.Deaths, c.Watched = f.target.failureCounts()
	return journal.Save(c, f.sampler.Moves)
}

// deliver stores the final draws with their trajectories.
func (f *fit) deliver() error {
	draws := f.sampler.Draws()
	for _, chain := range draws {
		for i := range chain {
			chain[i] = f.run.Posterior.WithPath(chain[i])
		}
	}
	return f.dir.Write(store.DrawsFile, store.EncodeDraws(draws), store.Durable)
}

// errAbandoned unwinds a sampler that was told to stop and did not reach the end of its step in time.
var errAbandoned = errors.New("abandoned")

// countingTarget counts the failures of the filter by cause, and can make the sampler give up.
type countingTarget struct {
	*posterior.Posterior
	abandon    atomic.Bool
	surrogates atomic.Int64 // evaluations of the surrogate, which show how fast the machine is

	lock     sync.Mutex
	failures map[string]int
	counted  int
}

func (t *countingTarget) failureCounts() (map[string]int, int) {
	t.lock.Lock()
	defer t.lock.Unlock()
	return maps.Clone(t.failures), t.counted
}

func (t *countingTarget) NewEvaluator() mcmc.Evaluator {
	return countingEvaluator{t, t.Posterior.NewEvaluator()}
}

func (t *countingTarget) NewGuidedEvaluator(guide *smc.Guide) mcmc.Evaluator {
	return countingEvaluator{t, t.Posterior.NewGuidedEvaluator(guide)}
}

func (t *countingTarget) LearnGuide(
	guide *smc.Guide, thetas [][]float64, particles int, key dist.Key, threads int,
) *smc.Guide {
	t.giveUpIfTold()
	return t.Posterior.LearnGuide(guide, thetas, particles, key, threads)
}

func (t *countingTarget) Surrogate(theta []float64) float64 {
	t.giveUpIfTold()
	t.surrogates.Add(1)
	return t.Posterior.Surrogate(theta)
}

func (t *countingTarget) giveUpIfTold() {
	if t.abandon.Load() {
		panic(errAbandoned)
	}
}

type countingEvaluator struct {
	target *countingTarget
	inner  mcmc.Evaluator
}

func (e countingEvaluator) Evaluate(theta []float64, particles int, key dist.Key, floor float64) mcmc.Estimate {
	t := e.target
	t.giveUpIfTold()
	estimate := e.inner.Evaluate(theta, particles, key, floor)
	// A run that stopped early might have failures later, so it says nothing.
	if particles > 0 && (estimate.Failure != "" || !math.IsInf(estimate.LogLikelihood, -1)) {
		t.lock.Lock()
		defer t.lock.Unlock()
		t.counted++
		if estimate.Failure != "" {
			t.failures[estimate.Failure]++
		}
	}
	return estimate
}
