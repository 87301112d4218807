package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ghatfit/core/dist"
)

// The kinds of move that the fitted sampler mixes. Each leaves the posterior
// unchanged by itself, so any mixture with fixed shares does.
const (
	independent = iota // a fresh draw through the transport
	wide               // the same with heavy tails, which reaches what the transport misses
	partial            // a fresh draw of some of its coordinates
	near               // a Crank–Nicolson step under the transport
	walk               // a random walk under the transport
	single             // one score alone, which works however poor the transport is
	kinds
)

// studentMoves gives, for each move that preserves a Student-t, how much of the
// current point it keeps and the degrees of freedom.
var studentMoves = [...]struct{ keep, freedom float64 }{
	independent: {0, 25}, wide: {0, 4}, near: {0.88, 8},
}

// KindLogs counts what each kind of move has done.
type KindLogs [kinds]struct {
	Tried, Accepted int
	Jumped          float64 // summed squared distance
}

// Tuning is what the fitted sampler has learnt. It is frozen in the sampling phase.
type Tuning struct {
	Transport Transport
	Shares    [kinds]float64
	WalkStep  float64
	Heat      float64 // the power of the likelihood; 1 after the transient
	Round     int     // reviews so far in this phase
	Since     int     // iteration from which the states describe the current target
}

func (t *Tuning) drawKind(rng *dist.Rand) (kind int) {
	for u := rng.Uniform(); kind < kinds-1 && u > t.Shares[kind]; kind++ {
		u -= t.Shares[kind]
	}
	return kind
}

func (f *fitted) standsAlone(rng dist.Rand) bool { return f.state.Tuning.drawKind(&rng) <= wide }

func (f *fitted) propose(c *Chain, _ position, rng *dist.Rand) proposal {
	t := &f.state.Tuning
	p := proposal{heat: t.Heat, kind: t.drawKind(rng)}
	var z []float64
	if p.kind == single {
		z = slices.Clone(c.At.Scores)
		step := 3 * math.Pow(0.01, rng.Uniform()) * rng.Normal()
		z[rng.Below(len(z))] += step
		p.jump = step * step
	} else {
		from, fromJacobian := t.Transport.backward(c.At.Scores)
		to, logOdds := t.moveNormal(p.kind, from, rng)
		var toJacobian float64
		z, toJacobian = t.Transport.forward(to)
		p.logOdds = logOdds + toJacobian - fromJacobian
		p.jump = min(math.Pow(floats.Distance(from, to, 2), 2), 4*float64(len(z)))
	}
	p.to = f.scores.point(z)
	p.logOdds += p.to.LogPrior + p.to.LogJacobian - c.At.LogPrior - c.At.LogJacobian
	return p
}

// moveNormal moves a point of the transport's normal side, and returns the log of
// the chance of the move back over that of the move made.
func (t *Tuning) moveNormal(kind int, from []float64, rng *dist.Rand) (to []float64, logOdds float64) {
	d := float64(len(from))
	to = make([]float64, len(from))
	if kind == walk {
		for i := range to {
			to[i] = from[i] + t.WalkStep/math.Sqrt(d)*rng.Normal()
		}
		return to, 0
	}
	if kind == partial {
		const share = 0.4
		for i := range to {
			if to[i] = from[i]; rng.Uniform() < share {
				to[i] = rng.Normal()
			}
		}
		return to, (floats.Dot(to, to) - floats.Dot(from, from)) / 2
	}
	// A Student-t is a normal with a random variance. Drawing that variance given
	// the point, and then stepping as for a normal, is reversible under the t.
	keep, freedom := studentMoves[kind].keep, studentMoves[kind].freedom
	squares, shape := freedom, freedom/2
	if keep > 0 {
		squares, shape = freedom+floats.Dot(from, from), (freedom+d)/2
	}
	scale := math.Sqrt((1 - keep*keep) * squares / 2 / rng.Gamma(shape))
	for i := range to {
		to[i] = keep*from[i] + scale*rng.Normal()
	}
	return to, (freedom + d) / 2 * math.Log((freedom+floats.Dot(to, to))/(freedom+floats.Dot(from, from)))
}

func (f *fitted) learn(c *Chain, _ position, p *proposal, accepted bool) {
	log := &c.Kinds[p.kind]
	log.Tried++
	if accepted {
		log.Accepted++
		log.Jumped += p.jump
	}
}

// retune gives each kind its least share, divides the rest by how far each has
// moved the chains per try, and starts the logs afresh.
func (f *fitted) retune(least [kinds]float64) {
	var all KindLogs
	for chain := range f.state.Chains {
		c := &f.state.Chains[chain]
		for kind, log := range c.Kinds {
			all[kind].Tried += log.Tried
			all[kind].Accepted += log.Accepted
			all[kind].Jumped += log.Jumped
		}
		c.Kinds = KindLogs{}
	}
	t := &f.state.Tuning
	const aimedAcceptance = 0.2
	rate := (float64(all[walk].Accepted) + 5*aimedAcceptance) / float64(all[walk].Tried+5)
	t.WalkStep = min(max(t.WalkStep*math.Exp(3*(rate-aimedAcceptance)), 0.3), 3)

	var merit [kinds]float64
	for kind, log := range all {
		merit[kind] = math.Pow(log.Jumped/float64(log.Tried+10), 3) + 1e-30
	}
	spare := 1 - floats.Sum(least[:])
	for kind := range merit {
		t.Shares[kind] = least[kind] + spare*merit[kind]/floats.Sum(merit[:])
	}
}
