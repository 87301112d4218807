package main

import (
	"github.com/spf13/cobra"

	"ghatfit/runs/report"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

func diagnoseCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "diagnose DRAWS.csv",
		Short:   "Print the posterior table, R-hat and ESS of anyone's draws",
		Long:    "Print the posterior table of a file with a column for each variable, and .chain and .iteration if it has several chains.",
		Example: "  ghatfit draws ghatfit-runs/Low | ghatfit diagnose -",
		Args:    cobra.ExactArgs(1),
	}
	sheet, f := sheetFlag(cmd), formatFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		file, err := text.ReadFile(args[0])
		if err != nil {
			return err
		}
		draws, err := table.ReadDraws(file, table.Options{Sheet: *sheet})
		if err != nil {
			return err
		}
		warn(draws.Warnings...)
		var result struct {
			Parameters []report.Parameter `json:"parameters"`
		}
		for i, name := range draws.Names {
			result.Parameters = append(result.Parameters, report.Describe(name, draws.Chains[i]))
		}
		t := report.ParameterTable(result.Parameters)
		return show(f, result, t, t.String)
	}
	return cmd
}

func sheetFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("sheet", "", "`NAME` of the workbook's sheet")
}
