package main

import (
	"github.com/spf13/cobra"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// diagnosis is the JSON of ghatfit diagnose.
type diagnosis struct {
	Parameters []analysis.Parameter `json:"parameters"`
	Chains     int                  `json:"chains"`
	Draws      int                  `json:"draws_per_chain"`
	Warnings   []string             `json:"warnings"`
}

func diagnoseCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diagnose FILE...",
		Short: "Print the posterior table, R-hat and ESS of anyone's draws",
		Long: "Print the posterior table of draws in some files: CSV, .xlsx or .ods, or CmdStan's output as it is.\n" +
			"A file has a column for each variable, or a row for each value. Without a .chain column it is one chain.",
		Example: "  ghatfit draws ghatfit-runs/Low | ghatfit diagnose -\n  ghatfit diagnose output_1.csv output_2.csv",
		Args:    cobra.MinimumNArgs(1),
	}
	sheet := sheetFlag(cmd)
	f := formatFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		var files []text.File
		for _, path := range args {
			file, err := text.ReadFile(path)
			if err != nil {
				return err
			}
			files = append(files, file)
		}
		draws, err := table.ReadDrawFiles(files, table.Options{Sheet: *sheet})
		if err != nil {
			return err
		}
		warnAll(draws.Warnings...)
		result := diagnosis{
			Chains:   len(draws.Chains[0]),
			Draws:    len(draws.Chains[0][0]),
			Warnings: append([]string{}, draws.Warnings...),
		}
		for i, name := range draws.Names {
			result.Parameters = append(result.Parameters, analysis.Describe(name, draws.Chains[i]))
		}
		t := report.ParameterTable(result.Parameters)
		say("read " + text.Count(result.Chains, "chain") + " of " + text.Count(result.Draws, "draw"))
		return show(f, result, t, t.String)
	}
	return cmd
}

func sheetFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("sheet", "", "`NAME` of the workbook's sheet")
}
