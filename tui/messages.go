package tui

import (
	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/hat"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// What the user did, in a view or a dialog.
type (
	fitPicked     struct{ path string }
	fitOpened     struct{} // the current one
	marksToggled  struct{ fits []state.Status }
	overlayTurned struct{}
	refitChosen   struct {
		filter    hat.FilterKind
		particles int
	}
	promptOpened  struct{ prompt *prompt }
	filterEntered struct{ filter string }
	countsEntered struct{ counts []int }
	dialogClosed  struct{}
	formClosed    struct{}
	formAccepted  struct{ input *input.Input }
	endingChosen  struct{ ending Ending }
)

// What came of background work. A result that only one view reads is declared with that view.
type (
	exampleRead  struct{ input *input.Input }
	fitsStarted  struct{ paths []string }
	refitStarted struct {
		path, from string
		particles  int
	}
	noted  struct{ text string }
	failed struct{ err error }
)

// handle changes the app as a message demands, and returns the background work that follows.
func (a *app) handle(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		a.width, a.height = msg.Width, msg.Height
	case tea.KeyMsg:
		return a.keys(msg)
	case polled:
		return a.receive(msg)
	case loaded:
		a.keep(msg)
	case noted:
		a.notice = chart.Label{Text: msg.text}
	case failed:
		a.notice = chart.Label{Text: msg.err.Error(), Ink: chart.Red}

	case fitPicked:
		return a.pick(msg.path)
	case fitOpened:
		a.goTo(chainsTab)
	case marksToggled:
		a.toggleMarks(msg.fits)
	case overlayTurned:
		return a.nextOverlay()

	case promptOpened:
		a.dialog = msg.prompt
	case dialogClosed:
		a.dialog = nil
	case filterEntered:
		a.dialog = nil
		return a.follow(a.runs.setFilter(msg.filter))
	case countsEntered:
		a.dialog = nil
		return a.particles.calibrateWith(msg.counts)
	case endingChosen:
		a.ending = msg.ending
		return tea.Quit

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
	case refitChosen:
		return a.refit(msg.filter, msg.particles)
	case refitStarted:
		a.current, a.overlay = msg.path, msg.from
		a.tab = chainsTab
		count := text.Count(msg.particles, "particle")
		a.notice = chart.Label{Text: "refitting with " + count + "; view 3 overlays the old fit"}

	case calibrationRead, calibrationEnded:
		return a.follow(a.particles.receive(msg, a.fitAt(a.current)))
	case projected:
		a.outlook.receive(msg)
	case villagesSimulated:
		a.villages.result.receive(msg)
	case typingPaused, dataRead, areasRead:
		if a.form != nil {
			return a.follow(a.form.receive(msg))
		}
	}
	return nil
}
