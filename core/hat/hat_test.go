package hat

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/dist"
	"ghatfit/core/testkit"
)

var (
	exampleNames = []string{"Low", "Medium", "High", "Zone"}
	noFloor      = math.Inf(-1)
	targets      = Campaign{Start: 2015.5, PerYear: 2, FMax: 0.075}
)

// example returns a simulated area and the parameters that made it, after an
// optional change to its rows and setup.
func example(t testing.TB, name string, change func(rows []Row, s *Setup)) (*Area, *Params) {
	t.Helper()
	var rows []Row
	for _, r := range append(testkit.Table(t, "areas.csv"), testkit.Table(t, "rough.csv")...) {
		n := func(column string) int { return int(r.Number(column)) }
		cases := func(source string) Cases {
			return Cases{true, n(source + "_stage1"), n(source + "_stage2"), n(source + "_unknown")}
		}
		if r["area"] == name {
			rows = append(rows, Row{n("year"), n("population"), n("screened"), cases("active"), cases("passive")})
		}
	}
	setup := DefaultSetup()
	setup.PerfectSpecificityFrom = 2016
	if change != nil {
		change(rows, &setup)
	}
	area, err := NewArea(rows, setup)
	testkit.Must(t, err)
	return area.Prepared(), &Params{
		R0: map[string]float64{"Low": 1.004, "Medium": 1.012, "High": 1.05, "Zone": 1.014}[name],
		R:  4.5, K1: 0.87, EtaPost: 1.2e-4, GammaPost: 2.5e-3, BGammaPre: 0.85, Spec: 0.9994, U: 0.33,
		DChange: 2007, EtaAmp: 2, GammaAmp: 0.6, DSteep: 1.05, DispAct: 3e-4, DispPass: 2e-5,
	}
}

// resize gives an area another population with the same coverage, and no cases.
func resize(rows []Row, people int) {
	for i, r := range rows {
		rows[i] = Row{
			Year:       r.Year,
			Population: people,
			Screened:   round(float64(r.Screened) * float64(people) / float64(r.Population)),
		}
	}
}

func TestDeterministicValuesMatchReference(t *testing.T) {
	for name, want := range testkit.Values(t).Areas {
		area, p := example(t, name, nil)
		testkit.Near(t, name+" m_eff", area.Model(p, Deterministic).mEff, want.MEff, 1e-6)
		got, _ := area.LogLikelihood(p, noFloor)
		testkit.Near(t, name+" log likelihood", got, want.Deterministic, 0.01)
	}
}

func outputs(o Outcome) map[string]float64 {
	return map[string]float64{
		"active_stage1": o.Active1, "active_stage2": o.Active2, "passive_stage1": o.Passive1,
		"passive_stage2": o.Passive2, "new_infections": o.Infections, "deaths": o.Deaths,
	}
}

func TestODEMatchesReference(t *testing.T) {
	for file, c := range map[string]struct {
		campaigns []Campaign
		tolerance float64
	}{"ode-High.csv": {nil, 1e-4}, "ode-High-vector-control.csv": {[]Campaign{targets}, 1e-3}} {
		area, p := example(t, "High", func(_ []Row, s *Setup) { s.Campaigns = c.campaigns })
		path := area.Expected(p)
		for i, want := range testkit.Table(t, file) {
			for column, got := range outputs(path.Years[i]) {
				value := want.Number(column)
				testkit.Near(
					t,
					fmt.Sprint(file, " ", want["year"], " ", column),
					got*area.Growth(area.First+i),
					value,
					c.tolerance*value,
				)
			}
		}
	}
}

func TestODEStepsAreFineEnoughAcrossThePrior(t *testing.T) {
	rng := dist.Key(3).Rand()
	for range 100 {
		area, p := example(t, "High", func(rows []Row, _ *Setup) { rows[5].Screened = 15_000 })
		p.R0, p.R, p.K1 = 1+0.1*rng.Gamma(1), 1+1.09*rng.Gamma(3.68), 0.6+0.38*rng.Uniform()
		p.GammaPost, p.GammaAmp, p.EtaAmp = 0.00192*rng.Gamma(2.45), 5*rng.Gamma(1), 5*rng.Gamma(2)
		m := area.Model(p, Deterministic)
		coarse, fine := m.StartODE(), m.StartODE()
		for year := area.Start; year <= area.Last; year++ {
			y := area.Year(&m, year)
			got := outputs(coarse.Advance(&m, &y))
			for column, want := range outputs(fine.advance(&m, &y, 8)) {
				testkit.Near(t, fmt.Sprint(column, year, *p), got[column], want, 1e-4*want)
			}
		}
	}
}

