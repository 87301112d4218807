package mcmc

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"ghatfit/core/dist"
)

// landscape is a posterior that is cheap to walk on: the prior, in scores, times
// the surrogate's likelihood to the power inverseTemperature.
type landscape struct {
	inverseTemperature float64
	correction         *Correction // or nil
	mixture            Mixture     // proposes the moves
}

// site is a point of a landscape.
type site struct {
	Point             // its likelihood is the surrogate's
	corrected float64 // the same after the correction
	// For each part of the mixture: the point on its normal side, and the log of its Jacobian there.
	normal      [mostParts][]float64
	logJacobian [mostParts]float64
}

func (l *landscape) height(s *site) float64 {
	return s.LogPrior + s.LogJacobian + l.inverseTemperature*s.corrected
}

// walker runs Metropolis–Hastings on a landscape. It allocates nothing, and serves one goroutine.
type walker struct {
	scores    *scores
	surrogate func(theta []float64) float64
	at, next  *site
	in        inputs
}

func newWalker(s *scores, surrogate func(theta []float64) float64) *walker {
	d := len(s.tables)
	newSite := func() *site {
		made := &site{Point: Point{Scores: make([]float64, d), Theta: make([]float64, d)}}
		for part := range made.normal {
			made.normal[part] = make([]float64, d)
		}
		return made
	}
	return &walker{scores: s, surrogate: surrogate, at: newSite(), next: newSite(), in: newInputs(d)}
}

func (w *walker) start(l *landscape, z []float64) {
	copy(w.at.Scores, z)
	w.locate(l, w.at, -1)
	w.weigh(l, w.at)
}

// locate puts a site on the normal side of each part but the one that it came through.
func (w *walker) locate(l *landscape, s *site, through int) {
	for part := range l.mixture.Parts {
		if part != through {
			s.logJacobian[part] = l.mixture.Parts[part].backward(s.normal[part], s.Scores, w.in)
		}
	}
}

func (w *walker) weigh(l *landscape, s *site) {
	// A floor keeps ratios defined, and lets a walker leave a place where the surrogate is zero.
	const least = -1e12
	w.scores.fill(&s.Point)
	s.LogLikelihood = least
	if s.LogPrior > math.Inf(-1) {
		if value := w.surrogate(s.Theta); value > least {
			s.LogLikelihood = value
		}
	}
	s.corrected = s.LogLikelihood
	if l.correction != nil {
		s.corrected = l.correction.apply(s.Scores, s.LogLikelihood, w.in)
	}
}

// walkerShares are those of the kinds of move. Fresh draws lead, since the mixture is fitted to plenty of states.
var walkerShares = [kinds]float64{independent: 0.45, wide: 0.05, partial: 0.25, near: 0.2, walk: 0.05}

// step makes one move, which is reversible under the landscape.
func (w *walker) step(l *landscape, key dist.Key) {
	const walkStep = 1.5
	rng, m, at, next := key.Rand(), &l.mixture, w.at, w.next
	kind := drawShare(walkerShares[:walk+1], &rng)
	fresh := kind <= wide

	// A fresh draw picks a part by its weight, and a local move by its share of the density here.
	var shares [mostParts]float64
	freedom := studentMoves[near].freedom
	if fresh {
		freedom = studentMoves[kind].freedom
	}
	logDensity := m.logDensity(at, freedom, &shares)
	if fresh {
		copy(shares[:], m.Weights)
	}
	part := drawShare(shares[:len(m.Parts)], &rng)
	shareHere := shares[part]

	logOdds := moveNormal(next.normal[part], at.normal[part], kind, walkStep, &rng)
	next.logJacobian[part] = m.Parts[part].forward(next.Scores, next.normal[part], w.in)
	w.locate(l, next, part)
	logDensityNext := m.logDensity(next, freedom, &shares)
	if fresh {
		logOdds = logDensity - logDensityNext
	} else {
		logOdds += next.logJacobian[part] - at.logJacobian[part] + math.Log(shares[part]/shareHere)
	}
	w.weigh(l, next)
	if dist.QuickLog(rng.Uniform()) < logOdds+l.height(next)-l.height(at) {
		w.at, w.next = next, at
	}
}

// logDensity returns, up to a constant, that of a site under the mixture with a
// Student-t on each normal side, and sets each part's share of it.
func (m *Mixture) logDensity(s *site, freedom float64, shares *[mostParts]float64) float64 {
	logs, d := shares[:len(m.Parts)], float64(len(s.Scores))
	for part := range logs {
		squares := floats.Dot(s.normal[part], s.normal[part])
		logs[part] = dist.QuickLog(m.Weights[part]) - (freedom+d)/2*dist.QuickLog(freedom+squares) - s.logJacobian[part]
	}
	top, sum := floats.Max(logs), 0.0
	for part := range logs {
		logs[part] = dist.QuickExp(logs[part] - top)
		sum += logs[part]
	}
	floats.Scale(1/sum, logs)
	return top + dist.QuickLog(sum)
}
