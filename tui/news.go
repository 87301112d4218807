package tui

import (
	"io"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

// newsOf says what between two polls should call a user back: a fit that has failed, or the
// end of the last one. A pause is no news, and nor is what had happened before the first poll.
func newsOf(before, after []state.Status) chart.Label {
	wasActive := map[string]bool{}
	for _, s := range before {
		if s.State.Active() {
			wasActive[s.Path] = true
		}
	}
	ended, active := false, false
	for _, s := range after {
		active = active || s.State.Active()
		if !wasActive[s.Path] {
			continue
		}
		switch s.State {
		case state.Failed:
			return chart.Label{Text: s.Label() + " has failed: " + s.Reason, Ink: chart.Red}
		case state.NotConverged:
			return chart.Label{Text: s.Label() + " has ended without converging", Ink: chart.Red}
		case state.Converged:
			ended = true
		}
	}
	if !ended || active {
		return chart.Label{}
	}
	return chart.Label{Text: "The last fit has ended: " + state.Survey(after).String() + ".", Ink: chart.Bold}
}

// announce shows any news, and rings the bell.
func (a *app) announce(news chart.Label) tea.Cmd {
	if news.Text == "" {
		return nil
	}
	a.notice = news
	if a.bell == nil {
		return nil
	}
	return func() tea.Msg {
		_, _ = io.WriteString(a.bell, "\a") // a terminal that has gone is noticed elsewhere
		return nil
	}
}
