package tui

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/analysis"
	"ghatfit/runs/budget"
	"ghatfit/runs/state"
)

const (
	// unaskedDraws settle the noise to about 7%, which tells counts apart that differ by half.
	unaskedDraws = 60
	// dwell is how long a fit must stay on show before anything is spent on it.
	dwell = 1500 * time.Millisecond
	// fewestShown draws are needed before a calibration that nobody asked for is worth showing.
	fewestShown = 10
)

// calibrations holds those of the fits that have been on show, and makes them.
type calibrations struct {
	worker
	trickle *budget.Trickle
	dwell   time.Duration
	byFit   map[string]*calibrating
	unasked *calibrationJob // the one that runs by itself, or nil
}

// calibrating is a fit's calibration: stored, or filling in from a background goroutine.
type calibrating struct {
	latest  atomic.Pointer[analysis.Calibration]
	read    bool            // the stored one has been looked for
	job     *calibrationJob // nil unless one is running
	unasked bool            // the latest was made without being asked for
	met     need            // the last that was worked on to its end, so that none is tried for ever
	problem string          // why that failed, if it did
}

// need is a calibration that is wanted without being asked for.
type need struct {
	path      string
	stage     analysis.FitStage
	particles int
	other     bool // it is of the other filter
}

// calibrationJob is one run of one filter's calibration.
type calibrationJob struct {
	need
	of     *calibrating
	asked  bool
	counts []int // nil for the usual ones
	cancel context.CancelFunc
	done   atomic.Int32 // draws
}

// The messages of a calibration.
type (
	calibrationRead  struct{ of *calibrating }
	calibrationEnded struct {
		job *calibrationJob
		err error
	}
)

func newCalibrations(w worker) *calibrations {
	return &calibrations{worker: w, trickle: w.threads.NewTrickle(), dwell: dwell, byFit: map[string]*calibrating{}}
}

func (cs *calibrations) of(path string) *calibrating {
	if cs.byFit[path] == nil {
		cs.byFit[path] = &calibrating{}
	}
	return cs.byFit[path]
}

// read looks for the calibration that is stored with a fit, when that is first shown.
func (cs *calibrations) read(path string) tea.Cmd {
	if path == "" || cs.of(path).read {
		return nil
	}
	c := cs.of(path)
	return func() tea.Msg {
		c.latest.CompareAndSwap(nil, analysis.ReadCalibration(path))
		return calibrationRead{c}
	}
}

// forget drops what is known of a fit.
func (cs *calibrations) forget(path string) {
	if c := cs.byFit[path]; c != nil {
		cs.stop(c.job)
		delete(cs.byFit, path)
	}
}

func (cs *calibrations) stop(job *calibrationJob) {
	if job == nil {
		return
	}
	job.cancel()
	job.of.job = nil
	if cs.unasked == job {
		cs.unasked = nil
	}
}

// ask starts afresh on one filter of a fit, with a full share of the threads.
func (cs *calibrations) ask(path string, counts []int, other bool) tea.Cmd {
	return cs.start(&calibrationJob{need: need{path: path, other: other}, of: cs.of(path), asked: true, counts: counts})
}

// want makes a need the only one that is worked on unasked. The zero need stops all such work.
func (cs *calibrations) want(n need) tea.Cmd {
	if cs.unasked != nil && cs.unasked.need == n {
		return nil
	}
	cs.stop(cs.unasked)
	c := cs.byFit[n.path]
	if c == nil || !c.read || c.job != nil || c.met == n {
		return nil
	}
	job := &calibrationJob{need: n, of: c}
	work := cs.start(job)
	cs.unasked = job
	return work
}

// needOf returns what is still missing for a fit, if anything. Both says that the other filter is wanted too.
func (cs *calibrations) needOf(fit shownFit, both bool) need {
	c := cs.byFit[fit.path]
	n := need{path: fit.path, stage: fitStageOf(fit)}
	if c == nil || n.stage == analysis.NoStates {
		return need{}
	}
	if fit.status.Particles != nil {
		n.particles = *fit.status.Particles
	}
	latest := c.latest.Load()
	if !c.serves(n) {
		return n
	}
	// Speeds can be compared only with one that knows its fit.
	if both && latest.Fit != nil && !complete(latest.Other) {
		n.other = true
		return n
	}
	return need{}
}

