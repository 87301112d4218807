package mcmc

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
)

// paper is the sampler of Crump 2021, with the phase lengths of Davis 2023.
type paper struct {
	*Sampler
	sd []float64 // of the priors: the unit in which a Walk measures each parameter
}

// PaperParticles is the particle count of Davis 2023.
const PaperParticles = 50

const (
	transientSweeps = 1000
	adaptiveWindow  = 2000
	adaptiveEvery   = 100
	longestAdaptive = 100_000
	withinLimit     = 1.1
	firstStep       = 0.1
)

// Walk is one chain's adaptation, in units of the priors' standard deviations.
type Walk struct {
	Steps   []float64 // of single-site updates
	Lambda  float64
	Seen    int       // states since the transient
	Mean    []float64 // of those states
	Scatter []float64 // their summed products of deviations, row by row
	Factor  []float64 // Cholesky factor of the last covariance that had one
}

var paperRules = rules{
	newMethod: newPaper,
	particles: PaperParticles,
	sweeps:    true,

	rhat:       func(s diag.Summary) float64 { return s.Rhat },
	warmUpRhat: 1.5,
	finalRhat:  func(int) float64 { return 1.2 },
	patience:   20,

	remainingWarmUp: remainingPaperWarmUp,
}

func newPaper(s *Sampler) method {
	p := &paper{Sampler: s}
	for _, parameter := range s.prior.Parameters {
		p.sd = append(p.sd, parameter.Prior.StdDev())
	}
	return p
}

func (p *paper) evaluate(w *worker, theta []float64, particles int, key dist.Key, floor float64) Estimate {
	return w.Evaluate(theta, particles, key, floor)
}

func (p *paper) firstParticles() int { return cmp.Or(p.config.Particles, PaperParticles) }

func (p *paper) begin() error {
	st, d := &p.state, len(p.sd)
	if p.target.Noisy() {
		st.Particles = p.firstParticles()
	}
	for chain := range st.Chains {
		w := Walk{Steps: slices.Repeat([]float64{firstStep}, d), Lambda: 1,
			Mean: make([]float64, d), Scatter: make([]float64, d*d), Factor: make([]float64, d*d)}
		for i := range d {
			w.Factor[i*d+i] = firstStep
		}
		st.Chains[chain].Walk = w
	}
	st.NextReview = adaptiveEvery
	return p.placeChains()
}

func (p *paper) review() error {
	st := &p.state
	done := st.Iteration - st.PhaseStart[st.Phase]
	st.NextReview = st.Iteration + adaptiveEvery
	switch st.Phase {
	case Transient:
		p.logReview(p.window(done/2, adaptiveWindow))
		p.rescue(done)
		p.guide(done)
		if done >= transientSweeps {
			if p.target.Noisy() && p.config.Particles == 0 {
				p.useParticles(p.chooseParticles(p.window(done/2, adaptiveWindow), MostAutoParticles))
			}
			p.measureNoise(p.window(done/2, adaptiveWindow))
			p.tell(Event{Kind: TransientEnded})
			p.enter(Adaptive)
		}
	case Adaptive:
		states := p.window(min(done, adaptiveWindow), adaptiveWindow)
		settled := !p.stranded() && done >= adaptiveWindow && p.settled(states)
		ends := settled || (!p.stranded() && done >= longestAdaptive)
		if ends || done%(5*adaptiveEvery) == 0 {
			p.logReview(states)
		}
		if ends {
			p.endWarmUp(settled)
		}
	default:
		p.reviewSampling()
	}
	return nil
}

// guide learns the guided filter's guide as the transient goes on, if that filter was asked for.
func (p *paper) guide(sweeps int) {
	if p.guided != nil && p.state.Particles > 0 {
		p.learnGuide(p.window(sweeps/2, adaptiveWindow), 2)
		p.estimateAgain()
	}
}

// rescue runs part of the transient on the surrogate's likelihood if a chain is trapped
// at the first review. Far from the posterior the filter's noise can be in the
// hundreds, and no proposal then beats a lucky estimate.
func (p *paper) rescue(sweeps int) {
	const surrogateSweeps = 500
	switch {
	case !p.target.Noisy():
	case sweeps == adaptiveEvery && p.trapped():
		p.tell(Event{Kind: SurrogateEntered, Count: surrogateSweeps})
		p.useParticles(0)
	case sweeps >= adaptiveEvery+surrogateSweeps:
		if p.state.Particles == 0 {
			p.tell(Event{Kind: SurrogateLeft, Count: p.firstParticles()})
		}
		p.useParticles(p.firstParticles())
	}
}

