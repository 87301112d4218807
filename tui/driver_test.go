package tui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/testkit"
	"ghatfit/runs"
	"ghatfit/runs/store"
	"ghatfit/tui/chart"
)

// driver runs the monitor without a terminal or a clock: each step does its background work at once.
type driver struct{ *app }

// newDriver opens the stored fits that package runs keeps for ever.
func newDriver(t testing.TB, look chart.Look) driver {
	t.Helper()
	folder := t.TempDir()
	testkit.Must(t, os.CopyFS(filepath.Join(folder, store.DefaultFolder), os.DirFS("../runs/testdata/format-1")))
	t.Chdir(folder)
	return drive(t, Options{Path: store.DefaultFolder, Queue: runs.NewQueue(2), Look: look})
}

func drive(t testing.TB, o Options) driver {
	d := driver{newApp(t.Context(), o)}
	d.resize(80, 24)
	d.tick()
	d.tick()
	return d
}

// tick polls once. It drops the work that follows, which would poll for ever.
func (d driver) tick() { d.Update(d.poll(0)()) }

func (d driver) resize(width, height int) { d.send(tea.WindowSizeMsg{Width: width, Height: height}) }

func (d driver) send(msg tea.Msg) {
	batch, isBatch := msg.(tea.BatchMsg)
	if !isBatch {
		_, work := d.Update(msg)
		batch = tea.BatchMsg{work}
	}
	for _, work := range batch {
		if work != nil {
			d.send(work())
		}
	}
}

var namedKeys = map[string]tea.KeyType{
	"up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight,
	"enter": tea.KeyEnter, "esc": tea.KeyEsc, "tab": tea.KeyTab, "space": tea.KeySpace,
}

// press types keys with spaces between them. The letters of any other word arrive in one piece.
func (d driver) press(keys string) {
	for key := range strings.FieldsSeq(keys) {
		msg := tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(key)}
		if kind, is := namedKeys[key]; is {
			msg = tea.KeyMsg{Type: kind}
		}
		d.send(msg)
	}
}
