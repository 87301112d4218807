package tui

import (
	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

// What the user did, in a view or a dialog.
type (
	fitPicked     struct{ path string }
	fitOpened     struct{} // the current one
	marksToggled  struct{ fits []state.Status }
	overlayTurned struct{}
	promptOpened  struct{ prompt *prompt }
	filterEntered struct{ filter string }
	dialogClosed  struct{}
	endingChosen  struct{ ending Ending }
)

// What came of background work. A result that only one view reads is declared with that view.
type (
	noted     struct{ text string }
	cautioned struct{ text string }
	failed    struct{ err error }
)

// handle changes the app as a message demands, and returns the background work that follows.
func (a *app) handle(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		a.width, a.height = msg.Width, msg.Height
	case tea.KeyMsg:
		return a.keys(msg)
	case tea.MouseMsg:
		return a.mouse(msg)
	case resumed:
		if msg.err != nil {
			a.notice = chart.Label{Text: msg.err.Error(), Ink: chart.Yellow}
		}
		return a.tellMouse()
	case polled:
		return a.receive(msg)
	case loaded:
		a.keep(msg)
	case noted:
		a.notice = chart.Label{Text: msg.text}
	case cautioned:
		a.notice = chart.Label{Text: msg.text, Ink: chart.Yellow}
	case failed:
		a.notice = chart.Label{Text: msg.err.Error(), Ink: chart.Red}

	case fitPicked:
		a.following = false
		return a.pick(msg.path)
	case fitOpened:
		a.goTo(chainsTab)
	case marksToggled:
		a.following = false
		a.toggleMarks(msg.fits)
	case overlayTurned:
		return a.nextOverlay()

	case deletionConfirmed:
		a.dialog = nil
		return deleteFits(msg.fits)
	case fitsDeleted:
		return a.forget(msg)
	case reportEnded:
		a.reporting = false
		return a.handle(msg.result)

	case promptOpened:
		a.dialog = msg.prompt
	case dialogClosed:
		a.dialog = nil
	case filterEntered:
		a.dialog = nil
		return a.follow(a.runs.setFilter(msg.filter))
	case endingChosen:
		a.ending = msg.ending
		return tea.Quit

	case answer:
		msg.deliver()
	default:
		return tea.Batch(a.handleStarting(msg), a.handleTuning(msg), a.handleValidating(msg))
	}
	return nil
}
