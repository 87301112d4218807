package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

func reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report DIR|RUN...",
		Short: "Write the results as one HTML file that opens offline",
		Long: "Write the results as one HTML file that opens offline. " +
			"It holds the yearly data of the fits that it details.",
		Example: "  ghatfit report ghatfit-runs --out mosango.html",
		Args:    cobra.MinimumNArgs(1),
	}
	out := cmd.Flags().String("out", "ghatfit-report.html", "`FILE` to write, or - for standard output")
	details := wholeFlag(cmd, "details", report.DefaultDetails, 0, table.MaxAreas, "fits that get figures of their own")
	flags := addProjectionFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if holdsSomethingElse(*out) {
			return text.Invalid("--out: " + text.Safe(*out) + " exists and is not a web page, so it was left alone")
		}
		fits, err := state.Gather(cmd.Context(), args)
		if err != nil {
			return err
		}
		request, err := flags.request(fits)
		if err != nil {
			return err
		}
		asked, strategy, err := flags.questions(fits)
		if err != nil {
			return err
		}
		asked.Details = *details
		results, err := analysis.GatherResults(cmd.Context(), newBudget(*flags.threads), fits, request, asked)
		if err != nil {
			return err
		}
		warnOfFirst(results.Projection.Warnings, "the report")
		contents := report.ContentsOf(results, request)
		contents.Strategy = strategy
		var page bytes.Buffer
		if err := report.Write(&page, contents); err != nil {
			return err
		}
		warnOfFits(state.Paths(fits)...)
		if *out == "-" {
			_, err = page.WriteTo(os.Stdout)
			return errors.Join(err, results.Unreadable)
		}
		if err := os.WriteFile(*out, page.Bytes(), 0o666); err != nil {
			return fmt.Errorf("cannot write %s: %w", text.Safe(*out), text.Cause(err))
		}
		say("wrote " + *out)
		return results.Unreadable
	}
	return cmd
}

// holdsSomethingElse reports whether a file has contents that are not a web page.
func holdsSomethingElse(path string) bool {
	old, err := os.ReadFile(path)
	start := bytes.ToLower(old[:min(len(old), 200)])
	return err == nil && len(old) > 0 && !bytes.Contains(start, []byte("html"))
}
