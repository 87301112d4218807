package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ghatfit/runs/analysis"
	"ghatfit/runs/text"
)

// UpdateLines says in sentences what has changed since a fit's earlier one.
func UpdateLines(u *analysis.Update) []string {
	if u.Unchanged {
		return []string{"Its rows and settings are those of " + text.Safe(u.Earlier) + "."}
	}
	var lines []string
	if len(u.NewYears) > 0 {
		lines = append(lines, "New: "+listNewYears(u)+".")
	}
	if len(u.Revised) > 0 {
		var cells []string
		for _, c := range u.Revised {
			cells = append(cells,
				fmt.Sprintf("%d %s %s → %s", c.Year, c.Column, cmp.Or(c.Before, "blank"), cmp.Or(c.After, "blank")))
		}
		lines = append(lines, "Revised: "+text.List(cells)+".")
	}
	if len(u.Settings) > 0 {
		lines = append(lines, "Other settings: "+text.Safe(strings.Join(u.Settings, "; "))+".")
	}
	if u.Forecast != nil {
		var counts []string
		for _, c := range u.Forecast.Counts {
			counts = append(counts, fmt.Sprintf("%d %s %d against %s",
				c.Year, c.Source, c.Observed, text.Interval(c.Interval(), text.Amount)))
		}
		lines = append(lines, "Cases against the earlier fit's forecast: "+text.List(counts)+".", u.Forecast.Verdict())
	}
	lines = append(lines, fmt.Sprintf("Expected end of transmission: %s. Its chance by %d: %s.",
		beforeAndAfter(u, endWords), analysis.GoalYear, beforeAndAfter(u, goalWords)))
	for _, warning := range u.Warnings {
		lines = append(lines, "Note: "+warning+".")
	}
	return lines
}

func listNewYears(u *analysis.Update) string {
	years := make([]string, len(u.NewYears))
	for i, year := range u.NewYears {
		years[i] = fmt.Sprint(year)
	}
	return text.List(years)
}

func beforeAndAfter(u *analysis.Update, write func(*analysis.Elimination) string) string {
	if u.After == nil {
		return write(u.Before) + " → not yet known"
	}
	return write(u.Before) + " → " + write(u.After)
}

func endWords(e *analysis.Elimination) string {
	if e.Proxy {
		return e.Words + " (proxy)"
	}
	return e.Words
}

func goalWords(e *analysis.Elimination) string { return text.Chance(e.PEoT, 0) }

// UpdateTable has a row for each fit that differs from its earlier one.
func UpdateTable(updates []*analysis.Update) *Table {
	t := NewTable("fit", "new years", "revised", "settings changed", "surprises", "transmission ends",
		fmt.Sprint("PEoT ", analysis.GoalYear), "note")
	for _, u := range updates {
		if u.Unchanged {
			continue
		}
		surprises, note := "", ""
		if u.Forecast != nil {
			expected := func(c analysis.ScoredCount) bool { return c.Side() == 0 }
			counts := u.Forecast.Counts
			surprises = fmt.Sprint(len(slices.DeleteFunc(slices.Clone(counts), expected)), " of ", len(counts))
		}
		if !u.Before.Converged || (u.After != nil && !u.After.Converged) {
			note = "not converged"
		}
		t.Add(Words(u.Label), Words(listNewYears(u)), Words(text.List(u.RevisedYears())), Whole(len(u.Settings)),
			Words(surprises), Words(beforeAndAfter(u, endWords)), Words(beforeAndAfter(u, goalWords)), Words(note))
	}
	return t
}

// DescribeUpdates writes for a terminal what has changed: in sentences for a few fits, and in a table for more.
func DescribeUpdates(updates []*analysis.Update) string {
	const mostInWords = 6
	var b strings.Builder
	var unchanged []string
	for _, u := range updates {
		if u.Unchanged {
			unchanged = append(unchanged, text.Safe(u.Label))
		}
	}
	if len(updates)-len(unchanged) > mostInWords {
		fmt.Fprintf(&b, "\n%sSurprises are new counts in the outer 5%% of the earlier fit's forecast. "+
			"--json gives every number.\n", UpdateTable(updates))
	} else {
		for _, u := range updates {
			if !u.Unchanged {
				fmt.Fprintf(&b, "\n%s, since %s:\n  %s\n",
					text.Safe(u.Label), text.Safe(u.Earlier), strings.Join(UpdateLines(u), "\n  "))
			}
		}
	}
	if len(unchanged) > 0 {
		fmt.Fprintf(&b, "\nThe same rows and settings as before: %s.\n", text.List(unchanged))
	}
	return b.String()
}

// updatesPart is the part of the page about the fits that differ from their earlier ones.
type updatesPart struct {
	Table shownTable
	Fits  []updatedFit
}

type updatedFit struct {
	Name  string
	Lines []string
}

// newUpdatesPart gives sentences to so many of the fits. It returns nil if none has changed.
func newUpdatesPart(updates []*analysis.Update, details int) *updatesPart {
	part := &updatesPart{Table: offer(UpdateTable(updates), "changes")}
	if len(part.Table.Rows) == 0 {
		return nil
	}
	for _, u := range updates {
		if !u.Unchanged && len(part.Fits) < details {
			part.Fits = append(part.Fits, updatedFit{text.Safe(u.Label), UpdateLines(u)})
		}
	}
	return part
}
