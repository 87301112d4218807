package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/handover"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// cluster returns a desk beside the throwaway Slurm of .ci/slurm, whose arrays hold
// three tasks. No test submits to any other.
func cluster(t *testing.T) desk {
	if os.Getenv("GHATFIT_TEST_SLURM") == "" {
		t.Skip("there is no test cluster; run this under .ci/slurm")
	}
	d := newDesk(t)
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(slurmSays(d, "squeue", "--states=all", "--format=%i %T %r"))
		}
		slurmSays(d, "scancel", "--name=ghatfit")
	})
	return d
}

func slurmSays(d desk, program string, args ...string) string {
	d.Helper()
	output, err := exec.Command(program, args...).CombinedOutput()
	if err != nil {
		d.Fatalf("%s: %v: %s", program, err, output)
	}
	return string(output)
}

func awaitEmptyQueue(d desk) {
	d.await("the queue emptying", func() bool { return slurmSays(d, "squeue", "--noheader") == "" })
}

func TestSubmitWithoutSlurm(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	data := header
	for area := range 1200 {
		for year := 2000; year < 2005; year++ {
			data += fmt.Sprintf("a%d,%d,900,50,1,1\n", area, year)
		}
	}
	d.write("many.csv", data)
	bare := func(code int, args ...string) string {
		cmd := d.command(append([]string{"submit", "many.csv", "--out", "it's $HOME"}, args...)...)
		cmd.Env = append(cmd.Env, "PATH=")
		out, errs := d.finish(cmd, code)
		return out + errs
	}
	said := bare(exitDone, "--dry-run", "--max-tasks", "50", "--time", "1:00:00")
	if !containsAll(said, "--array=0-1000%50", "--array=0-198%50", "$((1001 + ", "--time=1:00:00", `it'\''s $HOME`) {
		t.Errorf("the scripts are:\n%s", said)
	}
	_, err := os.Stat(filepath.Join(d.dir, "it's $HOME"))
	if !strings.Contains(bare(exitFailed), "sbatch was not found") || err == nil {
		t.Error("a missing sbatch was not named, or a dry run made a folder")
	}
}

func TestSlurmFitsEveryAreaOnce(t *testing.T) {
	d := cluster(t)
	data := header
	areas := []string{"--settings", "tiny.toml"}
	const out = `o'dd "$(touch x)" %j`
	for _, name := range []string{"A", "B", "C", "D", "E", "F", `it's "$HOME"`} {
		data += `"` + strings.ReplaceAll(name, `"`, `""`) + `",1998,3000,500,3,2` + "\n"
		areas = append(areas, "--area", name)
	}
	d.write("many.csv", data)
	submit := append([]string{"submit", "many.csv", "--out", out, "--areas-per-task", "2", "--max-tasks", "2"},
		areas...)
	d.fails(exitFailed, "nvalid partition", append(submit, "--partition", "nowhere")...)

	slurmSays(d, "scontrol", "update", "PartitionName=main", "State=DOWN")
	first := decode[handover.Receipt](d, submit...)
	again := decode[handover.Receipt](d, submit...)
	pending := decode[[]state.Status](d, "status", out)
	slurmSays(d, "scontrol", "update", "PartitionName=main", "State=UP")
	if len(first.Jobs) != 2 || first.Tasks != 4 || again.Fits != 0 || again.Active != 7 || len(pending) != 7 ||
		!strings.HasPrefix(pending[6].Reason, "pending") {
		t.Fatalf("submitted %+v, then %+v, leaving %+v", first, again, pending)
	}
	awaitEmptyQueue(d)
	d.fails(exitDone, "7 converged", "status", out)
	logs, err := os.ReadDir(first.LogFolder)
	last := decode[handover.Receipt](d, submit...)
	if last.Finished != 7 || len(last.Jobs) > 0 || err != nil || len(logs) < 4 {
		t.Errorf("submitted once more: %+v, with the logs %v", last, logs)
	}
	d.run(append([]string{"fit", "many.csv", "--out", "local"}, areas...)...)
	d.sameBytes(out+"/it-s-HOME", "local/it-s-HOME")
}

