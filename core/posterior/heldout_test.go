package posterior

import (
	"fmt"
	"reflect"
	"testing"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/testkit"
)

// With trajectories that no data steered, a forecast must be distributed as the later years of one unbroken run.
func TestForecastContinuesAsAnUnbrokenRun(t *testing.T) {
	const runs, fitted = 600, 3
	for _, form := range []hat.Form{hat.Stochastic, hat.Deterministic} {
		rows := design(8000, 8) // the seventh year screens no one, so it can be left out
		early := target(t, rows[:fitted], fixedBut(t, "u"), form)
		whole := target(t, rows, fixedBut(t, "u"), form)
		theta, rng := []float64{0.4}, dist.Key(5).Rand()
		params, simulator := whole.Params(theta), hat.NewSimulator(whole.engine)
		draws, unbroken := make([]mcmc.Move, runs), make([][]hat.Row, runs)
		for i := range draws {
			draws[i].Theta = theta
			path := whole.area.Expected(&params)
			if form == hat.Stochastic {
				draws[i].Path = early.area.Simulate(simulator, &params, &rng).Encode(form)
				path = whole.area.Simulate(simulator, &params, &rng)
			}
			unbroken[i] = whole.area.Report(&params, form, path, &rng)
		}
		var later []LaterYear
		for _, r := range rows[fitted:] {
			if r.Screened > 0 {
				later = append(later, LaterYear{Year: r.Year, Screened: r.Screened})
			}
		}
		forecast, err := early.Forecast(draws, later, runs, 6, 1)
		testkit.Must(t, err)
		for _, y := range forecast {
			for source, cases := range y.Cases {
				got, want := make([]float64, runs), make([]float64, runs)
				for i := range runs {
					row := unbroken[i][y.Year-rows[0].Year]
					got[i], want[i] = float64(cases[i]), float64([2]hat.Cases{row.Active, row.Passive}[source].Total())
				}
				testkit.SameDistribution(t, fmt.Sprint(form, " ", hat.Source(source), " cases of ", y.Year), got, want)
			}
		}
		again, _ := early.Forecast(draws, later, runs, 6, 3)
		if len(forecast) != 4 || !reflect.DeepEqual(again, forecast) {
			t.Errorf("the %s forecast of %d years depends on the threads", form, len(forecast))
		}
		for _, bad := range [][]LaterYear{
			nil, {{Year: 2002}}, {{Year: 2005}, {Year: 2004}}, {{Year: 2004, Screened: 1e9}},
		} {
			if _, err := early.Forecast(draws, bad, runs, 6, 1); err == nil {
				t.Errorf("%v was forecast", bad)
			}
		}
	}
}
