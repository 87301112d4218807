package hat

import (
	"ghatfit/core/dist"
	"ghatfit/core/smc"
)

// FilterKind names a particle filter. All estimate the same likelihood without bias.
type FilterKind string

// The particle filters.
const (
	Guided    FilterKind = "guided"
	Bootstrap FilterKind = "bootstrap"
)

// Other returns the filter that this is not.
func (k FilterKind) Other() FilterKind {
	if k == Guided {
		return Bootstrap
	}
	return Guided
}

// Estimator is a way to estimate an area's stochastic likelihood. Fits,
// calibrations and single likelihoods all get their filters from one.
type Estimator struct {
	Area   *Area
	Kind   FilterKind
	Engine Engine
	// Guide steers the guided filter; see [Estimator.Taught]. Without one it is still right, but noisy.
	Guide *smc.Guide
}

// Filter estimates the stochastic form's likelihood for one area. After its first
// runs with a particle count it does not allocate. It serves one goroutine at a time.
type Filter struct {
	kind interface {
		estimate(p *Params, particles int, key dist.Key, floor float64) float64
		failure() Failure
		path() Path
		keepRunning(running []float64)
	}
}

// NewFilter returns a filter for the use of one goroutine.
func (e Estimator) NewFilter() *Filter {
	if e.Kind == Guided {
		return &Filter{e.newGuidedFilter()}
	}
	return &Filter{&bootstrapFilter{cloud: cloud{area: e.Area.Prepared(), simulator: NewSimulator(e.Engine)}}}
}

// NewFilter returns a bootstrap filter for the area.
func (a *Area) NewFilter(engine Engine) *Filter {
	return Estimator{Area: a, Kind: Bootstrap, Engine: engine}.NewFilter()
}

// Estimate returns the log of an unbiased estimate of the likelihood at some
// parameters. It may return -Inf as soon as that is certain not to exceed floor.
func (f *Filter) Estimate(p *Params, particles int, key dist.Key, floor float64) float64 {
	return f.kind.estimate(p, particles, key, floor)
}

// Failure returns the observation that killed the last run's particles, or the
// zero Failure if some lived.
func (f *Filter) Failure() Failure { return f.kind.failure() }

// Path returns one ancestral line of the last run, which must have completed,
// picked by final weight.
func (f *Filter) Path() Path { return f.kind.path() }

// KeepRunning makes each later run leave in running its log estimate so far, for
// every year from the area's Start to its Last. It changes no draw. The guided
// filter counts a year's screening with the year before, whose events decide what it finds.
func (f *Filter) KeepRunning(running []float64) { f.kind.keepRunning(running) }
