package runs

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"ghatfit/core/mcmc"
	"ghatfit/core/smc"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// advise returns one line on the most pressing thing that is wrong with a fit and
// what to do about it, or "".
func advise(s *Snapshot, st *mcmc.State, prior *mcmc.Prior) string {
	onFilter := cmp.Or(adviseOnFailures(s), adviseOnNoise(s, st))
	switch {
	case s.Status.State == state.NotConverged && onFilter != "":
		// More iterations would be spent as badly. The remedy comes first, where a narrow screen shows it.
		return onFilter + "; " + state.OutOfIterations
	case s.Status.State == state.NotConverged:
		return state.OutOfIterations + "; resume with a higher --max-iterations"
	case st.Phase == mcmc.Transient:
		return ""
	}
	return cmp.Or(onFilter, adviseOnChains(s, st), adviseOnPriors(s, prior))
}

// oftenFails is the share of the filter's runs that must lose every particle to be worth a word.
const oftenFails = 0.25

func adviseOnFailures(s *Snapshot) string {
	cause, share := s.Deadliest()
	if s.Watched < 200 || share < oftenFails {
		return ""
	}
	return fmt.Sprintf("every particle dies on the %s in %s of runs; check that row, or use more particles", cause,
		text.Percent(share, 0))
}

// clearlyNoisy allows for a pilot being short: only a clear excess is worth a word.
const clearlyNoisy = 1.15 * smc.NoiseLimit

func tooNoisy(pilot smc.Box) bool { return pilot.Noise > clearlyNoisy || pilot.Failed >= oftenFails }

func adviseOnNoise(s *Snapshot, st *mcmc.State) string {
	at := slices.IndexFunc(s.Pilots, func(b smc.Box) bool { return b.Particles == st.Particles })
	if at < 0 || !(s.Pilots[at].Noise > clearlyNoisy) ||
		(s.Config.Particles == 0 && st.Particles < mcmc.MostAutoParticles) {
		return ""
	}
	noise := s.Pilots[at].Noise
	wanted := float64(st.Particles) * noise * noise
	unit := math.Pow(10, math.Floor(math.Log10(wanted)))
	advice := fmt.Sprintf("the filter's noise is %.1f, so the chains stick; try %d particles", noise,
		min(int(unit*math.Ceil(wanted/unit)), settings.MaxParticles))
	if s.Config.Particles == 0 {
		advice = fmt.Sprintf("auto stops at %d particles, and ", mcmc.MostAutoParticles) + advice
	}
	return advice
}

func adviseOnChains(s *Snapshot, st *mcmc.State) string {
	if s.Status.State == state.Converged {
		return ""
	}
	for i, chain := range st.Chains {
		if chain.Rejections >= mcmc.StuckAfter {
			return fmt.Sprintf("chain %d has rejected its last %d proposals; if it stays stuck, "+
				"calibrate the particles", i+1, chain.Rejections/100*100)
		}
	}
	patience := s.Config.Patience()
	for _, p := range s.Parameters {
		if st.Phase == mcmc.Sampling && st.Iteration-st.PhaseStart[mcmc.Sampling] > patience && p.Rhat > 1.2 {
			return fmt.Sprintf("the chains disagree on %s (R-hat %.2f); look at its trace for a second mode", p.Name,
				p.Rhat)
		}
	}
	return ""
}

func adviseOnPriors(s *Snapshot, prior *mcmc.Prior) string {
	const edge = 0.002
	for i, p := range s.Parameters {
		if s.Phase != mcmc.Sampling || !(p.ESSBulk > 50) {
			continue
		}
		switch at := prior.Parameters[i].Prior.CDF(p.Median); {
		case at < edge && p.Name == "R0" && p.Median < 1.01: // no wider prior would help: the model starts endemic
			return "R0 presses on 1, the edge of its prior: the data show hardly any transmission"
		case at < edge || at > 1-edge:
			return fmt.Sprintf("the posterior of %s presses on the edge of its prior, %s; check the data, or widen it",
				p.Name, p.Prior)
		}
	}
	return ""
}
