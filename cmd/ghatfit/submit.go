package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"ghatfit/runs/handover"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

func submitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "submit DATA|DIR",
		Short: "Fit every area as Slurm array jobs",
		Long: "Fit every area as Slurm array jobs. " +
			"--out and this program must be on a file system that the nodes share.\n" +
			"A temporary program, such as that of go run, is copied into --out.\n" +
			"Submitting again, the same data or just the folder, sends only what is unfinished and not already queued.",
		Example: "  ghatfit submit drc.csv --out drc --partition compute --time 2:00:00 --areas-per-task 10\n" +
			"  ghatfit watch drc",
		Args: cobra.ExactArgs(1),
	}
	var s handover.Submission
	data := addDataFlags(cmd, fitSettings...)
	out := outFlag(cmd)
	cmd.Flags().StringVar(&s.Partition, "partition", "", "Slurm's partition `NAME`")
	cmd.Flags().StringVar(&s.Account, "account", "", "Slurm's account `NAME`")
	cmd.Flags().StringVar(&s.QOS, "qos", "", "`NAME` of Slurm's quality of service")
	cmd.Flags().StringVar(&s.Constraint, "constraint", "", "`FEATURES` that the nodes must have, such as 'avx512|avx2'")
	cmd.Flags().StringVar(&s.Time, "time", "", "each task's time `LIMIT`, such as 2h or 2:00:00")
	cmd.Flags().StringVar(&s.Memory, "memory", "", "each task's memory `SIZE`, such as 500M")
	cpus := wholeFlag(cmd, "cpus", 1, 1, mostThreads, "processors for each task")
	cmd.Flags().Var(bounded{cpus, 1, mostThreads}, "threads", "the same as --cpus")
	each := wholeFlag(cmd, "areas-per-task", 1, 1, table.MaxAreas, "areas that each task fits")
	atOnce := wholeFlag(cmd, "max-tasks", 0, 1, table.MaxAreas, "most tasks to run at once")
	options := cmd.Flags().StringArray("sbatch", nil,
		"any other `OPTION` for sbatch, as in --sbatch=--nice=10; may be repeated")
	cmd.Flags().BoolVar(&s.DryRun, "dry-run", false, "print the batch scripts, and change nothing")
	cmd.Flags().Bool("plain", true, "accepted as for fit; submit never opens the monitor")
	f := jsonFlag(cmd)
	cmd.PreRunE = checkEnvironment
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		s.Folder, s.CPUs, s.AreasPerTask, s.AtOnce = *out, *cpus, *each, *atOnce
		s.Options = strings.Join(*options, "\n")
		if info, notThere := os.Stat(args[0]); notThere == nil && info.IsDir() {
			s.Folder = args[0]
			warnOfFits(state.Paths(state.NewFolder(s.Folder).Refresh())...)
			err = errors.Join(data.refuse("ess", "max-iterations"), limitFlag(cmd, "ess", &s.Limits.ESS),
				limitFlag(cmd, "max-iterations", &s.Limits.MaxIterations))
		} else {
			s.Input, err = data.load(args[0])
		}
		if err != nil {
			return err
		}
		receipt, err := handover.Submit(cmd.Context(), s)
		warn(receipt.Warnings...)
		if err != nil && len(receipt.Jobs) > 0 {
			return fmt.Errorf("%w\n%s went in before that, as job %s; submit again for the rest", err,
				text.Count(receipt.Fits, "fit"), text.List(receipt.Jobs))
		} else if err != nil {
			return err
		}
		return show(f, receipt, nil, func() string { return describeReceipt(receipt, s) })
	}
	return cmd
}

func limitFlag(cmd *cobra.Command, name string, limit *int) error {
	flag := cmd.Flags().Lookup(name)
	if !flag.Changed {
		return nil
	}
	most := map[string]int{"ess": settings.MaxESS, "max-iterations": settings.MaxIteration}[name]
	if err := (bounded{limit, 1, most}).Set(flag.Value.String()); err != nil {
		return text.Invalid("--" + name + ": " + err.Error())
	}
	return nil
}

func describeReceipt(r handover.Receipt, s handover.Submission) string {
	rest := fmt.Sprintf("Left alone: %d finished, %d queued or running, %d skipped.\n", r.Finished, r.Active, r.Skipped)
	if r.Finished+r.Active+r.Skipped == 0 {
		rest = ""
	}
	what := text.Count(r.Fits, "fit") + " in " + text.Count(r.Tasks, "task")
	switch {
	case r.Fits == 0:
		return "Nothing to submit. " + rest
	case s.DryRun:
		say(strings.TrimSpace("This would submit " + what + ". " + rest))
		return strings.Join(r.Scripts, "\n")
	}
	if filepath.Dir(r.Program) == r.LogFolder {
		rest += "This program is in a temporary place, so the tasks run a copy: " + r.Program + "\n"
	}
	return fmt.Sprintf("Submitted %s, as job %s.\n%sLogs: %s\nTo watch: %s\n", what, text.List(r.Jobs), rest,
		r.LogFolder, text.Shell("ghatfit", "watch", text.AsArgument(s.Folder)))
}
