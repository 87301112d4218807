package runs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/parallel"
	"ghatfit/core/smc"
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
func (r *Run) PlanCalibration(draws int) (*CalibrationPlan, error) {
	result, err := r.Result()
	if err != nil {
		return nil, err
	}
	if len(result.latest) == 0 {
		return nil, fmt.Errorf("%s has no checkpoint to calibrate from yet", text.Safe(r.Path))
	}
	own := r.Posterior.Estimator(r.Settings.FitFilter(), result.guide)
	plan := &CalibrationPlan{Filter: own.Kind, own: own, key: r.Key(), posterior: len(result.Draws[0]) > 0, storeIn: r.Path}
	for i := range draws {
		d := result.latest[i*len(result.latest)/draws]
		plan.params, plan.logPriors = append(plan.params, r.Posterior.Params(d.Theta)), append(plan.logPriors, d.LogPrior)
	}
	// Shuffled, the draws so far stand for all of them while the boxes fill in.
	rng := plan.key.Named("order").Rand()
	for i := range plan.params {
		j := rng.Below(i + 1)
		plan.params[i], plan.params[j], plan.logPriors[i], plan.logPriors[j] = plan.params[j], plan.params[i], plan.logPriors[j], plan.logPriors[i]
	}
	return plan, nil
}

// PlanCalibration prepares to calibrate at one set of parameters, so many times over.
func (a *Area) PlanCalibration(p hat.Params, draws int) *CalibrationPlan {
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

// Key returns the root of the area's random streams.
func (a *Area) Key() dist.Key { return areaKey(a.Settings.Seed, a.Name) }

// Calibrate runs a plan within the queue's budget, and shows progress after every
// few draws. A calibration of a fit's own filter is stored with it.
func (q *Queue) Calibrate(ctx context.Context, plan *CalibrationPlan, counts []int, progress func(*Calibration)) (*Calibration, error) {
	counts = slices.Compact(slices.Sorted(slices.Values(counts)))
	kinds := []hat.FilterKind{plan.Filter}
	if plan.Compare {
		kinds = append(kinds, plan.Filter.Other())
	}
	var benches []*bench
	for _, kind := range kinds {
		err := q.Work(ctx, func(threads int) { benches = append(benches, plan.newBench(kind, counts, threads, q.threads)) })
		if err != nil {
			return nil, err
		}
	}
	var c *Calibration
	var shown time.Time
	for draw := range plan.params {
		for _, b := range benches {
			if err := q.Work(ctx, func(threads int) { b.run(draw, threads) }); err != nil {
				return nil, err
			}
		}
		if time.Since(shown) < publishEvery && draw+1 < len(plan.params) {
			continue
		}
		c, shown = benches[0].result(draw+1), time.Now()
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
		_ = store.WriteSealed(dir, store.CalibrationFile, *c, store.Transient) // someone else's fit can be calibrated too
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
		count, start := b.counts[i/smc.RunsPerDraw], time.Now()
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

// Work runs one slice of background work on a share of the queue's threads. A panic
// in it comes back as an error.
func (q *Queue) Work(ctx context.Context, do func(threads int)) (err error) {
	threads, release, ok := q.take(ctx, nil)
	if !ok {
		return ctx.Err()
	}
	defer release()
	defer func() {
		if cause := recover(); cause != nil {
			err = errors.New("internal error: " + fmt.Sprint(cause))
		}
	}()
	do(threads)
	return nil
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
