package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/dist"
	"ghatfit/core/parallel"
)

// Screen proposes by a short walk on the surrogate's posterior (Liu's surrogate
// transitions). The walk is reversible there, so the chain need only accept by how
// much better the true likelihood does than the surrogate. A poor surrogate lowers
// that rate, and never changes what the chain samples.
type Screen struct {
	Mixture    Mixture
	Correction Correction
	Steps      int
}

// screenInverseTemperature leaves the walk a little wider than the posterior. Too narrow costs far more than too wide.
const screenInverseTemperature = 0.9

func (s *Screen) landscape() landscape {
	return landscape{inverseTemperature: screenInverseTemperature, correction: &s.Correction, mixture: s.Mixture}
}

// propose sets to, and returns the log acceptance ratio but for the true likelihoods, and the surrogate at to.
func (s *Screen) propose(w *walker, to, from []float64, key dist.Key) (logOdds, surrogate float64) {
	l := s.landscape()
	w.start(&l, from)
	before := w.at.corrected
	for step := range s.Steps {
		w.step(&l, key.Child(step))
	}
	copy(to, w.at.Scores)
	return l.inverseTemperature * (before - w.at.corrected), w.at.LogLikelihood
}

// scoutStates returns where the scouts are.
func (f *fitted) scoutStates() [][]Move {
	var states []Move
	for _, z := range f.state.Tuning.Scouts {
		p := f.scores.point(z)
		states = append(states, Move{Theta: p.Theta, LogPrior: p.LogPrior})
	}
	return [][]Move{states}
}

// recruitScouts puts some of the chains' states in place of scouts, in case the
// chains have found what the scouts did not. A fit stored in format 1 has no others.
func (f *fitted) recruitScouts(states [][]Move) {
	const oneIn = 8
	t, n := &f.state.Tuning, f.scoutCount()
	recruits := spread(f.scoresOf(states), n)
	for i, scout := range t.Scouts {
		if i%oneIn != 0 {
			recruits[i] = scout
		}
	}
	t.Scouts = recruits
}

// learnScreen corrects the surrogate by what is known of the true likelihood, lets
// the scouts walk on the result, and fits the screen to where they went. The first
// screen also keeps within reach the modes that were found.
func (f *fitted) learnScreen(found Mixture) {
	f.announce(FittingProposal)
	t := &f.state.Tuning
	screen := Screen{Correction: fitCorrection(f.gatherResiduals())}
	if t.Screen != nil {
		screen.Mixture = t.Screen.Mixture
	} else {
		screen.Mixture = fitMixture(t.Scouts, float64(f.teamSize()), found, f.threads)
	}
	const legs, steps = 5, 4
	l, key := screen.landscape(), f.scoutKey()
	visited := make([][]float64, legs*len(t.Scouts)) // by leg, then scout
	parallel.For(len(t.Scouts), f.threads, func(worker, i int) {
		w := f.workers[worker].walker(f.scores)
		w.start(&l, t.Scouts[i])
		for leg := range legs {
			for step := range steps {
				w.step(&l, key.Child(i).Child(leg*steps+step))
			}
			visited[leg*len(t.Scouts)+i] = slices.Clone(w.at.Scores)
		}
	})
	n := len(t.Scouts)
	t.Scouts = slices.Clone(visited[len(visited)-n:])
	worst, usual := correlations(visited[n:len(visited)-2*n], visited[3*n:])
	// Legs that are two apart say how long the walk remembers, and so how long it must be.
	const remembered, fewestSteps, mostSteps = 0.25, 4, 60
	screen.Steps = min(max(int(math.Ceil(2*steps*math.Log(remembered)/math.Log(worst))), fewestSteps), mostSteps)
	lagOne := math.Sqrt(usual)
	ess := float64(n) * (1 + (legs-2)*(1-lagOne)/(1+lagOne))
	screen.Mixture = fitMixture(visited[n:], ess, screen.Mixture, f.threads)
	t.Screen = &screen
}

// correlations returns the highest and the mean, over the coordinates, between paired states.
func correlations(before, after [][]float64) (worst, usual float64) {
	const least, most = 0.01, 0.99
	x, y, d := make([]float64, len(before)), make([]float64, len(before)), len(before[0])
	for coordinate := range d {
		for i := range x {
			x[i], y[i] = before[i][coordinate], after[i][coordinate]
		}
		c := stat.Correlation(x, y, nil)
		if !(c < most) {
			c = most
		}
		worst, usual = max(worst, c, least), usual+max(c, 0)/float64(d)
	}
	return worst, usual
}
