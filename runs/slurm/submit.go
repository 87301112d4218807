package slurm

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"ghatfit/runs/text"
)

// Array is one job array: Size tasks, of which task i runs Command with First+i added as its last word.
type Array struct {
	Resources
	First, Size int
	Command     []string
	Logs        string // the folder for the tasks' output
	// Environment holds NAME=value for the script to set, since a site may export nothing to its jobs.
	Environment []string
}

var arrayLimit = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d+)|max_array_tasks=(\d+)`)

// MaxArraySize returns how many tasks one array may have: the cluster's limit or,
// if it cannot be asked, Slurm's default.
func MaxArraySize(ctx context.Context) int {
	config, _ := call(ctx, "", "scontrol", "show", "config") // sbatch will say what is wrong, if anything is
	limit := 0
	for _, found := range arrayLimit.FindAllStringSubmatch(config, -1) {
		if n, _ := strconv.Atoi(found[1] + found[2]); n > 0 && (limit == 0 || n < limit) {
			limit = n
		}
	}
	if limit == 0 {
		return 1001
	}
	return limit
}

func (a Array) options() []string {
	indices := fmt.Sprintf("0-%d", a.Size-1)
	if a.AtOnce > 0 {
		indices += "%" + strconv.Itoa(a.AtOnce)
	}
	options := []string{
		"--job-name=" + jobName, "--array=" + indices, "--ntasks=1", "--cpus-per-task=" + strconv.Itoa(a.CPUs),
		"--requeue", "--open-mode=append",
	}
	for _, o := range [][2]string{
		{"partition", a.Partition}, {"account", a.Account}, {"qos", a.QOS}, {"constraint", a.Constraint},
		{"time", a.Time}, {"mem", a.Memory},
	} {
		if o[1] != "" {
			options = append(options, "--"+o[0]+"="+o[1])
		}
	}
	if a.Options != "" { // last, so that they win
		options = append(options, strings.Split(a.Options, "\n")...)
	}
	return options
}

// directive writes an option as sbatch reads it in a script, where a space or # would end it.
func directive(option string) string {
	if strings.ContainsAny(option, ` #"'\`) {
		option = `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(option) + `"`
	}
	return "#SBATCH " + option + "\n"
}

// Script returns the batch script. It execs the program, so that the SIGTERM of a
// time limit, a pre-emption or scancel reaches it and it can save.
func (a Array) Script() string {
	var b strings.Builder
	b.WriteString("#!/bin/sh\n")
	for _, option := range a.options() {
		b.WriteString(directive(option))
	}
	for _, variable := range a.Environment {
		b.WriteString(text.Shell("export", variable) + "\n")
	}
	fmt.Fprintf(&b, "exec %s \"$((%d + SLURM_ARRAY_TASK_ID))\"\n", text.Shell(a.Command...), a.First)
	return b.String()
}

// Submit hands the array to sbatch, to start when the job after has ended if that
// is not empty, and returns its job's number.
func (a Array) Submit(ctx context.Context, after string) (string, error) {
	// In an output pattern, % starts a replacement and a backslash turns them all off.
	output := strings.ReplaceAll(a.Logs, "%", "%%") + "/%A_%a.log"
	if strings.Contains(a.Logs, `\`) {
		output = "/dev/null"
	}
	// The options are repeated here because SBATCH_ variables would beat the script's.
	args := append([]string{"--parsable", "--output=" + output}, a.options()...)
	if after != "" {
		args = append(args, "--dependency=afterany:"+after)
	}
	answer, err := call(ctx, a.Script(), "sbatch", args...)
	if err != nil {
		return "", err
	}
	lines := strings.Split(strings.TrimSpace(answer), "\n") // a site's wrapper may print more before it
	job, _, _ := strings.Cut(lines[len(lines)-1], ";")
	if _, err := strconv.Atoi(job); err != nil {
		return "", fmt.Errorf("sbatch answered %s, which is not a job number", text.Quote(answer))
	}
	return job, nil
}
