package runs

import (
	"cmp"
	"math"

	"ghatfit/core/mcmc"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// forecast works out how long a running fit has left. It reads no clock: it is told what each slice took.
// Work is in seconds on one thread, so that it still holds when the fit's share of the threads changes.
type forecast struct {
	outline
	effort state.Effort

	searching, surrogates float64 // the transient's work, and its evaluations of the surrogate
	particles             int
	stepping, proposals   float64 // recent work on the chains with those particles, and what it gave
	least                 float64 // work left, when effort.Left is not known
}

// outline is what a forecast knows of a fit before it runs.
type outline struct {
	config                  mcmc.Config
	problem                 mcmc.Problem
	size, sizePerEvaluation float64
}

func (f *fit) outline() outline {
	rows := f.run.Posterior.Area().Rows
	return outline{
		config: f.config,
		problem: mcmc.Problem{
			Parameters: len(f.run.Posterior.Prior().Parameters), ESSPerProposal: usualESSPerProposal(rows),
		},
		size: sizeOf(rows, f.run.Settings, f.config.TargetESS), sizePerEvaluation: sizePerEvaluation(rows),
	}
}

// newForecast carries on from the status that was stored with a fit, if any.
func newForecast(o outline, before state.Status) *forecast {
	e := state.Effort{Size: o.size, Spent: cmp.Or(before.Effort.Spent, before.Seconds)}
	if before.Effort.Size == o.size && !before.State.Finished() {
		e.Done = before.Effort.Done
	}
	return &forecast{outline: o, effort: e}
}

// stint is one slice of a fit's work.
type stint struct {
	seconds, tuning        float64 // in all, and the part that went on activities
	threads                int
	iterations, surrogates int
}

// update takes in a slice that has left the sampler in some state.
func (f *forecast) update(s stint, st *mcmc.State) {
	e := &f.effort
	e.Speed = speedUp(float64(s.threads), f.config.Chains)
	// No activity takes long beside the rest of a fit, unless it was suspended.
	const longestActivity = 60
	work := min(s.tuning*e.Speed, longestActivity+e.Spent+e.Left) + f.measure(s, st)
	e.Spent += work
	if st.Phase == mcmc.Transient {
		f.measureMachine(s, work)
	}
	likely := f.likelyWork(st)
	if e.Left == 0 || likely == 0 {
		e.Left = likely
	} else {
		// It counts down, and leans towards the latest forecast: the sooner, the nearer the end is.
		const lag, leastLag = 0.1, 0.3
		counted := max(e.Left-work, min(likely, e.Left)/2)
		weight := 1 - math.Exp(-work/(leastLag*e.Speed+lag*min(counted, likely)))
		e.Left = counted * math.Pow(likely/counted, weight)
	}
	if e.Left > 0 {
		const mostDone = 0.99
		e.Done = max(e.Done, min(e.Spent/(e.Spent+e.Left), mostDone))
	} else if f.least > 0 {
		const mostDoneUntold = 0.1 // with only a lower bound, most of the work is likely to lie ahead
		e.Done = max(e.Done, mostDoneUntold*e.Spent/(e.Spent+f.least))
	}
}

// measure keeps the cost of a proposal up to date, and returns the slice's work on the chains.
func (f *forecast) measure(s stint, st *mcmc.State) (work float64) {
	const (
		// A slice that takes so many times too long was suspended, or its machine slept.
		stalled = 10
		// The cost is averaged over this share of the work that is left, and some seconds more.
		memory, leastMemory = 0.25, 2
	)
	work = (s.seconds - s.tuning) * f.effort.Speed
	proposals := float64(s.iterations * f.config.ProposalsPerIteration(st.Phase, f.problem.Parameters))
	switch {
	case st.Particles != f.particles && f.particles > 0 && st.Particles > 0:
		f.stepping *= float64(st.Particles) / float64(f.particles)
	case st.Particles != f.particles, st.Iteration == st.PhaseStart[mcmc.Adaptive]:
		f.stepping, f.proposals = 0, 0 // they were of another likelihood
	case proposals > 0:
		if f.proposals > 0 {
			work = min(work, leastMemory+stalled*proposals*f.stepping/f.proposals)
		}
		kept := math.Exp(-work / (leastMemory + memory*f.effort.Left))
		f.stepping, f.proposals = kept*f.stepping+work, kept*f.proposals+proposals
	}
	f.particles = st.Particles
	return work
}

// measureMachine sets the usual work by how fast the transient's search goes.
func (f *forecast) measureMachine(s stint, work float64) {
	const enough = 3000 // evaluations to outweigh the setting up
	// The search has two teams, and so uses two threads at most.
	f.searching += work / f.effort.Speed * speedUp(float64(min(s.threads, 2)), 2)
	f.surrogates += float64(s.surrogates)
	if f.surrogates >= enough {
		f.effort.Usual = f.size / f.sizePerEvaluation * f.searching / f.surrogates
	}
}

// likelyWork returns the work left, or 0 if only the least of it is known.
func (f *forecast) likelyWork(st *mcmc.State) float64 {
	const (
		fewestTelling = 10 // proposals, since those that are rejected early cost far less
		// leastShare of the usual work lies ahead for as long as the chains are on the surrogate.
		leastShare = 0.7
		// tuningCost is that of one adaptive round's review, in evaluations of the surrogate.
		tuningCost = 25_000
	)
	ahead := f.config.Remaining(st, f.problem)
	usual := f.effort.Usual
	searching := st.Phase == mcmc.Transient && ahead.Likely > 0
	if searching || f.proposals < fewestTelling {
		if usual == 0 || ahead.Likely == 0 {
			return 0
		}
		return max(usual-f.effort.Spent, leastShare*usual)
	}
	cost := f.stepping / f.proposals
	f.least = cost * ahead.Fewest
	if ahead.Likely == 0 {
		return 0
	}
	work := cost * ahead.Likely
	if st.Phase == mcmc.Adaptive {
		work += tuningCost * f.sizePerEvaluation * usual / f.size
	}
	return work
}

// describe adds the forecast to a status.
func (f *forecast) describe(s state.Status, others company) state.Status {
	e := f.effort
	s.ForgetRunning()
	switch {
	case s.State.Finished():
		e.Left, e.Done = 0, 1
	case s.State != state.Running:
	case e.Left > 0:
		s.SecondsLeft = text.Number(max(math.Round(others.secondsLeft(e, f.config.Chains)), 1))
	case f.least > 0:
		least := e
		least.Left = f.least
		s.SecondsAtLeast = math.Floor(others.secondsLeft(least, f.config.Chains))
	}
	for _, x := range []*float64{&e.Usual, &e.Spent, &e.Left, &e.Speed, &e.Done} {
		*x = math.Round(1000**x) / 1000
	}
	s.Effort = e
	return s
}
