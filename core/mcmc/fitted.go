package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// fitted is the default sampler. It learns a [Transport] that approximates the
// posterior, and proposes through it.
//
// The transient anneals from the prior on the exact likelihood or the guide. The
// adaptive phase moves to the filter, picks its particle count and refits the
// transport in rounds. The sampling phase is plain Metropolis–Hastings with all
// of that frozen, so its target is exactly the posterior.
type fitted struct {
	*Sampler
	scores *scores
}

const (
	annealingRounds = 8
	transientRounds = 22
	coldestHeat     = 0.01
	// guideHeat keeps the start wide: chance events make the true posterior wider than the guide's.
	guideHeat = 0.6
)

// The least share of each kind of move, while learning and while sampling.
var (
	exploring = [kinds]float64{independent: 0.08, wide: 0.08, partial: 0.1, near: 0.15, walk: 0.15, single: 0.15}
	adapting  = [kinds]float64{independent: 0.1, wide: 0.1, partial: 0.15, near: 0.1, walk: 0.08, single: 0.05}
	sampling  = [kinds]float64{independent: 0.1, wide: 0.08, partial: 0.1, near: 0.1, walk: 0.06, single: 0.04}
)

func (f *fitted) proposer() proposer           { return f }
func (f *fitted) evaluationsPerIteration() int { return 1 }

// iterations returns how long each chain must run for all to make so many proposals.
func (f *fitted) iterations(proposals int) int { return max(proposals/min(f.config.Chains, 4), 1) }

func (f *fitted) begin() error {
	st, d := &f.state, len(f.prior.Parameters)
	st.Tuning = Tuning{Transport: identityTransport(d), WalkStep: 2, Heat: coldestHeat}
	f.retune(exploring)
	if err := f.placeChains(); err != nil {
		return err
	}
	for chain := range st.Chains {
		at := &st.Chains[chain].At
		at.Scores = f.scores.of(at.Theta)
		at.LogJacobian = f.scores.point(at.Scores).LogJacobian
	}
	st.NextReview = f.iterations(500)
	if len(f.config.Warm) > 2*d {
		warm := make([]Move, 0, len(f.config.Warm))
		for _, theta := range f.config.Warm {
			if logPrior := f.prior.LogDensity(theta); logPrior > math.Inf(-1) {
				warm = append(warm, Move{Theta: theta, LogPrior: logPrior})
			}
		}
		if len(warm) > 2*d {
			f.refit([][]Move{warm}, true)
			f.beginAdaptive([][]Move{warm})
		}
	}
	return nil
}

func (f *fitted) review() error {
	f.state.Tuning.Round++
	switch f.state.Phase {
	case Transient:
		f.reviewTransient()
	case Adaptive:
		return f.reviewAdaptive()
	default:
		f.reviewSampling()
	}
	return nil
}

func (f *fitted) reviewTransient() {
	st, t := &f.state, &f.state.Tuning
	annealing := t.Round < annealingRounds
	if annealing {
		t.Since = max(st.Iteration-2*f.iterations(500), 0)
	}
	states := f.window(max((st.Iteration-t.Since)*3/4, 1), 2000/min(f.config.Chains, 4))
	_, review := f.look(states)
	worth := f.refit(states, !annealing)

	hottest := 1.0
	if f.target.Noisy() {
		hottest = guideHeat
	}
	t.Heat = hottest * math.Pow(coldestHeat/hottest, max(0, 1-float64(t.Round+1)/annealingRounds))
	st.NextReview = st.Iteration + f.iterations(500+250*max(t.Round-annealingRounds, 0))
	// A guide is cheap, so it teaches all it can. An exact likelihood goes on teaching in the next phase.
	settled := t.Round > annealingRounds && (!f.target.Noisy() || (worth > 200 && review.Rhat < f.config.RhatLimit(st.Phase)))
	f.retune(exploring)
	if settled || t.Round >= transientRounds {
		f.beginAdaptive(states)
	}
}

