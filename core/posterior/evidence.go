package posterior

import (
	"math"
	"slices"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/parallel"
	"ghatfit/core/smc"
)

// Evidence is an estimate of the marginal likelihood: the probability of the data under a model and its priors.
type Evidence struct {
	Log, Error float64 // the log of an unbiased estimate, and its standard error
	Proposals  int
	// ESS is the effective number of the proposals' weights, and Largest the share of their sum that one carries.
	ESS, Largest float64
	// Unreached is the share of the fit's draws that lie where the proposals hardly go. The
	// weights cannot show what they never met, so this is counted in Error.
	Unreached float64
}

// Reliable reports whether the sum rests on enough weights for it and its error to be believed.
func (e Evidence) Reliable() bool {
	const leastESS, mostShare = 50, 0.1
	return e.ESS >= leastESS && e.Largest <= mostShare && e.Unreached <= mostShare
}

// EvidenceSampler estimates the evidence by importance sampling: it is the mean, over independent
// proposals, of prior × likelihood / proposal density. An unbiased estimate serves for the likelihood.
type EvidenceSampler struct {
	posterior *Posterior
	proposal  *proposal
	guide     *smc.Guide
	particles int
	key       dist.Key

	logWeights []float64
	atDraws    []float64 // the log weights that the fit's draws would have had
}

// NewEvidenceSampler prepares from a fit's draws, of which there must be some. A stochastic
// likelihood is estimated by the guided filter, with a guide that is learnt here if it is nil.
func (p *Posterior) NewEvidenceSampler(
	draws []mcmc.Move, guide *smc.Guide, particles int, key dist.Key, threads int,
) *EvidenceSampler {
	rng := key.Named("mixture").Rand()
	s := &EvidenceSampler{posterior: p, proposal: newProposal(&p.prior, p.priorMass(), draws, &rng), key: key}
	params := make([]hat.Params, len(draws))
	for i, d := range draws {
		params[i] = p.Params(d.Theta)
		s.atDraws = append(s.atDraws, s.proposal.logRatio(d.Theta)+d.LogLikelihood)
	}
	if p.Noisy() {
		s.particles = particles
		s.guide = p.Estimator(hat.Guided, guide).Taught(params, key.Named("guide"), threads).Guide
	}
	return s
}

// Draw adds n proposals. They depend neither on the threads nor on how they are divided among calls.
func (s *EvidenceSampler) Draw(n, threads int) {
	done := len(s.logWeights)
	s.logWeights = append(s.logWeights, make([]float64, n)...)
	evaluators := make([]mcmc.Evaluator, threads)
	parallel.For(n, threads, func(worker, i int) {
		if evaluators[worker] == nil {
			evaluators[worker] = s.posterior.NewGuidedEvaluator(s.guide)
		}
		key := s.key.Child(done + i)
		rng := key.Named("proposal").Rand()
		theta := s.proposal.draw(&rng)
		logWeight := s.proposal.logRatio(theta)
		if logWeight > math.Inf(-1) { // with no floor, since a run that stopped early would count as zero
			logWeight += evaluators[worker].Evaluate(theta, s.particles, key, math.Inf(-1)).LogLikelihood
		}
		s.logWeights[done+i] = logWeight
	})
}

// Evidence returns the estimate from the proposals so far, of which there must be some.
func (s *EvidenceSampler) Evidence() Evidence {
	e := Evidence{Log: dist.LogMeanExp(s.logWeights), Proposals: len(s.logWeights)}
	n, squares := float64(e.Proposals), 0.0
	for _, logWeight := range s.logWeights {
		squares += math.Exp(2 * (logWeight - e.Log))
	}
	e.ESS = n * n / squares
	e.Largest = math.Exp(slices.Max(s.logWeights)-e.Log) / n
	tenthOfTheSum := e.Log + math.Log(n/10)
	for _, logWeight := range s.atDraws {
		if logWeight > tenthOfTheSum {
			e.Unreached += 1 / float64(len(s.atDraws))
		}
	}
	e.Error = math.Hypot(math.Sqrt(max(1/e.ESS-1/n, 0)), e.Unreached)
	return e
}
