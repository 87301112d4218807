package dist

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/testkit"
)

func TestBetaBinomialMatchesReference(t *testing.T) {
	for _, c := range testkit.Values(t).BetaBinomials {
		testkit.Near(t, fmt.Sprint(c), LogBetaBinomial(c.M, c.N, c.P, c.Rho), c.Value, 1e-6)
	}
}

func TestBetaBinomialSumsToOne(t *testing.T) {
	for _, rho := range []float64{0, 1e-300, 1e-12, 1e-3, 0.05, 0.999} {
		for _, p := range []float64{0, 1e-200, 1e-3, 0.5, 0.99, 1, 1.5} {
			sum := 0.0
			for m := range 201 {
				sum += math.Exp(LogBetaBinomial(m, 200, p, rho))
			}
			testkit.Near(t, fmt.Sprint("total at ", p, rho), sum, 1, 1e-10)
		}
	}
}

func TestVariatesFollowTheirDistributions(t *testing.T) {
	hyper := func(total, marked, draws float64) func(float64) float64 {
		return func(k float64) float64 {
			if k > marked || k > draws || draws-k > total-marked {
				return 0
			}
			choose := combin.LogGeneralizedBinomial
			return math.Exp(choose(marked, k) + choose(total-marked, draws-k) - choose(total, draws))
		}
	}
	cases := map[string]struct {
		draw func(*Rand) int
		mass func(float64) float64
	}{
		"small Poisson":   {func(r *Rand) int { return r.Poisson(0.3) }, distuv.Poisson{Lambda: 0.3}.Prob},
		"middle Poisson":  {func(r *Rand) int { return r.Poisson(39) }, distuv.Poisson{Lambda: 39}.Prob},
		"large Poisson":   {func(r *Rand) int { return r.Poisson(700.5) }, distuv.Poisson{Lambda: 700.5}.Prob},
		"few trials":      {func(r *Rand) int { return r.Binomial(7, 0.91) }, distuv.Binomial{N: 7, P: 0.91}.Prob},
		"rare successes":  {func(r *Rand) int { return r.Binomial(1e8, 3e-8) }, distuv.Binomial{N: 1e8, P: 3e-8}.Prob},
		"many successes":  {func(r *Rand) int { return r.Binomial(900, 0.91) }, distuv.Binomial{N: 900, P: 0.91}.Prob},
		"few marked":      {func(r *Rand) int { return r.Hypergeometric(30, 12, 25) }, hyper(30, 12, 25)},
		"many marked":     {func(r *Rand) int { return r.Hypergeometric(1000, 800, 300) }, hyper(1000, 800, 300)},
		"a whole country": {func(r *Rand) int { return r.Hypergeometric(1e8, 2000, 2e7) }, hyper(1e8, 2000, 2e7)},
		"beta-binomial": {
			func(r *Rand) int { return r.BetaBinomial(5000, 0.001, 4e-4) },
			func(k float64) float64 { return math.Exp(LogBetaBinomial(int(k), 5000, 0.001, 4e-4)) },
		},
		"thinning": {
			func(r *Rand) int { n := []int{3, 5, 2}; r.Thin(n, 4); return n[1] }, hyper(10, 5, 4),
		},
	}
	for name, c := range cases {
		const draws = 100_000
		rng := Key(1).Named(name).Rand()
		counts, expected := make([]float64, 1000), make([]float64, 1000)
		for range draws {
			counts[c.draw(&rng)]++
		}
		for k := range expected {
			expected[k] = draws * c.mass(float64(k))
		}
		if p := testkit.ChiSquare(counts, expected); !(p > 1e-4) {
			t.Errorf("%s: p = %g", name, p)
		}
	}
}

func TestNeighbouringKeysAreUnrelated(t *testing.T) {
	var a, b, squares []float64
	for i := range 50_000 {
		x, y := Key(7).Child(i).Rand(), Key(7).Child(i+1).Rand()
		a, b = append(a, x.Normal()), append(b, y.Normal())
		squares = append(squares, a[i]*a[i])
	}
	testkit.MeanIs(t, "normals", a, 0)
	testkit.MeanIs(t, "their squares", squares, 1)
	testkit.Near(t, "correlation", stat.Correlation(a, b, nil), 0, testkit.Sigmas/math.Sqrt(50_000))
}

func TestParsePrior(t *testing.T) {
	for text, median := range map[string]float64{
		"1 + exp(10)": 1 + math.Ln2/10, "2000+17*Beta(5,5)": 2008.5, " 1 + 2 beta( 3 , 3 ) ": 2,
		"uniform(-1, 3)": 1, "normal(4, 2)": 4, "lognormal(1, 0.5)": math.E, "gamma(1, 2E-3)": 2e-3 * math.Ln2, "0.33": 0.33,
	} {
		p, err := ParsePrior(text)
		testkit.Must(t, err)
		testkit.Near(t, "median of "+text, p.Quantile(0.5), median, 1e-9)
	}
	for text, cause := range map[string]string{
		"": "write a number", "nan": "write a number", "gama(1, 2)": "not a distribution", "gamma(1)": "gamma(shape, scale)",
		"beta(1,5, 2)": "points for decimals", "beta(0, 1)": "above 0", "exp(-1)": "above 0", "uniform(2, 1)": "low must be below",
		"0 * exp(1)": "factor", "exp(inf)": "not a usable number", "1e999": "not a usable number",
	} {
		if _, err := ParsePrior(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q gave %v, want %q", text, err, cause)
		}
	}
}

func TestDensityIsTheSlopeOfTheCDF(t *testing.T) {
	for _, text := range []string{"1 + exp(10)", "1 + gamma(3.68, 1.09)", "0.998 + 0.002 * beta(7.23, 2.41)", "lognormal(-3, 1)", "2 + 3 normal(1, 2)"} {
		p, err := ParsePrior(text)
		testkit.Must(t, err)
		x, h := p.Quantile(0.3), 1e-5*p.StdDev()
		testkit.Near(t, text, math.Log((p.CDF(x+h)-p.CDF(x-h))/(2*h)), p.LogDensity(x), 1e-6)
	}
}

func FuzzParsePrior(f *testing.F) {
	for _, seed := range []string{"1 + exp(10)", "2000 + 17 * beta(5, 6)", "gamma(0.01, 1e50)", "lognormal(700, 9)", "-3"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := ParsePrior(text)
		if err != nil {
			return
		}
		again, err := ParsePrior(p.String())
		testkit.Must(t, err)
		low, high := p.Quantile(0.1), p.Quantile(0.9)
		if !(low <= high) || math.IsInf(low, 0) || math.IsInf(high, 0) || again.Quantile(0.1) != low {
			t.Errorf("%q has deciles %g and %g", text, low, high)
		}
	})
}
