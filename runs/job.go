package runs

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"sync/atomic"
	"time"

	"ghatfit/core/mcmc"
	"ghatfit/runs/budget"
	"ghatfit/runs/slurm"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// The pace of a running fit. None of it affects the draws.
const (
	sliceTime    = 120 * time.Millisecond
	publishEvery = 200 * time.Millisecond
	// stopGrace is how long a fit that is told to stop may take to finish its step.
	// After that it falls back on its last checkpoint.
	stopGrace = 3 * time.Second
)

// job is a task in a queue.
type job struct {
	state.Task
	queue  *Queue
	share  *budget.Share
	ctx    context.Context
	cancel context.CancelCauseFunc
	live   atomic.Pointer[Snapshot]
	size   float64 // see [state.Effort]
	again  *job    // to queue once this has ended; guarded by the queue's lock
}

// stopped is why a job was cancelled; it becomes the reason of a paused fit.
type stopped string

func (s stopped) Error() string { return string(s) }

// run takes the fit as far as it goes, and returns its last status. A panic fails
// this fit alone.
func (j *job) run() (status state.Status) {
	status = state.StatusOf(j.Path)
	status.Reason = ""
	end := func(err error) {
		var why stopped
		if last := j.live.Load(); last != nil {
			status = last.Status
			status.ForgetRunning()
		}
		switch {
		case errors.Is(err, store.ErrTaken):
			status.State, status.Reason = state.Running, err.Error()
		case errors.Is(err, errAbandoned), errors.Is(err, context.Canceled):
			errors.As(context.Cause(j.ctx), &why)
			status.State, status.Reason = state.Paused, string(why)
		default:
			status.State, status.Reason = state.Failed, err.Error()
		}
	}
	dir, err := store.OpenDir(j.Path)
	if errors.Is(err, fs.ErrNotExist) && slurm.OurJob() == "" { // it was there to be marked
		status.State, status.Reason = state.Paused, "it was deleted or moved before its turn"
		return status
	} else if err != nil {
		end(err)
		return status
	}
	defer dir.Close()
	if dir.Has(store.PauseFile) {
		return state.StatusOf(j.Path)
	}
	lease, err := state.Claim(j.ctx, dir, slurm.OurJob())
	if err != nil {
		end(err)
		return status
	}
	defer lease.Release()
	stored, err := store.ReadJSON[state.Status](dir, store.StatusFile)
	if err == nil && !j.Reopen(stored) {
		stored.Path = j.Path
		_ = dir.Remove(store.QueuedFile) // the mark of a queue that has ended means nothing
		return stored                    // another process finished it while it waited here
	}
	log := openLogbook(dir, lease)
	if err := j.guarded(dir, lease, log, stored); err != nil {
		end(err)
		if lease.Check() == nil {
			if status.State == state.Failed {
				_ = dir.Remove(store.QueuedFile)
			}
			// If the disk is at fault, the caller still has the reason.
			log.end(status)
			_ = log.store(store.Transient)
			_ = store.WriteJSON(dir, store.StatusFile, portable(status))
		}
		return status
	}
	return j.live.Load().Status
}

