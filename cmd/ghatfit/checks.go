package main

import (
	"context"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
)

// sayCaveats says what limits the results of the fit at a path, or why it has none.
func sayCaveats(path string) error {
	run, result, err := state.OpenResult(path)
	if err == nil {
		caveats(run, result)
	}
	return err
}

func showSurprises(ctx context.Context, path string, f *format) error {
	if err := sayCaveats(path); err != nil {
		return err
	}
	s, err := analysis.FindSurprises(ctx, newBudget(availableThreads()), path)
	if err != nil {
		return err
	}
	return show(f, s, report.SurpriseTable(s), func() string { return report.DescribeSurprises(s) })
}

func showInfluence(ctx context.Context, path string, f *format) error {
	if err := sayCaveats(path); err != nil {
		return err
	}
	in, err := analysis.FindInfluence(ctx, newBudget(availableThreads()), path, analysis.DefaultPaths)
	if err != nil {
		return err
	}
	return show(f, in, report.NudgeTable(in), func() string { return report.DescribeInfluence(in) })
}
