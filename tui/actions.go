package tui

import (
	"errors"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs"
	"ghatfit/runs/settings"
	"ghatfit/runs/text"
)

// fitBindings returns the keys that act on the current fit or, in the Runs view, on
// the marked ones. The footer shows those that apply.
func (a *app) fitBindings() []binding {
	targets := a.targets()
	brief := func(word string, applies func(runs.Status) bool) string {
		if slices.ContainsFunc(targets, applies) {
			return word
		}
		return ""
	}
	return []binding{
		run("p", brief("pause", canPause), "pause, whoever started it", func() tea.Cmd { return a.pause(targets) }),
		run("r", brief("resume", canResume), "resume here", func() tea.Cmd { return a.resume(targets, canResume, sameLimits) }),
		run("x", brief("extend", canExtend), "extend a finished fit to twice its ESS, or twice its iterations", func() tea.Cmd {
			return a.resume(targets, canExtend, doubledLimits)
		}),
		run("c", brief("calibrate", func(s runs.Status) bool { return s.Iterations > 0 && a.tab != runsTab }), "calibrate the particle count", func() tea.Cmd {
			a.form, a.tab = nil, slices.Index(a.views, view(a.particles))
			return a.particles.calibrate(a)
		}),
	}
}

func (a *app) targets() []runs.Status {
	var targets []runs.Status
	onMarks := a.tab == runsTab && len(a.marked) > 0
	for _, s := range a.statuses {
		if (onMarks && a.marked[s.Path]) || (!onMarks && s.Path == a.current) {
			targets = append(targets, s)
		}
	}
	return targets
}

func canPause(s runs.Status) bool  { return s.State.Active() }
func canResume(s runs.Status) bool { return !s.State.Active() && !s.State.Finished() }
func canExtend(s runs.Status) bool { return s.State == runs.Converged || s.State == runs.NotConverged }

func sameLimits(runs.Status) runs.Limits { return runs.Limits{} }

func doubledLimits(s runs.Status) runs.Limits {
	if s.State == runs.Converged {
		return runs.Limits{ESS: min(2*s.TargetESS, settings.MaxESS)}
	}
	return runs.Limits{MaxIterations: min(2*s.MaxIterations, settings.MaxIteration)}
}

func (a *app) pause(targets []runs.Status) tea.Cmd {
	return forEach(targets, canPause, "pausing", func(s runs.Status) error { return runs.RequestPause(s.Path) })
}

func (a *app) resume(targets []runs.Status, applies func(runs.Status) bool, limits func(runs.Status) runs.Limits) tea.Cmd {
	return forEach(targets, applies, "queued", func(s runs.Status) error { return a.queue.Add(runs.Task{Path: s.Path, Limits: limits(s)}) })
}

func forEach(targets []runs.Status, applies func(runs.Status) bool, verb string, do func(runs.Status) error) tea.Cmd {
	return background(func() (change, error) {
		done := 0
		var problems []error
		for _, s := range targets {
			if applies(s) {
				done, problems = done+1, append(problems, do(s))
			}
		}
		switch {
		case done == 0 && len(targets) == 1:
			return tell("that key does nothing for a fit that is " + string(targets[0].State)), nil
		case done > 1:
			return tell(verb + " " + text.Count(done, "fit")), errors.Join(problems...)
		}
		return tell(""), errors.Join(problems...)
	})
}

// start makes and queues the fits of an input, and shows the first.
func (a *app) start(in *runs.Input) tea.Cmd {
	folder := a.folder
	return background(func() (change, error) {
		paths, err := in.Start(a.queue, folder, nil)
		return func(a *app) tea.Cmd {
			a.form, a.tab = nil, runsTab
			if len(paths) == 1 {
				a.tab = chainsTab
			}
			return a.show(paths[0])
		}, err
	})
}
