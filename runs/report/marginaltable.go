package report

import (
	"ghatfit/core/mcmc"
	"ghatfit/runs/figure"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// NewMarginalTable starts a table of priors and posteriors, which [AddMarginal] fills.
func NewMarginalTable() *Table {
	return NewTable("fit", "state", "phase", "name", "meaning", "prior", "fixed_at",
		"q025", "median", "q975", "median_error", "ess_bulk")
}

// AddMarginal adds a row for one parameter of a fit. Before the sampling phase its numbers are not the posterior's.
func AddMarginal(t *Table, fit state.Status, phase mcmc.Phase, m figure.Marginal) {
	row := []Cell{
		Words(fit.Label()), Words(string(fit.State)), Words(phase.String()),
		Words(m.Name), Words(figure.Meaning(m.Name)), Words(m.Prior), {},
	}
	if value, fixed := m.Fixed(); fixed {
		row[5], row[6] = Words("fixed"), Shown(value, text.Exact(value))
	}
	if !m.Empty() {
		v := m.Interval()
		for _, x := range []float64{v.Q025, v.Median, v.Q975, m.MedianError()} {
			row = append(row, Shown(x, text.Estimate(x, (v.Q975-v.Q025)/4)))
		}
		row = append(row, decimal(m.ESS, 0))
	}
	t.Add(append(row, make([]Cell, len(t.Headings)-len(row))...)...)
}