// trapped reports whether some chain holds an estimate far above the usual one at its state.
func (p *paper) trapped() bool {
	const runs, farAbove = 9, 10
	st := &p.state
	for chain, c := range st.Chains {
		above := 0
		key := p.config.Key.Child(streamPilots).Child(0).Child(chain)
		for _, e := range p.evaluateAll(slices.Repeat([][]float64{c.At.Theta}, runs), st.Particles, key) {
			if c.At.LogLikelihood > e.LogLikelihood+farAbove {
				above++
			}
		}
		if above > runs/2 {
			return true
		}
	}
	return false
}

// settled is the paper's test for the end of the adaptive phase.
func (p *paper) settled(states [][]Move) bool {
	for i := range p.sd {
		chains := p.prior.Column(states, i)
		for _, chain := range chains {
			if !(diag.Within(chain) <= withinLimit) {
				return false
			}
		}
		if !(diag.Rhat(chains) <= p.config.RhatLimit(Adaptive)) {
			return false
		}
	}
	return true
}

func (p *paper) standsAlone(dist.Rand) bool { return false }

func (p *paper) detach(c Chain) Chain {
	w := &c.Walk
	w.Steps, w.Mean, w.Scatter = slices.Clone(w.Steps), slices.Clone(w.Mean), slices.Clone(w.Scatter)
	return c // a Factor is replaced, never changed
}

func (p *paper) supposeRejected(c *Chain, at position) { p.learn(c, at, nil, false) }

func (p *paper) propose(_ *worker, c *Chain, at position, rng *dist.Rand) proposal {
	theta, d := slices.Clone(c.At.Theta), len(p.sd)
	if p.state.Phase == Transient {
		theta[at.site] += c.Walk.Steps[at.site] * p.sd[at.site] * rng.Normal()
	} else {
		scale := 2.38 / math.Sqrt(float64(d))
		if at.iteration%2 == 1 {
			scale *= c.Walk.Lambda
		}
		for j := range d {
			normal := scale * rng.Normal()
			for i := j; i < d; i++ {
				theta[i] += p.sd[i] * c.Walk.Factor[i*d+j] * normal
			}
		}
	}
	logPrior := p.prior.LogDensity(theta)
	return proposal{
		to:                 Point{Theta: theta, LogPrior: logPrior},
		logOdds:            logPrior - c.At.LogPrior,
		inverseTemperature: 1,
	}
}

// learn applies the paper's rules, within bounds: with a noisy likelihood even a
// step of zero is accepted less often than they aim for, so steps would shrink for ever.
func (p *paper) learn(c *Chain, at position, _ *proposal, accepted bool) {
	tuned := func(value, factor, aim, lo, hi float64) float64 {
		if !accepted {
			factor = math.Pow(factor, aim/(aim-1))
		}
		return min(max(value*factor, lo), hi)
	}
	w := &c.Walk
	if p.state.Phase == Transient {
		w.Steps[at.site] = tuned(w.Steps[at.site], 2, 0.44, 0.01, 10)
		return
	}
	w.Seen++
	if at.iteration%2 == 1 {
		w.Lambda = tuned(w.Lambda, 1+50/float64(50+w.Seen), 0.234, 0.1, 10)
	}
	p.updateCovariance(w, c.At.Theta)
}

// updateCovariance adds a state to the running covariance, blends that with the
// starting one (Crump 2021, equation 6) and factors the result.
func (p *paper) updateCovariance(w *Walk, theta []float64) {
	const priorWeight = 10
	d, n := len(p.sd), float64(w.Seen)
	blend, deviation := make([]float64, d*d), make([]float64, d)
	for i := range d {
		deviation[i] = theta[i]/p.sd[i] - w.Mean[i]
		w.Mean[i] += deviation[i] / n
		for j := 0; j <= i; j++ {
			w.Scatter[i*d+j] += deviation[i] * deviation[j] * (n - 1) / n
			blend[i*d+j] = w.Scatter[i*d+j] / max(n-1, 1) * n / (n + priorWeight)
		}
		blend[i*d+i] += firstStep * firstStep * priorWeight / (n + priorWeight)
	}
	if _, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Lower, N: d, Stride: d, Data: blend}); ok {
		w.Factor = blend
	}
}
