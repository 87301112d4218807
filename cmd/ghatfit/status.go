package main

import (
	"cmp"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

func statusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "status [DIR|RUN]",
		Short:   "List fits, with the R-hat and ESS of their worst parameter",
		Example: "  ghatfit status\n  ghatfit status ghatfit-runs --json\n  ghatfit status ghatfit-runs --log",
		Args:    cobra.MaximumNArgs(1),
	}
	f := formatFlags(cmd)
	log := cmd.Flags().Bool("log", false, "list what the sampler did in each fit, and why")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		statuses, err := state.List(cmd.Context(), folderArgument(args))
		if err != nil && len(args) > 0 {
			return err
		}
		warnOfFits(state.Paths(statuses)...)
		if *log {
			return showLogs(statuses, f)
		}
		return showStatuses(append([]state.Status{}, statuses...), f)
	}
	return cmd
}

func showStatuses(statuses []state.Status, f *format) error {
	table := report.StatusTable(statuses)
	return show(f, statuses, table, func() string {
		if len(statuses) == 0 {
			return "no fits\n"
		}
		return table.String() + state.Survey(statuses).Line() + "\n"
	})
}

// showLogs prints the fits' logs. One that cannot be read hides no other.
func showLogs(statuses []state.Status, f *format) error {
	logs := make([]report.FitLog, len(statuses))
	problems := make([]error, len(statuses))
	for i, s := range statuses {
		var entries []state.LogEntry
		entries, problems[i] = state.ReadLog(s.Path)
		logs[i] = report.FitLog{Path: s.Path, Area: s.Area, Log: append([]state.LogEntry{}, entries...)}
	}
	err := show(f, logs, report.LogsTable(logs), func() string {
		var parts []string
		for i, s := range statuses {
			log := report.LogTable(logs[i].Log).String()
			if problems[i] != nil {
				log = "its log cannot be read\n"
			} else if len(logs[i].Log) == 0 {
				log = s.WhyNoLog() + "\n"
			}
			parts = append(parts, text.Safe(s.Line())+"\n"+log)
		}
		return cmp.Or(strings.Join(parts, "\n"), "no fits\n")
	})
	return errors.Join(err, errors.Join(problems...))
}
