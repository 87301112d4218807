package main

import (
	"errors"

	"github.com/spf13/cobra"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

func summaryCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "summary RUN|DIR",
		Short:   "Print a fit's posterior, or one table across a folder's fits",
		Long:    "Print a fit's posterior. For a folder, print each fit's medians; --csv and --json give everything.",
		Example: "  ghatfit summary ghatfit-runs/Low\n  ghatfit summary ghatfit-runs --csv > posteriors.csv",
		Args:    cobra.ExactArgs(1),
	}
	f := formatFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if store.IsRun(args[0]) {
			return summariseOne(args[0], f)
		}
		statuses, err := listFits(cmd, args[0])
		if err != nil {
			return err
		}
		all, unreadable := analysis.SummariseAll(statuses, availableThreads())
		warnOfFits(state.Paths(statuses)...)
		type across struct {
			Fits []analysis.Summary `json:"fits"`
		}
		for _, s := range all {
			if s.Simulated {
				say("note: some or all of these data are simulated")
				break
			}
		}
		return errors.Join(show(f, across{all}, report.LongTable(all), report.MedianTable(all).String), unreadable)
	}
	return cmd
}

func summariseOne(path string, f *format) error {
	run, result, err := state.OpenResult(path)
	if err != nil {
		return err
	}
	caveats(run, result)
	return showSummary(path, run, result, f)
}

func showSummary(path string, run *state.Run, result state.Result, f *format) error {
	summary := analysis.Summarise(run, result)
	table := report.ParameterTable(summary.Parameters)
	return show(f, summary, table, func() string { return path + ": " + string(summary.State) + "\n" + table.String() })
}
