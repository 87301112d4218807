package report

import (
	"fmt"
	"slices"
	"strings"

	"ghatfit/runs/analysis"
	"ghatfit/runs/text"
)

// scoresNote explains a [ScoreTable].
const scoresNote = "Cover is the share of counts inside the forecast's interval, and should be near 50% and 95%.\n" +
	"CRPS is the mean error in cases, so lower is better. The naive forecast repeats the last three years' rate."

// ScoreTable has a row for each area and, if there are several, for their sum and for all their counts.
func ScoreTable(v *analysis.Validation) *Table {
	t := NewTable("area", "counts", "50% cover", "95% cover", "CRPS", "naive CRPS", "better")
	add := func(name string, m analysis.Means) {
		better := ""
		if m.CRPS < m.NaiveCRPS {
			better = "model"
		} else if m.CRPS > m.NaiveCRPS {
			better = "naive"
		}
		t.Add(Words(name), Whole(m.Scored), percentage(m.Cover50, 0), percentage(m.Cover95, 0),
			decimal(m.CRPS, 2), decimal(m.NaiveCRPS, 2), Words(better))
	}
	for _, a := range v.Areas {
		add(a.Name, a.Means)
	}
	if len(v.Areas) > 1 {
		add("all their counts", v.Pooled)
		add("total, year by year", v.Total.Means)
	}
	return t
}

// ForecastTable sets each count beside its forecast. For sums it says how many areas each adds up.
func ForecastTable(counts []analysis.ScoredCount) *Table {
	t := NewTable("year", "source", "observed", "forecast", "as far out", "CRPS", "naive CRPS", "surprise")
	summed := slices.ContainsFunc(counts, func(c analysis.ScoredCount) bool { return c.Areas > 1 })
	if summed {
		t.Headings = slices.Insert(t.Headings, 2, "areas")
	}
	for _, c := range counts {
		row := []Cell{
			Whole(c.Year), Words(c.Source), Whole(c.Observed), Words(text.Interval(c.Interval(), text.Amount)),
			Chance(c.Tail, 1), decimal(c.CRPS, 2), decimal(c.NaiveCRPS, 2),
			Words([...]string{"low", "", "high"}[1+c.Side()]),
		}
		if summed {
			row = slices.Insert(row, 2, Whole(c.Areas))
		}
		t.Add(row...)
	}
	return t
}

// headline returns the scores that stand for a validation: those of its total, or of its only area.
func headline(v *analysis.Validation) (scores analysis.Scores, of string) {
	if len(v.Areas) == 1 {
		return v.Areas[0].Scores, text.Safe(v.Areas[0].Name)
	}
	return v.Total, "The total"
}

// DescribeValidation writes a validation for a terminal. It must have an area.
func DescribeValidation(v *analysis.Validation) string {
	var b strings.Builder
	if slices.ContainsFunc(v.Areas, func(a analysis.Validated) bool { return a.Simulated }) {
		b.WriteString("The data are simulated.\n\n")
	}
	scores, of := headline(v)
	fmt.Fprintf(&b, "Fitted up to %d, and forecast under the screening that took place.\n\n", v.LastYear)
	fmt.Fprintf(&b, "%s, with medians and 95%% intervals:\n%s\n", of, ForecastTable(scores.Counts))
	fmt.Fprintf(&b, "%s\n%s\n", ScoreTable(v), scoresNote)
	return b.String()
}
