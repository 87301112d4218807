package report

import (
	"fmt"
	"strings"

	"ghatfit/runs/analysis"
	"ghatfit/runs/text"
)

// InfluenceNote explains [InfluenceTable].
const InfluenceNote = `Shift and width are the posterior's mean and spread, in standard deviations of the prior.
The last two columns give the most that one nudge to the prior changes PEoT, in points, and the year in which that
reaches 50%, with the Monte Carlo error, under the default strategy. A star marks a change that is clear and matters.`

// InfluenceTable gives, for each parameter, what the data did to it and the most that its prior does to the answers.
func InfluenceTable(in *analysis.Influence) *Table {
	t := NewTable("name", "prior", "posterior", "shift", "width", "decided by", fmt.Sprint("PEoT ", in.By), "year")
	for _, p := range in.Parameters {
		t.Add(Words(p.Name), Words(ParameterInterval(p.Prior)), Words(ParameterInterval(p.Posterior)),
			Shown(p.Shift, fmt.Sprintf("%+.1f", p.Shift)), decimal(p.Width, 2), Words(string(p.DecidedBy)),
			leaningCell(p.PEoT, PEoTChange), leaningCell(p.Year, YearChange))
	}
	return t
}

func leaningCell(l analysis.Leaning, write func(analysis.Change) string) Cell {
	largest := l.Largest()
	star := " "
	if l.Leans {
		star = "*"
	}
	if !largest.Value.Known() {
		return Shown(largest.Value, "n/a")
	}
	return Shown(largest.Value, fmt.Sprintf("%s%s %-6s", write(largest), star, largest.Nudge))
}

// ParameterInterval writes a parameter's median and 95% interval.
func ParameterInterval(q analysis.Quantiles) string {
	return text.Interval(q.Interval(), func(x float64) string { return text.Estimate(x, float64(q.Q975-q.Q025)/4) })
}

// PEoTChange writes a change in PEoT with its error, in percentage points.
func PEoTChange(c analysis.Change) string {
	return withError("%+.1f ± %.1f", 100*c.Value, 100*c.Error)
}

// YearChange writes a change in the year of elimination with its error.
func YearChange(c analysis.Change) string { return withError("%+.2f ± %.2f", c.Value, c.Error) }

func withError(format string, value, spread text.Number) string {
	if !(value + spread).Known() {
		return "n/a"
	}
	return fmt.Sprintf(format, value, spread)
}

// NudgeTable gives one row for each nudge to each prior.
func NudgeTable(in *analysis.Influence) *Table {
	t := NewTable("name", "shift", "width", "decided_by", "nudge",
		"peot_change", "peot_error", "year_change", "year_error")
	for _, p := range in.Parameters {
		for n, peot := range p.PEoT.Changes {
			year := p.Year.Changes[n]
			t.Add(Words(p.Name), decimal(p.Shift, 2), decimal(p.Width, 2), Words(string(p.DecidedBy)),
				Words(peot.Nudge), decimal(peot.Value, 4), decimal(peot.Error, 4),
				decimal(year.Value, 2), decimal(year.Error, 2))
		}
	}
	return t
}

// DescribeInfluence gives what the data decide in words, after its table.
func DescribeInfluence(in *analysis.Influence) string {
	return InfluenceTable(in).String() + "\n" + InfluenceNote + "\n\n" + strings.Join(in.Findings, "\n") + "\n"
}
