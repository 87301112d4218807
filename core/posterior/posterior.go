package posterior

import (
	"errors"
	"maps"
	"math"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/smc"
)

// Priors gives the prior or fixed value of parameters, by their names in
// [hat.ParamFields]. It holds one of b_gamma_pre and gamma_pre.
type Priors map[string]dist.Prior

// Posterior is the target of one fit. It does not change once made.
type Posterior struct {
	area   *hat.Area
	form   hat.Form
	engine hat.Engine
	rough  *hat.Surrogate
	priors Priors
	fixed  hat.Params
	free   []hat.Field[hat.Params] // the coordinates before the imputed numbers screened
	prior  mcmc.Prior
}

// New returns the posterior of an area under one form of the model.
func New(area *hat.Area, priors Priors, form hat.Form) (*Posterior, error) {
	p := &Posterior{area: area.Prepared(), form: form, engine: hat.Engines()[0], priors: maps.Clone(priors)}
	p.rough = p.area.NewSurrogate(form)
	index := map[string]int{}
	for _, field := range hat.ParamFields {
		prior, given := priors[field.Name]
		if value, fixed := prior.Value(); given && fixed {
			*field.In(&p.fixed) = value
		} else if given {
			index[field.Name] = len(p.free)
			p.free = append(p.free, field)
			p.prior.Parameters = append(p.prior.Parameters, mcmc.Parameter{Name: field.Name, Prior: prior})
		}
	}
	for _, year := range area.Imputed {
		// The whole part of an exponential variate is geometric.
		prior := dist.ShiftedExponential(float64(year.Cases), math.Log1p(1/year.MeanNegatives))
		p.prior.Parameters = append(p.prior.Parameters, mcmc.Parameter{Name: year.Name(), Prior: prior, Whole: true})
	}
	if len(p.prior.Parameters) == 0 {
		return nil, errors.New("every parameter is fixed, so there is nothing to fit")
	}
	if _, cut := priors["b_gamma_pre"]; cut {
		p.cutPrior(index)
	}
	return p, nil
}

// cutPrior keeps b_gamma_pre + u at 1 or more: stage 2 cannot be left more
// slowly than people die of it.
func (p *Posterior) cutPrior(index map[string]int) {
	b, bFree := index["b_gamma_pre"]
	u, uFree := index["u"]
	switch {
	case bFree && uFree:
		p.prior.Floored, p.prior.Floor = b, func(theta []float64) float64 { return 1 - theta[u] }
	case bFree:
		p.prior.Floored, p.prior.Floor = b, func([]float64) float64 { return 1 - p.fixed.U }
	case uFree:
		p.prior.Floored, p.prior.Floor = u, func([]float64) float64 { return 1 - p.fixed.BGammaPre }
	}
}

// Area returns the data.
func (p *Posterior) Area() *hat.Area { return p.area }

// Form returns the form of the model.
func (p *Posterior) Form() hat.Form { return p.form }

// Prior implements [mcmc.Target].
func (p *Posterior) Prior() *mcmc.Prior { return &p.prior }

// Noisy implements [mcmc.Target].
func (p *Posterior) Noisy() bool { return p.form == hat.Stochastic }

// Params returns the model's parameters at a point of the sampler.
func (p *Posterior) Params(theta []float64) hat.Params {
	params := p.fixed
	for i, field := range p.free {
		*field.In(&params) = theta[i]
	}
	params.Screened = theta[len(p.free):]
	return params
}

// WithPath returns a draw that holds its trajectory. One of the stochastic form
// does already: that of the very filter run which the chain accepted.
func (p *Posterior) WithPath(draw mcmc.Move) mcmc.Move {
	if !p.Noisy() && draw.Path == nil {
		params := p.Params(draw.Theta)
		draw.Path = p.area.Expected(&params).Encode(p.form)
	}
	return draw
}

// Path returns the trajectory that belongs to a posterior draw.
func (p *Posterior) Path(draw mcmc.Move) (hat.Path, error) {
	return p.area.DecodePath(p.WithPath(draw).Path, p.form)
}

// NewEvaluator implements [mcmc.Target].
func (p *Posterior) NewEvaluator() mcmc.Evaluator {
	return &evaluator{Posterior: p, filter: p.Estimator(hat.Bootstrap, nil).NewFilter()}
}

// NewGuidedEvaluator implements [mcmc.GuidedTarget].
func (p *Posterior) NewGuidedEvaluator(guide *smc.Guide) mcmc.Evaluator {
	return &evaluator{Posterior: p, filter: p.Estimator(hat.Guided, guide).NewFilter()}
}

// LearnGuide implements [mcmc.GuidedTarget].
func (p *Posterior) LearnGuide(
	guide *smc.Guide,
	thetas [][]float64,
	particles int,
	key dist.Key,
	threads int,
) *smc.Guide {
	var params []hat.Params
	for _, theta := range thetas {
		if p.possible(theta) {
			params = append(params, p.Params(theta))
		}
	}
	return p.Estimator(hat.Guided, guide).Learn(params, particles, key, threads)
}

// Surrogate implements [mcmc.SurrogateTarget].
func (p *Posterior) Surrogate(theta []float64) float64 {
	if !p.possible(theta) {
		return math.Inf(-1)
	}
	params := p.Params(theta)
	return p.rough.LogLikelihood(&params)
}

// Estimator returns the way to estimate the stochastic likelihood with one of the filters.
func (p *Posterior) Estimator(kind hat.FilterKind, guide *smc.Guide) hat.Estimator {
	return hat.Estimator{Area: p.area, Kind: kind, Engine: p.engine, Guide: guide}
}

// possible reports whether the model takes theta, as it may not in the far tail of an unbounded prior.
func (p *Posterior) possible(theta []float64) bool {
	for i, field := range p.free {
		if !field.Range.Holds(theta[i]) {
			return false
		}
	}
	for _, screened := range theta[len(p.free):] {
		if screened > hat.MostScreenings*float64(p.area.People) {
			return false
		}
	}
	return true
}

type evaluator struct {
	*Posterior
	filter *hat.Filter
}

func (e *evaluator) Evaluate(theta []float64, particles int, key dist.Key, floor float64) mcmc.Estimate {
	if !e.possible(theta) {
		return mcmc.Estimate{LogLikelihood: math.Inf(-1)}
	}
	var estimate mcmc.Estimate
	var failure hat.Failure
	if params := e.Params(theta); particles == 0 {
		estimate.LogLikelihood, failure = e.area.LogLikelihood(&params, floor)
	} else {
		estimate.LogLikelihood = e.filter.Estimate(&params, particles, key, floor)
		failure = e.filter.Failure()
		if estimate.LogLikelihood > floor {
			estimate.Path = e.filter.Path().Encode(hat.Stochastic)
		}
	}
	if failure != (hat.Failure{}) {
		estimate.Failure = failure.String()
	}
	return estimate
}
