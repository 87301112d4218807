package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
)

// fitted is the default sampler. It learns what the posterior looks like from a
// cheap surrogate, and spends the target's own likelihood on checking that.
//
// In the transient, teams of scouts anneal on the surrogate, each by itself. The
// adaptive phase pools what they found, moves to the target's likelihood, learns the
// filter's guide and particle count, and corrects the surrogate in rounds. The
// sampling phase is plain Metropolis–Hastings with all of that frozen, so its target
// is exactly the posterior.
type fitted struct {
	*Sampler
	scores *scores
}

// The schedule of the warm-up. Lengths are in proposals, over all chains.
const (
	transientRound      = 120
	mostTransientRounds = 80

	// Adaptive rounds grow, since a later one means that the surrogate is no help and the chains must teach.
	firstRound, roundGrowth, longestRound = 400, 300, 4000
	fewestRounds, mostRounds              = 2, 24
	// The filter is tuned in the first round and then in every few, which is as fast as the chains' states change.
	filterEvery = 3
	// settledESS is the least that lets R-hat say that the chains agree.
	settledESS = 50
	// statesPerReview bounds the work of diagnosing the chains, and of fitting a transport to them.
	statesPerReview = 3000
)

// The least share of each kind of direct move, in the transient and after it.
var (
	exploring = [kinds]float64{independent: 0.08, wide: 0.08, partial: 0.1, near: 0.15, walk: 0.15, single: 0.15}
	adapting  = [kinds]float64{independent: 0.1, wide: 0.1, partial: 0.15, near: 0.1, walk: 0.08, single: 0.05}
)

var fittedRules = rules{
	newMethod: func(s *Sampler) method { return &fitted{Sampler: s, scores: newScores(s.prior)} },
	guided:    true,

	rhat:         func(s diag.Summary) float64 { return s.RhatRank },
	warmUpRhat:   1.05,
	finalRhat:    func(targetESS int) float64 { return 1 + 10/float64(targetESS) },
	tailESSShare: 0.4,
	patience:     5,

	remainingWarmUp: remainingFittedWarmUp,
	predictable:     true,
}

// evaluate gives the surrogate while the teams are at work.
func (f *fitted) evaluate(w *worker, theta []float64, particles int, key dist.Key, floor float64) Estimate {
	if f.state.Tuning.Teams != nil {
		return Estimate{LogLikelihood: w.surrogate(theta)}
	}
	return w.Evaluate(theta, particles, key, floor)
}

// learningChains is how many chains share the states of a review. More would leave each too few for R-hat.
func (f *fitted) learningChains() int { return min(f.config.Chains, 6) }

// iterations returns how long each chain must run for all to make so many proposals.
func (f *fitted) iterations(proposals int) int { return f.config.iterationsFor(proposals) }

func (c Config) iterationsFor(proposals int) int { return max(proposals/min(c.Chains, 4), 1) }

// adaptiveRound returns the proposals of the round that follows so many.
func adaptiveRound(done int) int { return min(firstRound+roundGrowth*done, longestRound) }

