package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"

	"ghatfit/core/testkit"
	"ghatfit/runs/state"
)

// terminal is an emulator on a pty. It answers no query.
type terminal struct {
	desk
	cmd    *exec.Cmd
	master *os.File

	lock     sync.Mutex // held to stop it reading
	emulator *vt.Emulator
	output   []byte
}

func (d desk) terminal(cmd *exec.Cmd, width, height int) *terminal {
	d.Helper()
	master, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)})
	testkit.Must(d, err)
	t := &terminal{desk: d, cmd: cmd, master: master, emulator: vt.NewEmulator(width, height)}
	d.Cleanup(func() { _, _ = cmd.Process.Kill(), master.Close() })
	go func() { _, _ = io.Copy(io.Discard, t.emulator) }()
	go func() { _, _ = io.Copy(t, master) }()
	return t
}

func (t *terminal) Write(p []byte) (int, error) {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.output = append(t.output, p...)
	return t.emulator.Write(p)
}

func (t *terminal) state() (screen, output string) {
	t.lock.Lock()
	defer t.lock.Unlock()
	return t.emulator.String(), string(t.output)
}

func (t *terminal) shows(all ...string) bool {
	screen, _ := t.state()
	return containsAll(screen, all...)
}

func containsAll(s string, all ...string) bool {
	return !slices.ContainsFunc(all, func(part string) bool { return !strings.Contains(s, part) })
}

// press types keys, and waits for the screen to show some texts.
func (t *terminal) press(keys string, expected ...string) {
	t.Helper()
	_, err := t.master.WriteString(keys)
	testkit.Must(t, err)
	defer func() {
		if screen, _ := t.state(); t.Failed() {
			t.Log(screen)
		}
	}()
	t.await(fmt.Sprintf("%q on the screen", expected), func() bool { return t.shows(expected...) })
}

func (t *terminal) exits(code int) {
	t.Helper()
	_ = t.cmd.Wait()
	if t.cmd.ProcessState.ExitCode() != code {
		screen, _ := t.state()
		t.Fatalf("it ended with %v:\n%s", t.cmd.ProcessState, screen)
	}
}

func TestANewUsersFirstFit(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	term := d.terminal(d.command(), 80, 24)
	term.press("", "No fits here yet", "fit the example")
	term.press("n", "New fit")
	term.press("ti\t", "A: 1998 to 1999")
	term.press("\x1b[Btiny.toml", "ghatfit fit tiny.csv --settings tiny.toml")
	term.press("\r", "✓ transient", "✓ adaptive", "✓ sampling", "converged in", "R-hat", "ESS")
	term.press("c", "Recommended")
	term.press("5", "active cases", "passive cases")
	term.press("6", "transmission has ended")
	term.press("q", "A: converged", "ghatfit watch ghatfit-runs")
	term.exits(exitDone)
	if _, output := term.state(); strings.Contains(output, "\x1b]11;?") || strings.Contains(output, "\x1b[6n") {
		t.Error("the terminal was asked a question, which a silent one would leave waiting")
	}
}

func TestPlainTerminalsStayUsable(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.run(append([]string{"fit"}, tiny...)...)
	for _, setting := range []string{"NO_COLOR=1", "TERM=screen", "LC_ALL=C", "--ascii"} {
		cmd := d.command("watch", "ghatfit-runs/A")
		cmd.Env = append(cmd.Env, setting)
		if setting == "--ascii" {
			cmd.Args = append(cmd.Args, setting)
		}
		term := d.terminal(cmd, 100, 30)
		term.press("", "[2 Chains]", "converged", "gamma_post")
		term.press("3", "[3 Parameters]", "median")
		term.press("q")
		term.exits(exitDone)
		_, output := term.state()
		coloured := strings.Contains(output, "\x1b[32m")
		sevenBit := !strings.ContainsFunc(output, func(r rune) bool { return r > 127 })
		if coloured == (setting == "NO_COLOR=1") || sevenBit != (setting == "LC_ALL=C" || setting == "--ascii") {
			t.Errorf("with %s the output is coloured: %v, and 7-bit: %v", setting, coloured, sevenBit)
		}
	}
}