// guarded runs the fit. Before is the status that was stored with it, if any.
func (j *job) guarded(dir *store.Dir, lease *store.Lease, log *logbook, before state.Status) (err error) {
	defer func() {
		switch cause := recover(); cause {
		case nil:
		case errAbandoned:
			err = errAbandoned
		default:
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	// A Slurm task that is requeued will come back for the fit, so its mark stays until the end.
	if slurm.OurJob() == "" {
		if err := dir.Remove(store.QueuedFile); err != nil {
			return err
		}
	}
	pace, err := currentPace()
	if err != nil {
		return err
	}
	f, err := loadFit(dir, j.Limits)
	if err != nil {
		return err
	}
	abandon := func() { f.target.abandon.Store(true) }
	disarm := context.AfterFunc(j.ctx, func() { time.AfterFunc(stopGrace, abandon) })
	defer disarm()
	moves := make([][]mcmc.Move, f.config.Chains)
	for chain := range moves {
		moves[chain] = f.sampler.Moves(chain)
	}
	journal := store.NewJournal(lease, f.saved, moves)
	dir.Sync(store.ManifestFile, store.DataFile, store.SettingsFile, store.HeldOutFile,
		store.WarmFile, store.HeadStartFile)
	out := &publisher{lease: lease, dir: dir, pace: pace}
	f.log = log
	f.forecast = newForecast(f.outline(), before)
	log.begin(f, before)
	f.sampler.Listen(listener{j, f, out})
	if err := j.sample(f, out, journal); err != nil {
		return err
	}
	return j.conclude(f, out, journal)
}

// sample advances the fit in short slices until it ends or is told to stop.
func (j *job) sample(f *fit, out *publisher, journal *store.Journal) error {
	st := f.sampler.State()
	var published, saved time.Time
	if f.saved == nil {
		saved = time.Now()
	}
	pace := pacer{evaluations: 4, ended: time.Now()}
	for phase := st.Phase; st.Outcome == mcmc.Unfinished; phase = st.Phase {
		if time.Since(saved) >= out.pace.checkpoint && st.Chains != nil {
			if err := f.save(journal); err != nil {
				return err
			}
			saved = time.Now()
		}
		if time.Since(published) >= publishEvery {
			j.live.Store(j.snapshot(f, state.Running, false))
			published = time.Now()
		}
		if err := errors.Join(out.tick(f.published), out.keepLog(f.log)); err != nil {
			return err
		}
		if f.dir.Has(store.PauseFile) {
			j.cancel(stopped(""))
		}
		if j.toldToStop() {
			break
		}
		if err := j.slice(f, &pace); err != nil {
			return err
		}
		if j.queue.afterSlice != nil {
			j.queue.afterSlice(f)
		}
		if st.Phase != phase {
			j.queue.notify(f.forecast.describe(f.status(state.Running), j.queue.companyOf(j)))
		}
		shown := j.live.Load().Status
		firstForecast := !shown.SecondsLeft.Known() && f.forecast.effort.Left > 0
		if st.Phase != phase || shown.Activity != "" || firstForecast {
			published = time.Time{}
		}
	}
	return nil
}

// snapshot is the fit's own, with its time left.
func (j *job) snapshot(f *fit, now state.State, last bool) *Snapshot {
	s := f.snapshot(now, last)
	s.Status = f.forecast.describe(s.Status, j.queue.companyOf(j))
	return s
}

func (j *job) toldToStop() bool { return j.ctx.Err() != nil }

// pacer sizes slices of work so that each takes about sliceTime.
type pacer struct {
	evaluations int
	ended       time.Time // the last slice
}

// sliceStart is where a fit stood when its latest slice began.
type sliceStart struct {
	began, lastEnded   time.Time
	tuningBegan        time.Time // the slice's first activity, if it has had one
	threads, iteration int
	surrogates         int64
}

func (f *fit) stintSoFar() stint {
	work := stint{
		seconds: time.Since(f.slice.lastEnded).Seconds(), threads: f.slice.threads,
		iterations: f.sampler.State().Iteration - f.slice.iteration,
		surrogates: int(f.target.surrogates.Load() - f.slice.surrogates),
	}
	if !f.slice.tuningBegan.IsZero() {
		work.tuning = time.Since(f.slice.tuningBegan).Seconds()
	}
	return work
}

// slice advances the fit once its threads are free, unless it is told to stop first.
func (j *job) slice(f *fit, pace *pacer) (err error) {
	_ = j.share.Work(j.ctx, func(threads int) { err = f.advance(pace, threads) })
	return err
}

func (f *fit) advance(pace *pacer, threads int) error {
	st := f.sampler.State()
	count := func() int {
		return st.Evaluations[mcmc.Transient] + st.Evaluations[mcmc.Adaptive] + st.Evaluations[mcmc.Sampling]
	}
	before := count()
	particles := st.Particles
	f.slice = sliceStart{
		began: time.Now(), lastEnded: pace.ended, threads: threads,
		iteration: st.Iteration, surrogates: f.target.surrogates.Load(),
	}
	err := f.sampler.Advance(pace.evaluations, threads)
	took := time.Since(f.slice.began).Seconds()
	done := float64(count() - before)
	f.seconds += took
	f.forecast.update(f.stintSoFar(), st)
	pace.ended = time.Now()
	if st.Particles != particles {
		f.rate = 0
		pace.evaluations = 4
	} else if done > 0 {
		if weight := 1 - 2/(2+took); f.rate > 0 { // remembers about two seconds
			f.rate += weight * (done/took - f.rate)
		} else {
			f.rate = done / took
		}
		pace.evaluations = min(max(int(done/took*sliceTime.Seconds())/f.config.Chains, 2*threads), 4*pace.evaluations)
	}
	return err
}

// conclude saves the fit where it has stopped. The draws go before the checkpoint
// that says it is finished, and the status last of all.
func (j *job) conclude(f *fit, out *publisher, journal *store.Journal) error {
	st := f.sampler.State()
	ending := stateAfter(st.Outcome)
	if err := out.lease.Check(); err != nil {
		return err
	}
	if ending.Finished() {
		if err := errors.Join(f.deliver(), f.dir.Remove(store.PauseFile), f.dir.Remove(store.QueuedFile)); err != nil {
			return err
		}
	}
	if st.Chains != nil {
		if err := f.save(journal); err != nil {
			return err
		}
	}
	last := j.snapshot(f, ending, true)
	if ending == state.Paused {
		last.Status.Reason = context.Cause(j.ctx).Error()
	}
	j.live.Store(last)
	f.log.end(last.Status)
	if err := f.log.store(store.Transient); err != nil {
		return err
	}
	return out.finish(last)
}

func stateAfter(outcome mcmc.Outcome) state.State {
	switch outcome {
	case mcmc.Converged:
		return state.Converged
	case mcmc.OutOfIterations:
		return state.NotConverged
	}
	return state.Paused
}
