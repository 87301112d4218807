package tui

import (
	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/input"
)

// The messages that lead to new fits.
type (
	formClosed   struct{}
	formAccepted struct{ input *input.Input }
	exampleRead  struct{ input *input.Input }
	fitsStarted  struct{ paths []string }
)

func (a *app) startingBindings() []binding {
	return []binding{on("n", "new fit", "start a new fit", func() { a.form = newForm(a.folder) })}
}

func (a *app) handleStarting(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case formClosed:
		a.form = nil
	case formAccepted:
		a.form = nil // so that a second enter starts no second fit
		return a.start(msg.input)
	case exampleRead:
		return a.start(msg.input)
	case fitsStarted:
		a.goTo(runsTab)
		if len(msg.paths) == 1 {
			a.goTo(chainsTab)
		}
		return a.pick(msg.paths[0])
	case typingPaused, dataRead, areasRead:
		if a.form != nil {
			return a.follow(a.form.receive(msg))
		}
	}
	return nil
}

// start makes and queues the fits of an input.
func (a *app) start(in *input.Input) tea.Cmd {
	return func() tea.Msg {
		paths, err := a.queue.Start(in, a.folder, nil)
		if err != nil {
			return failed{err}
		}
		return fitsStarted{paths}
	}
}
