package tui

import (
	"maps"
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
	do    func(key string) outcome
}

// outcome is what a key leads to, beyond the state of the view that took it. Either part may be nil.
type outcome struct {
	message tea.Msg // for the app, at once
	work    tea.Cmd // for the background
}

// bind binds one key to an action.
func bind(key, brief, help string, do func() outcome) binding {
	shown := strings.ReplaceAll(key, " ", "space")
	return binding{[]string{key}, shown, brief, help, func(string) outcome { return do() }}
}

// on binds one key to a change of its owner's state.
func on(key, brief, help string, do func()) binding {
	return bind(key, brief, help, func() outcome {
		do()
		return outcome{}
	})
}

// send binds one key to a message.
func send(key, brief, help string, message tea.Msg) binding {
	return bind(key, brief, help, func() outcome { return outcome{message: message} })
}

// run binds one key to an action that starts background work.
func run(key, brief, help string, do func() tea.Cmd) binding {
	return bind(key, brief, help, func() outcome { return outcome{work: do()} })
}

// vertical binds the arrow and vi keys that move a cursor through a list of n rows.
func vertical(brief, help string, cursor *int, n int) binding {
	return mover("↑↓", brief, help, cursor, n, map[string]int{
		"up": -1, "k": -1, "down": 1, "j": 1, "pgup": -15, "pgdown": 15, "home": -n, "g": -n, "end": n, "G": n,
	})
}

// horizontal binds the arrow and vi keys that move a cursor sideways.
func horizontal(brief, help string, cursor *int, n int) binding {
	return mover("←→", brief, help, cursor, n, map[string]int{"left": -1, "h": -1, "right": 1, "l": 1})
}

func mover(shown, brief, help string, cursor *int, n int, steps map[string]int) binding {
	return binding{keysOf(steps), shown, brief, help, func(key string) outcome {
		*cursor = within(*cursor+steps[key], n)
		return outcome{}
	}}
}

func keysOf(steps map[string]int) []string { return slices.Collect(maps.Keys(steps)) }

// or adds a key that does the same, and is not listed.
func (b binding) or(key string) binding {
	b.keys = append(b.keys, key)
	return b
}

// then follows a binding that only changes its owner's state with another step.
func (b binding) then(after func() outcome) binding {
	first := b.do
	b.do = func(key string) outcome {
		first(key)
		return after()
	}
	return b
}

func find(bindings []binding, key string) (b binding, bound bool) {
	for _, b := range bindings {
		if slices.Contains(b.keys, key) {
			return b, true
		}
	}
	return binding{}, false
}

// drawFooter lists as many bindings as fit, always ending with the last ones.
func drawFooter(p chart.Pane, bindings []binding, last ...binding) {
	width := func(b binding) int { return p.Width(b.shown+b.brief) + 3 }
	room := p.W
	for _, b := range last {
		room -= width(b)
	}
	x := 1
	for i, b := range slices.Concat(bindings, last) {
		if b.brief != "" && (i >= len(bindings) || x+width(b) <= room+2) {
			x = p.Text(p.Text(x, 0, chart.Bold, b.shown)+1, 0, chart.Faint, b.brief) + 2
		}
	}
}
