package posterior

import (
	"fmt"
	"math"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/testkit"
)

// The beta prior of the specificity in falsePositivesAlone.
const specA, specB = 400, 3

func parsed(t testing.TB, text string) dist.Prior {
	t.Helper()
	prior, err := dist.ParsePrior(text)
	testkit.Must(t, err)
	return prior
}

// harmlessDraws are of the prior of r, b_gamma_pre, spec and u, in that order.
var harmlessDraws = sync.OnceValue(func() (thetas [][]float64) {
	priors, rng := DefaultPriors(), dist.Key(8).Rand()
	for len(thetas) < 2000 {
		x, y := rng.Gamma(20), rng.Gamma(40)
		if b, u := rng.Uniform(), x/(x+y); b+u >= 1 {
			thetas = append(thetas, []float64{priors["r"].Quantile(rng.Uniform()), b, math.NaN(), u})
		}
	}
	return thetas
})

// falsePositivesAlone returns an area with no infection, so that its active cases are binomial in one less
// the specificity. With it come exact posterior draws and the exact log evidence. Three parameters
// that no data can inform are fitted too, among them the two whose priors are cut.
func falsePositivesAlone(t *testing.T, screened int, cases ...int) (_ *Posterior, _ []mcmc.Move, logEvidence float64) {
	priors := fixedBut(t, "r", "b_gamma_pre", "u")
	priors["R0"], priors["disp_act"] = dist.Fixed(0.5), dist.Fixed(0)
	priors["spec"] = parsed(t, fmt.Sprintf("beta(%d, %d)", specA, specB))
	var rows []hat.Row
	a, b := float64(specA), float64(specB)
	for i, n := range cases {
		rows = append(rows, hat.Row{
			Year: 1998 + i, Population: 10 * screened, Screened: screened, Active: hat.Cases{Known: true, Unknown: n},
		})
		a, b = a+float64(screened-n), b+float64(n)
		logEvidence -= math.Log(float64(screened+1)) + mathext.Lbeta(float64(n+1), float64(screened-n+1))
	}
	p, rng := target(t, rows, priors, hat.Deterministic), dist.Key(9).Rand()
	var draws []mcmc.Move
	for _, theta := range harmlessDraws() {
		x, y := rng.Gamma(a), rng.Gamma(b)
		draw := mcmc.Move{Theta: []float64{theta[0], theta[1], x / (x + y), theta[3]}}
		for _, n := range cases {
			draw.LogLikelihood += dist.LogBinomial(n, screened, 1-draw.Theta[2])
		}
		draws = append(draws, draw)
	}
	return p, draws, logEvidence + mathext.Lbeta(a, b) - mathext.Lbeta(specA, specB)
}
