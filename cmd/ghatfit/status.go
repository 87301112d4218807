package main

import (
	"github.com/spf13/cobra"

	"ghatfit/runs/report"
	"ghatfit/runs/state"
)

func statusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "status [DIR|RUN]",
		Short:   "List fits, with the R-hat and ESS of their worst parameter",
		Example: "  ghatfit status\n  ghatfit status ghatfit-runs --json",
		Args:    cobra.MaximumNArgs(1),
	}
	f := formatFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		statuses, err := state.List(cmd.Context(), folderArgument(args))
		if err != nil && len(args) > 0 {
			return err
		}
		warnOfFits(state.Paths(statuses)...)
		return showStatuses(append([]state.Status{}, statuses...), f)
	}
	return cmd
}

func showStatuses(statuses []state.Status, f *format) error {
	table := report.StatusTable(statuses)
	return show(f, statuses, table, func() string {
		if len(statuses) == 0 {
			return "no fits\n"
		}
		return table.String() + state.Survey(statuses).String() + "\n"
	})
}
