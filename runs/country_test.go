package runs

import (
	"fmt"
	"math"
	"runtime"
	"testing"
	"time"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/posterior"
	"ghatfit/core/testkit"
	"ghatfit/runs/state"
	"ghatfit/runs/table"
)

// country simulates areas across the papers' range: 2,000 to 30,000 people and 5 to
// most cases, each spread evenly on a log scale, with parameters from the prior.
func country(t testing.TB, n int, most float64) string {
	rng, simulator := dist.Key(1).Rand(), hat.NewSimulator(hat.Engines()[0])
	between := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, rng.Uniform()) }
	var areas []table.Area
	for len(areas) < n {
		people, wanted := int(between(2000, 30_000)), between(5, most)
		var rows []hat.Row
		for year := 2000; year <= 2020; year++ {
			rows = append(rows, hat.Row{Year: year, Population: people,
				Screened: rng.Binomial(1, 0.8) * int(between(0.03, 0.5)*float64(people))})
		}
		area, err := hat.NewArea(rows, hat.DefaultSetup())
		testkit.Must(t, err)
		p, err := posterior.New(area, posterior.DefaultPriors(), hat.Stochastic)
		testkit.Must(t, err)
		for range 300 {
			theta, _ := p.Prior().Draw(&rng)
			theta[0] = 1 + between(5e-4, 0.3) // R0's own prior would seldom give a quiet area
			params, cases := p.Params(theta), 0
			rows = p.Area().Report(&params, hat.Stochastic, p.Area().Simulate(simulator, &params, &rng), &rng)
			for i, r := range rows {
				cases += r.Active.Total() + r.Passive.Total()
				if r.Year < 2015 { // as in the real data, which were not staged then
					rows[i].Active, rows[i].Passive = hat.Cases{Known: true, Unknown: r.Active.Total()},
						hat.Cases{Known: true, Unknown: r.Passive.Total()}
				}
			}
			if c := float64(cases); c >= max(5, 0.8*wanted) && c <= min(most, 1.25*wanted) {
				areas = append(areas, table.Area{Name: fmt.Sprint("Simulated ", len(areas)+1), Rows: rows})
				break
			}
		}
	}
	return string(table.Encode(areas...))
}

func fitCountry(b testing.TB, data string, threads int) ([]state.Status, time.Duration) {
	in, err := load(b, data, "simulated = true", nil)
	testkit.Must(b, err)
	q, start := NewQueue(threads), time.Now()
	paths, err := q.Start(in, b.TempDir(), nil)
	testkit.Must(b, err)
	q.Wait()
	q.Close("")
	return q.Outcomes(paths), time.Since(start)
}

// logFits prints a line for each fit. A benchmark's own log would keep only the first ten.
func logFits(t testing.TB, statuses []state.Status) {
	for _, s := range statuses {
		if s.Particles == nil {
			t.Logf("%s: %s, %s", s.Area, s.State, s.Reason)
			continue
		}
		fmt.Printf("%s: %s, %d particles, %.1f runs per draw, %.1f s\n",
			s.Area, s.State, *s.Particles, float64(s.SamplingRuns)/float64(s.ESS), s.Seconds)
	}
}

// BenchmarkCountry fits 100 areas with the default settings. Allow it a quarter of an hour on two cores.
func BenchmarkCountry(b *testing.B) {
	for b.Loop() {
		statuses, _ := fitCountry(b, country(b, 100, 500), runtime.NumCPU())
		logFits(b, statuses)
		b.ReportMetric(float64(state.Survey(statuses).Counts[state.Converged]), "converged")
	}
}

// BenchmarkSecondCore reports how much faster two cores fit some quiet areas than one.
// The run on one core stands between two on both, which evens out a drifting machine.
func BenchmarkSecondCore(b *testing.B) {
	on := func(cores int, data string) float64 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores)) // or the collector would have a core of its own
		_, took := fitCountry(b, data, cores)
		return took.Seconds()
	}
	for data := country(b, 12, 20); b.Loop(); {
		before, one, after := on(2, data), on(1, data), on(2, data)
		b.ReportMetric(2*one/(before+after), "speed-up")
	}
}
