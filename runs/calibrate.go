package runs

import (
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
}

// Recommended returns the smallest count that is good enough, or 0.
func (c *Calibration) Recommended() int { return smc.Recommend(c.Boxes) }

// CalibrationPlan is a calibration yet to be run.
type CalibrationPlan struct {
	area      *hat.Area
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
	plan := &CalibrationPlan{area: r.Posterior.Area(), key: r.Key(), posterior: len(result.Draws[0]) > 0, storeIn: r.Path}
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
	return &CalibrationPlan{
		area: a.Model.Prepared(), key: a.Key(), posterior: true,
		params: slices.Repeat([]hat.Params{p}, draws), logPriors: slices.Repeat([]float64{logPrior}, draws),
	}
}

// Key returns the root of the area's random streams.
func (a *Area) Key() dist.Key { return areaKey(a.Settings.Seed, a.Name) }

// Calibrate runs a plan within the queue's budget, and shows progress after every
// few draws. A calibration of a fit is stored with it.
func (q *Queue) Calibrate(ctx context.Context, plan *CalibrationPlan, counts []int, progress func(*Calibration)) (*Calibration, error) {
	counts = slices.Compact(slices.Sorted(slices.Values(counts)))
	trials, spent := make([]*smc.Trial, len(counts)), make([]time.Duration, len(counts))
	for i, count := range counts {
		trials[i] = smc.NewTrial(count)
	}
	filters := make([]*hat.Filter, q.threads)
	for i := range filters {
		filters[i] = plan.area.NewFilter(hat.Engines()[0])
	}
	values, took := make([]float64, len(counts)*smc.RunsPerDraw), make([]time.Duration, len(counts)*smc.RunsPerDraw)
	var c *Calibration
	var shown time.Time
	for draw := range plan.params {
		err := q.Work(ctx, func(threads int) {
			parallel.For(len(values), threads, func(worker, job int) {
				i := len(values) - 1 - job // the longest first
				count, start := counts[i/smc.RunsPerDraw], time.Now()
				key := plan.key.Named("calibration").Child(draw).Child(count).Child(i % smc.RunsPerDraw)
				values[i] = filters[worker].Estimate(&plan.params[draw], count, key, math.Inf(-1))
				took[i] = time.Since(start)
			})
		})
		if err != nil {
			return nil, err
		}
		for i, trial := range trials {
			trial.Add(plan.logPriors[draw], values[i*smc.RunsPerDraw:][:smc.RunsPerDraw])
			for _, t := range took[i*smc.RunsPerDraw:][:smc.RunsPerDraw] {
				spent[i] += t
			}
		}
		if time.Since(shown) < publishEvery && draw+1 < len(plan.params) {
			continue
		}
		c, shown = &Calibration{Done: draw + 1, Draws: len(plan.params), Posterior: plan.posterior}, time.Now()
		for i, trial := range trials {
			c.Boxes, c.Seconds = append(c.Boxes, trial.Box()), append(c.Seconds, spent[i].Seconds()/float64(c.Done*smc.RunsPerDraw))
		}
		progress(c)
	}
	if plan.storeIn == "" {
		return c, nil
	}
	if dir, err := store.OpenDir(plan.storeIn); err == nil {
		defer dir.Close()
		_ = store.WriteSealed(dir, store.CalibrationFile, *c, store.Transient) // someone else's fit can be calibrated too
	}
	return c, nil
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
		return &c
	}
	return nil
}
