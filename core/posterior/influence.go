package posterior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/core/mcmc"
)

// Update says how far the data moved one parameter from its prior.
type Update struct {
	Name             string
	Prior, Posterior diag.Interval
	// Shift and Width are the posterior's mean and standard deviation, on the
	// scale on which the prior is a standard normal. Data that say nothing leave 0 and 1.
	Shift, Width float64
}

// Conflict reports whether the prior would have expected data that shift it so far less than once
// in a hundred times. Over data from the prior, Shift has a mean of 0 and a variance of 1 − Width².
// That is taken as a half at the least, since a posterior that is hardly narrower can still be skewed.
func (u Update) Conflict() bool {
	const onceInAHundred = 2.576
	return math.Abs(u.Shift) > onceInAHundred*math.Sqrt(max(1-u.Width*u.Width, 0.5))
}

// normalScore is finite, at about ±8, also where a probability has rounded to 0 or 1.
func normalScore(probability float64) float64 {
	const least = 1e-15
	return distuv.UnitNormal.Quantile(min(max(probability, least), 1-least))
}

// Updates sets each parameter's draws beside its prior, after the cut.
func (p *Posterior) Updates(draws []mcmc.Move) []Update {
	updates := make([]Update, len(p.prior.Parameters))
	for i, parameter := range p.prior.Parameters {
		m, u := p.marginal(i), &updates[i]
		values, scores := make([]float64, len(draws)), make([]float64, len(draws))
		for d, draw := range draws {
			values[d], scores[d] = p.prior.Shown(draw.Theta, i), normalScore(m.cdf(draw.Theta[i]))
		}
		at := m.quantile
		if parameter.Whole {
			at = func(q float64) float64 { return math.Floor(m.quantile(q)) }
		}
		u.Name, u.Posterior = parameter.Name, diag.IntervalOf(values)
		u.Prior = diag.Interval{Q025: at(0.025), Q25: at(0.25), Median: at(0.5), Q75: at(0.75), Q975: at(0.975)}
		u.Shift, u.Width = stat.MeanStdDev(scores, nil)
	}
	return updates
}

// Nudge is a modest change to one parameter's prior, whose effect can be found without a refit.
type Nudge int

// The nudges. Powers alone would miss an answer that rests on where a symmetric prior
// is centred, and would not touch a uniform one.
const (
	Lower  Nudge = iota // moved down by half a standard deviation, on the scale on which it is normal
	Higher              // moved up likewise
	Looser              // raised to the power 2/3
	Firmer              // raised to the power 3/2
	Nudges              // how many there are
)

const nudgeShift, nudgePower = 0.5, 1.5

func (n Nudge) String() string { return [Nudges]string{"lower", "higher", "looser", "firmer"}[n] }

// logRatio returns the log of the nudged prior over the prior, up to a constant.
func (n Nudge) logRatio(prior dist.Prior, x float64) float64 {
	switch n {
	case Lower:
		return -nudgeShift * normalScore(prior.CDF(x))
	case Higher:
		return nudgeShift * normalScore(prior.CDF(x))
	case Looser:
		return (1/nudgePower - 1) * prior.LogDensity(x)
	}
	return (nudgePower - 1) * prior.LogDensity(x)
}

// Reweigh returns the weights that turn draws into those under a nudged prior of one parameter.
// It returns nil if so few of them would carry the sum that only a refit can tell.
func (p *Posterior) Reweigh(draws []mcmc.Move, parameter int, nudge Nudge) []float64 {
	const leastEffectiveShare = 0.1
	weights := make([]float64, len(draws))
	for d, draw := range draws {
		weights[d] = nudge.logRatio(p.prior.Parameters[parameter].Prior, draw.Theta[parameter])
	}
	top := slices.Max(weights)
	for d, log := range weights {
		weights[d] = math.Exp(log - top)
	}
	effective := math.Pow(floats.Sum(weights), 2) / floats.Dot(weights, weights)
	if !(effective >= leastEffectiveShare*float64(len(draws))) {
		return nil
	}
	return weights
}
