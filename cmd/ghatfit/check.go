package main

import (
	"strings"

	"github.com/spf13/cobra"

	"ghatfit/runs/report"
	"ghatfit/runs/text"
)

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check DATA",
		Short: "Show how a data file is understood, and every assumption made",
		Long: "Show how a data file (CSV, .xlsx or .ods) is understood, and every assumption made.\n" +
			"With up to four areas, their rows are shown too.",
		Example: "  ghatfit check example --area Low\n  ghatfit check cas.xlsx --sheet Mosango --population 12000",
		Args:    cobra.ExactArgs(1),
	}
	data := addDataFlags(cmd)
	f := jsonFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		in, err := data.read(args[0])
		if err != nil {
			return err
		}
		return show(f, report.CheckOf(in), nil, func() string {
			var b strings.Builder
			for _, line := range in.Describe(len(in.Areas)) {
				b.WriteString(text.Safe(line.Text) + "\n")
			}
			return b.String()
		})
	}
	return cmd
}
