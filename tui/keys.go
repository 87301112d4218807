package tui

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/tui/chart"
)

// binding is one row of the table that feeds the keys, the footer and the help.
type binding struct {
	keys  []string
	shown string // how the footer and help write the keys
	brief string // for the footer; without it the binding is only in the help
	help  string
	do    func(key string) tea.Cmd
}

// on binds one key to an action that needs no command.
func on(key, brief, help string, do func()) binding {
	return binding{[]string{key}, strings.ReplaceAll(key, " ", "space"), brief, help, func(string) tea.Cmd { do(); return nil }}
}

// run binds one key to an action that starts background work.
func run(key, brief, help string, do func() tea.Cmd) binding {
	return binding{[]string{key}, key, brief, help, func(string) tea.Cmd { return do() }}
}

// vertical binds the arrow and vi keys that move a cursor through a list of n rows.
func vertical(brief, help string, cursor *int, n int) binding {
	steps := map[string]int{"up": -1, "k": -1, "down": 1, "j": 1, "pgup": -15, "pgdown": 15, "home": -n, "g": -n, "end": n, "G": n}
	return mover("↑↓", brief, help, cursor, n, steps)
}

// horizontal binds the arrow and vi keys that move a cursor sideways.
func horizontal(brief, help string, cursor *int, n int) binding {
	return mover("←→", brief, help, cursor, n, map[string]int{"left": -1, "h": -1, "right": 1, "l": 1})
}

func mover(shown, brief, help string, cursor *int, n int, steps map[string]int) binding {
	b := binding{shown: shown, brief: brief, help: help, do: func(key string) tea.Cmd {
		*cursor = within(*cursor+steps[key], n)
		return nil
	}}
	for key := range steps {
		b.keys = append(b.keys, key)
	}
	return b
}

// then adds a step after a binding's action.
func (b binding) then(after func() tea.Cmd) binding {
	first := b.do
	b.do = func(key string) tea.Cmd { return tea.Batch(first(key), after()) }
	return b
}

// within returns the nearest index into n items, or 0 if there are none.
func within(i, n int) int { return max(min(i, n-1), 0) }

// scroll returns the first of n items to show in so many rows, with the cursor in view.
func scroll(cursor, n, rows int) int { return max(min(cursor-rows/2, n-rows), 0) }

func dispatch(bindings []binding, key string) (tea.Cmd, bool) {
	for _, b := range bindings {
		if slices.Contains(b.keys, key) {
			return b.do(key), true
		}
	}
	return nil, false
}

// drawFooter lists as many bindings as fit, always ending with the last ones.
func drawFooter(p chart.Pane, bindings []binding, last ...binding) {
	width := func(b binding) int { return p.Width(b.shown+b.brief) + 3 }
	room, x := p.W, 1
	for _, b := range last {
		room -= width(b)
	}
	for i, b := range slices.Concat(bindings, last) {
		if b.brief != "" && (i >= len(bindings) || x+width(b) <= room+2) {
			x = p.Text(p.Text(x, 0, chart.Bold, b.shown)+1, 0, chart.Faint, b.brief) + 2
		}
	}
}
