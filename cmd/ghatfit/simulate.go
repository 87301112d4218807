package main

import (
	"os"

	"github.com/spf13/cobra"

	"ghatfit/core/hat"
	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
)

func simulateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "simulate DATA --params FILE",
		Short: "Replay a data file's screening at given parameters, and print the simulated data",
		Long: "Replay a data file's screening at given parameters, and print CSV in the real population. " +
			"The stochastic form draws\n" +
			"cases as the likelihood supposes them reported, so fit reads one replicate; " +
			"the deterministic form gives expected values.",
		Example: "  ghatfit simulate example --area Medium --params example --seed 7 > simulated.csv",
		Args:    cobra.ExactArgs(1),
	}
	file := paramsFlag(cmd)
	data := addDataFlags(cmd, "model", "seed")
	replicates := wholeFlag(cmd, "replicates", 1, 1, 10_000_000, "data sets to simulate")
	f := jsonFlag(cmd)
	require(cmd, "params")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		in, err := data.load(args[0])
		if err != nil {
			return err
		}
		params := make([]hat.Params, len(in.Areas))
		for i, area := range in.Areas {
			if params[i], err = area.Params(*file); err != nil {
				return err
			}
		}
		table := report.SimulationTable(analysis.Simulate(in.Areas, params, *replicates))
		if f.json {
			return table.WriteJSON(os.Stdout)
		}
		return table.WriteCSV(os.Stdout)
	}
	return cmd
}
