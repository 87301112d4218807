package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

func summaryCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "summary RUN|DIR",
		Short: "Print a fit's posterior, or one table across a folder's fits",
		Long:  "Print a fit's posterior. For a folder, print each fit's medians; --csv and --json give everything.",
		Example: "  ghatfit summary ghatfit-runs/Low\n  ghatfit summary ghatfit-runs --csv > posteriors.csv\n" +
			"  ghatfit summary ghatfit-runs --parameter R0\n  ghatfit summary ghatfit-runs/Low --surprises\n" +
			"  ghatfit summary ghatfit-runs/Low --influence",
		Args: cobra.ExactArgs(1),
	}
	f := formatFlags(cmd)
	by := subtotalsFlag(cmd)
	parameter := cmd.Flags().String("parameter", "", "plot the parameter of this `NAME` in every fit, under its prior")
	surprises := cmd.Flags().Bool("surprises", false, "set each count of a RUN beside its prediction from earlier years")
	influence := cmd.Flags().Bool("influence", false, "say what a RUN's data decide, and which priors its answer leans on")
	cmd.MarkFlagsMutuallyExclusive("surprises", "influence", "by")
	cmd.MarkFlagsMutuallyExclusive("surprises", "influence", "parameter")
	ascii := asciiFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		switch {
		case *surprises:
			return showSurprises(cmd.Context(), args[0], f)
		case *influence:
			return showInfluence(cmd.Context(), args[0], f)
		case store.IsRun(args[0]) && *by == "" && *parameter == "":
			return summariseOne(args[0], f)
		}
		statuses, err := listFits(cmd, args[0])
		if err != nil {
			return err
		}
		all, unreadable := analysis.SummariseAll(statuses, availableThreads())
		warnOfFits(state.Paths(statuses)...)
		for _, s := range all {
			if s.Simulated {
				say("note: some or all of these data are simulated")
				break
			}
		}
		var groups []analysis.GroupSummary
		if *by != "" {
			if groups, err = analysis.SummariseGroups(all, *by); err != nil {
				return err
			}
			warnAll(analysis.BestWarnings(analysis.Statuses(all), state.ReadManifest)...)
		}
		for _, g := range groups {
			if g.Unplaced != "" {
				warnAll(g.Unplaced)
			}
		}
		if *parameter != "" {
			return errors.Join(showAcross(*parameter, all, groups, f, *ascii), unreadable)
		}
		return errors.Join(showSummaries(all, groups, *by, f), unreadable)
	}
	return cmd
}

func showSummaries(all []analysis.Summary, groups []analysis.GroupSummary, by store.Level, f *format) error {
	result := struct {
		Fits   []analysis.Summary      `json:"fits"`
		Groups []analysis.GroupSummary `json:"groups"`
	}{all, append([]analysis.GroupSummary{}, groups...)}
	if by == "" {
		return show(f, result, report.LongTable(all), report.MedianTable(all).String)
	}
	subtotals := report.SubtotalTable(groups, by)
	return show(f, result, subtotals, func() string {
		var b strings.Builder
		for _, g := range groups {
			b.WriteString(text.Safe(g.Name) + "\n")
			if len(g.Areas) > 0 {
				b.WriteString(report.MedianTable(slices.Concat(g.Areas, g.Wholes)).String())
			}
			if g.LeftOut.Any() {
				b.WriteString("Its subtotal leaves out " + g.LeftOut.Words(text.List) + ".\n")
			}
			b.WriteString("\n")
		}
		return b.String() + subtotals.String()
	})
}

func summariseOne(path string, f *format) error {
	run, result, err := state.OpenResult(path)
	if err != nil {
		return err
	}
	caveats(run, result)
	return showSummary(path, run, result, f)
}

func showSummary(path string, run *state.Run, result state.Result, f *format) error {
	summary := analysis.Summarise(run, result)
	table := report.ParameterTable(summary.Parameters)
	return show(f, summary, table, func() string {
		withDerived := report.ParameterTable(slices.Concat(summary.Parameters, summary.Derived))
		return path + ": " + string(summary.State) + "\n" + withDerived.String()
	})
}