func TestEquilibriumStaysPut(t *testing.T) {
	area, p := example(t, "High", nil)
	for _, p.R0 = range []float64{0.9, 1.0001, 1.3, 4} {
		m := area.Model(p, Deterministic)
		ode, y := m.StartODE(), m.Year(1990, 0)
		before := ode.state
		ode.Advance(&m, &y)
		for _, i := range []int{0, 1, 2, 3, 4, 5, 6, 7, odeFlies, odeFlies + 3} {
			testkit.Near(t, fmt.Sprint("state ", i, " at R0 ", p.R0), ode.state[i], before[i], 1e-9*before[i])
		}
		if endemic := before[1] > 0; endemic != (p.R0 > 1) {
			t.Errorf("R0 %g has %g people in stage 1", p.R0, before[1])
		}
	}
}

func TestVectorControlReduction(t *testing.T) {
	c := DefaultConstants()
	testkit.Near(t, "carrying capacity", 1/c.crowding(), 111.09, 0.005)
	testkit.Near(t, "reduction", targets.Reduction(&c), 0.9, 0.0005)
	fMax, ok := targets.SolveFMax(&c, targets.Reduction(&c))
	testkit.Near(t, fmt.Sprint("f_max, found ", ok), fMax, 0.075, 1e-9)
	stopped := targets
	stopped.End = 2016.5
	if adults := stopped.Adults(
		&c,
		[]float64{2015, 2016.5, 2040},
	); adults[0] != 1 || adults[1] > 0.11 ||
		adults[2] < 0.999 {
		t.Errorf("adults before, at the end of and long after a campaign: %v", adults)
	}
}

func TestFilterMatchesReference(t *testing.T) {
	engines := Engines()
	for name, want := range testkit.Values(t).Areas {
		for _, engine := range []Engine{engines[0], engines[len(engines)-1]} {
			runs := testkit.Size(60, 300)
			if engine.plain { // which is 50 times as slow, so it is left to the long checks
				runs = testkit.Size(0, 60)
			}
			if runs == 0 {
				continue
			}
			area, p := example(t, name, nil)
			filter, ratios := area.NewFilter(engine), make([]float64, runs)
			for i := range ratios {
				ratios[i] = math.Exp(
					filter.Estimate(p, 500, dist.Key(1).Named(name).Child(i), noFloor) - want.Stochastic,
				)
			}
			mean, sd := stat.MeanStdDev(ratios, nil)
			testkit.Near(
				t,
				name+" on "+engine.Name(),
				mean,
				1,
				testkit.Sigmas*math.Hypot(sd/math.Sqrt(float64(runs)), want.StandardError),
			)
		}
	}
}

func TestFilterDoesNotAllocate(t *testing.T) {
	for _, engine := range Engines() {
		area, p := example(t, "High", nil)
		filter, key := area.NewFilter(engine), dist.Key(0)
		if n := testing.AllocsPerRun(3, func() { key++; filter.Estimate(p, 50, key, noFloor) }); n > 0 {
			t.Errorf("%s allocates %g times a run", engine.Name(), n)
		}
	}
}

func TestEarlyStopIsExact(t *testing.T) {
	for _, name := range exampleNames {
		area, p := example(t, name, nil)
		filter := area.NewFilter(Engines()[0])
		for i := range 30 {
			whole := filter.Estimate(p, 24, dist.Key(i), noFloor)
			if got := filter.Estimate(p, 24, dist.Key(i), whole-1e-9); got != whole {
				t.Errorf("%s: %g with a floor just under %g", name, got, whole)
			}
			if got := filter.Estimate(p, 24, dist.Key(i), whole+1); !math.IsInf(got, -1) {
				t.Errorf("%s: %g did not stop under its floor", name, got)
			}
		}
	}
}

