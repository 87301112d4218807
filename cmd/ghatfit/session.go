package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"ghatfit/runs"
	"ghatfit/runs/handover"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
	"ghatfit/tui"
)

// session is a process that runs fits, with the monitor or with plain lines. It is
// the one owner of the process's signals.
type session struct {
	threads         *int
	plain           bool
	ascii           *bool
	noMouse, noBell bool
	format          *format

	onMap  bool   // the monitor opens on the Map view
	path   string // the folder or fit that it is about
	queue  *runs.Queue
	stop   context.Context // ends on SIGTERM or SIGINT
	hangUp context.Context
	lines  *progress
	// elsewhere holds fits that were asked for and left to other processes. They count in the outcome.
	elsewhere []string
}

func addSessionFlags(cmd *cobra.Command, mayBePlain bool) *session {
	s := &session{threads: threadsFlag(cmd), format: &format{}}
	if mayBePlain {
		cmd.Flags().BoolVar(&s.plain, "plain", false, "print lines of progress in place of the monitor")
		s.format = jsonFlag(cmd)
	}
	s.ascii = asciiFlag(cmd)
	cmd.Flags().BoolVar(&s.noMouse, "no-mouse", false, "leave the mouse to the terminal, for selecting text")
	cmd.Flags().BoolVar(&s.noBell, "no-bell", false, "do not ring when a fit fails or the last one ends")
	cmd.PreRunE = checkEnvironment
	return s
}

func checkEnvironment(*cobra.Command, []string) error { return runs.CheckEnvironment() }

func hasTerminal() bool {
	return term.IsTerminal(int(os.Stdin.Fd())) && term.IsTerminal(int(os.Stdout.Fd()))
}

// begin makes the queue and takes over the signals. Neither a hang-up nor a reader
// that has gone away ends a fit.
func (s *session) begin(path string) {
	s.path = path
	s.queue = newQueue(*s.threads)
	s.plain = s.plain || s.format.json || !hasTerminal()
	s.stop, _ = signal.NotifyContext(context.Background(), syscall.SIGTERM, syscall.SIGINT)
	s.hangUp, _ = signal.NotifyContext(context.Background(), syscall.SIGHUP)
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	if s.plain {
		s.lines = newProgress(s.queue)
	}
}

const stoppedBySignal = "stopped by a signal; resume carries on"

// errDetached says that another process has taken the fits over.
var errDetached = errors.New("detached")

// attend shows the fits until they end or the user leaves.
// Open is the fit for the monitor to show first.
func (s *session) attend(open, notice string) error {
	if s.plain {
		s.waitForFits()
		return nil
	}
	screen, closeScreen := context.WithCancel(s.hangUp)
	defer closeScreen()
	type closed struct {
		how tui.Ending
		err error
	}
	done := make(chan closed, 1)
	go func() {
		how, err := tui.Run(screen, s.monitorOptions(open, notice))
		done <- closed{how, err}
	}()
	var end closed
	select {
	case end = <-done:
	case <-s.hangUp.Done():
		end.how = tui.TerminalLost
	case <-s.stop.Done():
		s.queue.Close(stoppedBySignal)
		closeScreen()
		exitSoon()
		<-done
	}
	switch {
	case end.how == tui.TerminalLost:
		s.waitForFits()
		return nil
	case end.err != nil:
		s.queue.Close("the monitor failed")
		return end.err
	}
	if tasks := s.queue.Close(""); end.how == tui.KeepRunning && len(tasks) > 0 {
		if err := handover.Detach(tasks, s.queue.Budget().Size()); err != nil {
			return err
		}
		return errDetached
	}
	return nil
}

func (s *session) monitorOptions(open, notice string) tui.Options {
	look := tui.DetectLook(*s.ascii)
	o := tui.Options{
		Path: s.path, Open: open, Queue: s.queue, Look: look, Notice: notice,
		CoarseLocale: look.ASCII && !*s.ascii, NoMouse: s.noMouse, OnMap: s.onMap,
	}
	if !s.noBell {
		o.Bell = os.Stdout
	}
	return o
}

func (s *session) waitForFits() {
	done := make(chan struct{})
	go func() { s.queue.Wait(); close(done) }()
	select {
	case <-done:
		s.queue.Close("")
	case <-s.stop.Done():
		s.queue.Close(stoppedBySignal)
		exitSoon()
	}
}

// exitSoon makes sure that output which no one reads does not keep a stopped process alive.
func exitSoon() { time.AfterFunc(2*time.Second, func() { os.Exit(exitUnconverged) }) }

// farewell leaves in the scrollback what state the fits are in, and how to return to them.
func (s *session) farewell() {
	const mostListed = 8
	folder := s.path
	if store.IsRun(folder) { // the monitor showed its neighbours too, and may have started some
		folder = store.Parent(folder)
	}
	statuses := state.NewFolder(folder).Refresh()
	s.queue.Freshen(statuses)
	if len(statuses) == 0 {
		return
	}
	if len(statuses) > mostListed {
		say(state.Survey(statuses).String())
	} else {
		for _, status := range statuses {
			say(status.Line())
		}
	}
	path := text.AsArgument(folder)
	say("To come back: " + text.Shell("ghatfit", "watch", path))
	if counts := state.Survey(statuses).Counts; counts[state.Paused]+counts[state.Interrupted] > 0 {
		say("To carry on:  " + text.Shell("ghatfit", "resume", path))
	}
}

// finish attends some fits, reports on them, and returns the exit code that they amount to.
func (s *session) finish(paths []string, notice string) error {
	open := ""
	if len(paths) == 1 {
		open = paths[0]
	}
	err := s.attend(open, notice)
	if s.plain {
		s.lines.stop()
	} else {
		s.farewell()
	}
	if errors.Is(err, errDetached) {
		return nil
	} else if err != nil {
		return err
	}
	if !s.plain { // a fit that was deleted in the monitor has no outcome
		deleted := func(path string) bool { return !store.IsRun(path) }
		paths = slices.DeleteFunc(slices.Clone(paths), deleted)
		s.elsewhere = slices.DeleteFunc(s.elsewhere, deleted)
	}
	statuses := s.queue.Outcomes(slices.Concat(paths, s.elsewhere))
	if s.plain {
		if err := s.printOutcome(statuses); err != nil && !errors.Is(err, syscall.EPIPE) {
			return err
		}
	}
	taken := state.Survey(statuses[:len(paths)]).Counts[state.Running]
	switch counts := state.Survey(statuses).Counts; {
	case counts[state.Failed]+taken > 0:
		return exit(exitFailed)
	case counts[state.Converged]+counts[state.Skipped] < len(statuses):
		return exit(exitUnconverged)
	}
	return nil
}

func (s *session) printOutcome(statuses []state.Status) error {
	if len(statuses) == 1 && statuses[0].State == state.Converged && !s.format.json {
		run, result, err := state.OpenResult(statuses[0].Path)
		if err != nil {
			return err
		}
		noteSimulated(run) // the warnings came before the fit
		return showSummary(statuses[0].Path, run, result, s.format)
	}
	return showStatuses(statuses, s.format)
}
