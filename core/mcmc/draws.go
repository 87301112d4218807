package mcmc

import (
	"math"
	"sort"
)

// Draws returns each chain's posterior draws so far: at most DrawsPerChain,
// evenly thinned. They are empty before the sampling phase.
func (s *Sampler) Draws() [][]Move {
	if s.state.Phase != Sampling {
		return make([][]Move, len(s.moves))
	}
	return s.window(s.state.Iteration-s.state.PhaseStart[Sampling], s.config.DrawsPerChain())
}

// Recent returns up to n states of each chain: the posterior draws once there are
// enough to show, and otherwise the latest states of the warm-up's current phase.
func (s *Sampler) Recent(n int) [][]Move {
	const enough = 100
	st := &s.state
	span := st.Iteration - st.PhaseStart[st.Phase]
	switch {
	case st.Chains == nil || len(s.moves[len(s.moves)-1]) == 0:
		return nil
	case st.Phase == Sampling:
		return s.window(max(span, enough), n)
	}
	return s.window(max(span/2, min(n, span), 1), n)
}

// window returns up to n evenly spaced states of each chain from its last span iterations.
func (s *Sampler) window(span, n int) [][]Move {
	n = min(n, span, s.state.Iteration+1)
	states := make([][]Move, len(s.moves))
	if n == 0 {
		return states
	}
	thin := min(span, s.state.Iteration+1) / n
	for chain, moves := range s.moves {
		states[chain] = make([]Move, n)
		for i := range n {
			iteration := s.state.Iteration - (n-1-i)*thin
			after := sort.Search(len(moves), func(j int) bool { return moves[j].Iteration > iteration })
			states[chain][i] = moves[after-1]
		}
	}
	return states
}

// Column returns one parameter's values in each chain's states.
func (p *Prior) Column(states [][]Move, parameter int) [][]float64 {
	chains := make([][]float64, len(states))
	for chain := range states {
		chains[chain] = make([]float64, len(states[chain]))
		for i, m := range states[chain] {
			chains[chain][i] = p.Shown(m.Theta, parameter)
		}
	}
	return chains
}

// Shown returns a parameter's value as results give it.
func (p *Prior) Shown(theta []float64, parameter int) float64 {
	if p.Parameters[parameter].Whole {
		return math.Floor(theta[parameter])
	}
	return theta[parameter]
}
