package state

import (
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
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

	// HeldOutAfter, unless it is 0, is the last year that a fit made for validation may see.
	HeldOutAfter int `json:"held_out_after,omitempty"`
	// Activity is what a running fit is doing while its chains stand still, such as "learning the guide".
	Activity string `json:"activity,omitempty"`
	// SecondsAtLeast is a lower bound on the time left, for a running fit that cannot yet tell SecondsLeft.
	SecondsAtLeast float64 `json:"seconds_left_at_least,omitempty"`
	Effort         Effort  `json:"effort,omitzero"`

	// owner is what is known of the process that runs the fit or has queued it.
	owner store.Liveness
	// unasked says that the fit was handed to Slurm, which cannot be asked about it.
	unasked bool
}

// InHand reports whether another process or Slurm is known to have the fit. One that
// is only said to be queued may be resumed: its lease still keeps out a second writer.
func (s Status) InHand() bool { return s.State.Active() && !s.unasked }

// Troubled reports whether the fit needs a person's attention.
func (s Status) Troubled() bool {
	return s.State == Failed || s.State == NotConverged || s.State == Interrupted ||
		(s.State == Running && s.Advice != "")
}

// NewStatus returns the status of a fit that has done nothing yet, and that no process has.
func NewStatus(path string, m store.Manifest) Status {
	return Status{
		Path: path, Area: m.Area, Model: m.Model, Filter: filterOf(m), Simulated: m.Simulated,
		State: Interrupted, Phase: mcmc.Transient.String(),
		Rhat: text.Missing(), ESS: text.Missing(), SecondsLeft: text.Missing(),
		HeldOutAfter: m.HeldOutAfter,
	}
}

func filterOf(m store.Manifest) string {
	if m.Format == 1 && m.Model == string(hat.Stochastic) {
		return string(hat.Bootstrap)
	}
	return m.Filter
}

// InPhase reports whether the sampler is, or stopped, in a phase.
func (s Status) InPhase(phase mcmc.Phase) bool { return s.Phase == phase.String() }

// HasDraws reports whether the fit has got far enough to have results.
func (s Status) HasDraws() bool { return s.InPhase(mcmc.Sampling) && s.SamplingRuns > 0 }
