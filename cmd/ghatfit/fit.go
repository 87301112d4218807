package main

import (
	"github.com/spf13/cobra"

	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

func fitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fit DATA",
		Short: "Fit every area of a data file, and watch",
		Long: "Fit every area of a data file, or each --area, into a new directory under --out.\n" +
			"DATA is a CSV, .xlsx or .ods file, - for standard input, or the word example for four simulated areas.\n" +
			"With --gather it holds located records; example-records are those of a simulated zone.",
		Example: "  ghatfit fit example --area Low\n  ghatfit fit cases.xlsx --settings mosango.toml --plain\n" +
			"  ghatfit fit cases.xlsx --settings mosango.toml --from ghatfit-runs --out next-year",
		Args: cobra.ExactArgs(1),
	}
	data := addDataFlags(cmd, fitSettings...)
	out := outFlag(cmd)
	s := addSessionFlags(cmd, true)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		in, err := data.load(args[0])
		if err != nil {
			return err
		}
		s.onMap = in.Map != nil
		if data.from != "" {
			return s.pickUp(cmd.Context(), in, *out, s.showUpdates)
		}
		if err := refuseAllSkipped(in); err != nil {
			return err
		}
		s.begin(*out)
		bar := newProgressBar("queueing " + text.Count(len(in.Areas), "area"))
		paths, err := s.queue.Start(in, *out, func(share float64) {
			if !s.plain { // plain lines are flowing already
				bar.show(share)
			}
		})
		if err != nil {
			bar.end()
			s.queue.Close("")
			return err
		}
		return s.finish(paths, firstWarning(in))
	}
	return cmd
}

func outFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("out", store.DefaultFolder, "`DIR` to put the fits in")
}
