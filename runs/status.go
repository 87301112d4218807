package runs

import (
	"cmp"
	"errors"
	"io/fs"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"

	"ghatfit/core/hat"
	"ghatfit/runs/slurm"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// State is where a fit stands.
type State string

// The states of a fit.
const (
	Queued       State = "queued"
	Running      State = "running"
	Paused       State = "paused"
	Interrupted  State = "interrupted"
	Converged    State = "converged"
	NotConverged State = "not-converged"
	Failed       State = "failed"
	Skipped      State = "skipped"
)

// States lists them all, in the order that summaries use.
var States = []State{Running, Queued, Paused, Interrupted, Converged, NotConverged, Failed, Skipped}

// Active reports whether some process has the fit in hand.
func (s State) Active() bool { return s == Queued || s == Running }

// Finished reports whether the fit has no work left under its present limits.
func (s State) Finished() bool { return s == Converged || s == NotConverged || s == Skipped }

// Status is a fit in brief. Its JSON is that of status.json and of ghatfit status.
type Status struct {
	Path          string      `json:"path"`
	Area          string      `json:"area"`
	State         State       `json:"state"`
	Phase         string      `json:"phase"`
	Iterations    int         `json:"iterations"`
	FilterRuns    int         `json:"filter_runs"`
	SamplingRuns  int         `json:"sampling_runs"` // likelihoods computed in the sampling phase
	Particles     *int        `json:"particles"`
	Rhat          text.Number `json:"rhat"`
	ESS           text.Number `json:"ess"`
	TargetESS     int         `json:"target_ess"`
	MaxIterations int         `json:"max_iterations"`
	Progress      float64     `json:"progress"` // of the sampling phase, from 0 to 1
	Seconds       float64     `json:"seconds"`
	SecondsLeft   text.Number `json:"seconds_left"`
	Model         string      `json:"model"`
	Filter        string      `json:"filter"` // "" for a deterministic fit
	Simulated     bool        `json:"simulated"`
	Reason        string      `json:"reason"` // for the state, if it needs one
	Advice        string      `json:"advice"`

	// owner is what is known of the process that runs the fit or has queued it.
	owner store.Liveness
	// unasked says that the fit was handed to Slurm, which cannot be asked about it.
	unasked bool
}

// InHand reports whether another process or Slurm is known to have the fit. One that
// is only said to be queued may be resumed: its lease still keeps out a second writer.
func (s Status) InHand() bool { return s.State.Active() && !s.unasked }

// Label names a fit by its area, and by its directory's number if it is not that area's first.
func (s Status) Label() string {
	if number, is := strings.CutPrefix(filepath.Base(s.Path), text.FileName(s.Area)+"-"); is {
		return s.Area + " (" + number + ")"
	}
	return s.Area
}

// Note returns the reason for the state, or else any advice. A fit that ran out of iterations has both.
func (s Status) Note() string {
	if s.State == NotConverged && s.Reason != "" && s.Advice != "" {
		remedy := strings.Trim(strings.Replace(s.Advice, outOfIterations, "", 1), "; ")
		return s.Reason + ", so do not use these results; " + remedy
	}
	return cmp.Or(s.Reason, s.Advice)
}

// Troubled reports whether the fit needs a person's attention.
func (s Status) Troubled() bool {
	return s.State == Failed || s.State == NotConverged || s.State == Interrupted || (s.State == Running && s.Advice != "")
}

func newStatus(path string, m store.Manifest) Status {
	return Status{
		Path: path, Area: m.Area, Model: m.Model, Filter: filterOf(m), Simulated: m.Simulated,
		State: Interrupted, Phase: "transient",
		Rhat: text.Missing(), ESS: text.Missing(), SecondsLeft: text.Missing(),
	}
}

func filterOf(m store.Manifest) string {
	if m.Format == 1 && m.Model == string(hat.Stochastic) {
		return string(hat.Bootstrap)
	}
	return m.Filter
}

// observer works out fits' states from their directories. It is safe for concurrent use.
type observer struct {
	witness store.Witness
	cluster slurm.Queue
	silent  atomic.Bool // Slurm is not to be asked
}

// SpareSlurm keeps this process from calling squeue. One that only runs the fits handed to it
// needs no answer, and a thousand tasks asking at once would burden the controller.
func SpareSlurm() { watcher().silent.Store(true) }

func (o *observer) asksSlurm() bool { return !o.silent.Load() && slurm.OurJob() == "" }

// watcher is shared, since what it has seen of a beacon makes its next verdict surer.
var watcher = sync.OnceValue(func() *observer {
	o := &observer{}
	o.witness.JobEnded = func(job string) bool {
		if !o.asksSlurm() {
			return job == slurm.OurJob() // this task's own earlier run, before it was requeued
		}
		standing := o.cluster.Find(job).Standing
		return standing == slurm.Ended || standing == slurm.Pending
	}
	return o
})

// sighting is what a directory says of its fit, before asking who is alive.
type sighting struct {
	status Status
	queued waiting
	paused bool
	owned  bool // by a process that was alive
}

func (o *observer) look(path string) sighting {
	s := sighting{status: newStatus(path, store.Manifest{Area: filepath.Base(path)})}
	fail := func(err error) sighting {
		s.status.State, s.status.Reason = Failed, err.Error()
		return s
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
	if s.status = newStatus(path, m); m.Skipped != "" {
		s.status.State, s.status.Reason = Skipped, m.Skipped
		return s
	}
	// A fit passes from its queue to its owner to its last status, so reading in that
	// order never finds it between two of them.
	s.queued, _ = store.ReadJSON[waiting](dir, store.QueuedFile) // mostly there is none
	owner, liveness := o.witness.Owner(dir)
	stored, err := store.ReadJSON[Status](dir, store.StatusFile)
	if err == nil {
		s.status = stored
		s.status.Path, s.status.Area, s.status.Filter = path, m.Area, filterOf(m)
	} else if !errors.Is(err, fs.ErrNotExist) {
		s.status.Reason = err.Error()
	}
	s.paused, s.owned = dir.Has(store.PauseFile), liveness > store.Dead
	switch {
	case liveness > store.Silent:
		s.status.State, s.status.Reason, s.status.owner = Running, "", liveness
	case s.status.State == Running && owner.Job != "":
		s.status.State, s.status.Reason = Interrupted, "lost: Slurm task "+owner.Job+" ended without saving"
	case s.status.State == Running:
		s.status.State, s.status.Reason = Interrupted, "its process ended without saving"
	}
	return s
}

// settle applies what is known of the process or job that a fit is waiting for.
// Beacons holds the verdicts of this round, since many fits share one.
func (o *observer) settle(s sighting, beacons map[string]store.Liveness) Status {
	status := s.status
	if status.State == Running {
		return status
	}
	status.SecondsLeft = text.Missing()
	if s.queued.Stopped && status.State == Interrupted && status.Iterations == 0 {
		status.State, status.Reason = Paused, s.queued.Reason
	}
	switch {
	case s.paused && !status.State.Finished() && status.State != Failed:
		status.State, status.Reason = Paused, ""
	case s.paused, !s.queued.Reopen(status):
	case s.queued.Job != "" && o.asksSlurm():
		status = inSlurm(status, s.queued.Job, o.cluster.Find(s.queued.Job))
	case s.queued.Beacon != "":
		folder := Parent(status.Path)
		key := filepath.Join(folder, string(s.queued.Beacon))
		if _, judged := beacons[key]; !judged {
			if dir, err := store.OpenDir(folder); err == nil {
				_, beacons[key] = o.witness.Judge(dir, s.queued.Beacon)
				dir.Close()
			}
		}
		if beacons[key] > store.Silent {
			status.State, status.Reason, status.owner = Queued, "", beacons[key]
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
		status.State, status.Reason = Paused, "not started; it was submitted as "+task+", and there is no squeue here to ask"
	}
	return status
}

// StatusOf returns the status of one fit.
func StatusOf(path string) Status {
	return watcher().settle(watcher().look(path), map[string]store.Liveness{})
}
