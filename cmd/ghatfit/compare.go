package main

import (
	"slices"

	"github.com/spf13/cobra"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
)

func compareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare RUN...",
		Short: "Weigh fits of the same rows by their evidence",
		Long: "Estimate each fit's log evidence, the log probability of its data under its model and priors.\n" +
			"The weights are the fits' probabilities, if they were equally likely beforehand.\n" +
			"The fits must be of the same rows, and may differ in anything else.",
		Example: "  ghatfit compare ghatfit-runs/Zone ghatfit-runs/Zone-2",
		Args:    cobra.MinimumNArgs(1),
	}
	proposals := wholeFlag(cmd, "proposals", analysis.DefaultProposals, 10, 10_000_000,
		"the most likelihoods to compute for each fit; it stops sooner at an error of 0.05")
	threads := threadsFlag(cmd)
	f := formatFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		fits, err := state.Gather(cmd.Context(), args)
		if err != nil {
			return err
		}
		paths, bar := state.Paths(fits), newProgressBar("weighing")
		c, err := analysis.Compare(cmd.Context(), newBudget(*threads), paths, *proposals, bar.show)
		bar.show(1)
		if err != nil {
			return err
		}
		warnAll(c.Warnings...)
		warnOfFits(paths...)
		if slices.ContainsFunc(fits, func(s state.Status) bool { return s.Simulated }) {
			say("note: these data are simulated")
		}
		table := report.EvidenceTable(c)
		return show(f, c, table, func() string { return table.String() + "\n" + c.Verdict + "\n" })
	}
	return cmd
}
