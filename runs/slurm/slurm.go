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
	"time"

	"ghatfit/runs/text"
)

// call runs one of Slurm's programs, and returns its own words if it refuses.
func call(ctx context.Context, input, program string, args ...string) (string, error) {
	command := exec.CommandContext(ctx, program, args...)
	command.Stdin = strings.NewReader(input)
	command.WaitDelay = time.Second
	for _, variable := range os.Environ() {
		// A user's filters would hide live jobs, and SBATCH_WAIT would hold sbatch until they end.
		if !strings.HasPrefix(variable, "SQUEUE_") && !strings.HasPrefix(variable, "SBATCH_WAIT=") {
			command.Env = append(command.Env, variable)
		}
	}
	output, err := command.Output()
	var refused *exec.ExitError
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", notFound(program)
	case errors.As(err, &refused) && len(refused.Stderr) > 0:
		return "", refusal(text.SafeLines(strings.TrimSpace(string(refused.Stderr))))
	case err != nil:
		return "", fmt.Errorf("%s failed: %w", program, err)
	}
	return string(output), nil
}

// refusal is what one of Slurm's programs said as it failed.
type refusal string

func (r refusal) Error() string { return "refused by Slurm: " + string(r) }

func notFound(program string) error {
	return fmt.Errorf("%s was not found: run this on the cluster's login node, or use ghatfit fit on this machine",
		program)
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

// InJob reports whether this process runs in a Slurm job, whoever submitted it.
func InJob() bool { return cmp.Or(os.Getenv("SLURM_JOB_ID"), os.Getenv("SLURM_ARRAY_JOB_ID")) != "" }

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
