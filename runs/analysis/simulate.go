package analysis

import (
	"iter"

	"ghatfit/core/hat"
	"ghatfit/runs/input"
)

// SimulatedYear is one year of one replicate of an area, in its real population.
type SimulatedYear struct {
	Area                 string
	Replicate            int // from 1
	Year                 int
	Population, Screened int
	// The cases of stages 1 and 2 are as reported or, if Expected, their expected values.
	Active, Passive    [2]float64
	Expected           bool
	Infections, Deaths float64
}

// Simulate replays each area's screening under its parameters. The years are made as they are taken.
func Simulate(areas []*input.Area, params []hat.Params, replicates int) iter.Seq[SimulatedYear] {
	return func(yield func(SimulatedYear) bool) {
		simulator := hat.NewSimulator(hat.Engines()[0])
		for i, a := range areas {
			area := a.Model.Prepared()
			for replicate := 1; replicate <= replicates; replicate++ {
				for _, year := range simulate(a, area, &params[i], replicate, simulator) {
					if !yield(year) {
						return
					}
				}
			}
		}
	}
}

func simulate(a *input.Area, area *hat.Area, p *hat.Params, replicate int, simulator *hat.Simulator) []SimulatedYear {
	rng := a.Key().Named("simulate").Child(replicate).Rand()
	form := a.Settings.Model
	var path hat.Path
	if form == hat.Deterministic {
		path = area.Expected(p)
	} else {
		path = area.Simulate(simulator, p, &rng)
	}
	var years []SimulatedYear
	for i, r := range area.Report(p, form, path, &rng) {
		outcome := path.Years[i]
		growth := area.Growth(r.Year)
		y := SimulatedYear{
			Area: a.Name, Replicate: replicate, Year: r.Year, Population: r.Population, Screened: r.Screened,
			Active:     [2]float64{float64(r.Active.Stage1), float64(r.Active.Stage2)},
			Passive:    [2]float64{float64(r.Passive.Stage1), float64(r.Passive.Stage2)},
			Infections: outcome.Infections * growth, Deaths: outcome.Deaths * growth,
		}
		if form == hat.Deterministic {
			y.Expected = true
			y.Active = [2]float64{outcome.Active1 * growth, outcome.Active2 * growth}
			y.Passive = [2]float64{outcome.Passive1 * growth, outcome.Passive2 * growth}
		}
		years = append(years, y)
	}
	return years
}
