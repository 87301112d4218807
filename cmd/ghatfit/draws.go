package main

import (
	"os"

	"github.com/spf13/cobra"

	"ghatfit/runs/report"
	"ghatfit/runs/state"
)

func drawsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "draws RUN",
		Short:   "Print a fit's posterior draws as CSV, as R's posterior package reads them",
		Example: "  ghatfit draws ghatfit-runs/Low > draws.csv",
		Args:    cobra.ExactArgs(1),
	}
	f := jsonFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		run, result, err := state.OpenResult(args[0])
		if err != nil {
			return err
		}
		caveats(run, result)
		table := report.DrawsTable(run.Posterior.Prior(), result.Draws)
		if f.json {
			return table.WriteJSON(os.Stdout)
		}
		return table.WriteCSV(os.Stdout)
	}
	return cmd
}
