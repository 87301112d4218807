package state

import (
	"ghatfit/runs/store"
)

// Task is a fit to be run.
type Task struct {
	Path string `json:"path"`
	Limits
}

// Limits raise those that a fit has. A lower value, such as 0, changes nothing.
type Limits struct {
	ESS           int `json:"ess,omitempty"`
	MaxIterations int `json:"max_iterations,omitempty"`
}

// Reopen reports whether the limits give a fit in this status more to do.
func (l Limits) Reopen(s Status) bool {
	switch s.State {
	case Converged:
		return l.ESS > s.TargetESS
	case NotConverged:
		return l.MaxIterations > s.MaxIterations
	}
	return s.State != Skipped
}

// Mark is the content of queued.json: who means to run the fit.
type Mark struct {
	Beacon store.Name `json:"beacon,omitempty"` // of a process, in the fit's folder
	Job    string     `json:"slurm_job,omitempty"`
	Limits
	Size    float64 `json:"size,omitempty"` // see [Effort], as for the next
	Threads int     `json:"threads,omitempty"`
	// Stopped says that the queue was closed before the fit's turn, for a reason.
	Stopped bool   `json:"stopped,omitempty"`
	Reason  string `json:"reason,omitempty"`
}
