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

	case calibrationRead, calibrationEnded:
		return a.follow(a.particles.receive(msg, a.fitAt(a.current)))
	}
	return nil
}

// tuneInBackground is called after every poll, whichever view is on show.
func (a *app) tuneInBackground() tea.Cmd { return nil }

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
