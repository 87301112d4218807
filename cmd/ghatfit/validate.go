package main

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

func validateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "validate DATA|DIR",
		Short: "Fit up to a year, forecast the rest, and score the forecast",
		Long: "Fit each area up to --last-year, forecast its later counts under the screening that took place,\n" +
			"and score that beside a naive forecast. The same command again picks up the fits that --out holds,\n" +
			"such as those of ghatfit submit --last-year. Given a folder, it scores the held-out fits there.",
		Example: "  ghatfit validate example --area Low --last-year 2016\n  ghatfit validate ghatfit-runs --json",
		Args:    cobra.ExactArgs(1),
	}
	data := addDataFlags(cmd, fitSettings...)
	out := outFlag(cmd)
	s := addSessionFlags(cmd, true)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		lastYear := data.request.LastYear
		if info, notThere := os.Stat(args[0]); notThere == nil && info.IsDir() {
			if err := data.refuse("last-year"); err != nil {
				return err
			}
			return validateStored(cmd, args[0], lastYear, s)
		}
		if lastYear == 0 {
			return text.Invalid("give --last-year, the last year to fit; the later ones are held out and forecast")
		}
		in, err := data.load(args[0])
		if err != nil {
			return err
		}
		return s.pickUp(cmd.Context(), in, *out, func(ctx context.Context, fits []state.Status) error {
			return showValidation(ctx, fits, lastYear, s)
		})
	}
	return cmd
}

func validateStored(cmd *cobra.Command, path string, lastYear int, s *session) error {
	fits, err := listFits(cmd, path)
	if err != nil {
		return err
	}
	years := analysis.HeldOutYears(fits)
	switch {
	case len(years) == 0:
		return text.Invalid(text.Safe(path) + " has no fit that holds years out; give a data file and --last-year")
	case lastYear == 0 && len(years) == 1:
		lastYear = years[0]
	case !slices.Contains(years, lastYear):
		return text.Invalid(fmt.Sprintf("the held-out fits of %s end in %v; pick one with --last-year",
			text.Safe(path), years))
	}
	fits = slices.DeleteFunc(fits, func(s state.Status) bool { return s.HeldOutAfter != lastYear })
	warnOfFits(state.Paths(fits)...)
	if err := showValidation(cmd.Context(), fits, lastYear, s); err != nil {
		return err
	}
	return exitFor(fits)
}

func showValidation(ctx context.Context, fits []state.Status, lastYear int, s *session) error {
	v, err := analysis.Validate(ctx, newBudget(*s.threads), fits, lastYear)
	if err != nil {
		return err
	}
	warnOfFirst(v.Warnings, "--json")
	v.Warnings = append(v.Warnings, state.DataWarnings(state.ReadManifests(state.Paths(fits)...))...)
	return show(s.format, v, nil, func() string {
		if len(v.Areas) == 0 {
			return "No fit has draws yet, so there is nothing to score.\n"
		}
		return report.DescribeValidation(v)
	})
}
