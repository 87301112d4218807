package tui

import (
	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/tui/chart"
)

// The kinds of region that can be clicked.
const (
	tabRegion    = "tab"    // by number
	fitRegion    = "fit"    // by its row in the list
	stepsRegion  = "steps"  // by the presses of the down key that lead to it
	rowRegion    = "row"    // of a list that the arrow keys move through
	cursorRegion = "cursor" // the selected row of such a list
)

// mouse does with a click or the wheel what keys would.
func (a *app) mouse(msg tea.MouseMsg) tea.Cmd {
	if msg.Action != tea.MouseActionPress || a.screen == nil {
		return nil
	}
	switch msg.Button {
	case tea.MouseButtonWheelUp:
		return a.arrows(-1)
	case tea.MouseButtonWheelDown:
		return a.arrows(1)
	case tea.MouseButtonLeft:
		return a.click(msg.X, msg.Y)
	}
	return nil
}

func (a *app) click(x, y int) tea.Cmd {
	region, _ := a.screen.RegionAt(x, y)
	switch {
	case a.dialog != nil: // which covers what was drawn there
	case region.Kind == tabRegion && a.form == nil: // a stray click must not lose a form
		a.notice = chart.Label{}
		a.goTo(region.Index)
	case region.Kind == fitRegion:
		a.notice = chart.Label{}
		return a.follow(a.runs.click(region.Index))
	case region.Kind == stepsRegion:
		return a.arrows(region.Index)
	case region.Kind == placeRegion:
		if v, onShow := a.view().(*mapView); onShow {
			return a.follow(v.click(region.Index))
		}
	case region.Kind == rowRegion:
		if rows, found := a.screen.RowsTo(x, y, cursorRegion, rowRegion); found {
			return a.arrows(rows)
		}
	}
	return nil
}

// arrows presses the down key so many times, or the up key for a negative number.
func (a *app) arrows(down int) tea.Cmd {
	key := tea.KeyMsg{Type: tea.KeyDown}
	if down < 0 {
		key.Type = tea.KeyUp
	}
	presses := make([]tea.KeyMsg, max(down, -down))
	for i := range presses {
		presses[i] = key
	}
	return a.press(presses...)
}

func (a *app) toggleMouse() tea.Cmd {
	a.mouseOff = !a.mouseOff
	a.notice = chart.Label{Text: "the mouse now picks rows and tabs"}
	if a.mouseOff {
		a.notice.Text = "the mouse now selects text, as in any terminal"
	}
	return a.tellMouse()
}

// tellMouse tells the terminal whether to report the mouse.
func (a *app) tellMouse() tea.Cmd {
	if a.mouseOff {
		return tea.DisableMouse
	}
	return tea.EnableMouseCellMotion
}
