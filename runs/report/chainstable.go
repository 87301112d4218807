package report

import (
	"slices"

	"ghatfit/runs"
	"ghatfit/runs/text"
)

// ChainsTable lays out each parameter as of a fit's last review. Every row gives the phase of that
// review and the fit's state, so that the numbers of a warm-up cannot be taken for a posterior.
func ChainsTable(s *runs.Snapshot) *Table {
	t := NewTable(slices.Concat(parameterHeadings, []string{"phase", "state"})...)
	if len(s.Reviews) == 0 {
		return t
	}
	phase := s.Reviews[len(s.Reviews)-1].Phase
	for _, p := range s.Parameters {
		cells := []Cell{Words(p.Name)}
		for _, x := range []float64{p.Mean, p.SD, p.Q025, p.Median, p.Q975} {
			cells = append(cells, Shown(x, text.Estimate(x, p.SD)))
		}
		t.Add(append(cells, decimal(p.Rhat, 3), decimal(p.RhatRank, 3), decimal(p.ESSBulk, 0), decimal(p.ESSTail, 0),
			Words(phase.String()), Words(string(s.Status.State)))...)
	}
	return t
}
