package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"ghatfit/core/hat"
	"ghatfit/core/kfe"
	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/settings"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
	"ghatfit/runs/villages"
	"ghatfit/tui"
)

func kfeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "kfe VILLAGES.csv",
		Short: "Exact distributions of infection in villages, from the Kolmogorov forward equations",
		Long: "Solve for the distribution of the number infected in each village on 1 January of each year, " +
			"and the probability that\n" +
			"each, and all, are free of infection. Screening is replayed, and then continued. " +
			"A fit gives its posterior medians.",
		Example: "  ghatfit kfe example\n  ghatfit kfe villages.csv --mode linked --coverage 0.7 --csv",
		Args:    cobra.ExactArgs(1),
	}
	mode := cmd.Flags().String("mode", string(kfe.Declining), "importation: `HOW` is isolated, declining or linked")
	delta := realFlag(cmd, "delta", hat.UsualImport, 1e-10, 1e-3,
		"rate of importation up to 2000; isolated villages have it only before the start")
	until := wholeFlag(cmd, "until", analysis.DefaultUntil, table.FirstYear, table.LastYear, "last year")
	coverage := realFlag(cmd, "coverage", -1, 0, 1,
		"yearly coverage after the data (default each village's mean of the last five years)")
	when := realFlag(cmd, "time-of-year", 0, 0, 0.999, "when screenings with no month fall, as a share of the year")
	spread := cmd.Flags().Bool("spread", false, "put those screenings in a month for each village in turn")
	cmd.MarkFlagsMutuallyExclusive("spread", "time-of-year")
	perYear := wholeFlag(cmd, "per-year", 1, 1, 12, "results in each year: 1, 2, 3, 4, 6 or 12")
	ends := cmd.Flags().Bool("transmission", false, "also give the probability and year of the end of transmission")
	whole := cmd.Flags().Bool("distribution", false, "give every probability, in the JSON or CSV")
	f := addVillageFlags(cmd, settings.KwamouthPreset)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !slices.Contains([]kfe.Mode{kfe.Isolated, kfe.Declining, kfe.Linked}, kfe.Mode(*mode)) {
			return text.Invalid("--mode: " + text.Quote(*mode) + " is not isolated, declining or linked")
		}
		if kfe.Mode(*mode) == kfe.Linked && cmd.Flags().Changed("delta") {
			return text.Invalid("--delta does not go with linked villages, which solve for their own")
		}
		if 12%*perYear != 0 {
			return text.Invalid("--per-year must divide the twelve months")
		}
		model, file, basis, err := f.load(args[0])
		if err != nil {
			return err
		}
		basis.Start = min(1998, file.First)
		if *until <= basis.Start {
			return text.Invalid(fmt.Sprintf("--until must be after the start, in %d", basis.Start))
		}
		bar := newProgressBar("solving")
		if *spread {
			*when = villages.SpreadOverTheYear
		}
		problem := kfe.Problem{
			Setup: model.Setup, Params: model.Medians(), Villages: file.Schedule(*when, *coverage, *until+kfe.Afterwards),
			Mode: kfe.Mode(*mode), Import: *delta, Start: basis.Start, Until: *until, Threads: *f.threads,
			PerYear: *perYear, Transmission: *ends, Progress: bar.show,
		}
		solution, err := kfe.Solve(problem)
		bar.end()
		if err != nil {
			return text.Invalid(err.Error())
		}
		result := report.NewForward(basis, problem, solution, *whole)
		if !f.format.json && !f.format.csv {
			if err := showPlot(*f.ascii, tui.CurvePlot(result.InfectedPlot())); err != nil {
				return err
			}
		}
		return showPlotted(f, result, func() string {
			return fmt.Sprintf("%sImportation: %s, from %.3g a day. "+
				"Truncation lost at most %.1g of a village's probability.\n%s",
				result.Summary(), *mode, result.Delta, result.Truncated, basis)
		})
	}
	return cmd
}