func (f *fitted) beginAdaptive(states [][]Move) {
	st, t := &f.state, &f.state.Tuning
	f.enter(Adaptive)
	t.Heat, t.Round, t.Since = 1, 0, st.Iteration
	st.NextReview = st.Iteration + f.iterations(600)
	switch {
	case !f.target.Noisy():
	case f.config.Particles > 0:
		f.useParticles(f.config.Particles)
	default:
		// Where the guide is poor the filter is noisy, so spend little until the chains have left it.
		f.chooseParticles(states, 128)
	}
}

func (f *fitted) reviewAdaptive() error {
	const longestRound, mostRounds = 4000, 24
	st, t := &f.state, &f.state.Tuning
	st.NextReview = st.Iteration + f.iterations(min(600+300*t.Round, longestRound))
	if f.stranded() {
		return f.rescue()
	}
	states := f.window((st.Iteration-t.Since)*3/4, 3000/min(f.config.Chains, 6))
	_, review := f.look(states)
	worth := f.refit(states, true)

	particles := st.Particles
	if f.target.Noisy() && f.config.Particles == 0 && (t.Round <= 2 || t.Round%3 == 1) {
		f.chooseParticles(f.window((st.Iteration-t.Since)/2, 500), min(4*particles, MostAutoParticles))
	}
	if t.Round == 2 {
		f.measureNoise(states)
	}
	// The transport is good enough when the draws behind it are a fair share of those asked for.
	enough := min(max(0.4*float64(f.config.TargetESS), 150), 500)
	learnt := t.Round >= 4 && worth >= enough && review.ESS >= enough/2 && review.Rhat < f.config.RhatLimit(st.Phase)
	if (learnt || t.Round >= mostRounds) && particles == st.Particles {
		f.retune(sampling)
		f.enter(Sampling)
		return nil
	}
	f.retune(adapting)
	return nil
}

// rescue helps chains that the filter has left with a likelihood of zero: they
// join a chain that has one, or else the filter gets more particles.
func (f *fitted) rescue() error {
	const patience = 6
	st, t := &f.state, &f.state.Tuning
	t.Since = st.Iteration
	if alive := slices.IndexFunc(st.Chains, func(c Chain) bool { return c.At.LogLikelihood > math.Inf(-1) }); alive >= 0 {
		for chain := range st.Chains {
			if math.IsInf(st.Chains[chain].At.LogLikelihood, -1) {
				st.Chains[chain].At = st.Chains[alive].At
				f.record(chain, st.Iteration)
			}
		}
		return nil
	}
	if t.Round >= patience {
		return f.noStart()
	}
	if t.Round >= patience/2 { // the guide may have led to the wrong place altogether
		t.Transport = identityTransport(len(f.prior.Parameters))
	}
	if f.config.Particles == 0 {
		f.useParticles(min(2*st.Particles, MostAutoParticles))
	}
	return nil
}

// refit fits the transport to states, and returns how many independent draws they are worth.
func (f *fitted) refit(states [][]Move, curved bool) float64 {
	var all [][]float64
	for _, chain := range states {
		for i, m := range chain {
			if i > 0 && &m.Theta[0] == &chain[i-1].Theta[0] {
				all = append(all, all[len(all)-1])
			} else {
				all = append(all, f.scores.of(m.Theta))
			}
		}
	}
	worth := float64(len(all)) / 3 // a warm start comes with no diagnosis
	if latest := f.state.Latest; latest != nil {
		sizes := make([]float64, len(latest))
		for i, s := range latest {
			sizes[i] = s.ESSBulk
		}
		worth = stat.HarmonicMean(sizes, nil)
	}
	distinct := len(slices.CompactFunc(slices.Clone(all), slices.Equal))
	if d := len(f.prior.Parameters); distinct > d+5 && worth > 0 {
		// Chains that are slow along a ridge still show where the ridge lies.
		f.state.Tuning.Transport = fitTransport(all, max(worth, float64(distinct)/6), curved, f.threads)
	}
	return worth
}
