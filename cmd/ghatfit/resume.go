package main

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"

	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

func resumeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "resume [DIR|RUN]",
		Short: "Carry on with whatever is unfinished",
		Long: "Carry on with whatever is unfinished, from its last checkpoint. Higher limits reopen finished fits.\n" +
			"Fits that another process or Slurm has are left to it, and the exit code is 3 while they are unfinished.",
		Example: "  ghatfit resume ghatfit-runs\n  ghatfit resume ghatfit-runs/Low --ess 4000 --plain",
		Args:    cobra.MaximumNArgs(1),
	}
	ess := wholeFlag(cmd, "ess", 0, 10, settings.MaxESS, "a higher effective sample size to reach")
	iterations := wholeFlag(cmd, "max-iterations", 0, 1, settings.MaxIteration,
		"a higher limit on each chain's iterations")
	s := addSessionFlags(cmd, true)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		path := folderArgument(args)
		statuses, err := listFits(cmd, path)
		if err != nil {
			return err
		}
		warnOfFits(state.Paths(statuses)...)
		if len(statuses) > 1 { // a single fit is claimed in any case, which settles it
			statuses = state.Confirm(cmd.Context(), statuses, func() {
				say("waiting up to half a minute to see whether a process on another machine still has these fits")
			})
		}
		s.begin(path)
		limits := state.Limits{ESS: *ess, MaxIterations: *iterations}
		var paths []string
		var problems []error
		for _, status := range statuses {
			if status.InHand() && len(statuses) > 1 {
				say(status.Label() + " is " + cmp.Or(status.Reason, string(status.State)+" in another process"))
				s.elsewhere = append(s.elsewhere, status.Path)
				continue
			}
			paths = append(paths, status.Path)
			if *ess > 0 && *ess < status.TargetESS {
				warn(status.Label() + " keeps its higher ESS target")
			}
			if limits.Reopen(status) {
				problems = append(problems, s.queue.Add(state.Task{Path: status.Path, Limits: limits}))
			}
		}
		if err := errors.Join(problems...); err != nil && s.queue.Busy() == 0 {
			s.queue.Close("")
			return err
		} else if err != nil {
			say(err.Error())
		}
		return s.finish(paths, "")
	}
	return cmd
}

// listFits is [state.List] for commands that need at least one fit.
func listFits(cmd *cobra.Command, path string) ([]state.Status, error) {
	statuses, err := state.List(cmd.Context(), path)
	if err == nil && len(statuses) == 0 {
		err = text.Invalid(path + " holds no fits")
	}
	return statuses, err
}
