package mcmc

import "math"

// Remaining is how many more proposals each chain of a run will make.
type Remaining struct {
	Fewest float64 // by the method's schedule
	Likely float64 // or 0 if that cannot be told yet
}

// Problem is what a forecast knows of a target beforehand.
type Problem struct {
	Parameters int
	// ESSPerProposal is what the fitted sampler usually gains on the slowest parameter of such a target.
	ESSPerProposal float64
}

// Remaining forecasts the rest of a run.
func (c Config) Remaining(st *State, p Problem) Remaining {
	rules := c.Method.rules()
	var r Remaining
	if st.Phase == Sampling {
		r = c.remainingSampling(st, p)
	} else {
		r = rules.remainingWarmUp(c, st, p)
		r.Fewest += float64(c.DrawsPerChain())
	}
	most := float64((c.MaxIterations - st.Iteration) * c.ProposalsPerIteration(st.Phase, p.Parameters))
	return Remaining{Fewest: min(r.Fewest, most), Likely: min(r.Likely, most)}
}

// iterationsToPass returns how long sampling lasts if each proposal adds so much to the least ESS.
// It can end only at a review, and the next that can end it comes after so many iterations.
func (c Config) iterationsToPass(essPerProposal, next float64) float64 {
	const sureBy = 0.8 // an ESS that is due by this share of the way to a review is hardly ever missed
	due := float64(c.TargetESS) / essPerProposal / float64(c.Chains)
	wait := float64(c.DrawsPerChain()) / 2 // for a later review, on average
	return max(due, next) + wait*min(max((due/next-sureBy)/(1-sureBy), 0), 1)
}

func (c Config) remainingSampling(st *State, p Problem) Remaining {
	const (
		// An ESS below this is about what chains that do not mix at all would show.
		leastTelling = 20
		// The usual efficiency counts for as much as so many proposals.
		usualWorth = 600
	)
	every, done := c.DrawsPerChain(), st.Iteration-st.PhaseStart[Sampling]
	r := Remaining{Fewest: float64(every - done%every)}
	var efficiency, overdue float64
	if c.Method.rules().predictable {
		efficiency = p.ESSPerProposal
	}
	if n := len(st.Reviews); n > 0 && st.Reviews[n-1].Phase == Sampling {
		review := st.Reviews[n-1]
		ess := review.Progress * float64(c.TargetESS)
		proposals := float64(c.Chains * (review.Iteration - st.PhaseStart[Sampling]))
		if review.Progress > 1 {
			overdue = float64(done) * (1 - 1/review.Progress)
		}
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
		r.Likely = c.iterationsToPass(efficiency, float64(done)+r.Fewest) - float64(done)
		if done >= every { // if it has its ESS, R-hat holds it back, and the longer so far the longer to come
			r.Likely = max(r.Likely, overdue/2)
		}
	}
	return r
}

func remainingPaperWarmUp(_ Config, st *State, p Problem) Remaining {
	done := st.Iteration - st.PhaseStart[st.Phase]
	if st.Phase == Transient {
		return Remaining{Fewest: float64((transientSweeps-done)*p.Parameters + adaptiveWindow)}
	}
	return Remaining{Fewest: float64(max(adaptiveWindow-done, 0))}
}

// remainingFittedWarmUp leaves out the transient, whose proposals cost next to nothing.
func remainingFittedWarmUp(c Config, st *State, p Problem) Remaining {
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
	r.Likely += c.iterationsToPass(p.ESSPerProposal/slowness, float64(c.DrawsPerChain()))
	return r
}
