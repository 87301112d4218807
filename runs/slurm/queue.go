// Package slurm hands fits to a Slurm cluster through sbatch, and asks squeue
// what has become of them. It schedules nothing itself.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"time"

	"ghatfit/runs/text"
)

// call runs one of Slurm's programs, and returns its own words if it refuses.
func call(ctx context.Context, input, program string, args ...string) (string, error) {
	command := exec.CommandContext(ctx, program, args...)
	command.Stdin, command.WaitDelay = strings.NewReader(input), time.Second
	for _, variable := range os.Environ() {
		if !strings.HasPrefix(variable, "SQUEUE_") { // a user's filters would hide live jobs
			command.Env = append(command.Env, variable)
		}
	}
	output, err := command.Output()
	var refused *exec.ExitError
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", notFound(program)
	case errors.As(err, &refused) && len(refused.Stderr) > 0:
		return "", fmt.Errorf("refused by Slurm: %s", text.SafeLines(strings.TrimSpace(string(refused.Stderr))))
	case err != nil:
		return "", fmt.Errorf("%s failed: %w", program, err)
	}
	return string(output), nil
}

func notFound(program string) error {
	return fmt.Errorf("%s was not found: run this on the cluster's login node, or use ghatfit fit on this machine", program)
}

// Present returns an error if jobs cannot be submitted from this machine.
func Present() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return notFound("sbatch")
	}
	return nil
}

// CPUs returns how many processors Slurm gave this process, or 0 outside a job.
func CPUs() int {
	n, _ := strconv.Atoi(cmp.Or(os.Getenv("SLURM_CPUS_PER_TASK"), os.Getenv("SLURM_CPUS_ON_NODE")))
	return max(n, 0)
}

// Standing is what Slurm says of a job.
type Standing int

// The standings.
const (
	Unknown Standing = iota // Slurm could not be asked
	Pending
	Running
	Ending
	Gone
)

// Queue answers for many jobs from one call of squeue, and spares the controller
// by asking only every few seconds. The zero value is ready for concurrent use.
type Queue struct {
	lock  sync.Mutex
	asked time.Time
	jobs  map[string]listing // nil if squeue failed
	known map[string]bool    // jobs that were asked about before the last call
}

type listing struct{ state, reason string }

const askEvery = 5 * time.Second

// Standing returns what Slurm says of a job, and its reason if that is pending.
func (q *Queue) Standing(job string) (Standing, string) {
	q.lock.Lock()
	defer q.lock.Unlock()
	if q.known == nil {
		q.known = map[string]bool{}
	}
	// A job that is not listed may only be newer than the list.
	array, _, _ := strings.Cut(job, "_")
	if _, listed := q.jobs[job]; time.Since(q.asked) > askEvery || (q.jobs != nil && !listed && !q.known[array]) {
		q.ask()
	}
	q.known[array] = true
	switch l, listed := q.jobs[job]; {
	case q.jobs == nil:
		return Unknown, ""
	case !listed:
		return Gone, ""
	case l.state == "PENDING" || strings.HasPrefix(l.state, "REQUEUE"):
		return Pending, l.reason
	case l.state == "COMPLETING":
		return Ending, ""
	}
	return Running, ""
}

func (q *Queue) ask() {
	ctx, cancel := context.WithTimeout(context.Background(), 15*time.Second)
	defer cancel()
	output, err := call(ctx, "", "squeue", "--noheader", "--array", "--all", "--name="+jobName, "--format=%i %T %r")
	q.asked, q.jobs = time.Now(), nil
	if err != nil {
		return
	}
	q.jobs = map[string]listing{}
	for line := range strings.Lines(output) {
		if fields := strings.SplitN(strings.TrimSpace(line), " ", 3); len(fields) == 3 {
			q.jobs[fields[0]] = listing{fields[1], fields[2]}
		}
	}
}

// jobName is the name of every job that ghatfit submits, by which squeue finds them.
const jobName = "ghatfit"

// OurJob returns the name of the array task that this process runs in, if ghatfit
// submitted it. Other jobs are not in a [Queue]'s list.
func OurJob() string {
	if array := os.Getenv("SLURM_ARRAY_JOB_ID"); array != "" && os.Getenv("SLURM_JOB_NAME") == jobName {
		return array + "_" + os.Getenv("SLURM_ARRAY_TASK_ID")
	}
	return ""
}