func (f *fitted) begin() error {
	st, d := &f.state, len(f.prior.Parameters)
	st.Tuning = Tuning{Transport: identityTransport(d), WalkStep: 2, Heat: 1}
	f.retune(exploring)
	if err := f.placeChains(); err != nil {
		return err
	}
	for chain := range st.Chains {
		at := &st.Chains[chain].At
		at.Scores = f.scores.of(at.Theta)
		at.LogJacobian = f.scores.point(at.Scores).LogJacobian
	}
	var warm [][]float64
	for _, theta := range f.config.Warm {
		if f.prior.LogDensity(theta) > math.Inf(-1) {
			warm = append(warm, f.scores.of(theta))
		}
	}
	if len(warm) > 2*d {
		f.beginWarm(warm)
	} else {
		st.HeadStart = false
		f.beginTransient()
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

// beginWarm skips the transient. It still looks for peaks, since an earlier fit's
// draws may hold too few of a slight mode.
func (f *fitted) beginWarm(warm [][]float64) {
	t := &f.state.Tuning
	f.tell(Event{Kind: StartedWarm, Count: len(warm)})
	t.Teams = []Team{{Scouts: spread(warm, 2*f.teamSize()), InverseTemperature: 1, Settling: 1}}
	f.advanceTeams()
	t.Teams = append(f.teamsAtPeaks(), t.Teams...)
	for slices.ContainsFunc(t.Teams, Team.busy) {
		f.advanceTeams()
	}
	f.beginAdaptive()
}

func (f *fitted) beginTransient() {
	st, t := &f.state, &f.state.Tuning
	t.Teams = f.teamsFromPrior()
	t.Heat = 1
	t.Round = 0
	f.advanceTeams()
	f.estimateAgain()
	st.NextReview = st.Iteration + f.iterations(transientRound)
}

func (f *fitted) reviewTransient() {
	st, t := &f.state, &f.state.Tuning
	if t.Teams == nil { // it was stored in format 1
		f.tell(Event{Kind: TransientRedone})
		f.beginTransient()
		return
	}
	f.logReview(f.window(max(st.Iteration/2, 1), 500))
	f.retune(exploring)
	st.NextReview = st.Iteration + f.iterations(transientRound)
	busy := slices.ContainsFunc(t.Teams, Team.busy) && t.Round < mostTransientRounds
	if !busy && !t.Climbed {
		found := f.teamsAtPeaks()
		t.Teams = append(found, t.Teams...)
		t.Climbed = true
		t.Round = 0
		busy = len(found) > 0
	}
	if busy {
		f.advanceTeams()
		return
	}
	if slices.ContainsFunc(t.Teams, Team.busy) {
		f.tell(Event{Kind: ScoutsUnsettled})
	} else {
		f.tell(Event{Kind: ScoutsSettled})
	}
	// Each chain goes on from what its own team found, so R-hat shows it if the teams disagree.
	for chain := range st.Chains {
		scouts := t.Teams[chain%len(t.Teams)].Scouts
		st.Chains[chain].At = f.scores.point(scouts[chain%len(scouts)])
	}
	f.beginAdaptive()
}

// beginAdaptive tunes the filter and corrects the surrogate where the scouts are,
// before they mix. So the surrogate alone never rules out a mode that a team found.
func (f *fitted) beginAdaptive() {
	st, t := &f.state, &f.state.Tuning
	f.enter(Adaptive)
	var found Mixture
	var scouts [][]float64
	for _, team := range t.Teams {
		found.Parts = append(found.Parts, team.Transport)
		scouts = append(scouts, team.Scouts...)
	}
	t.Teams, t.Scouts = nil, spread(scouts, f.scoutCount())
	t.Round, t.Since = 0, st.Iteration
	st.NextReview = st.Iteration + f.iterations(firstRound)
	if f.target.Noisy() {
		// The scouts may be where the filter is poor, so spend little until the chains bear them out.
		const firstLimit = 128
		states := f.scoutStates()
		if st.HeadStart {
			f.retuneFilter(states)
		} else {
			f.learnGuide(states, firstGuideRounds)
			st.Particles = f.config.Particles
			if st.Particles == 0 {
				st.Particles = f.chooseParticles(states, firstLimit)
			}
		}
	}
	f.estimateAgain()
	f.probeScouts()
	f.learnScreen(found)
	t.Transport = t.Screen.Mixture.heaviest()
	f.retune(adapting)
}

func (f *fitted) reviewAdaptive() error {
	st, t := &f.state, &f.state.Tuning
	st.NextReview = st.Iteration + f.iterations(adaptiveRound(t.Round))
	if f.stranded() {
		return f.rescue()
	}
	states := f.window((st.Iteration-t.Since)*3/4, statesPerReview/f.learningChains())
	_, review := f.logReview(states)
	f.recruitScouts(states)
	f.learnScreen(Mixture{})
	if t.Round <= fewestRounds {
		t.Transport = t.Screen.Mixture.heaviest()
	} else {
		f.refit(states)
	}

	sharedBefore := t.ScreenedShare
	f.retune(adapting)
	if f.headStartHolds(review) {
		t.Scouts, t.Residuals = nil, nil
		f.endWarmUp(true)
		return nil
	}

	particles := st.Particles
	if f.target.Noisy() && (t.Round-1)%filterEvery == 0 {
		f.tuneFilter(append(f.scoutStates(), f.window((st.Iteration-t.Since)/2, 100)...))
	}
	// Without a screen that works, the transport rests on the chains' states alone, and needs many.
	enough := float64(settledESS)
	if t.ScreenedShare == poorScreenedShare {
		if sharedBefore != poorScreenedShare {
			f.tell(Event{Kind: ScreenPoor})
		}
		enough = min(max(0.2*float64(f.config.TargetESS), 75), 250)
	}
	learnt := t.Round >= fewestRounds && review.ESS >= enough && review.Rhat < f.config.RhatLimit(st.Phase)
	if (learnt && st.Particles <= particles) || t.Round >= mostRounds {
		t.Scouts, t.Residuals = nil, nil
		f.endWarmUp(learnt)
	}
	return nil
}

// tuneFilter fits the guide and the particle count to some states.
func (f *fitted) tuneFilter(states [][]Move) {
	before := f.state.Particles
	f.retuneFilter(states)
	if f.guided != nil || f.state.Particles != before {
		f.estimateAgain()
	}
}

// retuneFilter is tuneFilter for a caller that will estimate the chains' likelihoods again in any case.
func (f *fitted) retuneFilter(states [][]Move) {
	st := &f.state
	f.learnGuide(states, 1)
	if f.config.Particles == 0 {
		st.Particles = f.chooseParticles(states, min(4*st.Particles, MostAutoParticles))
	}
	f.measureNoise(states)
}

// rescue helps chains that the filter has left with a likelihood of zero: they
// join a chain that has one, or else the filter gets more particles.
func (f *fitted) rescue() error {
	const patience = 6
	st, t := &f.state, &f.state.Tuning
	t.Since = st.Iteration
	alive := slices.IndexFunc(st.Chains, func(c Chain) bool { return c.At.LogLikelihood > math.Inf(-1) })
	if alive >= 0 {
		for chain := range st.Chains {
			if math.IsInf(st.Chains[chain].At.LogLikelihood, -1) {
				st.Chains[chain].At = st.Chains[alive].At
				f.record(chain, st.Iteration)
				f.tell(Event{Kind: ChainRescued, Chain: chain, Other: alive})
			}
		}
		return nil
	}
	if t.Round >= patience {
		return f.noStart()
	}
	if t.Round >= patience/2 { // the surrogate may have led to the wrong place altogether
		f.tell(Event{Kind: SearchWidened})
		t.ScreenedShare = 0
		t.Transport = identityTransport(len(f.prior.Parameters))
	}
	if more := min(2*st.Particles, MostAutoParticles); f.config.Particles == 0 && more != st.Particles {
		f.tell(Event{Kind: ParticlesDoubled, Count: more, Before: st.Particles})
		f.useParticles(more)
	}
	return nil
}

// refit fits the transport of the direct moves to the chains' states, which were the last looked at.
func (f *fitted) refit(states [][]Move) {
	all := f.scoresOf(states)
	sizes := make([]float64, len(f.state.Latest))
	for i, s := range f.state.Latest {
		sizes[i] = s.ESSBulk
	}
	ess := stat.HarmonicMean(sizes, nil)
	visited := distinct(all)
	if visited > len(f.prior.Parameters)+5 && ess > 0 {
		// Chains that are slow along a ridge still show where the ridge lies.
		f.state.Tuning.Transport = fitTransport(all, max(ess, float64(visited)/6), true, f.threads)
	}
}

func (f *fitted) scoresOf(states [][]Move) [][]float64 {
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
	return all
}

// spread returns n of some items, evenly spaced, and repeated if there are fewer.
func spread[S ~[]E, E any](items S, n int) S {
	picked := make(S, n)
	for i := range picked {
		picked[i] = items[i*len(items)/n]
	}
	return picked
}
