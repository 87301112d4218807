package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/handover"
	"ghatfit/runs/store"
)

// standIn is a desk with two areas, whose PATH holds only scripts that stand in for Slurm's programs.
type standIn struct {
	desk
	env []string
}

var twoAreas = []string{"two.csv", "--settings", "tiny.toml", "--area", "A", "--area", "B"}

func newStandIn(t *testing.T) *standIn {
	t.Parallel()
	s := &standIn{desk: newDesk(t)}
	s.write("two.csv", header+"A,1998,3000,500,3,2\nB,1998,3000,400,1,1\n")
	s.makeBin()
	s.install("sbatch", "echo 77")
	return s
}

// makeBin makes the one folder on the PATH.
func (s *standIn) makeBin() {
	testkit.Must(s, os.Mkdir(filepath.Join(s.dir, "bin"), 0o755))
	s.env = []string{"PATH=" + filepath.Join(s.dir, "bin")}
}

// install leaves the writing to a shell, since a file that this process has open may be too busy to run.
func (s *standIn) install(name, script string) {
	writer := exec.Command("sh", "-c", `cat >"$0" && chmod +x "$0"`, filepath.Join(s.dir, "bin", name))
	writer.Stdin = strings.NewReader("#!/bin/sh\n" + script + "\n")
	testkit.Must(s, writer.Run())
}

func (s *standIn) expect(code int, args ...string) (stdout, stderr string) {
	s.Helper()
	cmd := s.command(args...)
	cmd.Env = append(cmd.Env, s.env...)
	return s.finish(cmd, code)
}

func (s *standIn) submit(more ...string) (receipt handover.Receipt) {
	s.Helper()
	out, _ := s.expect(exitDone, append(append([]string{"submit", "--json"}, twoAreas...), more...)...)
	testkit.Must(s, json.Unmarshal([]byte(out), &receipt))
	return receipt
}

// runTask runs a task's script as a node does that is given none of the submitter's variables.
func (s *standIn) runTask(script string, task int) {
	s.Helper()
	cmd := exec.Command("/bin/sh", "-c", script)
	cmd.Env = []string{s.env[0], "SLURM_JOB_NAME=ghatfit", "SLURM_ARRAY_JOB_ID=77",
		fmt.Sprint("SLURM_ARRAY_TASK_ID=", task)}
	s.finish(cmd, exitDone)
}

func TestAFolderAwayFromItsClusterResumes(t *testing.T) {
	s := newStandIn(t)
	s.submit()
	if out, _ := s.expect(exitDone, "status"); !containsAll(out, "2 paused", "no squeue here") {
		t.Errorf("with no squeue, the status is\n%s", out)
	}
	s.install("squeue", "echo 'Unable to contact slurm controller' >&2; exit 1")
	if again := s.submit(); again.Active != 2 {
		t.Errorf("while squeue failed, submit did %+v", again)
	}
	if out, _ := s.expect(exitDone, "resume"); !strings.Contains(out, "2 converged") {
		t.Errorf("resume left\n%s", out)
	}
}

func TestResumeLeavesSlurmItsFitsAndSaysSo(t *testing.T) {
	s := newStandIn(t)
	s.submit()
	s.install("squeue", "echo 77_0 CANCELLED None; echo 77_1 PENDING Priority")
	out, errs := s.expect(exitUnconverged, "resume")
	if !containsAll(out+errs, "1 queued, 1 converged", "B is pending as Slurm task 77_1") {
		t.Errorf("resume said\n%s%s", out, errs)
	}
}

func TestATaskAsksNothingAndAMonitorOnlyAboutItsArray(t *testing.T) {
	s := newStandIn(t)
	s.write("asked", "")
	s.install("squeue", `echo "$*" >>`+filepath.Join(s.dir, "asked")+"; echo 77_0 RUNNING None; echo 77_1 PENDING None")
	s.runTask(s.submit().Scripts[0], 0)
	if asked := s.read("asked"); asked != "" {
		t.Errorf("a task asked %s", asked)
	}
	out, _ := s.expect(exitDone, "status")
	if asked := s.read("asked"); strings.Count(asked, "\n") != 1 || !strings.Contains(asked, "--jobs=77 ") {
		t.Errorf("status asked %s and printed\n%s", asked, out)
	}
	// An unwatched task leaves no view, and the report needs none.
	if _, err := os.Stat(filepath.Join(s.dir, "ghatfit-runs/A/view.bin")); err == nil {
		t.Error("an unwatched task stored a view")
	}
	page, _ := s.expect(exitDone, "report", "ghatfit-runs/A", "--paths", "10", "--out", "-")
	if !strings.Contains(page, "A-posterior") {
		t.Error("the report lacks the posterior")
	}
}

func TestTheCheckpointVariableIsCheckedAndCarried(t *testing.T) {
	s := newStandIn(t)
	s.env = append(s.env, "GHATFIT_CHECKPOINT_EVERY=5m")
	if script := s.submit("--dry-run").Scripts[0]; !strings.Contains(script, "\nexport GHATFIT_CHECKPOINT_EVERY=5m\n") {
		t.Errorf("the script is\n%s", script)
	}
	for _, value := range []string{"60", "-1s", "often"} {
		s.env = append(s.env, "GHATFIT_CHECKPOINT_EVERY="+value)
		for _, command := range []string{"fit", "submit"} {
			_, errs := s.expect(exitUsage, append([]string{command}, twoAreas...)...)
			if !strings.Contains(errs, "GHATFIT_CHECKPOINT_EVERY") {
				t.Errorf("%s with %s said %s", command, value, errs)
			}
		}
	}
	if _, err := os.Stat(filepath.Join(s.dir, store.DefaultFolder)); err == nil {
		t.Error("a refused command made fits")
	}
}

func TestTasksOutliveAProgramThatGoRunDeletes(t *testing.T) {
	s := newStandIn(t)
	work := filepath.Join(s.dir, "go-build123")
	testkit.Must(t, os.Mkdir(work, 0o755))
	testkit.Must(t, exec.Command("cp", program, work).Run())
	cmd := s.command(append([]string{"submit", "--json"}, twoAreas...)...)
	cmd.Path = filepath.Join(work, "ghatfit")
	cmd.Env = append(cmd.Env, s.env...)
	out, _ := s.finish(cmd, exitDone)
	var receipt handover.Receipt
	testkit.Must(t, json.Unmarshal([]byte(out), &receipt))
	testkit.Must(t, os.RemoveAll(work))
	s.runTask(receipt.Scripts[0], 1)
	s.fails(exitDone, "1 converged", "status", "ghatfit-runs/B")
}
