package diag

import (
	"math"
	"testing"

	"ghatfit/core/dist"
	"ghatfit/core/testkit"
)

func TestDiagnosticsMatchR(t *testing.T) {
	draws := testkit.Table(t, "chains.csv")
	for _, want := range testkit.Table(t, "chains-diagnostics.csv") {
		var chains [][]float64
		for _, row := range draws {
			chain := int(row.Number(".chain"))
			if chain > len(chains) {
				chains = append(chains, nil)
			}
			chains[chain-1] = append(chains[chain-1], row.Number(want["name"]))
		}
		s := Summarise(chains)
		for column, got := range map[string]float64{"rhat": s.Rhat, "rhat_rank": s.RhatRank, "ess_bulk": s.ESSBulk, "ess_tail": s.ESSTail} {
			if value := want.Number(column); !math.IsNaN(value) || !math.IsNaN(got) {
				testkit.Near(t, want["name"]+" "+column, got, value, 1e-4*value)
			}
		}
	}
}

func TestSlowChainHasTheESSOfTheory(t *testing.T) {
	const phi, n = 0.99, 400_000 // slow enough to need the lags that come from the transform
	rng, chain := dist.Key(1).Rand(), make([]float64, n)
	for i := 1; i < n; i++ {
		chain[i] = phi*chain[i-1] + rng.Normal()
	}
	want := n * (1 - phi) / (1 + phi)
	testkit.Near(t, "ESS", Summarise([][]float64{chain}).ESSBulk, want, 0.25*want)
	testkit.Near(t, "autocorrelation at 150", Autocorrelation([][]float64{chain}, 200)[150], math.Pow(phi, 150), 0.06)
}

func TestTooLittleIsUndefined(t *testing.T) {
	for _, chains := range [][][]float64{nil, {{}}, {{1}}, {{1}, {2}}, {{1, 2, 3}}, {{1, math.Inf(1), 2, 3, 4, 5, 6, 7}}} {
		if s := Summarise(chains); !math.IsNaN(s.ESSBulk) || !math.IsNaN(s.RhatRank) {
			t.Errorf("%v gave %+v", chains, s)
		}
	}
}
