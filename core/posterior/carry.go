package posterior

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/dist"
	"ghatfit/core/mcmc"
)

// AsPriors returns the fit's priors, with those of some fitted parameters replaced by distributions of the
// same family that are fitted to their draws (Crump 2021). With them comes each one's
// misfit: the greatest gap between its distribution function and that of the draws.
func (p *Posterior) AsPriors(draws []mcmc.Move, names []string) (_ Priors, misfit map[string]float64, _ error) {
	priors, values, wanted := maps.Clone(p.priors), map[string][]float64{}, map[string]moments{}
	for i, field := range p.free {
		if !slices.Contains(names, field.Name) {
			continue
		}
		column := p.prior.Column([][]mcmc.Move{draws}, i)[0]
		mean, sd := stat.MeanStdDev(column, nil)
		matched, err := priors[field.Name].FittedTo(column)
		if err != nil {
			return nil, nil, fmt.Errorf("no distribution like %s matches the draws of %s, with a mean of %g and "+
				"a standard deviation of %g", priors[field.Name], field.Name, mean, sd)
		}
		priors[field.Name], values[field.Name], wanted[field.Name] = matched, column, moments{mean, sd}
	}
	if p.prior.Floor != nil {
		allowForCut(priors, wanted)
	}
	misfit = map[string]float64{}
	for name, column := range values {
		m := uncut(priors[name])
		if partner, inCut := cutPartner[name]; inCut && p.prior.Floor != nil {
			m = cutAgainst(priors[name], priors[partner], cutSteps)
		}
		for rank, x := range slices.Sorted(slices.Values(column)) {
			misfit[name] = max(misfit[name], math.Abs(m.cdf(x)-(float64(rank)+0.5)/float64(len(column))))
		}
	}
	return priors, misfit, nil
}

type moments struct{ mean, sd float64 }

// allowForCut adjusts the priors of b_gamma_pre and u, so that they have the wanted moments after the next
// fit has cut them. Matched as they stand, both would creep upwards each time that they were handed on.
func allowForCut(priors Priors, wanted map[string]moments) {
	const rounds = 12
	before := maps.Clone(wanted)
	for range rounds {
		for _, name := range []string{"b_gamma_pre", "u"} {
			want, chosen := wanted[name]
			if !chosen {
				continue
			}
			got := momentsAfterCut(priors[name], priors[cutPartner[name]])
			next := moments{before[name].mean + want.mean - got.mean, before[name].sd * want.sd / got.sd}
			if prior, err := priors[name].Matching(next.mean, next.sd); err == nil {
				priors[name], before[name] = prior, next
			}
		}
	}
}

func momentsAfterCut(prior, other dist.Prior) moments {
	const points = 100
	m, values := cutAgainst(prior, other, points), make([]float64, points)
	for i := range values {
		values[i] = m.quantile((float64(i) + 0.5) / points)
	}
	mean, sd := stat.MeanStdDev(values, nil)
	return moments{mean, sd}
}
