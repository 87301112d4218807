package tui

import (
	"errors"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs"
	"ghatfit/runs/figure"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

// The messages that lead to new fits.
type (
	formClosed   struct{}
	formAccepted struct{ form *newFitView }
	exampleRead  struct{ input *input.Input }
	fitsStarted  struct{ paths []string }
	// oldPosteriorRead brings the draws of the fit that a form starts from.
	oldPosteriorRead struct {
		old       *oldFit
		snapshot  *runs.Snapshot
		marginals map[string]figure.Marginal
	}
	// startedAgain tells of a fit that was made from an old one.
	startedAgain struct {
		path string
		old  *oldFit
	}
	// startFailed hands back the form, if there was one, so that no edit is lost.
	startFailed struct {
		form *newFitView
		err  error
	}
)

func (a *app) startingBindings() []binding {
	again := ""
	if s, listed := a.statusOf(a.current); listed && s.State != state.Skipped {
		again = "again"
	}
	return []binding{
		on("n", "new fit", "start a new fit", func() { a.openForm(newForm(a.folder)) }),
		bind("N", again, "fit again with changes to its priors or settings", a.fitAgain),
	}
}

func (a *app) openForm(form *newFitView) {
	a.form = form
	a.form.ascii = a.look.ASCII
}

// fitAgain opens the form on the current fit. It reads the fit's few small files at once,
// or the keys that follow would be taken for commands.
func (a *app) fitAgain() outcome {
	status, listed := a.statusOf(a.current)
	if !listed {
		return outcome{message: failed{errors.New("there is no fit to start from; n starts a new one")}}
	}
	original, err := runs.OpenOriginal(status.Path)
	if err != nil {
		return outcome{message: failed{err}}
	}
	old := &oldFit{Original: original, path: status.Path, label: status.Label()}
	a.openForm(againForm(old))
	return outcome{work: func() tea.Msg {
		snapshot := a.poller.load(a.queue, status).snapshot
		marginals := map[string]figure.Marginal{}
		for name := range original.Settings.Priors {
			marginals[name] = figure.MarginalOf(snapshot, name)
		}
		return oldPosteriorRead{old, snapshot, marginals}
	}}
}

func (a *app) handleStarting(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case formClosed:
		a.form = nil
	case formAccepted:
		a.form = nil // so that a second enter starts no second fit
		if msg.form.old != nil {
			return a.startAgain(msg.form)
		}
		return a.start(msg.form.read.input, msg.form)
	case exampleRead:
		return a.start(msg.input, nil)
	case oldPosteriorRead:
		msg.old.snapshot, msg.old.marginals = msg.snapshot, msg.marginals
	case startFailed:
		if a.form == nil {
			a.form = msg.form
		}
		return a.handle(failed{msg.err})
	case fitsStarted:
		a.goTo(runsTab)
		if len(msg.paths) == 1 {
			a.goTo(chainsTab)
		}
		return a.pick(msg.paths[0])
	case startedAgain:
		return a.compare(msg.path, msg.old)
	case typingPaused, dataRead, areasRead:
		if a.form != nil {
			return a.follow(a.form.receive(msg))
		}
	}
	return nil
}

// start makes and queues the fits of an input.
func (a *app) start(in *input.Input, form *newFitView) tea.Cmd {
	return func() tea.Msg {
		paths, err := a.queue.Start(in, a.folder, nil)
		switch {
		case err == nil:
			return fitsStarted{paths}
		case len(paths) > 0: // the fits are there, so the form would make them twice
			return failed{err}
		}
		return startFailed{form, err}
	}
}

func (a *app) startAgain(form *newFitView) tea.Cmd {
	revision, old := form.read.revision, form.old
	return func() tea.Msg {
		path, err := revision.Create()
		if err != nil {
			return startFailed{form, err}
		}
		if err := a.queue.Add(state.Task{Path: path}); err != nil {
			return failed{err}
		}
		return startedAgain{path, old}
	}
}

// compare shows a new fit's posterior with the old one's.
func (a *app) compare(path string, old *oldFit) tea.Cmd {
	work := a.handle(fitPicked{path})
	a.overlay = old.path
	tab := slices.IndexFunc(a.views, func(v view) bool {
		_, is := v.(*parametersView)
		return is
	})
	a.goTo(tab)
	a.notice = chart.Label{Text: "fitting again; view " + strconv.Itoa(tab+1) + " overlays " + old.label}
	return tea.Batch(work, a.fetch(old.path))
}
