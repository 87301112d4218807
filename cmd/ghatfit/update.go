package main

import (
	"context"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
)

// showUpdates prints the fits' statuses, and what has changed since their earlier fits.
func (s *session) showUpdates(ctx context.Context, fits []state.Status) error {
	updates, warnings, err := analysis.FindUpdates(ctx, newBudget(*s.threads), fits)
	if err != nil {
		return err
	}
	warnAll(warnings...)
	type updated struct {
		state.Status
		Changes *analysis.Update `json:"changes"` // null for a fit that did not start from an earlier one
	}
	byPath := map[string]*analysis.Update{}
	for _, u := range updates {
		byPath[u.Path] = u
	}
	result := make([]updated, len(fits))
	for i, fit := range fits {
		result[i] = updated{fit, byPath[fit.Path]}
	}
	return show(s.format, result, nil, func() string {
		return report.StatusTable(fits).String() + state.Survey(fits).Line() + "\n" + report.DescribeUpdates(updates)
	})
}
