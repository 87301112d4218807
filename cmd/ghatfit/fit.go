package main

import (
	"slices"

	"github.com/spf13/cobra"

	"ghatfit/runs/input"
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
		Example: "  ghatfit fit example --area Low\n  ghatfit fit cases.xlsx --settings mosango.toml --plain",
		Args:    cobra.ExactArgs(1),
	}
	data := addDataFlags(cmd, fitSettings...)
	out := outFlag(cmd)
	s := addSessionFlags(cmd, true)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		in, err := data.load(args[0])
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(in.Areas, func(a *input.Area) bool { return a.Skip == "" }) {
			return text.Invalid("every area would be skipped; " + text.Quote(in.Areas[0].Name) + " has " +
				in.Areas[0].Skip)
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
		notice := ""
		if warnings := in.AllWarnings(); len(warnings) > 1 {
			notice = text.Count(len(warnings), "warning") + ", first: " + warnings[0]
		} else if len(warnings) == 1 {
			notice = "warning: " + warnings[0]
		}
		return s.finish(paths, notice)
	}
	return cmd
}

func outFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("out", store.DefaultFolder, "`DIR` to put the fits in")
}
