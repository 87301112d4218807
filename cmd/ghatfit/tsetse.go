package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"ghatfit/runs/analysis"
	"ghatfit/runs/example"
	"ghatfit/runs/report"
	"ghatfit/runs/settings"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
	"ghatfit/tui"
	"ghatfit/tui/chart"
)

func tsetseCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tsetse TRAPS.csv",
		Short: "Estimate the strength of vector control from trap catches",
		Long: "Estimate f_max and the flies' birth rate by maximum likelihood. " +
			"The file (CSV, .xlsx or .ods) has the\n" +
			"columns date (or year and month) and catch and, if needed, " +
			"traps (the effort) and deployment (yes where\n" +
			"targets were laid). The word example gives simulated catches.",
		Example: "  ghatfit tsetse example\n  ghatfit tsetse traps.csv --deployments 2016-02-01,2017-02-01",
		Args:    cobra.ExactArgs(1),
	}
	dates := cmd.Flags().String("deployments", "", "`DATES` on which targets were laid, besides those in the file")
	settingsPath := cmd.Flags().String("settings", "", "TOML `FILE` with other constants for the flies")
	sheet := sheetFlag(cmd)
	ascii := asciiFlag(cmd)
	course := cmd.Flags().Bool("course", false, "also plot the targets' effect, and the flies if control goes on or stops")
	f := formatFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		file, err := example.Or(args[0], example.Traps)
		if err != nil {
			return err
		}
		traps, err := table.ReadTraps(file, table.Options{Sheet: *sheet})
		if err != nil {
			return err
		}
		more, err := settings.ParseTimes(*dates)
		if err != nil {
			return text.Invalid("--deployments: " + err.Error())
		}
		s, err := settings.ReadPlain(*settingsPath)
		if err != nil {
			return err
		}
		fit, err := analysis.FitTraps(traps, more, s.Setup.Constants)
		if err != nil {
			return text.Invalid(fmt.Sprintf("%s: %v", file.Name, err))
		}
		result := report.TsetseOf(fit, args[0] == example.Word)
		warnAll(result.Warnings...)
		plots := []func(chart.Pane){tui.TrapPlot(traps.Catches, fit.Fit)}
		if *course {
			plots = append(plots, tui.CurvePlot(result.EfficacyPlot()), tui.CurvePlot(result.FlyPlot()))
		}
		for i := 0; i < len(plots) && !f.json && !f.csv; i++ {
			if err := showPlot(*ascii, plots[i]); err != nil {
				return err
			}
		}
		return show(f, result, result.Table(), result.String)
	}
	return cmd
}
