package tsetse

import (
	"math"
	"testing"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/testkit"
)

var yearly = []float64{2016.1, 2017.1, 2018.1, 2019.1}

// adults integrates the flies' equations by Euler's method, apart from package hat.
func adults(fMax, bV, until float64) float64 {
	const h, muV, alpha, xi, ps = 0.02, 0.03, 0.333, 1.0 / 27, 0.75
	pupae, flies := muV/(xi*ps), 1.0
	capacity := pupae / (bV/pupae - xi)
	for day := 0.0; day < (until-yearly[0])*365; day += h {
		since := day - 365*min(math.Floor(day/365), 3)
		kill := fMax * (1 - 1/(1+math.Exp(-25.0/365*(since-127.75))))
		pupae, flies = pupae+h*(bV*flies-(xi+pupae/capacity)*pupae), flies+h*(xi*ps*pupae-(muV+alpha*kill)*flies)
	}
	return flies
}

func surveys(fMax, bV float64) (means []Catch) {
	for time := 2015.6; time < 2021; time += 0.25 {
		means = append(means, Catch{Time: time, Effort: adults(fMax, bV, time)})
	}
	return means
}

func draw(means []Catch, perTrap float64, rng *dist.Rand) (catches []Catch) {
	for i, m := range means {
		effort := float64(20 + 10*(i%3))
		catches = append(catches, Catch{m.Time, rng.Poisson(perTrap * effort * m.Effort), effort})
	}
	return catches
}

func TestRecoversKabasTableF(t *testing.T) {
	for focus, want := range map[string][2]float64{"Bonon": {0.2138, 6.199e-2}, "Sinfra": {0.1347, 5.347e-2}} {
		rng := dist.Key(1).Named(focus).Rand()
		fit, err := FitCatches(draw(surveys(want[0], want[1]), 1e5, &rng), yearly, hat.DefaultConstants())
		testkit.Must(t, err)
		testkit.Near(t, focus+" f_max", fit.FMax.Value, want[0], 0.005*want[0])
		testkit.Near(t, focus+" BV", fit.BV.Value, want[1], 0.005*want[1])
		testkit.Near(t, focus+" scale", fit.Scale, 1e5, 500)
	}
}

func TestIntervalsCover(t *testing.T) {
	testkit.Long(t)
	const sets = 60
	rng, means := dist.Key(2).Rand(), surveys(0.1347, 5.347e-2)
	var missed [2]float64
	for range sets {
		fit, err := FitCatches(draw(means, 10, &rng), yearly, hat.DefaultConstants())
		testkit.Must(t, err)
		for i, e := range []Estimate{fit.FMax, fit.BV} {
			if truth := [2]float64{0.1347, 5.347e-2}[i]; !(e.Lo <= truth && truth <= e.Hi) {
				missed[i]++
			}
		}
	}
	for _, n := range missed {
		testkit.Near(t, "intervals that miss", n, 0.05*sets, 3.5*math.Sqrt(sets*0.05*0.95))
	}
}

func TestTooLittleIsRefused(t *testing.T) {
	before := []Catch{{2010, 5, 1}, {2011, 5, 1}, {2012, 5, 1}, {2013, 5, 1}}
	for _, deployments := range [][]float64{nil, yearly} {
		if _, err := FitCatches(before, deployments, hat.DefaultConstants()); err == nil {
			t.Errorf("catches with deployments %v were fitted", deployments)
		}
	}
}
