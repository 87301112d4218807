package main

import (
	"strings"

	"github.com/spf13/cobra"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
)

func priorsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "priors RUN",
		Short: "Print a fit's posterior as priors, in a settings file",
		Long: "Match each parameter's posterior with a distribution of its prior's family, in a settings file.\n" +
			"That is how a province's fit is carried down to its health zones. Give the file to --settings.",
		Example: "  ghatfit priors ghatfit-runs/Zone > zone-priors.toml\n" +
			"  ghatfit priors ghatfit-runs/Zone --only gamma_post,u",
		Args: cobra.ExactArgs(1),
	}
	only := cmd.Flags().StringSlice("only", nil,
		"`NAMES` of the parameters to match; the others keep the fit's priors (default all that it fitted)")
	f := jsonFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		run, result, err := state.OpenResult(args[0])
		if err != nil {
			return err
		}
		for i, name := range *only {
			(*only)[i] = strings.TrimSpace(name)
		}
		carried, err := analysis.CarryPriors(run, result, *only)
		if err != nil {
			return err
		}
		caveats(run, result)
		warnAll(carried.Warnings...)
		return show(f, carried, nil, func() string { return report.PriorsFile(carried) })
	}
	return cmd
}
