package mcmc

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/dist"
	"ghatfit/core/testkit"
)

// misled is a noisy toy with a surrogate of its own.
type misled struct {
	*toy
	surrogate func(theta []float64) float64
}

func (m misled) Surrogate(theta []float64) float64 { return m.surrogate(theta) }

// The posterior has a broad mode near the prior's centre and a narrow one far out in
// its tail, with 30% of the mass. The surrogate underrates the narrow one by e⁴.
func TestANarrowModeInThePriorsTailGetsItsWeight(t *testing.T) {
	const narrowShare = 0.3
	broad, narrow := distuv.Normal{Mu: 0.3, Sigma: 0.5}, distuv.Normal{Mu: -3.6, Sigma: 0.1}
	likelihood := func(narrowFactor float64) func([]float64) float64 {
		return func(x []float64) float64 {
			across := distuv.Normal{Mu: 2, Sigma: 0.2}.Prob(x[2])
			density := (1-narrowShare)*broad.Prob(
				x[1],
			)*distuv.UnitNormal.Prob(
				x[2],
			) + narrowFactor*narrowShare*narrow.Prob(
				x[1],
			)*across
			return math.Log(density) - distuv.UnitNormal.LogProb(x[1]) - distuv.UnitNormal.LogProb(x[2])
		}
	}
	target := misled{
		newToy(t, 0.5, likelihood(1), "beta(2, 3)", "normal(0, 1)", "normal(0, 1)"),
		likelihood(math.Exp(-4)),
	}
	for key := range dist.Key(4) {
		c := config(Fitted, 2000)
		c.Key, c.Particles = key, 50
		s := run(t, New(target, c), 1)
		follows(t, fmt.Sprint("the mixture with key ", key), s.prior.Column(s.Draws(), 1), func(x float64) float64 {
			return (1-narrowShare)*broad.CDF(x) + narrowShare*narrow.CDF(x)
		})
	}
}

// A walk must keep its landscape, also when its mixture's parts overlap and fit badly.
func TestAWalkKeepsItsLandscape(t *testing.T) {
	target := newToy(
		t,
		0,
		func(x []float64) float64 { return -(x[0] - 1) * (x[0] - 1) / 2 },
		"normal(0, 1)",
		"normal(0, 1)",
	)
	rng := dist.Key(1).Rand()
	cloud := func(centre, spread float64) Transport {
		states := make([][]float64, 200)
		for i := range states {
			states[i] = []float64{centre + spread*rng.Normal(), spread * rng.Normal()}
		}
		return fitTransport(states, 200, true, 1)
	}
	l := landscape{
		inverseTemperature: 1,
		mixture:            Mixture{Parts: []Transport{cloud(-0.5, 0.3), cloud(1, 1.2)}, Weights: []float64{0.7, 0.3}},
	}
	w := newWalker(newScores(&target.prior), target.likelihood)
	w.start(&l, []float64{0, 0})
	chains := [2][]float64{}
	for step := range 200_000 {
		w.step(&l, dist.Key(step))
		if step%4 == 0 {
			chains[0], chains[1] = append(chains[0], w.at.Theta[0]), append(chains[1], w.at.Theta[1])
		}
	}
	follows(t, "the first coordinate", chains[:1], distuv.Normal{Mu: 0.5, Sigma: math.Sqrt(0.5)}.CDF)
	follows(t, "the second", chains[1:], distuv.UnitNormal.CDF)
}

func TestCorrectionFindsTheSurrogatesError(t *testing.T) {
	rng := dist.Key(1).Rand()
	truth := func(z []float64, surrogate float64) float64 { return 0.8*surrogate + z[1] - 0.3*z[0]*z[2] }
	residuals := make([]Residual, 1500)
	for i := range residuals {
		z, surrogate := []float64{rng.Normal(), rng.Normal(), rng.Normal()}, 3*rng.Normal()
		residuals[i] = Residual{z, surrogate, truth(z, surrogate) + 0.5*rng.Normal()}
		if i%100 == 0 {
			residuals[i].LogLikelihood -= 50 // a filter run that nearly died
		}
	}
	c, errors := fitCorrection(residuals), []float64(nil)
	for _, r := range residuals {
		errors = append(errors, math.Abs(c.apply(r.Scores, r.Surrogate, newInputs(3))-truth(r.Scores, r.Surrogate)))
	}
	slices.Sort(errors)
	testkit.Near(t, "the median error", errors[len(errors)/2], 0, 0.15)
}
