package main

import (
	"os/exec"
	"strings"
	"testing"

	"ghatfit/runs/state"
)

const mouseOn, mouseOff = "\x1b[?1002h", "\x1b[?1002l"

// sent reports whether the later of two things that the terminal was sent is the first.
func (t *terminal) sent(latest, other string) bool {
	_, output := t.state()
	return strings.LastIndex(output, latest) > strings.LastIndex(output, other)
}

func TestTheFirstScreenIsAliveAndRingsAtTheEnd(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	term := d.terminal(d.command("fit", "example", "--area", "Low", "--area", "Medium", "--model", "deterministic",
		"--threads", "1"), 80, 24)
	term.press("", "[1 Runs]", "queued, next", "transient", "╭ R0", "╭ log")
	term.press("", "The last fit has ended: 2 converged", "▸   Medium")
	d.await("the bell", func() bool { return term.sent("\a", "no such text") })
	term.press("L", "Log: Medium", "converged")
	term.press("\x1b2", "[2 Chains]")
	term.press("\x1b[<0;3;2M\x1b[<0;3;2m", "[1 Runs]")
	term.press("M")
	d.await("the mouse to be let go", func() bool { return term.sent(mouseOff, mouseOn) })

	_, _ = term.Write([]byte("\x1b[2;1HBroadcast message from root"))
	term.press("\x0c", "[1 Runs]", "2 Chains")
	term.press("Xy", "deleted 1 fit")
	term.press("q")
	term.exits(exitDone)
}

func TestSuspendingSaysThatFitsStopAndBgCarriesOn(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	fit := d.command(slow("fit", "--ess", "100000")...)
	shell := exec.Command("bash", "--norc", "-i")
	shell.Dir, shell.Env = fit.Dir, fit.Env
	shell.Env = append(shell.Env, "HISTFILE=", "PROGRAM="+fit.Path)
	term := d.terminal(shell, 100, 30)
	term.press(`"$PROGRAM" `+strings.Join(fit.Args[1:], " ")+"\n", "R-hat")
	term.press("\x1a", "the work on 1 fit stops with it", "Stopped")
	iterations := func() int { return state.StatusOf(d.dir + "/ghatfit-runs/A").Iterations }
	stoppedAt := iterations()
	term.press("bg\n")
	d.await("work in the background", func() bool { return iterations() > stoppedAt })
	term.press("fg\n", "[2 Chains]")
	d.await("the mouse to be taken again", func() bool { return term.sent(mouseOn, mouseOff) })
	term.press("q", "keep running")
	term.press("p", "ghatfit resume")
}

func TestSuspendingWithNoShellComesBack(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	cmd := d.command("--no-mouse")
	cmd.Env = append(cmd.Env, "LC_ALL=C")
	term := d.terminal(cmd, 80, 24)
	term.press("", "No fits here yet", "For fine plots, set LC_ALL=C.UTF-8")
	term.press("\x1a", "no shell to suspend to")
	term.press("q")
	term.exits(exitDone)
	if _, output := term.state(); strings.Contains(output, mouseOn) {
		t.Error("--no-mouse took the mouse")
	}
}