// serves reports whether the fit's own filter needs no more calibrating. One that
// was asked for is replaced only if it was made before the fit had a pace to show.
func (c *calibrating) serves(n need) bool {
	latest := c.latest.Load()
	switch {
	case !complete(latest):
		return false
	case latest.Fit == nil || c.met.path != "" && c.met.stage == n.stage && c.met.particles == n.particles:
		return true
	case !c.unasked && latest.Stage() >= analysis.HasPace:
		return true
	}
	return latest.Stage() >= n.stage && latest.Fit.Particles == n.particles
}

func fitStageOf(fit shownFit) analysis.FitStage {
	if fit.snapshot == nil {
		return analysis.NoStates
	}
	return analysis.StageOf(fit.snapshot.Phase, fit.snapshot.Reviews, fit.status.State.Finished())
}

func (cs *calibrations) start(job *calibrationJob) tea.Cmd {
	cs.stop(job.of.job)
	ctx, cancel := context.WithCancel(cs.ctx)
	job.cancel = cancel
	job.of.job, job.of.problem = job, ""
	if !job.other {
		job.of.unasked = !job.asked
	}
	var pool analysis.Workers = cs.threads
	var delay time.Duration
	if !job.asked {
		pool, delay = cs.trickle, cs.dwell
	}
	return func() tea.Msg {
		defer cancel()
		return calibrationEnded{job, job.run(ctx, pool, delay)}
	}
}

// end takes the news that a job has ended, and returns an error if the user should be told of one.
func (cs *calibrations) end(job *calibrationJob, err error) error {
	if job.of.job != job || errors.Is(err, context.Canceled) {
		return nil
	}
	cs.stop(job)
	if job.asked {
		job.of.met = need{}
		return err
	}
	job.of.met = job.need
	if err != nil {
		job.of.problem = err.Error()
	}
	return nil
}

func (job *calibrationJob) draws() int {
	if job.asked {
		return analysis.DefaultCalibrationDraws
	}
	return unaskedDraws
}

func (job *calibrationJob) run(ctx context.Context, pool analysis.Workers, delay time.Duration) error {
	plan, err := job.plan(ctx, pool, delay)
	if err != nil {
		return err
	}
	plan.StoreIn = "" // it is stored beside the other filter's, below
	if job.other {
		plan.Filter = job.of.latest.Load().Filter.Other()
	}
	_, err = analysis.Calibrate(ctx, pool, plan, job.counts, func(c *analysis.Calibration) {
		job.done.Store(int32(c.Done))
		if ctx.Err() == nil && (job.asked || c.Done >= fewestShown) {
			job.show(c)
		}
	})
	if err != nil {
		return err
	}
	if c := job.of.latest.Load(); complete(c) && (job.asked || worthStoring(job.path, c)) {
		analysis.StoreCalibration(job.path, c)
	}
	return nil
}

// worthStoring reports whether a calibration that nobody asked for is final, and would replace no fuller one.
func worthStoring(path string, c *analysis.Calibration) bool {
	stored := analysis.ReadCalibration(path)
	return c.Stage() == analysis.HasEnded && (stored == nil || stored.Done <= c.Done)
}

// plan waits, for a while, until the fit's checkpoint has caught up with what the screen shows of it.
func (job *calibrationJob) plan(
	ctx context.Context, pool analysis.Workers, delay time.Duration,
) (plan *analysis.CalibrationPlan, err error) {
	const mostTries = 7 // the waits double, and so outlast a cluster's checkpoints
	for try := range mostTries {
		if err := budget.Sleep(ctx, delay<<max(try-1, 0)); err != nil {
			return nil, err
		}
		running := false
		stopped := pool.Work(ctx, func(int) {
			running = state.StatusOf(job.path).State == state.Running
			var run *state.Run
			if run, err = state.Open(job.path); err == nil {
				plan, err = analysis.PlanCalibration(run, job.draws())
			}
		})
		if stopped != nil {
			return nil, stopped
		}
		if job.asked || !running || (err == nil && plan.Stage() >= job.stage) {
			break
		}
	}
	return plan, err
}

// show puts one filter's calibration beside what there is of the other's.
func (job *calibrationJob) show(c *analysis.Calibration) {
	before := job.of.latest.Load()
	switch {
	case job.other:
		c = before.Beside(c)
	case before != nil && before.Stage() == c.Stage() && job.counts == nil:
		c = c.Beside(before.Other)
	}
	job.of.latest.CompareAndSwap(before, c)
}
