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
	"ghatfit/runs/store"
)

// Limits raise those that a fit has. A lower value, such as 0, changes nothing.
type Limits struct {
	ESS           int `json:"ess,omitempty"`
	MaxIterations int `json:"max_iterations,omitempty"`
}

// Reopen reports whether the limits give a fit in this status more to do.
func (l Limits) Reopen(s Status) bool {
	switch s.State {
	case Converged:
		return l.ESS > s.TargetESS
	case NotConverged:
		return l.MaxIterations > s.MaxIterations
	}
	return s.State != Skipped
}

// fit is a run held in memory, by the one goroutine that works on it.
type fit struct {
	run     *Run
	dir     *store.Dir
	config  mcmc.Config
	target  *watchedTarget
	sampler *mcmc.Sampler
	saved   *store.Checkpoint // as loaded, or nil
	seconds float64
	rate    float64 // likelihoods per second

	tracer    tracer
	published *Snapshot
	sampled   time.Time
}

func loadFit(dir *store.Dir, limits Limits) (*fit, error) {
	run, err := openRun(dir)
	if err != nil {
		return nil, err
	}
	config, saved, moves, err := run.load(dir, limits)
	if err != nil {
		return nil, err
	}
	f := &fit{
		run: run, dir: dir, config: config, saved: saved,
		target: &watchedTarget{Posterior: run.Posterior, died: map[string]int{}},
		tracer: tracer{chains: config.Chains, series: 1 + run.parameters()},
	}
	var state mcmc.State
	if saved != nil {
		state, f.seconds, f.target.watched = saved.State, saved.Seconds, saved.Watched
		maps.Copy(f.target.died, saved.Deaths)
	}
	f.sampler = mcmc.Restore(f.target, config, state, moves)
	return f, nil
}

func (f *fit) save(journal *store.Journal) error {
	c := store.Checkpoint{State: *f.sampler.State(), TargetESS: f.config.TargetESS, MaxIterations: f.config.MaxIterations, Seconds: f.seconds}
	c.Deaths, c.Watched = f.target.deaths()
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

// watchedTarget counts where particles die, and can make the sampler give up.
type watchedTarget struct {
	*posterior.Posterior
	abandon atomic.Bool

	lock    sync.Mutex
	died    map[string]int
	watched int
}

func (t *watchedTarget) deaths() (map[string]int, int) {
	t.lock.Lock()
	defer t.lock.Unlock()
	return maps.Clone(t.died), t.watched
}

func (t *watchedTarget) NewEvaluator() mcmc.Evaluator {
	return watchedEvaluator{t, t.Posterior.NewEvaluator()}
}

func (t *watchedTarget) NewGuidedEvaluator(guide *smc.Guide) mcmc.Evaluator {
	return watchedEvaluator{t, t.Posterior.NewGuidedEvaluator(guide)}
}

func (t *watchedTarget) LearnGuide(guide *smc.Guide, thetas [][]float64, particles int, key dist.Key, threads int) *smc.Guide {
	t.giveUpIfTold()
	return t.Posterior.LearnGuide(guide, thetas, particles, key, threads)
}

func (t *watchedTarget) Surrogate(theta []float64) float64 {
	t.giveUpIfTold()
	return t.Posterior.Surrogate(theta)
}

func (t *watchedTarget) giveUpIfTold() {
	if t.abandon.Load() {
		panic(errAbandoned)
	}
}

type watchedEvaluator struct {
	target *watchedTarget
	inner  mcmc.Evaluator
}

func (e watchedEvaluator) Evaluate(theta []float64, particles int, key dist.Key, floor float64) mcmc.Estimate {
	t := e.target
	t.giveUpIfTold()
	estimate := e.inner.Evaluate(theta, particles, key, floor)
	// A run that stopped early might have died later, so it says nothing.
	if particles > 0 && (estimate.Failure != "" || !math.IsInf(estimate.LogLikelihood, -1)) {
		t.lock.Lock()
		defer t.lock.Unlock()
		if t.watched++; estimate.Failure != "" {
			t.died[estimate.Failure]++
		}
	}
	return estimate
}
