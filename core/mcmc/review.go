package mcmc

import (
	"math"

	"ghatfit/core/diag"
	"ghatfit/core/parallel"
)

type diagnosis struct {
	summaries []diag.Summary
	complete  bool // the chains gave all their draws, and none is frozen
}

func (s *Sampler) diagnose(states [][]Move) diagnosis {
	d := diagnosis{summaries: make([]diag.Summary, len(s.prior.Parameters)), complete: true}
	parallel.For(len(d.summaries), s.threads, func(_, i int) {
		d.summaries[i] = diag.Summarise(s.prior.Column(states, i))
		if s.prior.Parameters[i].Whole && math.IsNaN(d.summaries[i].ESSTail+d.summaries[i].RhatRank) {
			// Ties in a count can leave these undefined for ever, so judge it before it is rounded.
			unrounded := Prior{Parameters: make([]Parameter, len(d.summaries))}
			raw, shown := diag.Summarise(unrounded.Column(states, i)), &d.summaries[i]
			shown.Rhat, shown.RhatRank, shown.ESSBulk, shown.ESSTail = raw.Rhat, raw.RhatRank, raw.ESSBulk, raw.ESSTail
		}
	})
	for _, chain := range states {
		n := len(chain)
		d.complete = d.complete && n == s.config.DrawsPerChain() &&
			chain[0].Iteration != chain[n/2].Iteration && chain[n/2].Iteration != chain[n-1].Iteration
	}
	return d
}

// passes applies the stopping rule. An undefined value passes no threshold.
func (s *Sampler) passes(d diagnosis) bool {
	for _, summary := range d.summaries {
		if !(s.config.shortfall(summary) <= 1) {
			return false
		}
	}
	return d.complete
}

// shortfall is about how many times longer a parameter's chains must be to pass
// the stopping rule, and NaN if its diagnostics are undefined.
func (c Config) shortfall(s diag.Summary) float64 {
	// The classic R-hat misses a chain that has stalled in the middle of the others,
	// so the paper sampler's limit holds for the rank-normalised one too.
	rhat := math.Max(c.JudgedRhat(s), s.RhatRank)
	return math.Max(1/c.essReached(s), (rhat-1)/(c.RhatLimit(Sampling)-1))
}

func (c Config) essReached(s diag.Summary) float64 {
	reached := s.ESSBulk / float64(c.TargetESS)
	if share := c.Method.rules().tailESSShare; share > 0 {
		reached = math.Min(reached, s.ESSTail/(share*float64(c.TargetESS)))
	}
	return reached
}

// Passes reports whether one parameter meets the stopping rule.
func (c Config) Passes(s diag.Summary) bool { return c.shortfall(s) <= 1 }

func (s *Sampler) worst(summaries []diag.Summary) Review {
	r := Review{Iteration: s.state.Iteration, Phase: s.state.Phase, ESS: math.Inf(1), Progress: math.Inf(1)}
	furthest := 0.0
	for i, summary := range summaries {
		r.Rhat, r.ESS = math.Max(r.Rhat, s.config.JudgedRhat(summary)), math.Min(r.ESS, summary.ESSBulk)
		r.Progress = math.Min(r.Progress, s.config.essReached(summary))
		if short := s.config.shortfall(summary); short > furthest || math.IsNaN(short) {
			furthest, r.Slowest = short, i
		}
	}
	return r
}

// logReview diagnoses some states and adds the result to the run's history.
func (s *Sampler) logReview(states [][]Move) (diagnosis, Review) {
	const mostReviews = 600
	st, d := &s.state, s.diagnose(states)
	review := s.worst(d.summaries)
	if len(st.Reviews) >= mostReviews {
		var kept []Review
		for i := 1; i < len(st.Reviews); i += 2 {
			kept = append(kept, st.Reviews[i])
		}
		st.Reviews = kept
	}
	st.Latest, st.Reviews = d.summaries, append(st.Reviews, review)
	return d, review
}

// reviewSampling ends the run if its draws pass, and otherwise thins them by one more.
func (s *Sampler) reviewSampling() {
	st := &s.state
	reached := func(r Review) bool { return r.Phase == Sampling && r.Progress >= 1 }
	reachedBefore := len(st.Reviews) > 0 && reached(st.Reviews[len(st.Reviews)-1])
	d, review := s.logReview(s.Draws())
	if s.passes(d) {
		st.Outcome = Converged
	} else if d.complete && reached(review) && !reachedBefore {
		s.tell(Event{Kind: ESSReachedAlone, Review: review})
	}
	s.scheduleSamplingReview()
}

func (s *Sampler) scheduleSamplingReview() {
	st, every := &s.state, s.config.DrawsPerChain()
	done := st.Iteration - st.PhaseStart[Sampling]
	next := (done/every + 1) * every
	if done < every { // too soon to end, but there is something to show
		next = min(next, max(2*done, 250))
	}
	st.NextReview = st.PhaseStart[Sampling] + next
}
