package tui

import (
	"math"
	"math/rand/v2"

	"ghatfit/core/diag"
	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/state"
)

// fault is what has been planted in simulated chains.
type fault string

const (
	healthy fault = "healthy"
	apart   fault = "apart" // the last chain is two standard deviations from the others
	stuck   fault = "stuck" // one chain keeps still for a fifth of its length
	drift   fault = "drift" // all the chains climb by two and a half standard deviations
)

var faults = []fault{healthy, apart, stuck, drift}

// plantedChain is an autoregressive chain that moves in a third of its iterations, and is worth about one draw in ten.
// A shift is in the second of three parameters.
func plantedChain(rng *rand.Rand, f fault, last bool, length int) []mcmc.Move {
	const kept = 0.5
	stuckFrom := length/10 + rng.IntN(length*6/10)
	z := [3]float64{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}
	var moves []mcmc.Move
	for i := 0; i <= length; i++ {
		if i > 0 && (rng.IntN(3) > 0 || (f == stuck && last && i > stuckFrom && i <= stuckFrom+length/5)) {
			continue
		}
		for j := range z {
			z[j] = kept*z[j] + math.Sqrt(1-kept*kept)*rng.NormFloat64()
		}
		shift := 0.0
		switch {
		case f == apart && last:
			shift = 2
		case f == drift:
			shift = 2.5 * (float64(i)/float64(length) - 0.5)
		}
		moves = append(moves, mcmc.Move{
			Iteration: i, LogLikelihood: -40 - (z[0]*z[0]+z[1]*z[1]+z[2]*z[2])/2,
			Theta: []float64{1 + 0.05*math.Exp(0.3*z[0]), 0.33 + 0.04*(z[1]+shift), 2008 + 2*z[2]},
		})
	}
	return moves
}

// plantedFit returns a paused fit of simulated chains, all in the sampling phase.
func plantedFit(f fault, chains int, seed uint64) *runs.Snapshot {
	const length, thin = 5000, 5
	rng := rand.New(rand.NewPCG(seed, uint64(chains)))
	moves := make([][]mcmc.Move, chains)
	for chain := range moves {
		moves[chain] = plantedChain(rng, f, chain == chains-1, length)
	}
	s := &runs.Snapshot{
		Status: state.Status{State: state.Paused, Iterations: length}, Phase: mcmc.Sampling, Thin: thin,
		Config: mcmc.Config{Method: mcmc.Fitted, Chains: chains, TargetESS: 1000},
	}
	s.Traces, s.Latest = runs.TraceChains(&mcmc.State{Iteration: length, Phase: mcmc.Sampling}, moves)
	for i, name := range []string{"R0", "u", "d_change"} {
		sample := make([][]float64, chains)
		for chain, all := range moves {
			for iteration, at := thin, 0; iteration <= length; iteration += thin {
				for at+1 < len(all) && all[at+1].Iteration <= iteration {
					at++
				}
				sample[chain] = append(sample[chain], all[at].Theta[i])
			}
		}
		summary := diag.Summarise(sample)
		s.Sample = append(s.Sample, sample)
		view := runs.ParameterView{Name: name, Summary: summary, Passes: s.Config.Passes(summary)}
		s.Parameters = append(s.Parameters, view)
	}
	for _, all := range moves {
		s.Acceptance = append(s.Acceptance, float64(len(all)-1)/length)
	}
	review := mcmc.Review{Iteration: length, Phase: mcmc.Sampling, ESS: math.Inf(1)}
	for i, p := range s.Parameters {
		review.Rhat = max(review.Rhat, s.Config.JudgedRhat(p.Summary))
		if p.ESSBulk < review.ESS {
			review.ESS, review.Slowest = p.ESSBulk, i
		}
	}
	s.Reviews = []mcmc.Review{review}
	return s
}
