package report

import (
	"strings"

	"ghatfit/runs/analysis"
	"ghatfit/runs/text"
)

// EvidenceTable lays out a comparison of fits.
func EvidenceTable(c *analysis.Comparison) *Table {
	t := NewTable("path", "log_evidence", "error", "weight", "differs")
	for _, f := range c.Fits {
		t.Add(Words(f.Path), decimal(f.LogEvidence, 2), decimal(f.Error, 2), percentage(f.Weight, 1),
			Words(Differences(f)))
	}
	return t
}

// Differences says in brief what sets a fit apart from those that it is compared with.
func Differences(f analysis.FitEvidence) string {
	const most = 3
	words := strings.Join(f.Differs[:min(len(f.Differs), most)], "; ")
	if more := len(f.Differs) - most; more > 0 {
		words += "; and " + text.Grouped(more) + " more"
	}
	return words
}
