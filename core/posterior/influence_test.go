package posterior

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/testkit"
)

func TestTheCutLeavesTheMassThatItShould(t *testing.T) {
	for name, c := range map[string]struct {
		free []string
		want float64
	}{
		"both":        {[]string{"b_gamma_pre", "u"}, 1.0 / 3}, // the mean of u, as b_gamma_pre is uniform
		"b_gamma_pre": {[]string{"b_gamma_pre"}, DefaultPriors()["u"].Quantile(0.7)},
		"u":           {[]string{"u"}, 1 - DefaultPriors()["u"].CDF(0.3)},
	} {
		p := target(t, design(500, 1), fixedBut(t, c.free...), hat.Deterministic)
		testkit.Near(t, "mass with "+name+" free", p.priorMass(), c.want, 1e-5)
	}
}

func TestOnlyWhatTheDataTouchIsUpdated(t *testing.T) {
	for cases, conflict := range map[int]bool{15: false, 90: true} {
		p, draws, _ := falsePositivesAlone(t, 2000, cases, cases, cases)
		monteCarlo := testkit.Sigmas / math.Sqrt(float64(len(draws)))
		for _, u := range p.Updates(draws) {
			if u.Conflict() != (conflict && u.Name == "spec") || (u.Name == "spec" && u.Width > 0.5) {
				t.Errorf("with %d cases a year: %+v", cases, u)
			}
			if u.Name != "spec" { // the cut is part of the prior, and must not pass for the data's work
				testkit.Near(t, "shift of "+u.Name, u.Shift, 0, monteCarlo)
				testkit.Near(t, "width of "+u.Name, u.Width, 1, monteCarlo)
				testkit.Near(t, "median of "+u.Name, u.Prior.Median, u.Posterior.Median,
					monteCarlo*(u.Prior.Q75-u.Prior.Q25))
			}
		}
	}
}

func TestNudgesGiveThePriorsThatTheyName(t *testing.T) {
	priors := fixedBut(t)
	priors["d_change"] = parsed(t, "normal(2008, 2)")
	p := target(t, design(500, 1), priors, hat.Deterministic)
	draws, values := make([]mcmc.Move, 2000), make([]float64, 2000)
	for i := range draws {
		values[i] = priors["d_change"].Quantile((float64(i) + 0.5) / 2000)
		draws[i].Theta = values[i : i+1]
	}
	for nudge, want := range [Nudges][2]float64{
		Lower: {2007, 2}, Higher: {2009, 2}, Looser: {2008, 2 * math.Sqrt(1.5)}, Firmer: {2008, 2 / math.Sqrt(1.5)},
	} {
		mean, variance := stat.PopMeanVariance(values, p.Reweigh(draws, 0, Nudge(nudge)))
		testkit.Near(t, fmt.Sprint("mean when ", Nudge(nudge)), mean, want[0], 0.01)
		testkit.Near(t, fmt.Sprint("sd when ", Nudge(nudge)), math.Sqrt(variance), want[1], 0.03)
	}
	draws[0].Theta = []float64{2030}
	if p.Reweigh(draws, 0, Looser) != nil {
		t.Error("one draw carries all the weight, and is not refused")
	}
}
