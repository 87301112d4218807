package analysis

import (
	"fmt"
	"math"
	"slices"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/runs/input"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

var (
	// DefaultCounts are the particle counts of Davis 2023, Fig 3, which suit the bootstrap filter.
	DefaultCounts = []int{5, 10, 20, 50, 100, 200, 500}
	// guidedCounts lie on either side of the 8 to 40 that guided fits mostly choose.
	guidedCounts = []int{4, 8, 16, 32, 64}
)

// DefaultCalibrationDraws is a tenth of the paper's, which settles the noise to about 3%.
const DefaultCalibrationDraws = 200

// CalibrationPlan is a calibration yet to be run. It serves one goroutine at a time.
type CalibrationPlan struct {
	// Filter is the one to measure: the fit's own, unless it is changed. Compare measures the other beside it.
	Filter  hat.FilterKind
	Compare bool
	// StoreIn is the fit's directory, or "" to store nothing.
	StoreIn string

	own       hat.Estimator
	key       dist.Key
	params    []hat.Params
	logPriors []float64
	posterior bool

	// These are nil without a fit.
	fit      *CalibratedFit
	proposer *proposer
}

// PlanCalibration prepares to calibrate at so many of the fit's posterior draws
// or, before it has any, of its chains' latest states.
func PlanCalibration(r *state.Run, draws int) (*CalibrationPlan, error) {
	result, err := r.Result()
	if err != nil {
		return nil, err
	}
	if len(result.Latest) == 0 {
		return nil, fmt.Errorf("%s has no checkpoint to calibrate from yet", text.Safe(r.Path))
	}
	own := r.Posterior.Estimator(r.Settings.FitFilter(), result.Guide)
	plan := &CalibrationPlan{
		Filter: own.Kind, own: own, key: r.Key(), posterior: len(result.Draws[0]) > 0, StoreIn: r.Path,
	}
	if plan.fit, plan.proposer, err = readCalibratedFit(r); err != nil {
		return nil, err
	}
	for i := range draws {
		d := result.Latest[i*len(result.Latest)/draws]
		plan.params = append(plan.params, r.Posterior.Params(d.Theta))
		plan.logPriors = append(plan.logPriors, d.LogPrior)
	}
	// Shuffled, the draws so far stand for all of them while the boxes fill in.
	rng := plan.key.Named("order").Rand()
	for i := range plan.params {
		j := rng.Below(i + 1)
		plan.params[i], plan.params[j] = plan.params[j], plan.params[i]
		plan.logPriors[i], plan.logPriors[j] = plan.logPriors[j], plan.logPriors[i]
	}
	return plan, nil
}

// PlanCalibrationAt prepares to calibrate an area at one set of parameters, so many times over.
func PlanCalibrationAt(a *input.Area, p hat.Params, draws int) *CalibrationPlan {
	logPrior := 0.0
	for _, field := range hat.ParamFields {
		prior, given := a.Settings.Priors[field.Name]
		if _, fixed := prior.Value(); given && !fixed {
			if density := prior.LogDensity(*field.In(&p)); !math.IsInf(density, -1) { // the prior only shifts the boxes
				logPrior += density
			}
		}
	}
	own := hat.Estimator{Area: a.Model.Prepared(), Kind: a.Settings.FitFilter(), Engine: hat.Engines()[0]}
	return &CalibrationPlan{
		Filter: own.Kind, own: own, key: a.Key(), posterior: true,
		params: slices.Repeat([]hat.Params{p}, draws), logPriors: slices.Repeat([]float64{logPrior}, draws),
	}
}

// Stage returns how far the fit had got at the checkpoint that the plan was made from.
func (plan *CalibrationPlan) Stage() FitStage { return plan.fit.stage() }

// Progress returns the share of the plan that a calibration has done.
func (plan *CalibrationPlan) Progress(c *Calibration) float64 {
	done, draws := c.Done, c.Draws
	if plan.Compare {
		draws *= 2
	}
	if c.Other != nil {
		done += c.Other.Done
	}
	return float64(done) / float64(draws)
}

// usualCounts returns the counts that suit a filter. Those of the fit's own take in its count, and go beyond it.
func (plan *CalibrationPlan) usualCounts(kind hat.FilterKind) []int {
	counts := slices.Clone(DefaultCounts)
	if kind == hat.Guided {
		counts = slices.Clone(guidedCounts)
	}
	if plan.fit == nil || plan.fit.Filter != kind || plan.fit.Particles == 0 {
		return counts
	}
	inUse := plan.fit.Particles
	if beyond := min(2*inUse, settings.MaxParticles); 2*slices.Max(counts) < 3*inUse {
		counts = append(counts, beyond)
	}
	// A count within a fifth of the fit's own would tell nothing more.
	counts = slices.DeleteFunc(counts, func(n int) bool { return 5*max(n, inUse) < 6*min(n, inUse) })
	return append(counts, inUse)
}
