package main

import (
	"strings"

	"github.com/spf13/cobra"

	"ghatfit/runs/input"
	"ghatfit/runs/report"
	"ghatfit/runs/text"
)

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check DATA",
		Short: "Show how a data file is understood, and every assumption made",
		Long: "Show how a data file (CSV, .xlsx or .ods) is understood, and every assumption made.\n" +
			"With up to four areas, their rows are shown too.\n" +
			"If some areas have too little data, merges are proposed that give them enough: " +
			"with --map, of neighbours only.",
		Example: "  ghatfit check example --area Low\n  ghatfit check cas.xlsx --sheet Mosango --population 12000",
		Args:    cobra.ExactArgs(1),
	}
	data := addDataFlags(cmd)
	onlyMerges := cmd.Flags().Bool("merges", false, "print only the proposed merges, as settings")
	f := jsonFlag(cmd)
	cmd.MarkFlagsMutuallyExclusive("merges", "area")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		in, err := data.read(args[0])
		if err != nil {
			return err
		}
		neighbours, err := readNeighbours(in)
		if err != nil {
			return err
		}
		proposal, err := in.ProposeMerges(neighbours)
		if err != nil {
			return err
		}
		if *onlyMerges {
			return show(f, proposal, nil, proposal.Settings)
		}
		checked := report.CheckOf(in)
		if !proposal.Empty() {
			checked.Proposal = &proposal
		}
		return show(f, checked, nil, func() string {
			var b strings.Builder
			for _, line := range in.Describe(len(in.Areas)) {
				b.WriteString(text.Safe(line.Text) + "\n")
			}
			if !proposal.Empty() {
				b.WriteString("\n" + proposal.Settings())
			}
			return b.String()
		})
	}
	return cmd
}

// readNeighbours returns nil if there is no map.
func readNeighbours(in *input.Input) (input.Neighbours, error) {
	if in.Map == nil {
		return nil, nil
	}
	neighbours, warnings, err := in.NeighboursOn(in.Map)
	warnAll(warnings...)
	return neighbours, err
}
