package kfe

import (
	"fmt"
	"math"
	"testing"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/testkit"
)

// lastInfection simulates a village event by event, screened at midyear, and returns the time of its last infection.
func lastInfection(p process, screened int, rng *dist.Rand) (last float64) {
	var infected [2]float64
	for half := 2 * 1900; half < 2*2070; half++ {
		year := half / 2
		if half%2 == 1 && year >= 2000 {
			infected[0] -= float64(rng.Binomial(rng.Hypergeometric(int(p.size[0]), int(infected[0]), screened), sens))
		}
		imports, recovery := hat.UsualImport*math.Exp(-0.141*float64(max(year-2000, 0))), down(year)
		for day := 0.0; ; {
			rates := [4]float64{
				p.up(0, infected, imports), p.up(1, infected, imports), recovery * infected[0], recovery * infected[1],
			}
			total := rates[0] + rates[1] + rates[2] + rates[3]
			if day -= math.Log(rng.Uniform()) / total; day >= 365.0/2 {
				break
			}
			event := 0
			for u := rng.Uniform() * total; u > rates[event] && event < 3; event++ {
				u -= rates[event]
			}
			infected[event%2] += float64(1 - event/2*2)
			if event < 2 {
				last = float64(half)/2 + day/365
			}
		}
	}
	return last
}

func TestTheEndOfTransmissionMatchesSimulation(t *testing.T) {
	const people, screened, perYear = 300, 120, 4
	v := Village{People: people}
	for year := 2000.5; year < 2070; year++ {
		v.Screenings = append(v.Screenings, Screening{year, screened})
	}
	problem := Problem{
		Setup: hat.DefaultSetup(), Params: kwamouth, Villages: []Village{v, v}, Mode: Declining, Import: hat.UsualImport,
		Start: 1998, Until: 2020, PerYear: perYear, Transmission: true, Threads: 2,
	}
	got, err := Solve(problem)
	testkit.Must(t, err)
	p, rng, lasts := newProcess(people), dist.Key(1).Rand(), make([]float64, testkit.Size(4000, 40_000))
	for i := range lasts {
		lasts[i] = lastInfection(p, screened, &rng)
	}
	for _, time := range []float64{2003, 2008.25, 2012.5, 2012.75, 2020} {
		ended, at := make([]float64, len(lasts)), int(perYear*(time-1998))
		for i, last := range lasts {
			if last < time {
				ended[i] = 1
			}
		}
		testkit.MeanIs(t, fmt.Sprint("the chance that transmission has ended by ", time), ended, got.Ended[0][at])
		testkit.Near(t, "that of both villages", got.AllEnded[at], got.Ended[0][at]*got.Ended[1][at], 1e-12)
	}
	yearly := solve(t, Declining, hat.UsualImport, 2020, v)
	for year, want := range yearly.Villages[0] {
		testkit.Near(t, "the mean, by quarters", got.Villages[0][perYear*year].Mean(), want.Mean(), 1e-9)
	}
}

func TestTheODEIsThatOfEveryoneTogether(t *testing.T) {
	got := solve(t, Isolated, hat.UsualImport, 2002, Village{People: 200, Screenings: []Screening{{2000.5, 50}}},
		Village{People: 100, Screenings: []Screening{{2000, 70}}})
	m := hat.NewModel(hat.NewHabitat(hat.DefaultSetup(), 2002), &kwamouth, 300, hat.Deterministic)
	ode := m.StartODE()
	for year := 1997; year < 2002; year++ {
		y := m.Year(year, map[int]float64{2000: 120}[year])
		testkit.Near(t, fmt.Sprint("infected after ", year), got.ODE[year-1997], ode.Advance(&m, &y).Infected, 1e-6)
	}
}
