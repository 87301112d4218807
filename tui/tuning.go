package tui

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/hat"
	"ghatfit/runs"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// The messages of the loop that tunes the particle count.
type (
	countsEntered struct{ counts []int }
	refitChosen   struct {
		filter    hat.FilterKind
		particles int
	}
	refitStarted struct {
		path, from string
		particles  int
	}
)

func (a *app) handleTuning(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case countsEntered:
		a.dialog = nil
		return a.particles.calibrateWith(msg.counts)
	case refitChosen:
		return a.refit(msg.filter, msg.particles)
	case refitStarted:
		a.current, a.overlay = msg.path, msg.from
		a.tab = chainsTab
		count := text.Count(msg.particles, "particle")
		a.notice = chart.Label{Text: "refitting with " + count + "; view 3 overlays the old fit"}

	case calibrationRead:
		msg.of.read = true
	case calibrationEnded:
		if err := a.particles.end(msg.job, msg.err); err != nil {
			return a.handle(failed{err})
		}
	}
	return nil
}

// tuneInBackground is called after every poll, whichever view is on show. It keeps at most one
// calibration going unasked: that of the current fit, for as long as a view shows its particles.
func (a *app) tuneInBackground() tea.Cmd {
	v := a.particles
	for path := range v.byFit {
		if _, listed := a.manifests[path]; !listed && path != a.current { // another may take a deleted fit's name
			v.forget(path)
		}
	}
	running := func(s state.Status) bool { return s.State == state.Running }
	v.trickle.Crowded.Store(slices.ContainsFunc(a.statuses, running))
	fit := a.fitAt(a.current)
	inFull := a.view() == view(v)
	inBrief := a.form == nil && (a.tab == runsTab || a.tab == chainsTab) && fit.status.Model == string(hat.Stochastic)
	if !inFull && !inBrief {
		return v.want(need{})
	}
	return tea.Batch(v.read(fit.path), v.want(v.needOf(fit, inFull && !v.hideOther)))
}

func (a *app) calibrate() tea.Cmd {
	a.goTo(slices.Index(a.views, view(a.particles)))
	a.brief()
	return a.particles.calibrate()
}

// refit starts a fit that is warm from the current one.
func (a *app) refit(filter hat.FilterKind, particles int) tea.Cmd {
	old := a.current
	return func() tea.Msg {
		run, err := state.Open(old)
		if err != nil {
			return failed{err}
		}
		path, err := runs.Refit(run, filter, particles)
		if err != nil {
			return failed{err}
		}
		if err := a.queue.Add(state.Task{Path: path}); err != nil {
			return failed{err}
		}
		return refitStarted{path: path, from: old, particles: particles}
	}
}
