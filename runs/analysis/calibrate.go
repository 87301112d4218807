package analysis

import (
	"cmp"
	"context"
	"math"
	"os"
	"slices"
	"time"

	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/parallel"
	"ghatfit/core/smc"
	"ghatfit/runs/budget"
	"ghatfit/runs/store"
)

// Calibration is how a filter behaves with each of several particle counts.
// Fits store it as a gob, so its fields keep their names and meanings.
type Calibration struct {
	Boxes       []smc.Box
	Seconds     []float64 // of processor time per run, for each box
	Done, Draws int
	// Posterior is false if the draws were only the chains' latest states.
	Posterior bool
	Filter    hat.FilterKind
	// Other is the same for the other filter, if that was asked for.
	Other *Calibration

	// Years splits each box's variance among the years from FirstYear on. Older calibrations have none.
	Years     [][]smc.Source
	FirstYear int
	// Fit is nil unless a fit was calibrated, and in older calibrations.
	Fit *CalibratedFit
}

// Recommended returns the smallest count that is good enough, or 0.
func (c *Calibration) Recommended() int { return smc.Recommend(c.Boxes) }

// Beside returns the calibration with that of the other filter, which may be nil.
func (c *Calibration) Beside(other *Calibration) *Calibration {
	both := *c
	both.Other = nil
	if other != nil {
		alike := *other
		alike.Fit = cmp.Or(c.Fit, other.Fit) // so that both filters' speeds rest on the same measurements
		both.Other = &alike
	}
	return &both
}

// Workers are where a calibration gets its threads: [budget.Threads], or a [budget.Trickle].
type Workers interface {
	Size() int
	Work(ctx context.Context, do func(threads int)) error
}

// Calibrate runs a plan, and shows progress after every few draws. With no counts, each filter
// gets those that suit it. A calibration of a fit's own filter is stored with it, unless the plan says not to.
func Calibrate(
	ctx context.Context, pool Workers, plan *CalibrationPlan, counts []int, progress func(*Calibration),
) (*Calibration, error) {
	c, err := plan.measure(ctx, pool, plan.Filter, counts, progress)
	if err != nil {
		return nil, err
	}
	if plan.Compare {
		showBoth := func(other *Calibration) { progress(c.Beside(other)) }
		other, err := plan.measure(ctx, pool, plan.Filter.Other(), counts, showBoth)
		if err != nil {
			return nil, err
		}
		c = c.Beside(other)
	}
	if plan.StoreIn != "" && plan.Filter == plan.own.Kind {
		StoreCalibration(plan.StoreIn, c)
	}
	return c, nil
}

func (plan *CalibrationPlan) measure(
	ctx context.Context, pool Workers, kind hat.FilterKind, counts []int, progress func(*Calibration),
) (*Calibration, error) {
	const showEvery = 200 * time.Millisecond
	if len(counts) == 0 {
		counts = plan.usualCounts(kind)
	}
	counts = slices.Compact(slices.Sorted(slices.Values(counts)))
	var b *bench
	if err := pool.Work(ctx, func(threads int) { b = plan.newBench(kind, counts, threads, pool.Size()) }); err != nil {
		return nil, err
	}
	var c *Calibration
	var shown time.Time
	for draw := range plan.params {
		err := pool.Work(ctx, func(threads int) {
			b.run(draw, threads)
			if time.Since(shown) >= showEvery || draw+1 == len(plan.params) {
				c = b.result(draw + 1)
				shown = time.Now()
			}
		})
		if err != nil {
			return nil, err
		}
		if c.Done == draw+1 {
			progress(c)
		}
	}
	return c, nil
}

// bench measures one filter with each of several particle counts.
type bench struct {
	plan    *CalibrationPlan
	kind    hat.FilterKind
	filters []*hat.Filter // one for each thread
	counts  []int

	// These are by count.
	trials  []*smc.Trial
	sources []smc.Sources
	spent   []time.Duration

	proposing time.Duration // per proposal, summed over the draws
}

// newBench uses the fit's own guide or, if it has none, learns one at the plan's draws.
func (plan *CalibrationPlan) newBench(kind hat.FilterKind, counts []int, threads, mostThreads int) *bench {
	estimator := plan.own
	estimator.Kind = kind
	estimator = estimator.Taught(plan.params, plan.key.Named("guide"), threads)
	b := &bench{
		plan: plan, kind: kind, counts: counts,
		sources: make([]smc.Sources, len(counts)), spent: make([]time.Duration, len(counts)),
	}
	for range mostThreads {
		b.filters = append(b.filters, estimator.NewFilter())
	}
	for _, count := range counts {
		b.trials = append(b.trials, smc.NewTrial(count))
	}
	return b
}

func (b *bench) run(draw, threads int) {
	area, runs := b.plan.own.Area, len(b.counts)*smc.RunsPerDraw
	values, running, took := make([]float64, runs), make([][]float64, runs), make([]time.Duration, runs)
	parallel.For(runs, threads, func(worker, job int) {
		i := runs - 1 - job // the longest first
		count, filter := b.counts[i/smc.RunsPerDraw], b.filters[worker]
		key := b.plan.key.Named("calibration").Child(draw).Child(count).Child(i % smc.RunsPerDraw)
		running[i] = make([]float64, area.Last-area.Start+1)
		filter.KeepRunning(running[i])
		took[i] = budget.ProcessorTime(func() {
			values[i] = filter.Estimate(&b.plan.params[draw], count, key, math.Inf(-1))
		})
	})
	for at, trial := range b.trials {
		first := at * smc.RunsPerDraw
		trial.Add(b.plan.logPriors[draw], values[first:][:smc.RunsPerDraw])
		var completed [][]float64
		for i := first; i < first+smc.RunsPerDraw; i++ {
			b.spent[at] += took[i]
			if !math.IsInf(values[i], -1) {
				completed = append(completed, running[i])
			}
		}
		b.sources[at].Add(completed)
	}
	if b.plan.proposer != nil {
		b.proposing += b.plan.proposer.time()
	}
}

func (b *bench) result(done int) *Calibration {
	c := &Calibration{
		Done: done, Draws: len(b.plan.params), Posterior: b.plan.posterior, Filter: b.kind,
		FirstYear: b.plan.own.Area.Start,
	}
	for i, trial := range b.trials {
		c.Boxes = append(c.Boxes, trial.Box())
		c.Seconds = append(c.Seconds, b.spent[i].Seconds()/float64(done*smc.RunsPerDraw))
		c.Years = append(c.Years, b.sources[i].Shares())
	}
	if b.plan.fit != nil {
		fit := *b.plan.fit
		fit.ProposalSeconds = b.proposing.Seconds() / float64(done)
		if at := slices.Index(b.counts, fit.Particles); at >= 0 && b.kind == fit.Filter {
			fit.Slowdown = c.Boxes[at].Slowdown()
		}
		c.Fit = &fit
	}
	return c
}

// StoreCalibration keeps a calibration with a fit, if it can. Someone else's fit can be calibrated too, though
// not written to. A directory that is marked read-only is left alone even by a user who could write there.
func StoreCalibration(path string, c *Calibration) {
	const anyoneWrites = 0o222
	if info, err := os.Stat(path); err != nil || info.Mode()&anyoneWrites == 0 {
		return
	}
	if dir, err := store.OpenDir(path); err == nil {
		defer dir.Close()
		_ = store.WriteSealed(dir, store.CalibrationFile, *c, store.Transient)
	}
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