func TestSlurmTasksSaveAndCarryOn(t *testing.T) {
	d := cluster(t)
	const run, ess = "ghatfit-runs/A", "20000"
	status := func() state.Status { return decode[[]state.Status](d, "status")[0] }
	// hold submits the fit, and stops its process once it has got further, so that it
	// cannot finish while Slurm takes its time. Slurm wakes a task before ending it.
	hold := func() (job string, pid int) {
		before := state.StatusOf(filepath.Join(d.dir, run)).Iterations
		job = decode[handover.Receipt](d, slow("submit", "--ess", ess)...).Jobs[0]
		d.await("the task getting further", func() bool {
			status := state.StatusOf(filepath.Join(d.dir, run))
			state.Watch(status) // for news every second
			return status.State == state.Running && status.Iterations > before
		})
		dir, err := store.OpenDir(filepath.Join(d.dir, run))
		testkit.Must(t, err)
		defer dir.Close()
		owner, liveness := new(store.Witness).Owner(dir)
		if liveness != store.Alive {
			t.Fatalf("the task is gone, leaving %+v", status())
		}
		testkit.Must(t, syscall.Kill(owner.PID, syscall.SIGSTOP))
		return job, owner.PID
	}
	expect := func(event string, want state.State, reason string) {
		awaitEmptyQueue(d)
		if s := status(); s.State != want || s.Iterations == 0 || !regexp.MustCompile(reason).MatchString(s.Reason) {
			t.Fatalf("after %s, the fit is %+v", event, s)
		}
	}

	job, _ := hold()
	slurmSays(d, "scancel", job)
	expect("scancel", state.Paused, "")

	job, _ = hold()
	slurmSays(d, "scontrol", "update", "JobId="+job, "EndTime=now+1")
	expect("the time limit", state.Paused, "")

	_, pid := hold()
	testkit.Must(t, syscall.Kill(pid, syscall.SIGKILL))
	expect("SIGKILL", state.Interrupted, `^lost.*\(FAILED\)$`)

	hold()
	slurmSays(d, "sbatch", "--partition=urgent", "--exclusive", "--output=/dev/null", "--wrap=true")
	d.await("the pre-empted task pending", func() bool { return strings.HasPrefix(status().Reason, "pending") })
	if stored := d.read(run + "/status.json"); !strings.Contains(stored, `"paused"`) {
		t.Errorf("pre-empted, the task left %s", stored)
	}
	d.run(slow("fit", "--ess", ess, "--out", "local")...)
	expect("pre-emption", state.Converged, "^$")
	d.sameBytes(run, "local/A")
	testkit.Near(t, "filter runs", float64(status().FilterRuns),
		float64(state.StatusOf(filepath.Join(d.dir, "local/A")).FilterRuns), 0)
}

func TestSlurmLimitOnSubmittedJobs(t *testing.T) {
	d := cluster(t)
	data := header
	submit := []string{"submit", "many.csv", "--settings", "tiny.toml", "--qos", "few", "--max-tasks", "1"}
	for _, name := range []string{"A", "B", "C", "D", "E"} {
		data = data + name + ",1998,3000,500,3,2\n"
		submit = append(submit, "--area", name)
	}
	d.write("many.csv", data)
	d.fails(exitFailed, "room for 2 tasks, so submit again with --areas-per-task 3", submit...)
	held := decode[handover.Receipt](d, append(submit, "--areas-per-task", "3", "--sbatch=--hold")...)
	d.fails(exitFailed, "no room for another", append(submit, "--out", "more")...)
	slurmSays(d, "scontrol", "release", held.Jobs[0])
	awaitEmptyQueue(d)
	d.fails(exitDone, "5 converged", "status")
}

func TestSlurmGetsTheOptionsAndIsAskedLittle(t *testing.T) {
	d := cluster(t)
	t.Setenv("SBATCH_EXPORT", "NONE")
	t.Setenv("GHATFIT_CHECKPOINT_EVERY", "77s")
	const comment = `it's "a" #1 \ $HOME`
	submit := slow("submit", "--ess", "100000", "--time", "1h30", "--constraint", "quick|quick", "--sbatch",
		"comment="+comment)
	d.fails(exitFailed, "nvalid feature", append(submit, "--constraint", "slow")...)

	slurmSays(d, "sdiag", "--reset")
	receipt := decode[handover.Receipt](d, submit...)
	dir, err := store.OpenDir(filepath.Join(d.dir, "ghatfit-runs/A"))
	testkit.Must(t, err)
	defer dir.Close()
	d.await("the task starting", func() bool { return dir.Has(store.StatusFile) })
	owner, _ := new(store.Witness).Owner(dir)
	environment, err := os.ReadFile(fmt.Sprintf("/proc/%d/environ", owner.PID))
	if err != nil || !strings.Contains(string(environment), "GHATFIT_CHECKPOINT_EVERY=77s") {
		t.Errorf("the task lacks the variable (%v)", err)
	}
	d.run("pause")
	d.run("status")
	if calls := slurmSays(d, "sdiag"); regexp.MustCompile(`REQUEST_JOB_(USER_)?INFO `).MatchString(calls) {
		t.Errorf("Slurm was asked for every job:\n%s", calls)
	}

	// The script alone, as --dry-run prints it, asks for the same.
	d.write("script.sh", receipt.Scripts[0])
	byHand := slurmSays(d, "sbatch", "--parsable", "--hold", filepath.Join(d.dir, "script.sh"))
	for _, job := range []string{receipt.Jobs[0], strings.TrimSpace(byHand)} {
		shown := slurmSays(d, "scontrol", "show", "job", job)
		if !containsAll(shown, "TimeLimit=01:30:00", "Features=quick|quick", "Comment="+comment) {
			t.Errorf("Slurm has\n%s", shown)
		}
	}
}
