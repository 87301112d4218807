package mcmc

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"ghatfit/core/dist"
)

// The kinds of direct move that the fitted sampler mixes. Each leaves the posterior
// unchanged by itself, so any mixture with fixed shares does.
const (
	independent = iota // a fresh draw through the transport
	wide               // the same with heavy tails, which reaches what the transport misses
	partial            // a fresh draw of some of its coordinates
	near               // a Crank–Nicolson step under the transport
	walk               // a random walk under the transport
	single             // one score alone, which works however poor the transport is
	kinds

	// screened is the move of a [Screen], which is no direct one.
	screened = kinds
)

// studentMoves gives, for each move that preserves a Student-t, how much of the
// current point it keeps and the degrees of freedom.
var studentMoves = [...]struct{ keep, freedom float64 }{
	independent: {0, 25}, wide: {0, 4}, near: {0.88, 8},
}

// KindLogs counts what each kind of move has done.
type KindLogs [kinds]KindLog

// KindLog counts what one kind of move has done.
type KindLog = struct {
	Tried, Accepted int
	Jumped          float64 // summed squared distance
}

// Tuning is what the fitted sampler has learnt. It is frozen in the sampling phase.
type Tuning struct {
	Transport Transport
	Shares    [kinds]float64
	WalkStep  float64
	Heat      float64 // the inverse temperature; under 1 only in a transient of format 1
	Round     int     // reviews so far in this phase
	Since     int     // iteration from which the states describe the current target

	// Screen makes ScreenedShare of the proposals. The direct moves share the rest.
	Screen        *Screen
	ScreenedShare float64

	// These are for learning only. Teams is nil after the transient, and the others after the adaptive phase.
	Teams     []Team
	Climbed   bool        // the search for peaks is done
	Scouts    [][]float64 // scores
	Residuals []Residual
}

func (t *Tuning) drawKind(rng *dist.Rand) int {
	if t.Screen != nil && rng.Uniform() < t.ScreenedShare {
		return screened
	}
	return drawShare(t.Shares[:], rng)
}

// drawShare picks an index by shares that sum to 1.
func drawShare(shares []float64, rng *dist.Rand) (i int) {
	for u := rng.Uniform(); i < len(shares)-1 && u > shares[i]; i++ {
		u -= shares[i]
	}
	return i
}

// standsAlone counts a screened move, which mostly forgets where it began.
func (f *fitted) standsAlone(rng dist.Rand) bool {
	kind := f.state.Tuning.drawKind(&rng)
	return kind <= wide || kind == screened
}

// A proposal depends on the chain's point alone, which is never changed.
func (f *fitted) detach(c Chain) Chain             { return c }
func (f *fitted) supposeRejected(*Chain, position) {}

func (f *fitted) propose(w *worker, c *Chain, at position, rng *dist.Rand) proposal {
	t := &f.state.Tuning
	p, transport := proposal{inverseTemperature: t.Heat, kind: t.drawKind(rng)}, &t.Transport
	if t.Teams != nil {
		team := &t.Teams[at.chain%len(t.Teams)]
		p.inverseTemperature, transport = team.InverseTemperature, &team.Transport
	}
	d := len(c.At.Scores)
	z, from, to, in := make([]float64, d), make([]float64, d), make([]float64, d), newInputs(d)
	switch p.kind {
	case single:
		copy(z, c.At.Scores)
		step := 3 * math.Pow(0.01, rng.Uniform()) * rng.Normal()
		z[rng.Below(len(z))] += step
		p.jump = step * step
	case screened:
		p.logOdds, p.surrogate = t.Screen.propose(w.walker(f.scores), z, c.At.Scores, dist.Key(rng.Uint64()))
		transport.backward(from, c.At.Scores, in)
		transport.backward(to, z, in)
	default:
		fromJacobian := transport.backward(from, c.At.Scores, in)
		p.logOdds = moveNormal(to, from, p.kind, t.WalkStep, rng)
		p.logOdds += transport.forward(z, to, in) - fromJacobian
	}
	if p.kind != single {
		p.jump = min(math.Pow(floats.Distance(from, to, 2), 2), 4*float64(d))
	}
	p.to = f.scores.point(z)
	if p.kind != screened { // which has allowed for the prior already
		p.logOdds += p.to.LogPrior + p.to.LogJacobian - c.At.LogPrior - c.At.LogJacobian
	}
	p.whole = p.kind == screened && f.state.Phase == Adaptive
	return p
}

// moveNormal moves a point of a transport's normal side, and returns the log of
// the chance of the move back over that of the move made.
func moveNormal(to, from []float64, kind int, walkStep float64, rng *dist.Rand) (logOdds float64) {
	d := float64(len(from))
	if kind == walk {
		for i := range to {
			to[i] = from[i] + walkStep/math.Sqrt(d)*rng.Normal()
		}
		return 0
	}
	if kind == partial {
		const share = 0.4
		for i := range to {
			to[i] = from[i]
			if rng.Uniform() < share {
				to[i] = rng.Normal()
			}
		}
		return (floats.Dot(to, to) - floats.Dot(from, from)) / 2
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
	return (freedom + d) / 2 * math.Log((freedom+floats.Dot(to, to))/(freedom+floats.Dot(from, from)))
}

func (f *fitted) learn(c *Chain, _ position, p *proposal, accepted bool) {
	log := &c.Screened
	if p.kind != screened {
		log = &c.Kinds[p.kind]
	}
	if p.whole && p.to.LogLikelihood > math.Inf(-1) {
		c.Residuals = append(c.Residuals, Residual{p.to.Scores, p.surrogate, p.to.LogLikelihood})
	}
	log.Tried++
	if accepted {
		log.Accepted++
		log.Jumped += p.jump
	}
}

const usualScreenedShare, poorScreenedShare = 0.9, 0.2

// retune gives each direct kind its least share, divides the rest by how far each has
// moved the chains per try, and starts the logs afresh.
func (f *fitted) retune(least [kinds]float64) {
	var all KindLogs
	var direct, viaScreen KindLog
	for chain := range f.state.Chains {
		c := &f.state.Chains[chain]
		for kind, log := range c.Kinds {
			addLog(&all[kind], log)
			addLog(&direct, log)
		}
		addLog(&viaScreen, c.Screened)
		c.Kinds, c.Screened = KindLogs{}, KindLog{}
	}
	t := &f.state.Tuning
	// Direct moves always keep a share, since they reach what the surrogate underrates.
	// A screen is poor if they go clearly further: they are few, so their log is noisy.
	const clearly = 1.4
	t.ScreenedShare = usualScreenedShare
	if clearly*viaScreen.Jumped*float64(direct.Tried) < direct.Jumped*float64(viaScreen.Tried) {
		t.ScreenedShare = poorScreenedShare
	}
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

func addLog(sum *KindLog, log KindLog) {
	sum.Tried += log.Tried
	sum.Accepted += log.Accepted
	sum.Jumped += log.Jumped
}
