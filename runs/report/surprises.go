package report

import (
	"ghatfit/core/posterior"
	"ghatfit/runs/analysis"
	"ghatfit/runs/text"
)

// SurpriseTable sets each count beside its prediction from the years before it.
func SurpriseTable(s *analysis.Surprises) *Table {
	t := NewTable("year", "source", "observed", "q025", "median", "q975", "tail", "surprise")
	for _, c := range s.Counts {
		t.Add(Whole(c.Year), Words(c.Source), Whole(c.Observed),
			decimal(c.Q025, 0), decimal(c.Median, 0), decimal(c.Q975, 0), Chance(c.Tail, 1), Words(c.Remark()))
	}
	return t
}

// DescribeSurprises gives the check of a fit's counts in words, after its table.
func DescribeSurprises(s *analysis.Surprises) string {
	return "Each count, and its prediction from the years before it. The tail is the chance of a count as far out.\n" +
		SurpriseTable(s).String() + "\n" + text.Safe(s.Verdict) + "\n"
}

// FitTable sets each year's data beside the fitted trajectories.
func FitTable(years []posterior.YearFit) *Table { return fitTable(years) }
