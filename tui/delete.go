package tui

import (
	"errors"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

type (
	deletionConfirmed struct{ fits []state.Status }
	fitsDeleted       struct {
		paths []string
		err   error // about those that remain
	}
)

func (a *app) askToDelete() outcome {
	fits := a.targets()
	if len(fits) == 0 {
		return outcome{}
	}
	if at := slices.IndexFunc(fits, canPause); at >= 0 {
		s := fits[at]
		return outcome{message: cautioned{s.Label() + " is " + string(s.State) + "; pause it before deleting it"}}
	}
	a.following = false
	a.dialog = &deleteDialog{fits}
	return outcome{}
}

// deleteDialog asks before fits are deleted. Enter does not agree to it, since that key is easily pressed twice.
type deleteDialog struct{ fits []state.Status }

func (d *deleteDialog) bindings() []binding {
	return []binding{
		send("y", "delete", "", deletionConfirmed{d.fits}),
		send("esc", "cancel", "", dialogClosed{}).or("n"),
	}
}

func (*deleteDialog) other(tea.KeyMsg) outcome { return outcome{} }

func (d *deleteDialog) draw(p chart.Pane) {
	const width, mostListed = 58, 5
	listed := d.fits[:min(len(d.fits), mostListed)]
	var lines []chart.Label
	for _, s := range listed {
		lines = append(lines, chart.Label{Text: s.LabelWithState()})
	}
	if more := len(d.fits) - len(listed); more > 0 {
		lines = append(lines, chart.Label{Text: "and " + text.Grouped(more) + " more"})
	}
	inside := p.Centre(width, len(lines)+7).Box("Delete " + text.Count(len(d.fits), "fit") + "?").Padded()
	drawLines(inside, lines)
	inside.Text(0, len(lines)+1, chart.Red, "The draws and the stored data go for good.")
	_, choices := inside.Top(len(lines) + 3)
	drawKeyLines(choices, 5, []keyLine{{"y", "delete"}, {"esc", "keep"}})
}

func deleteFits(fits []state.Status) tea.Cmd {
	return func() tea.Msg {
		var done fitsDeleted
		for _, s := range fits {
			if err := state.Delete(s.Path); err != nil {
				done.err = errors.Join(done.err, err)
			} else {
				done.paths = append(done.paths, s.Path)
			}
		}
		return done
	}
}

// forget drops all that is known of deleted fits, since a new one may take a directory's name.
func (a *app) forget(done fitsDeleted) tea.Cmd {
	place := indexOf(a.statuses, a.current)
	gone := map[string]bool{}
	for _, path := range done.paths {
		gone[path] = true
		delete(a.marked, path)
		delete(a.fits, path)
		a.poller.forget(path)
		a.particles.forget(path)
	}
	a.statuses = slices.DeleteFunc(slices.Clone(a.statuses), func(s state.Status) bool { return gone[s.Path] })
	if gone[a.overlay] {
		a.overlay = ""
	}
	a.notice = chart.Label{Text: "deleted " + text.Count(len(done.paths), "fit")}
	if done.err != nil {
		a.notice = chart.Label{Text: done.err.Error(), Ink: chart.Red}
	}
	if !gone[a.current] {
		return nil
	}
	a.current = ""
	if len(a.statuses) == 0 {
		a.goTo(runsTab)
		return nil
	}
	return a.pick(a.statuses[within(place, len(a.statuses))].Path)
}
