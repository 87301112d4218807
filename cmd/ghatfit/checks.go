package main

import (
	"github.com/spf13/cobra"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
)

// withChecks gives the summary command the flags that print a check of one fit in place of its posterior.
func withChecks(summary *cobra.Command) *cobra.Command {
	flags := summary.Flags()
	surprises := flags.Bool("surprises", false, "set each count of a RUN beside its prediction from the years before")
	influence := flags.Bool("influence", false, "say what a RUN's data decide, and which priors its answer leans on")
	summary.MarkFlagsMutuallyExclusive("surprises", "influence")
	summary.Example += "\n  ghatfit summary ghatfit-runs/Low --surprises" +
		"\n  ghatfit summary ghatfit-runs/Low --influence"
	summarise := summary.RunE
	summary.RunE = func(cmd *cobra.Command, args []string) error {
		if !*surprises && !*influence {
			return summarise(cmd, args)
		}
		run, result, err := state.OpenResult(args[0])
		if err != nil {
			return err
		}
		caveats(run, result)
		f, pool := &format{}, newBudget(availableThreads())
		f.json, _ = flags.GetBool("json") // summary has both
		f.csv, _ = flags.GetBool("csv")
		if *surprises {
			s, err := analysis.FindSurprises(cmd.Context(), pool, run.Path)
			if err != nil {
				return err
			}
			return show(f, s, report.SurpriseTable(s), func() string { return report.DescribeSurprises(s) })
		}
		in, err := analysis.FindInfluence(cmd.Context(), pool, run.Path, analysis.DefaultPaths)
		if err != nil {
			return err
		}
		return show(f, in, report.NudgeTable(in), func() string { return report.DescribeInfluence(in) })
	}
	return summary
}
