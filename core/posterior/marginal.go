package posterior

import (
	"slices"

	"ghatfit/core/dist"
)

// marginal is one parameter's prior as a fit has it. For b_gamma_pre and u that
// is not the prior as written, since their sum is cut off below 1.
type marginal struct {
	prior dist.Prior
	// The cut leaves nothing below the quantile from of the prior as written. The rest is
	// divided into equal steps, and kept holds the mass that is left up to each of their ends.
	from float64
	kept []float64
}

// cutSteps makes the mass that the cut leaves good to about 1e-5.
const cutSteps = 1000

func uncut(prior dist.Prior) marginal { return marginal{prior, 0, []float64{0, 1}} }

// cutAgainst returns the marginal of a prior whose value must add up to 1 or more with another's.
func cutAgainst(prior, other dist.Prior, steps int) marginal {
	if value, fixed := other.Value(); fixed {
		from := prior.CDF(1 - value)
		return marginal{prior, from, []float64{0, 1 - from}}
	}
	_, most := other.Support()
	m := marginal{prior, prior.CDF(1 - most), make([]float64, steps+1)}
	for i := range steps {
		allowed := 1 - other.CDF(1-m.middle(i))
		m.kept[i+1] = m.kept[i] + allowed*m.step()
	}
	return m
}

func (m marginal) step() float64 { return (1 - m.from) / float64(len(m.kept)-1) }

// middle returns the value half way through a step.
func (m marginal) middle(i int) float64 { return m.prior.Quantile(m.from + (float64(i)+0.5)*m.step()) }

// mass returns the share of the priors as written that the cut leaves.
func (m marginal) mass() float64 { return m.kept[len(m.kept)-1] }

func (m marginal) cdf(x float64) float64 {
	at := max(m.prior.CDF(x)-m.from, 0) / m.step()
	i := min(int(at), len(m.kept)-2)
	return (m.kept[i] + (at-float64(i))*(m.kept[i+1]-m.kept[i])) / m.mass()
}

func (m marginal) quantile(q float64) float64 {
	end, _ := slices.BinarySearch(m.kept, q*m.mass())
	at := float64(end-1) + (q*m.mass()-m.kept[end-1])/(m.kept[end]-m.kept[end-1])
	return m.prior.Quantile(m.from + at*m.step())
}

// cutPartner names, for each of the two parameters of the cut, the other.
var cutPartner = map[string]string{"b_gamma_pre": "u", "u": "b_gamma_pre"}

// marginal returns the prior of a coordinate of the sampler.
func (p *Posterior) marginal(i int) marginal {
	parameter := p.prior.Parameters[i]
	if partner, inCut := cutPartner[parameter.Name]; inCut && p.prior.Floor != nil {
		return cutAgainst(parameter.Prior, p.priors[partner], cutSteps)
	}
	return uncut(parameter.Prior)
}

// priorMass returns what [mcmc.Prior.LogDensity] must be divided by to be a density. Beside the
// cut, a fit leaves out only what lies beyond a parameter's range, which is next to nothing.
func (p *Posterior) priorMass() float64 {
	if p.prior.Floor == nil {
		return 1
	}
	return p.marginal(p.prior.Floored).mass()
}
