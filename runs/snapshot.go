package runs

import (
	"errors"
	"io/fs"
	"math"
	"slices"
	"time"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/posterior"
	"ghatfit/core/smc"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Snapshot is all that a monitor shows of a fit. Its size is bounded however long
// the fit runs, and it never changes once published.
type Snapshot struct {
	Status     state.Status
	Config     mcmc.Config
	Phase      mcmc.Phase
	PhaseStart [mcmc.Phases]int

	Parameters []ParameterView
	Traces     [mcmc.Phases]Trace
	Latest     Trace
	Scrolling  Window // empty unless the fit runs too fast to follow in Latest
	Reviews    []mcmc.Review
	Pilots     []smc.Box
	Acceptance []float64 // by chain, in this phase
	Rate       float64   // likelihoods per second

	// Sample holds evenly spaced states, by parameter and then chain, Thin iterations apart.
	Sample [][][]float64
	Thin   int
	Years  []posterior.YearFit // from the sampling phase on

	// The next two are stored under these names, so they keep them.
	Deaths  map[string]int // filter runs that lost every particle, by cause
	Watched int            // filter runs that they are out of
}

// ParameterView is one fitted parameter as of the last review.
type ParameterView struct {
	Name, Prior string
	diag.Summary
	Passes bool
}

// Provisional reports whether the numbers may still change.
func (s *Snapshot) Provisional() bool { return s.Status.State != state.Converged }

// Slowest returns the parameter that is furthest from passing the stopping rule, or "".
func (s *Snapshot) Slowest() string {
	if len(s.Reviews) == 0 {
		return ""
	}
	return s.Parameters[s.Reviews[len(s.Reviews)-1].Slowest].Name
}

// Deadliest returns what most often kills every particle, and in what share of runs.
func (s *Snapshot) Deadliest() (cause string, share float64) {
	cause, times := mcmc.Commonest(s.Deaths)
	return cause, float64(times) / float64(s.Watched)
}

// FailedIn returns the share of the filter's runs that lost every particle on a year's cases.
func (s *Snapshot) FailedIn(year int) (share float64) {
	failed := 0
	for _, source := range []hat.Source{hat.Active, hat.Passive} {
		failed += s.Deaths[hat.Failure{Year: year, Source: source}.String()] // as checkpoints store it
	}
	return float64(failed) / float64(max(s.Watched, 1))
}

// ReadSnapshot returns the last snapshot that a fit stored, or nil if it has none yet.
func ReadSnapshot(path string) (*Snapshot, error) {
	dir, err := store.OpenDir(path)
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	snapshot, err := store.ReadSealed[Snapshot](dir, store.ViewFile)
	if err == nil {
		snapshot.addMiddles(dir)
		return &snapshot, nil
	}
	// The view is only a cache: the checkpoint and the chains hold all that it does.
	if errors.Is(err, fs.ErrNotExist) && !dir.Has(store.CheckpointFile) {
		return nil, nil
	}
	f, err := loadFit(dir, state.Limits{})
	if err != nil {
		return nil, err
	}
	return f.snapshot(state.StatusOf(path).State, true), nil
}

// addMiddles renews the traces of a view that was stored without their middles. If the chains cannot
// be read, or are not where the view is, it leaves the ranges, which can be drawn by themselves.
func (s *Snapshot) addMiddles(dir *store.Dir) {
	if len(s.Latest.Middles) == len(s.Latest.Lo) || s.Status.State == state.Running {
		return
	}
	run, err := state.ReadRun(dir)
	if err != nil {
		return
	}
	loaded, err := run.Load(dir, state.Limits{})
	if err == nil && loaded.Checkpoint != nil && loaded.Checkpoint.State.Iteration == s.Latest.Last {
		s.Traces, s.Latest = TraceChains(&loaded.Checkpoint.State, loaded.Moves)
	}
}

// snapshot describes the fit as it stands. The costly parts are renewed only every
// few seconds, unless it is the last.
func (f *fit) snapshot(now state.State, last bool) *Snapshot {
	st := f.sampler.State()
	prior := f.run.Posterior.Prior()
	s := &Snapshot{
		Config: f.config, Phase: st.Phase, PhaseStart: st.PhaseStart, Reviews: slices.Clone(st.Reviews),
		Pilots: st.Pilots, Rate: f.rate,
	}
	s.Config.Warm = nil
	s.Deaths, s.Watched = f.target.failureCounts()
	s.Traces, s.Latest = f.tracer.traces(st, f.sampler.Moves)
	if now == state.Running && !last {
		s.Scrolling = f.tracer.scrolling(st.Iteration, f.sampler.Moves)
	}
	for i, p := range prior.Parameters {
		view := ParameterView{Name: p.Name, Prior: p.Prior.String(), Summary: diag.Summarise(nil)}
		if st.Latest != nil {
			view.Summary = st.Latest[i]
			view.Passes = f.config.Passes(st.Latest[i])
		}
		s.Parameters = append(s.Parameters, view)
	}
	iterations := st.Iteration - st.PhaseStart[st.Phase]
	proposals := float64(iterations * f.config.ProposalsPerIteration(st.Phase, len(prior.Parameters)))
	for _, chain := range st.Chains {
		s.Acceptance = append(s.Acceptance, float64(chain.Accepted[st.Phase])/proposals)
	}
	before := f.published
	if before != nil && !last && time.Since(f.sampled) < 2*time.Second && before.Phase == st.Phase {
		s.Sample, s.Thin, s.Years = before.Sample, before.Thin, before.Years
	} else {
		f.sample(s, last)
	}
	s.Status = f.status(now)
	s.Status.Advice = advise(s, st, prior)
	f.published = s
	return s
}

func (f *fit) sample(s *Snapshot, last bool) {
	st := f.sampler.State()
	target := f.run.Posterior
	f.sampled = time.Now()
	each := min(1000, 4000/f.config.Chains)
	states := f.sampler.Recent(each)
	if len(states) == 0 || len(states[0]) == 0 {
		return
	}
	for i := range s.Parameters {
		chains := target.Prior().Column(states, i)
		for _, chain := range chains {
			for n, x := range chain {
				chain[n] = float64(float32(x)) // enough for a picture, and half the size on disk
			}
		}
		s.Sample = append(s.Sample, chains)
	}
	s.Thin = max((st.Iteration-st.PhaseStart[st.Phase])/each, 1)
	if st.Phase != mcmc.Sampling {
		s.Thin = max(s.Thin/2, 1)
		return
	}
	draws := slices.Concat(f.sampler.Draws()...)
	if !last {
		draws = evenly(draws, 200)
	}
	if len(draws) > 0 {
		// Paths in memory always decode.
		s.Years, _ = target.Predict(evenly(draws, 4000), f.run.Key().Named("predict"))
	}
}

func (f *fit) status(now state.State) state.Status {
	st := f.sampler.State()
	status := state.NewStatus(f.run.Path, f.run.Manifest)
	status.State = now
	status.Phase = st.Phase.String()
	status.Iterations = st.Iteration
	status.FilterRuns, status.SamplingRuns = st.FilterRuns, st.Evaluations[mcmc.Sampling]
	status.Seconds = math.Round(100*f.seconds) / 100
	status.TargetESS, status.MaxIterations = f.config.TargetESS, f.config.MaxIterations
	if particles := max(st.Particles, f.config.Particles); particles > 0 && f.run.Posterior.Noisy() {
		if st.Particles > 0 {
			particles = st.Particles
		}
		status.Particles = &particles
	}
	if now == state.NotConverged {
		status.Reason = "reached the limit of " + text.Count(f.config.MaxIterations, "iteration")
	}
	if len(st.Reviews) == 0 {
		return status
	}
	review := st.Reviews[len(st.Reviews)-1]
	status.Rhat, status.ESS = text.Number(review.Rhat), text.Number(review.ESS)
	switch begun := st.PhaseStart[mcmc.Sampling]; {
	case now == state.Converged:
		status.Progress = 1
	case review.Phase == mcmc.Sampling && review.Progress > 0:
		// ESS grows in step with the iterations, and a fit can end only at a review.
		every := float64(f.config.DrawsPerChain())
		needed := every * math.Ceil(float64(review.Iteration-begun)/review.Progress/every)
		needed = min(max(needed, float64(st.NextReview-begun)), float64(f.config.MaxIterations-begun))
		done := float64(st.Iteration - begun)
		status.Progress = min(done/needed, review.Progress+0.1, 0.99)
	}
	return status
}
