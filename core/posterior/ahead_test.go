package posterior

import (
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/parallel"
	"ghatfit/core/testkit"
)

// At the true parameters, the PITs of one-step predictions are independent and uniform.
func TestPredictionsAtTheTruthAreCalibrated(t *testing.T) {
	priors, theta := fixedBut(t, "u"), []float64{0.4}
	blank := target(t, design(4000, 8), priors, hat.Stochastic)
	truth, rng := blank.Params(theta), dist.Key(2).Rand()
	var pits, uniforms []float64
	for set := range 40 {
		path := blank.area.Simulate(hat.NewSimulator(blank.engine), &truth, &rng)
		p := target(t, blank.area.Report(&truth, hat.Stochastic, path, &rng), priors, hat.Stochastic)
		for _, prediction := range p.PredictAhead([]mcmc.Move{{Theta: theta}}, dist.Key(set), 1) {
			pits = append(pits, prediction.Forecast.PIT(prediction.Observed, rng.Uniform()))
			uniforms = append(uniforms, rng.Uniform())
		}
	}
	testkit.Near(t, "counts, less those of years with no screening", float64(len(pits)), 40*14, 0)
	testkit.SameDistribution(t, "PIT", pits, uniforms)
	for i := range pits { // predictions that had seen their counts would crowd the middle
		pits[i] = math.Abs(pits[i] - 0.5)
	}
	testkit.MeanIs(t, "PIT's distance from the middle", pits, 0.25)
}

// With false positives alone, the prediction that leaves a count out is a beta-binomial of the other.
func TestDrawsAreRelievedOfTheCountThatTheyPredict(t *testing.T) {
	p, draws, _ := falsePositivesAlone(t, 2000, 10, 22)
	got := p.PredictAhead(draws, 1, 2)[1]
	a, b := float64(specB+10), float64(specA+2000-10)
	want := 0.0
	for count := range 22 {
		want += math.Exp(dist.LogBetaBinomial(count, 2000, a/(a+b), 1/(a+b+1)))
	}
	// Unweighted draws would be off by 0.1. The cap on the weights leaves a little of that.
	testkit.Near(t, "chance of a smaller count", got.Forecast.CDF(21), want, 0.03)
	if !reflect.DeepEqual(got, p.PredictAhead(draws, 1, 1)[1]) {
		t.Error("the prediction depends on the threads")
	}
}

func TestPredictionsGoOnAfterAYearThatKillsEveryBlindParticle(t *testing.T) {
	var rows []hat.Row
	for i, passive := range []int{0, 0, 0, 0, 0, 0, 3, 1} {
		rows = append(rows, hat.Row{
			Year: 1998 + i, Population: 60, Screened: 25,
			Active: hat.Cases{Known: true}, Passive: hat.Cases{Known: true, Stage2: passive},
		})
	}
	p := target(t, rows, fixedBut(t, "u"), hat.Stochastic)
	for _, prediction := range p.PredictAhead([]mcmc.Move{{Theta: []float64{0.4}}}, 1, 1) {
		if prediction.Source != hat.Passive {
			continue
		}
		certainOfNone := prediction.Forecast.CDF(0) == 1
		if prediction.Year == 2004 && !certainOfNone {
			t.Error("a blind particle outlived the silent years, so nothing is tested")
		}
		if prediction.Year == 2005 && (certainOfNone || prediction.Forecast.Empty()) {
			t.Error("2005 is predicted as if there had been no case in 2004")
		}
	}
}

func TestAFivefoldCountIsFoundAfterARefit(t *testing.T) {
	testkit.Long(t)
	rows := exampleRows(t, "High")
	rows[7].Active.Unknown *= 5
	p := target(t, rows, DefaultPriors(), hat.Stochastic)
	predictions := p.PredictAhead(slices.Concat(fit(t, p, mcmc.Fitted, 100, 1, 2).Draws()...), 1, 2)
	for _, prediction := range predictions {
		planted := prediction.Year == rows[7].Year && prediction.Source == hat.Active
		if planted || prediction.Surprising() {
			t.Logf("%d %s: %d, tail %.5f", prediction.Year, prediction.Source, prediction.Observed, prediction.Tail())
		}
		if planted && !(prediction.Tail() < 0.002) {
			t.Error("the planted count does not stand out")
		}
	}
}

// The quietest areas are left out, since a count that is predicted near zero cannot be surprisingly low.
func TestOneCountInTwentySurprisesARightModel(t *testing.T) {
	testkit.Study(t)
	const sets, fewestCases, mostCases = 50, 30, 1500
	blank := target(t, design(5000, 12), DefaultPriors(), hat.Stochastic)
	all := make([][]Prediction, sets)
	parallel.For(sets, runtime.NumCPU(), func(_, set int) {
		key := dist.Key(20).Child(set)
		rng := key.Named("truth").Rand()
		var rows []hat.Row
		for cases := 0; cases < fewestCases || cases > mostCases; {
			theta, _ := blank.prior.Draw(&rng)
			truth := blank.Params(theta)
			path := blank.area.Simulate(hat.NewSimulator(blank.engine), &truth, &rng)
			rows = blank.area.Report(&truth, hat.Stochastic, path, &rng)
			active, passive := hat.CaseTotals(rows)
			cases = active + passive
		}
		p, config := target(t, rows, DefaultPriors(), hat.Stochastic), defaults(mcmc.Fitted, 100, key)
		config.Particles = 16
		all[set] = p.PredictAhead(slices.Concat(finish(t, p, config, 1).Draws()...), key.Named("ahead"), 1)
		t.Logf("area %d: %v", set, countSurprises(all[set]))
	})
	count := countSurprises(slices.Concat(all...))
	t.Log(count)
	spread := testkit.Sigmas * math.Sqrt(count.n*0.05*0.95)
	testkit.Near(t, "surprises", count.surprising, count.byChance, spread)
	testkit.Near(t, "counts outside 95%, with ties shared out", count.outside95, 0.05*count.n, spread)
	testkit.Near(t, "counts inside 50%", count.inside50, 0.5*count.n, testkit.Sigmas*math.Sqrt(count.n/4))
}

type surpriseCount struct{ n, surprising, byChance, outside95, inside50 float64 }

func (c surpriseCount) String() string {
	return fmt.Sprintf("%g counts, %g surprising, %.2f by chance, %.2f outside 95%%, %.2f inside 50%%",
		c.n, c.surprising, c.byChance, c.outside95, c.inside50)
}

func countSurprises(predictions []Prediction) (c surpriseCount) {
	for _, p := range predictions {
		c.n++
		if p.Surprising() {
			c.surprising++
		}
		c.byChance += p.Forecast.ChanceOfTailBelow(SurpriseBelow)
		c.outside95 += 1 - p.Forecast.Cover(p.Observed, 0.95)
		c.inside50 += p.Forecast.Cover(p.Observed, 0.5)
	}
	return c
}
