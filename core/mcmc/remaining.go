package mcmc

import "math"

// Remaining is how many more proposals each chain of a run will make.
type Remaining struct {
	Fewest float64 // by the method's schedule
	Likely float64 // or 0 if that cannot be told yet
}

// Remaining forecasts the rest of a run of so many parameters.
func (c Config) Remaining(st *State, parameters int) Remaining {
	rules := c.Method.rules()
	var r Remaining
	if st.Phase == Sampling {
		r = c.remainingSampling(st)
	} else {
		r = rules.remainingWarmUp(c, st, parameters)
		r.Fewest += float64(c.DrawsPerChain())
	}
	most := float64((c.MaxIterations - st.Iteration) * c.ProposalsPerIteration(st.Phase, parameters))
	return Remaining{Fewest: min(r.Fewest, most), Likely: min(r.Likely, most)}
}

// iterationsToPass returns how long sampling lasts if each proposal adds so much to the least ESS.
// It can end only at a review, which on average is half an interval later.
func (c Config) iterationsToPass(essPerProposal float64) float64 {
	every := float64(c.DrawsPerChain())
	return max(float64(c.TargetESS)/essPerProposal/float64(c.Chains)+every/2, every)
}

func (c Config) remainingSampling(st *State) Remaining {
	const (
		// An ESS below this is about what chains that do not mix at all would show.
		leastTelling = 20
		// The usual efficiency counts for as much as so many proposals.
		usualWorth = 600
	)
	every, done := c.DrawsPerChain(), st.Iteration-st.PhaseStart[Sampling]
	r := Remaining{Fewest: float64(every - done%every)}
	efficiency := c.Method.rules().essPerProposal
	if n := len(st.Reviews); n > 0 && st.Reviews[n-1].Phase == Sampling {
		review := st.Reviews[n-1]
		ess := review.Progress * float64(c.TargetESS)
		proposals := float64(c.Chains * (review.Iteration - st.PhaseStart[Sampling]))
		switch {
		case !(ess >= leastTelling) && (efficiency == 0 || done >= every):
			return r
		case efficiency == 0:
			efficiency = ess / proposals
		case ess > 0:
			efficiency *= math.Pow(ess/proposals/efficiency, proposals/(proposals+usualWorth))
		}
	}
	if efficiency > 0 {
		// A run that is overdue is held back by something else, and the more so the longer it has lasted.
		needed := c.iterationsToPass(efficiency) - float64(done)
		r.Likely = max(needed, r.Fewest-min(needed+float64(every), 0)/2, r.Fewest)
	}
	return r
}

func remainingPaperWarmUp(_ Config, st *State, parameters int) Remaining {
	done := st.Iteration - st.PhaseStart[st.Phase]
	if st.Phase == Transient {
		return Remaining{Fewest: float64((transientSweeps-done)*parameters + adaptiveWindow)}
	}
	return Remaining{Fewest: float64(max(adaptiveWindow-done, 0))}
}

// remainingFittedWarmUp leaves out the transient, whose proposals cost next to nothing.
func remainingFittedWarmUp(c Config, st *State, _ int) Remaining {
	round, left := 0, c.iterationsFor(firstRound)
	if st.Phase == Adaptive {
		round, left = st.Tuning.Round, st.NextReview-st.Iteration
	}
	for later := round + 1; later < fewestRounds; later++ {
		left += c.iterationsFor(adaptiveRound(later))
	}
	r := Remaining{Fewest: float64(left), Likely: float64(left)}
	// Chains that are slow to settle will need more rounds yet, and will be slow to sample too.
	slowness := max(float64(round)/fewestRounds, 1)
	if round > fewestRounds {
		r.Likely += float64(st.Iteration-st.PhaseStart[Adaptive]) / 2
	}
	r.Likely += c.iterationsToPass(usualESSPerProposal / slowness)
	return r
}

// usualESSPerProposal is the fitted sampler's, for the slowest parameter of simulated areas.
const usualESSPerProposal = 0.2
