package tui

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs"
	"ghatfit/tui/chart"
)

// Options say what a monitor shows.
type Options struct {
	Path  string // a folder of fits, or one fit
	Open  string // a fit to show first, if any
	OnMap bool   // with no fit to show first, begin on the Map view
	Queue *runs.Queue
	Look  chart.Look
	// Notice is shown until the first key.
	Notice string
	// CoarseLocale says that the locale alone keeps Look to ASCII, so that the screen can say how to get fine plots.
	CoarseLocale bool
	NoMouse      bool
	// Bell, unless nil, is rung when a fit fails or the last one ends.
	Bell io.Writer
}

// Ending is how a monitor closed.
type Ending int

// The endings.
const (
	PauseFits Ending = iota // also when there are none
	KeepRunning
	TerminalLost
)

// DetectLook reads the environment for what the terminal can show.
func DetectLook(ascii bool) chart.Look {
	locale := ""
	for _, name := range []string{"LANG", "LC_CTYPE", "LC_ALL"} {
		if value := os.Getenv(name); value != "" {
			locale = strings.ReplaceAll(strings.ToLower(value), "-", "")
		}
	}
	return chart.Look{
		Colour:     os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb",
		Colours256: strings.Contains(os.Getenv("TERM"), "256color") || os.Getenv("COLORTERM") != "",
		ASCII:      ascii || !strings.Contains(locale, "utf8"),
	}
}

// keyboard notices the end of input, which Bubble Tea ignores.
type keyboard struct {
	*os.File
	lost func()
}

func (k keyboard) Read(p []byte) (int, error) {
	n, err := k.File.Read(p)
	if err != nil {
		k.lost()
	}
	return n, err
}

var errTerminalLost = errors.New("the terminal has gone")

// Run shows the monitor until the user quits, the terminal goes, or ctx ends.
// Signals are the caller's to handle.
func Run(ctx context.Context, o Options) (Ending, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	a := newApp(ctx, o)
	_, err := tea.NewProgram(a, tea.WithContext(ctx), tea.WithAltScreen(), tea.WithoutSignalHandler(),
		tea.WithInput(keyboard{os.Stdin, func() { cancel(errTerminalLost) }})).Run()
	if ctx.Err() != nil {
		return TerminalLost, nil
	}
	return a.ending, err
}
