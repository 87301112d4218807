package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/parallel"
	"ghatfit/core/smc"
	"ghatfit/runs/budget"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// DefaultCounts are the particle counts of Davis 2023, Fig 3.
var DefaultCounts = []int{5, 10, 20, 50, 100, 200, 500}

// DefaultCalibrationDraws is a tenth of the paper's, which settles the noise to about 3%.
const DefaultCalibrationDraws = 200

// Calibration is how the filter behaves with each of several particle counts.
type Calibration struct {
	Boxes       []smc.Box
	Seconds     []float64 // per run, for each box
	Done, Draws int
	// Posterior is false if the draws were only the chains' latest states.
	Posterior bool
	Filter    hat.FilterKind
	// Other is the same for the other filter, if that was asked for.
	Other *Calibration
}

// Recommended returns the smallest count that is good enough, or 0.
func (c *Calibration) Recommended() int { return smc.Recommend(c.Boxes) }

// CalibrationPlan is a calibration yet to be run.
type CalibrationPlan struct {
	// Filter is the one to measure: the fit's own, unless it is changed. Compare measures the other beside it.
	Filter  hat.FilterKind
	Compare bool

	own       hat.Estimator
	key       dist.Key
	params    []hat.Params
	logPriors []float64
	posterior bool
	storeIn   string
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
		Filter: own.Kind, own: own, key: r.Key(), posterior: len(result.Draws[0]) > 0, storeIn: r.Path,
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

// Calibrate runs a plan within a budget, and shows progress after every
// few draws. A calibration of a fit's own filter is stored with it.
func Calibrate(
	ctx context.Context, pool *budget.Threads, plan *CalibrationPlan, counts []int, progress func(*Calibration),
) (*Calibration, error) {
	const showEvery = 200 * time.Millisecond
	counts = slices.Compact(slices.Sorted(slices.Values(counts)))
	kinds := []hat.FilterKind{plan.Filter}
	if plan.Compare {
		kinds = append(kinds, plan.Filter.Other())
	}
	var benches []*bench
	for _, kind := range kinds {
		err := pool.Work(ctx, func(threads int) {
			benches = append(benches, plan.newBench(kind, counts, threads, pool.Size()))
		})
		if err != nil {
			return nil, err
		}
	}
	var c *Calibration
	var shown time.Time
	for draw := range plan.params {
		for _, b := range benches {
			if err := pool.Work(ctx, func(threads int) { b.run(draw, threads) }); err != nil {
				return nil, err
			}
		}
		if time.Since(shown) < showEvery && draw+1 < len(plan.params) {
			continue
		}
		c = benches[0].result(draw + 1)
		shown = time.Now()
		if plan.Compare {
			c.Other = benches[1].result(draw + 1)
		}
		progress(c)
	}
	if plan.storeIn == "" || plan.Filter != plan.own.Kind {
		return c, nil
	}
	if dir, err := store.OpenDir(plan.storeIn); err == nil {
		defer dir.Close()
		// Someone else's fit can be calibrated too, though not written to.
		_ = store.WriteSealed(dir, store.CalibrationFile, *c, store.Transient)
	}
	return c, nil
}

// bench measures one filter with each of several particle counts.
type bench struct {
	plan    *CalibrationPlan
	kind    hat.FilterKind
	filters []*hat.Filter // one for each thread
	counts  []int
	trials  []*smc.Trial
	spent   []time.Duration
}

// newBench uses the fit's own guide or, if it has none, learns one at the plan's draws.
func (plan *CalibrationPlan) newBench(kind hat.FilterKind, counts []int, threads, mostThreads int) *bench {
	estimator := plan.own
	estimator.Kind = kind
	estimator = estimator.Taught(plan.params, plan.key.Named("guide"), threads)
	b := &bench{plan: plan, kind: kind, counts: counts, spent: make([]time.Duration, len(counts))}
	for range mostThreads {
		b.filters = append(b.filters, estimator.NewFilter())
	}
	for _, count := range counts {
		b.trials = append(b.trials, smc.NewTrial(count))
	}
	return b
}

func (b *bench) run(draw, threads int) {
	runs := len(b.counts) * smc.RunsPerDraw
	values, took := make([]float64, runs), make([]time.Duration, runs)
	parallel.For(runs, threads, func(worker, job int) {
		i := runs - 1 - job // the longest first
		count := b.counts[i/smc.RunsPerDraw]
		start := time.Now()
		key := b.plan.key.Named("calibration").Child(draw).Child(count).Child(i % smc.RunsPerDraw)
		values[i] = b.filters[worker].Estimate(&b.plan.params[draw], count, key, math.Inf(-1))
		took[i] = time.Since(start)
	})
	for i, trial := range b.trials {
		trial.Add(b.plan.logPriors[draw], values[i*smc.RunsPerDraw:][:smc.RunsPerDraw])
	}
	for i, t := range took {
		b.spent[i/smc.RunsPerDraw] += t
	}
}

func (b *bench) result(done int) *Calibration {
	c := &Calibration{Done: done, Draws: len(b.plan.params), Posterior: b.plan.posterior, Filter: b.kind}
	for i, trial := range b.trials {
		c.Boxes = append(c.Boxes, trial.Box())
		c.Seconds = append(c.Seconds, b.spent[i].Seconds()/float64(done*smc.RunsPerDraw))
	}
	return c
}

// ReadCalibration returns the calibration stored with a fit, or nil.
func ReadCalibration(path string) *Calibration {
	dir, err := store.OpenDir(path)
	if err != nil {
		return nil
	}
	defer dir.Close()
	if c, err := store.ReadSealed[Calibration](dir, store.CalibrationFile); err == nil {
		c.Filter = cmp.Or(c.Filter, hat.Bootstrap) // format 1 names none
		return &c
	}
	return nil
}

// Trials returns a sampler's own short trials of particle counts, as a calibration with no times.
func Trials(pilots []smc.Box, config mcmc.Config) *Calibration {
	c := &Calibration{Boxes: pilots, Filter: hat.Bootstrap}
	if config.Guided {
		c.Filter = hat.Guided
	}
	return c
}