func TestBytesToTheTerminal(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	term := d.terminal(d.command("fit", "example", "--area", "Low", "--threads", "1", "--ess", "100000"), 120, 40)
	rate := func(over time.Duration) float64 {
		_, before := term.state()
		start := time.Now()
		time.Sleep(over)
		_, after := term.state()
		return float64(len(after)-len(before)) / time.Since(start).Seconds()
	}
	term.press("", "R-hat")
	if busy := rate(5 * time.Second); busy > 20_000 || busy == 0 {
		t.Errorf("a running fit sends %.0f bytes a second", busy)
	} else {
		t.Logf("%.0f bytes a second", busy)
	}
	term.press("p", "paused")
	d.await("a still screen", func() bool { return rate(1500*time.Millisecond) == 0 })
	term.press("r", "running")
	term.press("q", "keep running")
	term.press("p", "ghatfit resume ghatfit-runs")
	term.exits(exitUnconverged)
}

func TestStalledTerminalHoldsUpNeitherFitNorSIGTERM(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	particles := fmt.Sprint(testkit.Size(120, 400))
	term := d.terminal(d.command(slow("fit", "--ess", "1000", "--particles", particles)...), 300, 100)
	term.press("", "R-hat")
	term.lock.Lock()
	defer term.lock.Unlock()
	_, err := term.master.WriteString(strings.Repeat("1\x1b[B2\x1b[B3", 100)) // redraws enough to fill every buffer
	testkit.Must(t, err)
	d.awaitState("ghatfit-runs/A", state.Converged)
	testkit.Must(t, term.cmd.Process.Signal(syscall.SIGTERM))
	_ = term.cmd.Wait()
	if !term.cmd.ProcessState.Exited() {
		t.Errorf("it ended with %v", term.cmd.ProcessState)
	}
}

// BenchmarkKey reports how soon the screen answers a key while fits use every core.
func BenchmarkKey(b *testing.B) {
	d := newDesk(b)
	term := d.terminal(d.command("fit", "example", "--area", "High", "--area", "Zone"), 120, 40)
	term.press("2", "R-hat")
	var slowest time.Duration
	for i := 0; b.Loop(); i++ {
		start := time.Now()
		tab := fmt.Sprint(1 + i%3)
		_, _ = term.master.WriteString(tab)
		for !term.shows("[" + tab + " ") {
			time.Sleep(time.Millisecond)
		}
		slowest = max(slowest, time.Since(start))
	}
	b.ReportMetric(float64(slowest.Milliseconds()), "slowest-ms")
}

// BenchmarkStart times the first frame on a terminal that answers nothing.
func BenchmarkStart(b *testing.B) {
	d := newDesk(b)
	for b.Loop() {
		term := d.terminal(d.command(), 120, 40)
		term.press("", "No fits here yet")
		_ = term.cmd.Process.Kill()
	}
}

// BenchmarkWatching reports how much longer the same fit takes when it is watched.
func BenchmarkWatching(b *testing.B) {
	d := newDesk(b)
	var seconds [2]float64
	for round := 0; b.Loop(); round++ {
		out := fmt.Sprint("round", round)
		args := []string{"fit", "example", "--area", "Low", "--out", out}
		d.run(args...)
		term := d.terminal(d.command(args...), 120, 40)
		for !term.shows("converged in") {
			time.Sleep(time.Second)
		}
		_ = term.cmd.Process.Kill()
		seconds[0] += d.awaitState(out+"/Low", state.Converged).Seconds
		seconds[1] += state.StatusOf(d.dir + "/" + out + "/Low-2").Seconds
	}
	b.ReportMetric(seconds[1]/seconds[0], "watched/plain")
}
