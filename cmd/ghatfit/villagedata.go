package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"ghatfit/core/village"
	"ghatfit/runs/report"
	"ghatfit/runs/text"
	"ghatfit/runs/villages"
	"ghatfit/tui"
)

func sizesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "sizes VILLAGES.csv",
		Short:   "Show the sizes and the screening of a file's villages, as they are understood",
		Example: "  ghatfit village sizes example",
		Args:    cobra.ExactArgs(1),
	}
	f := addVillageFileFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		file, err := villages.Read(args[0], *f.sheet, *f.settings)
		if err != nil {
			return err
		}
		warn(file.Warnings...)
		result := report.Survey{Simulated: file.Simulated, SizesOf: file.Last}
		result.Villages, result.Years = file.Survey()
		if !f.format.json && !f.format.csv {
			if err := showPlot(*f.ascii, tui.CurvePlot(result.YearPlot())); err != nil {
				return err
			}
		}
		return showPlotted(f, result, result.String)
	}
	return cmd
}

func bySizeFlag(cmd *cobra.Command, what string) *bool {
	return cmd.Flags().Bool("by-size", false, "set the file's "+what+" beside the model's, in classes of village size")
}

func showBySize(f *villageFlags, basis report.Basis, what string, tallies []villages.Tally) error {
	if len(tallies) == 0 {
		return text.Invalid("--by-size needs a file of villages with screenings that count, and whose cases are known")
	}
	result := report.BySize{Basis: basis, Of: what, Classes: villages.BySize(tallies)}
	return showPlotted(f, result, func() string { return result.Table().String() + basis.String() })
}

func showFlyCourse(f *villageFlags, basis report.Basis, lab *village.Lab, people int, level float64) error {
	const years, shownRows = 1, 13
	result := report.FlyCourseOf(basis, people, level, lab.FollowFlies(people, years, level))
	return showPlotted(f, result, func() string {
		all := result.Table()
		some := report.NewTable(all.Headings...)
		for i := 0; i < len(all.Rows); i += max(len(all.Rows)/(shownRows-1), 1) {
			some.Add(all.Rows[i]...)
		}
		return fmt.Sprintf("%sSomeone is infected within the year with probability %.3f.\n%s",
			some, result.AnyInfection, basis)
	})
}
