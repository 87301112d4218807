package main

import (
	"encoding/json"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// say writes progress or a problem to standard error.
func say(message string) { fmt.Fprintln(os.Stderr, text.SafeLines(message)) }

// warnAll writes every warning to standard error.
func warnAll(warnings ...string) {
	for _, warning := range warnings {
		say("warning: " + warning)
	}
}

// warnOfFirst writes the first warnings, and says where the rest can be seen.
func warnOfFirst(warnings []string, where string) {
	const mostShown = 20
	warnAll(warnings[:min(len(warnings), mostShown)]...)
	if more := len(warnings) - mostShown; more > 0 {
		say(fmt.Sprintf("warning: and %d more, which %s shows", more, where))
	}
}

func warn(warnings ...string) { warnOfFirst(warnings, "ghatfit check") }

// warnOfFits writes the warnings that are stored with some fits.
func warnOfFits(paths ...string) {
	warnOfFirst(state.DataWarnings(state.ReadManifests(paths...)), "ghatfit summary --json")
}

// write puts a result on standard output.
func write(result string) error {
	_, err := os.Stdout.WriteString(text.SafeLines(result))
	return err
}

// format is the choice of how a command prints its result.
type format struct{ json, csv bool }

func jsonFlag(cmd *cobra.Command) *format {
	f := &format{}
	cmd.Flags().BoolVar(&f.json, "json", false, "print JSON")
	return f
}

func formatFlags(cmd *cobra.Command) *format {
	f := jsonFlag(cmd)
	cmd.Flags().BoolVar(&f.csv, "csv", false, "print CSV")
	cmd.MarkFlagsMutuallyExclusive("json", "csv")
	return f
}

// show prints a result as JSON, as a table in CSV, or in words.
func show[T any](f *format, result T, table *report.Table, words func() string) error {
	switch {
	case f.json:
		encoder := json.NewEncoder(os.Stdout)
		encoder.SetIndent("", "  ")
		return encoder.Encode(result)
	case f.csv:
		return table.WriteCSV(os.Stdout)
	}
	return write(words())
}

// caveats warns of what a reader of a fit's results must know.
func caveats(run *state.Run, result state.Result) {
	if !result.Converged {
		warn(state.Unconverged(run.Path, "its results"))
	}
	warnOfFits(run.Path)
	noteSimulated(run)
}

func noteSimulated(run *state.Run) {
	if run.Simulated {
		say("note: the data of " + run.Area + " are simulated")
	}
}

func asciiFlag(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("ascii", false, "draw with 7-bit characters only")
}

// showPlot prints a plot as wide as the terminal, and in colour only on one.
func showPlot(ascii bool, draw func(chart.Pane)) error {
	const height = 16
	return showTallPlot(ascii, height, draw)
}
