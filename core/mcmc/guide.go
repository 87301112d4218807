package mcmc

import "slices"

// firstGuideRounds is what it takes to learn a guide from nothing.
const firstGuideRounds = 3

// learnGuide improves the guided filter's guide at some states, if that filter is
// in use. The caller must then estimate the chains' likelihoods again.
func (s *Sampler) learnGuide(states [][]Move, rounds int) {
	if s.guided == nil {
		return
	}
	const runs, fewest, most = 32, 40, 128
	st, all := &s.state, slices.Concat(states...)
	for round := range rounds {
		key := s.config.Key.Child(streamGuides).Child(st.Iteration).Child(round)
		rng, thetas := key.Rand(), make([][]float64, runs)
		for i := range thetas {
			thetas[i] = all[rng.Below(len(all))].Theta
		}
		st.Guide = s.guided.LearnGuide(st.Guide, thetas, min(max(2*st.Particles, fewest), most), key, s.threads)
	}
	st.Pilots = nil // they measured another filter
	s.workers = nil
	s.hireWorkers()
}
