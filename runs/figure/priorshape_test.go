package figure

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/dist"
	"ghatfit/core/posterior"
	"ghatfit/core/testkit"
)

func TestPriorShapesAfterTheCutAgreeWithRejectionSampling(t *testing.T) {
	const draws = 40_000
	source := rand.NewPCG(1, 2)
	beta := func(a, b float64) func() float64 { return distuv.Beta{Alpha: a, Beta: b, Src: source}.Rand }
	for _, c := range []struct {
		u, b         string
		drawU, drawB func() float64
	}{
		{"beta(20, 40)", "beta(1, 1)", beta(20, 40), beta(1, 1)},
		{"beta(0.5, 0.5)", "lognormal(-1, 1)", beta(0.5, 0.5), distuv.LogNormal{Mu: -1, Sigma: 1, Src: source}.Rand},
		{"beta(2, 5)", "0.6", beta(2, 5), func() float64 { return 0.6 }},
		{"beta(2, 5)", "1 + beta(2, 2)", beta(2, 5), func() float64 { return 1 + beta(2, 2)() }},
	} {
		priors := posterior.Priors{}
		for name, written := range map[string]string{"u": c.u, "b_gamma_pre": c.b} {
			var err error
			priors[name], err = dist.ParsePrior(written)
			testkit.Must(t, err)
		}
		kept := map[string][]float64{}
		for range draws {
			if u, b := c.drawU(), c.drawB(); u+b >= 1 {
				kept["u"] = append(kept["u"], u)
				kept["b_gamma_pre"] = append(kept["b_gamma_pre"], b)
			}
		}
		for name, values := range kept {
			shape := NewPriorShape(priors, name)
			if shape.Fixed {
				continue
			}
			check := func(what string, count, of int, want float64) {
				got := float64(count) / float64(of)
				if math.Abs(got-want) > 4*math.Sqrt(want*(1-want)/float64(of))+1e-6 {
					t.Errorf("%s, with u %s and b_gamma_pre %s: %v of draws are %s, not %v",
						name, c.u, c.b, got, what, want)
				}
			}
			check("cut", draws-len(values), draws, shape.Cut)
			v := shape.Interval
			for q, x := range map[float64]float64{0.025: v.Q025, 0.5: v.Median, 0.975: v.Q975} {
				below := 0
				for _, value := range values {
					if value <= x {
						below++
					}
				}
				check("below a quantile", below, len(values), q)
			}
		}
	}
}
