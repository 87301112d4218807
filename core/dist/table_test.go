package dist

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/testkit"
)

// holds checks a table against a distribution's own probabilities, and that it leaves out none that count.
func holds(t *testing.T, what string, table *Table, probability func(k float64) float64) {
	t.Helper()
	total, covered := floats.Sum(table.Mass), 0.0
	for i, mass := range table.Mass {
		want := probability(float64(table.First + i))
		testkit.Near(t, fmt.Sprint(what, " at ", table.First+i), mass/total, want, 1e-6*want)
		covered += want
	}
	testkit.Near(t, what+" in all", covered, 1, 1e-6)
}

func TestTablesHoldTheirDistributions(t *testing.T) {
	var table Table
	for _, c := range [][3]float64{{5, 2, 3}, {50, 45, 40}, {9, 9, 4}, {9, 3, 9}, {8000, 1, 1200}, {4e6, 2e4, 1e6}} {
		total, marked, draws := c[0], c[1], c[2]
		table.Hypergeometric(int(total), int(marked), int(draws))
		holds(t, fmt.Sprint("hypergeometric ", c), &table, func(k float64) float64 {
			choose := combin.LogGeneralizedBinomial
			return math.Exp(choose(marked, k) + choose(total-marked, draws-k) - choose(total, draws))
		})
	}
	for _, c := range []distuv.Binomial{{N: 3, P: 0.5}, {N: 40, P: 0.99}, {N: 2000, P: 6e-4}, {N: 1e6, P: 1e-3}} {
		table.Binomial(int(c.N), c.P)
		holds(t, fmt.Sprint("binomial ", c), &table, c.Prob)
	}
	for p, only := range map[float64]int{0: 0, 1: 7} {
		table.Binomial(7, p)
		if table.First != only || len(table.Mass) != 1 {
			t.Errorf("a binomial with p = %g gave %+v", p, table)
		}
	}
}

func TestLeanIsUndoneByItsWeight(t *testing.T) {
	const grid = 200_000
	var table Table
	table.Binomial(4, 0.3)
	table.Lean(func(k int) float64 { return []float64{0.2, 1, 0.5, 9, 30}[k] })
	weights := make([]float64, 5)
	for i := range grid {
		value, weight := table.Draw((float64(i) + 0.5) / grid)
		weights[value] += weight / grid
	}
	for k, weight := range weights {
		testkit.Near(t, fmt.Sprint("the weight on ", k), weight, distuv.Binomial{N: 4, P: 0.3}.Prob(float64(k)), 1e-4)
	}
}

func TestQuickFunctionsMatchPackageMath(t *testing.T) {
	rng := Key(1).Rand()
	for range 100_000 {
		x := 690 * (2*rng.Uniform() - 1) * math.Pow(rng.Uniform(), 4)
		testkit.Near(t, "exp", QuickExp(x), math.Exp(x), 1e-12*math.Exp(x))
		testkit.Near(t, "log", QuickLog(math.Exp(x)), x, 1e-12)
	}
	if QuickExp(math.Inf(-1)) != 0 || QuickExp(0) != 1 {
		t.Error("QuickExp is wrong at -Inf or 0")
	}
}

func TestNegativeBinomialHasItsMoments(t *testing.T) {
	for _, c := range [][2]float64{{0.01, 3}, {4, 0.5}, {60, 2}} {
		mean, excess := c[0], c[1]
		var moments [3]float64
		for k := range 1000 {
			p, x := math.Exp(LogNegativeBinomial(k, mean, excess)), float64(k)
			moments = [3]float64{moments[0] + p, moments[1] + p*x, moments[2] + p*(x-mean)*(x-mean)}
		}
		for i, want := range [3]float64{1, mean, mean * (1 + excess)} {
			testkit.Near(t, fmt.Sprint("moment ", i, " of ", c), moments[i], want, 1e-8*want)
		}
	}
}
