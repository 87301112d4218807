package tui

import (
	"errors"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// fitBindings returns the keys that act on the current fit or, in the Runs view, on
// the marked ones. The footer shows those that apply.
func (a *app) fitBindings() []binding {
	targets := a.targets()
	brief := func(word string, applies func(state.Status) bool) string {
		if slices.ContainsFunc(targets, applies) {
			return word
		}
		return ""
	}
	canCalibrate := func(s state.Status) bool { return s.Iterations > 0 && a.tab != runsTab }
	act := func(applies func(state.Status) bool, verb string, do func(state.Status) error) tea.Cmd {
		a.following = false // so that the next key acts on the same fit
		return forEach(targets, applies, verb, do)
	}
	pause := func() tea.Cmd { return act(canPause, "pausing", requestPause) }
	resume := func() tea.Cmd { return act(canResume, "queued", a.resume) }
	extend := func() tea.Cmd { return act(canExtend, "queued", a.extend) }
	return []binding{
		run("p", brief("pause", canPause), "pause, whoever started it", pause),
		run("r", brief("resume", canResume), "resume here", resume),
		run("x", brief("extend", canExtend), "extend a finished fit to twice its ESS, or twice its iterations", extend),
		run("c", brief("calibrate", canCalibrate), "calibrate the particle count", a.calibrate),
	}
}

func (a *app) targets() []state.Status {
	var targets []state.Status
	onMarks := a.tab == runsTab && len(a.marked) > 0
	for _, s := range a.statuses {
		if (onMarks && a.marked[s.Path]) || (!onMarks && s.Path == a.current) {
			targets = append(targets, s)
		}
	}
	return targets
}

func canPause(s state.Status) bool  { return s.State.Active() }
func canResume(s state.Status) bool { return !s.State.Active() && !s.State.Finished() }
func canExtend(s state.Status) bool {
	return s.State == state.Converged || s.State == state.NotConverged
}

func requestPause(s state.Status) error { return state.RequestPause(s.Path) }

func (a *app) resume(s state.Status) error { return a.queue.Add(state.Task{Path: s.Path}) }

// extend doubles whichever limit the fit stopped at.
func (a *app) extend(s state.Status) error {
	limits := state.Limits{MaxIterations: min(2*s.MaxIterations, settings.MaxIteration)}
	if s.State == state.Converged {
		limits = state.Limits{ESS: min(2*s.TargetESS, settings.MaxESS)}
	}
	return a.queue.Add(state.Task{Path: s.Path, Limits: limits})
}

// forEach does something in the background to those of the fits that it applies to.
func forEach(fits []state.Status, applies func(state.Status) bool, verb string, do func(state.Status) error) tea.Cmd {
	return func() tea.Msg {
		var results []error
		for _, s := range fits {
			if applies(s) {
				results = append(results, do(s))
			}
		}
		err := errors.Join(results...)
		switch {
		case err != nil:
			return failed{err}
		case len(results) == 0 && len(fits) == 1:
			return noted{"that key does nothing for a fit that is " + string(fits[0].State)}
		case len(results) > 1:
			return noted{verb + " " + text.Count(len(results), "fit")}
		}
		return noted{}
	}
}

// pick makes a fit the current one.
func (a *app) pick(path string) tea.Cmd {
	if path == a.current {
		return nil
	}
	a.current = path
	if a.overlay == path {
		a.overlay = ""
	}
	return a.fetch(path)
}

// toggleMarks marks some fits or, if all of them are marked, unmarks them.
func (a *app) toggleMarks(fits []state.Status) {
	someUnmarked := slices.ContainsFunc(fits, func(s state.Status) bool { return !a.marked[s.Path] })
	for _, s := range fits {
		if someUnmarked {
			a.marked[s.Path] = true
		} else {
			delete(a.marked, s.Path)
		}
	}
}

// nextOverlay goes through the fits that can be overlaid, and then to none.
func (a *app) nextOverlay() tea.Cmd {
	paths := a.overlayable()
	if len(paths) == 0 {
		return a.handle(noted{"there is no other fit to overlay"})
	}
	next := slices.Index(paths, a.overlay) + 1
	if next == len(paths) {
		a.overlay = ""
		return nil
	}
	a.overlay = paths[next]
	return a.fetch(a.overlay)
}

// overlayable returns the other marked fits that have begun or else all the others, those of the current area first.
func (l listing) overlayable() []string {
	current, _ := l.statusOf(l.current)
	var marked, sameArea, rest []string
	for _, s := range l.statuses {
		switch {
		case s.Path == l.current || s.Iterations == 0:
		case l.marked[s.Path]:
			marked = append(marked, s.Path)
		case s.Area == current.Area:
			sameArea = append(sameArea, s.Path)
		default:
			rest = append(rest, s.Path)
		}
	}
	if len(marked) > 0 {
		return marked
	}
	return slices.Concat(sameArea, rest)
}
