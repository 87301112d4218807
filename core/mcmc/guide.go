package mcmc

import "slices"

// firstGuideRounds is what it takes to learn a guide from nothing.
const firstGuideRounds = 3

// learnGuide improves the guided filter's guide at some states, if that filter is
// in use. It takes some more rounds than asked while they still change the filter's
// noise. The caller must then estimate the chains' likelihoods again.
func (s *Sampler) learnGuide(states [][]Move, rounds int) {
	if s.guided == nil {
		return
	}
	const runs, fewest, most = 32, 40, 128
	const mostExtraRounds, settledRatio = 3, 1.6
	st, all := &s.state, slices.Concat(states...)
	s.announce(LearningGuide)
	done := Event{Kind: GuideRefined}
	if st.Guide == nil {
		done.Kind = GuideLearnt
	}
	particles := min(max(2*st.Particles, fewest), most)
	for round := range rounds + mostExtraRounds {
		key := s.config.Key.Child(streamGuides).Child(st.Iteration).Child(round)
		rng, thetas := key.Rand(), make([][]float64, runs)
		for i := range thetas {
			thetas[i] = all[rng.Below(len(all))].Theta
		}
		before := st.Guide
		st.Guide = s.guided.LearnGuide(before, thetas, particles, key, s.threads)
		if round+1 < rounds || before == nil {
			continue
		}
		was, is := before.Variance(), st.Guide.Variance()
		if !(max(was, is) > settledRatio*min(was, is)) && !st.Guide.FromNoisyRuns(particles) {
			break
		}
	}
	s.tell(done)
	st.Pilots = nil // they measured another filter
	s.workers = nil
	s.hireWorkers()
}
