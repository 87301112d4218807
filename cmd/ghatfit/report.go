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
	details := wholeFlag(cmd, "details", 20, 0, table.MaxAreas, "fits that get figures of their own")
	flags := addProjectionFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if holdsSomethingElse(*out) {
			return text.Invalid("--out: " + text.Safe(*out) + " exists and is not a web page, so it was left alone")
		}
		fits, err := state.Gather(cmd.Context(), args)
		if err != nil {
			return err
		}
		request, strategy, err := flags.request(fits)
		if err != nil {
			return err
		}
		summaries, unreadable := analysis.SummariseAll(fits, *flags.threads)
		fits = analysis.Statuses(summaries) // those that cannot be read have now failed
		projection, err := analysis.ProjectBest(cmd.Context(), newBudget(*flags.threads), fits, request)
		if err != nil {
			return err
		}
		warnOfFirst(projection.Warnings, "the report")
		var page bytes.Buffer
		err = report.Write(&page, report.Contents{
			Fits: summaries, Projection: projection, Until: request.Until, Paths: request.Paths,
			Strategy: strategy, Details: *details,
		})
		if err != nil {
			return err
		}
		warnOfFits(state.Paths(fits)...)
		if *out == "-" {
			_, err = page.WriteTo(os.Stdout)
			return errors.Join(err, unreadable)
		}
		if err := os.WriteFile(*out, page.Bytes(), 0o666); err != nil {
			return fmt.Errorf("cannot write %s: %w", text.Safe(*out), text.Cause(err))
		}
		say("wrote " + *out)
		return unreadable
	}
	return cmd
}

// holdsSomethingElse reports whether a file has contents that are not a web page.
func holdsSomethingElse(path string) bool {
	old, err := os.ReadFile(path)
	start := bytes.ToLower(old[:min(len(old), 200)])
	return err == nil && len(old) > 0 && !bytes.Contains(start, []byte("html"))
}
