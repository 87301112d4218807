package state

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"sync"
	"sync/atomic"

	"ghatfit/runs/slurm"
	"ghatfit/runs/store"
)

// witness works out fits' states from their directories and from the beacons of their owners.
// It is safe for concurrent use.
type witness struct {
	store.Witness
	cluster slurm.Queue
	silent  atomic.Bool // Slurm is not to be asked
}

// SpareSlurm keeps this process from calling squeue. One that only runs the fits handed to it
// needs no answer, and a thousand tasks asking at once would burden the controller.
func SpareSlurm() { sharedWitness().silent.Store(true) }

func (w *witness) asksSlurm() bool { return !w.silent.Load() && slurm.OurJob() == "" }

// sharedWitness serves the whole process, since what it has seen of a beacon makes its next verdict surer.
var sharedWitness = sync.OnceValue(func() *witness {
	w := &witness{}
	w.JobEnded = func(job string) bool {
		if !w.asksSlurm() {
			return job == slurm.OurJob() // this task's own earlier run, before it was requeued
		}
		standing := w.cluster.Find(job).Standing
		return standing == slurm.Ended || standing == slurm.Pending
	}
	return w
})

// Claim makes this process the one writer of a directory, unless a live one has it.
// Job names the Slurm task that claims it, if one does.
func Claim(ctx context.Context, dir *store.Dir, job string) (*store.Lease, error) {
	return sharedWitness().Claim(ctx, dir, job)
}

// IsDead reports whether the process that lit a beacon is known to be gone.
func IsDead(dir *store.Dir, beacon store.Name) bool {
	_, liveness := sharedWitness().Judge(dir, beacon)
	return liveness == store.Dead
}

// reading is what a directory says of its fit, before asking who is alive.
type reading struct {
	status Status
	queued Mark
	paused bool
	owned  bool // by a process that was alive
}

func (w *witness) read(path string) reading {
	r := reading{status: NewStatus(path, store.Manifest{Area: filepath.Base(path)})}
	fail := func(err error) reading {
		r.status.State, r.status.Reason = Failed, err.Error()
		return r
	}
	dir, err := store.OpenDir(path)
	if err != nil {
		return fail(err)
	}
	defer dir.Close()
	m, err := dir.Manifest()
	if err != nil {
		return fail(err)
	}
	r.status = NewStatus(path, m)
	if m.Skipped != "" {
		r.status.State, r.status.Reason = Skipped, m.Skipped
		return r
	}
	// A fit passes from its queue to its owner to its last status, so reading in that
	// order never finds it between two of them.
	r.queued, _ = store.ReadJSON[Mark](dir, store.QueuedFile) // mostly there is none
	owner, liveness := w.Owner(dir)
	stored, err := store.ReadJSON[Status](dir, store.StatusFile)
	if err == nil {
		r.status = stored
		r.status.Path = path
		r.status.Area = m.Area
		r.status.Filter = filterOf(m)
	} else if !errors.Is(err, fs.ErrNotExist) {
		r.status.Reason = err.Error()
	}
	r.paused = dir.Has(store.PauseFile)
	r.owned = liveness > store.Dead
	switch {
	case liveness > store.Silent:
		r.status.State, r.status.Reason, r.status.owner = Running, "", liveness
	case r.status.State == Running && owner.Job != "":
		r.status.State, r.status.Reason = Interrupted, "lost: Slurm task "+owner.Job+" ended without saving"
	case r.status.State == Running:
		r.status.State, r.status.Reason = Interrupted, "its process ended without saving"
	}
	return r
}

// settle applies what is known of the process or job that a fit is waiting for.
// Beacons holds the verdicts of this round, since many fits share one.
func (w *witness) settle(r reading, beacons map[string]store.Liveness) Status {
	status := r.status
	if status.State == Running {
		return status
	}
	status.ForgetRunning()
	status.Effort.Size = cmp.Or(r.queued.Size, status.Effort.Size)
	if r.queued.Stopped && status.State == Interrupted && status.Iterations == 0 {
		status.State, status.Reason = Paused, r.queued.Reason
	}
	switch {
	case r.paused && !status.State.Finished() && status.State != Failed:
		status.State, status.Reason = Paused, ""
	case r.paused, !r.queued.Reopen(status):
	case r.queued.Job != "" && w.asksSlurm():
		status = inSlurm(status, r.queued.Job, w.cluster.Find(r.queued.Job))
	case r.queued.Beacon != "":
		folder := store.Parent(status.Path)
		key := filepath.Join(folder, string(r.queued.Beacon))
		if _, judged := beacons[key]; !judged {
			if dir, err := store.OpenDir(folder); err == nil {
				_, beacons[key] = w.Judge(dir, r.queued.Beacon)
				dir.Close()
			}
		}
		if beacons[key] > store.Silent {
			status.State, status.Reason, status.owner = Queued, "", beacons[key]
			status.Effort.Threads = r.queued.Threads
		}
	}
	return status
}

// inSlurm gives the status of a fit that nobody is seen to be running, and that was handed to a task.
func inSlurm(status Status, job string, listing slurm.Listing) Status {
	task, why := "Slurm task "+job, ""
	if listing.Why != "" {
		why = " (" + listing.Why + ")"
	}
	switch listing.Standing {
	case slurm.Pending:
		status.State, status.Reason = Queued, "pending as "+task+why
	case slurm.Running:
		status.State, status.Reason = Queued, "waiting its turn in "+task
	case slurm.Suspended:
		status.State, status.Reason = Queued, "suspended with "+task
	case slurm.Unknown:
		status = beyondReach(status, task, listing)
	case slurm.Ended:
		if status.State == Interrupted {
			status.Reason = cmp.Or(status.Reason, "lost: "+task+" ended before fitting it") + why
		}
	}
	return status
}

// beyondReach gives the status of a fit whose task cannot be asked about. A machine with no
// squeue most likely holds a copy of the folder, which no task will ever come to. Where squeue
// only fails, the task is taken to stand, so that submitting again does not send the fit twice.
func beyondReach(status Status, task string, listing slurm.Listing) Status {
	status.unasked = true
	switch {
	case listing.Why != slurm.NoSqueue:
		status.State, status.Reason = Queued, "submitted as "+task+"; squeue cannot be reached from here"
	case status.State == Interrupted && status.Reason != "", status.State == Failed, status.State.Finished():
	case status.Iterations == 0:
		status.State, status.Reason = Paused,
			"not started; it was submitted as "+task+", and there is no squeue here to ask"
	}
	return status
}

// StatusOf returns the status of one fit.
func StatusOf(path string) Status {
	return sharedWitness().settle(sharedWitness().read(path), map[string]store.Liveness{})
}
