package posterior

import (
	"fmt"
	"slices"
	"testing"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/testkit"
)

func TestAPosteriorIsHandedOnAsPriors(t *testing.T) {
	p, draws, _ := falsePositivesAlone(t, 2000, 10, 22)
	priors, misfits, err := p.AsPriors(draws, []string{"b_gamma_pre", "spec", "u"})
	testkit.Must(t, err)
	if len(misfits) != 3 || priors["r"] != p.priors["r"] || priors["k1"] != p.priors["k1"] {
		t.Errorf("what was not asked for has changed: %v", priors)
	}
	exact := parsed(t, fmt.Sprintf("beta(%d, %d)", specA+4000-32, specB+32))
	for _, q := range []float64{0.025, 0.5, 0.975} {
		testkit.Near(t, fmt.Sprint("spec at ", q), priors["spec"].Quantile(q), exact.Quantile(q), 0.2*exact.StdDev())
	}
	// What the next fit draws from its prior, after the cut, must be this one's posterior.
	next, rng := target(t, p.area.Rows, priors, hat.Deterministic), dist.Key(3).Rand()
	again := make([]mcmc.Move, 1500)
	for i := range again {
		again[i].Theta, _ = next.prior.Draw(&rng)
	}
	for i, parameter := range p.prior.Parameters {
		both := p.prior.Column([][]mcmc.Move{draws, again}, i)
		testkit.SameDistribution(t, parameter.Name, both[0], both[1])
		if misfits[parameter.Name] > 0.06 {
			t.Errorf("%s misses %s by %g", priors[parameter.Name], parameter.Name, misfits[parameter.Name])
		}
	}
	if _, _, err := p.AsPriors(slices.Repeat(draws[:1], 10), []string{"r"}); err == nil {
		t.Error("draws that never moved were matched")
	}
}
