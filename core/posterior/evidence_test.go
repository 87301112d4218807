package posterior

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/testkit"
)

func TestEvidenceMatchesAClosedForm(t *testing.T) {
	p, draws, want := falsePositivesAlone(t, 2000, 10, 22, 31)
	whole, split := p.NewEvidenceSampler(draws, nil, 0, 1, 1), p.NewEvidenceSampler(draws, nil, 0, 1, 1)
	whole.Draw(3000, 1)
	e := whole.Evidence()
	t.Logf("%+v, against %.4f", e, want)
	testkit.Near(t, "log evidence", e.Log, want, testkit.Sigmas*e.Error)
	if !e.Reliable() || e.Error > 0.02 {
		t.Errorf("the estimate is poor: %+v", e)
	}
	split.Draw(30, 2)
	split.Draw(20, 3)
	if !slices.Equal(split.logWeights, whole.logWeights[:50]) {
		t.Error("the weights depend on the threads or on the calls")
	}
	// The error that it states is the spread of estimates from separate proposals.
	var estimates, errors []float64
	for part := range slices.Chunk(whole.logWeights, 50) {
		split.logWeights, split.atDraws = part, nil
		estimates, errors = append(estimates, split.Evidence().Log), append(errors, split.Evidence().Error)
	}
	testkit.Near(t, "spread over stated error", stat.StdDev(estimates, nil)/stat.Mean(errors, nil), 1,
		testkit.Sigmas/math.Sqrt(2*float64(len(errors))))
}

func TestEvidenceThatAFewWeightsCarryIsNotReliable(t *testing.T) {
	p, _, _ := falsePositivesAlone(t, 1_000_000, 10_000)
	_, elsewhere, _ := falsePositivesAlone(t, 1_000_000, 3_000)
	s := p.NewEvidenceSampler(elsewhere[:300], nil, 0, 1, 1)
	if s.Draw(1000, 1); s.Evidence().Reliable() {
		t.Errorf("draws of another posterior gave %+v", s.Evidence())
	}
}

func TestEvidenceMatchesPlainMonteCarlo(t *testing.T) {
	testkit.Long(t)
	rows := design(800, 4)
	for i, cases := range [][2]int{{2, 1}, {1, 0}, {3, 2}, {0, 1}} {
		rows[i].Active = hat.Cases{Known: true, Unknown: cases[0]}
		rows[i].Passive = hat.Cases{Known: true, Stage2: cases[1]}
	}
	rows[2].Screened = hat.Blank // so it is imputed
	p, rng := target(t, rows, DefaultPriors(), hat.Stochastic), dist.Key(4).Rand()
	fitted := fit(t, p, mcmc.Fitted, 300, 1, 2)
	s := p.NewEvidenceSampler(slices.Concat(fitted.Draws()...), fitted.State().Guide, 16, 2, 2)
	s.Draw(4000, 2)

	blind, likelihoods := p.NewEvaluator(), make([]float64, 4000)
	for i := range likelihoods {
		theta, _ := p.prior.Draw(&rng)
		likelihoods[i] = math.Exp(blind.Evaluate(theta, 64, dist.Key(i), math.Inf(-1)).LogLikelihood)
	}
	mean, sd := stat.MeanStdDev(likelihoods, nil)
	e, plainError := s.Evidence(), sd/mean/math.Sqrt(float64(len(likelihoods)))
	t.Logf("%.3f ± %.3f, and from the prior %.3f ± %.3f", e.Log, e.Error, math.Log(mean), plainError)
	testkit.Near(t, "log evidence", e.Log, math.Log(mean), testkit.Sigmas*math.Hypot(e.Error, plainError))
}
