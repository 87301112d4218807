package tui

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"golang.org/x/sys/unix"

	"ghatfit/runs/text"
)

// resumed says that the monitor is back from being suspended, or never left.
type resumed struct{ err error }

func (a *app) suspend() tea.Cmd {
	return tea.Exec(&suspension{fits: a.queue.Busy()}, func(err error) tea.Msg { return resumed{err} })
}

// suspension stops the process once Bubble Tea has given the terminal back. Bubble Tea's own
// leaves no word behind, and waits for ever where there is no shell to go back to.
type suspension struct {
	fits int // that this process has in hand
	out  io.Writer
}

func (*suspension) SetStdin(io.Reader)      {}
func (s *suspension) SetStdout(w io.Writer) { s.out = w }
func (*suspension) SetStderr(io.Writer)     {}

func (s *suspension) Run() error {
	words := "ghatfit is suspended; fg brings it back."
	if s.fits > 0 {
		words = "ghatfit is suspended, and the work on " + text.Count(s.fits, "fit") + " stops with it.\n" +
			"fg brings it back; bg lets the work go on unseen."
	}
	_, _ = fmt.Fprintln(s.out, words) // a terminal that has gone is noticed elsewhere

	continued := make(chan os.Signal, 1)
	signal.Notify(continued, syscall.SIGCONT)
	defer signal.Stop(continued)
	if err := syscall.Kill(0, syscall.SIGTSTP); err != nil {
		return err
	}
	if !arrives(continued) {
		return errors.New("there is no shell to suspend to; q leaves, and can keep the fits running")
	}
	for inBackground() { // where taking the terminal would stop the process again
		time.Sleep(100 * time.Millisecond)
	}
	return nil
}

// arrives waits about a second for a signal. It counts short waits, since one long one would be over on waking.
func arrives(signals <-chan os.Signal) bool {
	for range 10 {
		select {
		case <-signals:
			return true
		case <-time.After(100 * time.Millisecond):
		}
	}
	return false
}

func inBackground() bool {
	foreground, err := unix.IoctlGetInt(int(os.Stdin.Fd()), unix.TIOCGPGRP)
	return err == nil && foreground != syscall.Getpgrp()
}