func TestPathsAreAncestralLines(t *testing.T) {
	area, p := example(t, "Low", nil)
	filter := area.NewFilter(Engines()[0])
	for i := range 200 {
		if math.IsInf(filter.Estimate(p, 30, dist.Key(i), noFloor), -1) {
			continue
		}
		path := filter.Path()
		for j, out := range path.Years {
			if area.Rows[j].Passive.Total() > 0 && out.Passive() == 0 {
				t.Fatalf("path %d has no passive case in %d", i, area.First+j)
			}
			if j > 0 && out.Infected > path.Years[j-1].Infected+out.Infections-out.Passive()-out.Deaths {
				t.Fatalf("path %d jumps between particles in %d", i, area.First+j)
			}
		}
		testkit.Near(t, "infected at the end", float64(path.End.Infected()), path.Years[len(path.Years)-1].Infected, 0)
		if again, err := area.DecodePath(
			path.Encode(Stochastic),
			Stochastic,
		); err != nil ||
			!reflect.DeepEqual(again, path) {
			t.Fatalf("path %d came back as %v, %v", i, again, err)
		}
	}
}

func TestBlankIsNotZero(t *testing.T) {
	logLikelihood := func(change func(r *Row)) float64 {
		area, p := example(t, "High", func(rows []Row, _ *Setup) { change(&rows[2]) })
		value, _ := area.LogLikelihood(p, noFloor)
		return value
	}
	area, p := example(t, "High", nil)
	out := area.Expected(p).Years[2]
	factor := dist.LogBetaBinomial(20, round(10_000*math.Pow(1.03, -13)), out.Passive()/10_000, p.DispPass)
	blank := logLikelihood(func(r *Row) { r.Passive = Cases{} })
	testkit.Near(t, "the year's passive factor", logLikelihood(func(*Row) {})-blank, factor, 1e-9)
	if zero := logLikelihood(func(r *Row) { r.Passive = Cases{Known: true} }); zero > blank-5 {
		t.Errorf("no cases gives %g, and a blank %g", zero, blank)
	}
}

func TestFailureNamesYearAndSource(t *testing.T) {
	area, p := example(t, "High", nil)
	p.EtaPost = 0 // no passive case can be in stage 1, as one is in 2017
	want, filter := Failure{2017, Passive}, area.NewFilter(Engines()[0])
	if _, got := area.LogLikelihood(p, noFloor); got != want {
		t.Errorf("the ODE fails at %v", got)
	}
	if filter.Estimate(p, 500, 1, noFloor); filter.Failure() != want {
		t.Errorf("the filter fails at %v", filter.Failure())
	}
}

func TestScreeningRounds(t *testing.T) {
	area, p := example(t, "High", func(_ []Row, s *Setup) { s.MSFUntil = 2012 })
	p.BSpec = 0.99
	m := area.Model(p, Stochastic)
	for screened, want := range map[float64][2]int{0: {0, 0}, 0.2: {1, 1}, 8000: {1, 8000}, 8001: {2, 4001}, 25_000: {4, 6250}} {
		if y := m.Year(2010, screened); [2]int{y.Rounds, y.PerRound} != want {
			t.Errorf("%g people are screened in %d rounds of %d", screened, y.Rounds, y.PerRound)
		}
	}
	for year, want := range map[int][2]float64{2012: {0.95, p.BSpec * p.Spec}, 2013: {0.91, p.Spec}, 2016: {0.91, 1}} {
		if y := m.Year(year, 1); [2]float64{y.Sens, y.Spec} != want {
			t.Errorf("%d has sensitivity %g and specificity %g", year, y.Sens, y.Spec)
		}
	}
}

func TestCensusFollowsDifferingPopulations(t *testing.T) {
	setup := DefaultSetup()
	census := NewCensus(
		[]Row{{Year: 2000, Population: 1000}, {Year: 2001, Population: Blank}, {Year: 2010, Population: 4000}},
		&setup,
	)
	for year, want := range map[int]float64{1999: 1000 / 1.03, 2000: 1000, 2005: 2000, 2010: 4000, 2012: 4000 * 1.03 * 1.03} {
		testkit.Near(t, fmt.Sprint(year), census.In(year), want, 1e-9)
	}
}

// BenchmarkFilter times one run with 50 particles on each engine.
func BenchmarkFilter(b *testing.B) {
	for _, name := range exampleNames {
		for _, engine := range Engines() {
			b.Run(name+"/"+engine.Name(), func(b *testing.B) {
				area, p := example(b, name, nil)
				filter := area.NewFilter(engine)
				b.ReportAllocs()
				for key := dist.Key(0); b.Loop(); key++ {
					filter.Estimate(p, 50, key, noFloor)
				}
			})
		}
	}
}

func BenchmarkODE(b *testing.B) {
	area, p := example(b, "High", nil)
	for b.Loop() {
		area.LogLikelihood(p, noFloor)
	}
}
