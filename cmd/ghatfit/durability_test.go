package main

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"ghatfit/core/dist"
	"ghatfit/core/testkit"
	"ghatfit/runs/state"
)

func TestKilledFitsResumeToTheSameBytes(t *testing.T) {
	for _, sampler := range []string{"paper", "fitted"} {
		t.Run(sampler, func(t *testing.T) { killAndResume(t, sampler) })
	}
}

func killAndResume(t *testing.T, sampler string) {
	t.Parallel()
	d := newDesk(t)
	rng := dist.Key(1).Rand()
	phases := map[string]int{}
	args := append([]string{"fit", "--sampler", sampler, "--ess", "300"}, tiny...)
	d.run(append(args, "--out", "whole")...)
	for kills, round := 0, 0; kills < testkit.Size(6, 50) || (len(phases) < 3 && testkit.Size(0, 1) == 1); round++ {
		out := fmt.Sprint("killed", round)
		run := filepath.Join(d.dir, out, "A")
		cmd := d.command(append(args, "--out", out)...)
		for lives := 0; state.StatusOf(run).State != state.Converged; lives++ {
			cmd.Env = append(cmd.Env, "GHATFIT_CHECKPOINT_EVERY=0s") // so that many kills land within a checkpoint
			d.start(cmd)
			d.await("the fit starting", func() bool {
				s := state.StatusOf(run).State
				return s == state.Running || s == state.Converged
			})
			// Lives grow longer, so that one outlasts the longest review on any machine.
			time.Sleep(time.Duration(rng.Below(120+10*lives)) * time.Millisecond)
			_ = cmd.Process.Kill()
			_ = cmd.Wait()
			if !cmd.ProcessState.Exited() {
				status := state.StatusOf(run)
				if status.State != state.Interrupted && status.State != state.Converged {
					t.Fatalf("after a kill: %+v", status)
				}
				kills++
				phases[status.Phase]++
			}
			cmd = d.command("resume", run)
		}
		d.sameBytes(out+"/A", "whole/A")
	}
	t.Log("kills by phase:", phases)
}

func TestSignalsPauseAndASecondWriter(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	first := d.start(d.command(slow("fit", "--ess", "100000")...))
	d.awaitState("ghatfit-runs/A", state.Running)
	d.fails(exitFailed, "being fitted by another process", "resume", "ghatfit-runs/A")
	testkit.Must(t, first.Process.Signal(syscall.SIGHUP))
	testkit.Must(t, os.Rename(filepath.Join(d.dir, "ghatfit-runs"), filepath.Join(d.dir, "moved")))
	d.fails(exitDone, "1 paused", "pause", "moved")
	_ = first.Wait()
	if first.ProcessState.ExitCode() != exitUnconverged {
		t.Errorf("a paused fit ended with %v", first.ProcessState)
	}
	before := d.awaitState("moved/A", state.Paused)

	second := d.start(d.command("resume", "moved", "--threads", "1"))
	d.awaitState("moved/A", state.Running)
	testkit.Must(t, second.Process.Signal(syscall.SIGTERM))
	_ = second.Wait()
	after := state.StatusOf(filepath.Join(d.dir, "moved/A"))
	if second.ProcessState.ExitCode() != exitUnconverged || after.State != state.Paused ||
		after.Iterations < before.Iterations {
		t.Errorf("SIGTERM gave %v and %+v", second.ProcessState, after)
	}
}

func TestFullOrReadOnlyDiskKeepsTheLastCheckpoint(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	args := append([]string{"fit", "--ess", "4000"}, tiny...)
	d.run(append(args, "--out", "whole")...)

	// A limit on file size fails writes as a full disk does, and needs no mount.
	limited := exec.Command("sh", append([]string{"-c", `ulimit -f 600 && exec "$0" "$@"`, program}, args...)...)
	limited.Dir = d.dir
	limited.Env = append(os.Environ(), "GHATFIT_CHECKPOINT_EVERY=0s")
	d.finish(limited, exitFailed)
	d.fails(exitDone, "cannot write ghatfit-runs/A/", "status")
	checkpoint := d.read("ghatfit-runs/A/checkpoint.bin")

	run := filepath.Join(d.dir, "ghatfit-runs/A")
	stranger := d.command("resume", "ghatfit-runs/A")
	if os.Geteuid() == 0 { // root writes anywhere
		stranger.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
	}
	for path, mode := range map[string]fs.FileMode{filepath.Dir(d.dir): 0o755, d.dir: 0o755, run: 0o555} {
		testkit.Must(t, os.Chmod(path, mode))
	}
	_, message := d.finish(stranger, exitFailed)
	testkit.Must(t, os.Chmod(run, 0o755))
	if d.read("ghatfit-runs/A/checkpoint.bin") != checkpoint ||
		!containsAll(message, "cannot write", "permission denied") {
		t.Errorf("a read-only directory gave %q", message)
	}
	d.run("resume")
	d.sameBytes("ghatfit-runs/A", "whole/A")
}

func TestResumeOfAFolderRepeatsNothing(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	data := header
	particles := fmt.Sprint(testkit.Size(30, 100))
	args := []string{"fit", "many.csv", "--settings", "tiny.toml", "--threads", "1", "--particles", particles}
	for _, name := range []string{"A", "B", "C", "D", "E"} {
		data = data + name + ",1998,3000,500,3,2\n"
		args = append(args, "--area", name)
	}
	d.write("many.csv", data)
	cmd := d.start(d.command(args...))
	d.awaitState("ghatfit-runs/E", state.Queued)
	d.awaitState("ghatfit-runs/A", state.Converged)
	testkit.Must(t, cmd.Process.Kill())
	_ = cmd.Wait()
	d.awaitState("ghatfit-runs/E", state.Interrupted)
	before := d.read("ghatfit-runs/A/status.json")
	d.fails(exitDone, "5 converged", "resume")
	if d.read("ghatfit-runs/A/status.json") != before {
		t.Error("a finished fit was run again")
	}
}
