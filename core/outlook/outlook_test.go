package outlook

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/posterior"
	"ghatfit/core/testkit"
)

// place returns an area that is still endemic when its data end, with every
// parameter but R0 fixed, and some draws that hold filtered trajectories.
func place(t testing.TB, form hat.Form, people int) (*posterior.Posterior, []mcmc.Move) {
	t.Helper()
	var rows []hat.Row
	for year := 2000; year <= 2006; year++ {
		rows = append(rows, hat.Row{Year: year, Population: people, Screened: people / 20 * (year % 3)})
	}
	rows[6].Passive = hat.Cases{Known: true, Unknown: 2}
	area, err := hat.NewArea(rows, hat.DefaultSetup())
	testkit.Must(t, err)
	priors := posterior.DefaultPriors()
	for name, prior := range priors {
		if name != "R0" {
			priors[name] = dist.Fixed(prior.Quantile(0.5))
		}
	}
	priors["b_gamma_pre"], priors["gamma_amp"], priors["eta_amp"] = dist.Fixed(0.9), dist.Fixed(0), dist.Fixed(0)
	p, err := posterior.New(area, priors, form)
	testkit.Must(t, err)
	draws, evaluator := make([]mcmc.Move, 300), p.NewEvaluator()
	for i := range draws {
		draws[i].Theta = []float64{1.06}
		if p.Noisy() {
			draws[i].Path = evaluator.Evaluate(draws[i].Theta, 48, dist.Key(i), math.Inf(-1)).Path
		}
	}
	return p, draws
}

const testPaths = 3000

func project(t testing.TB, p *posterior.Posterior, draws []mcmc.Move, form hat.Form, s Strategy) *Paths {
	t.Helper()
	testkit.Must(t, s.Check(p.Area()))
	paths, err := Project(p, draws, Plan{Form: form, Until: 2040, Paths: testPaths, Strategy: s, Key: 1}, 2)
	testkit.Must(t, err)
	return paths
}

func TestEliminationMeansNoLaterInfection(t *testing.T) {
	p, draws := place(t, hat.Stochastic, 2000)
	paths := project(t, p, draws, hat.Stochastic, Strategy{})
	o, relapses := paths.Summarise([2]int{}, 1), 0
	for path := range testPaths {
		quiet := false
		for i, year := range paths.values {
			infected := year[NewInfections][path] > 0
			if infected && paths.lastYears[path][Transmission] < paths.first+i {
				t.Fatalf("path %d counts as eliminated before its infection in %d", path, paths.first+i)
			}
			if infected && quiet {
				relapses++
			}
			quiet = !infected
		}
	}
	if relapses == 0 {
		t.Error("no quiet year was followed by an infection, so the case is untested")
	}
	for i, y := range o.Years[1:] {
		if y.Ended[Transmission] < o.Years[i].Ended[Transmission] || y.Ended[Infection] > y.Ended[Transmission] ||
			y.Ended[Infection] > y.Ended[Cases] {
			t.Errorf("in %d the milestones are %v, after %v", y.Year, y.Ended, o.Years[i].Ended)
		}
	}
	if end := o.Ends[Transmission] - 2000; end <= 7 || o.Years[end].Ended[Transmission] < 0.5 ||
		o.Years[end-1].Ended[Transmission] >= 0.5 {
		t.Errorf("the expected year is %d", o.Ends[Transmission])
	}
	// The last year shown has no special place: a shorter horizon gives the same probabilities.
	short, err := Project(p, draws, Plan{Form: hat.Stochastic, Until: 2015, Paths: testPaths, Key: 1}, 1)
	testkit.Must(t, err)
	if !reflect.DeepEqual(short.ended, paths.ended[:len(short.ended)]) {
		t.Error("the probabilities depend on the horizon, or on the threads")
	}
}

func TestProjectionStartsFromTheFittedTrajectory(t *testing.T) {
	p, draws := place(t, hat.Stochastic, 2000)
	paths := project(t, p, draws, hat.Stochastic, Strategy{})
	for path, last := range paths.lastYears {
		fitted, err := p.Path(draws[path*len(draws)/testPaths])
		testkit.Must(t, err)
		if last[Infection] < 2006 || (fitted.End.Infected() > 0 && last[Infection] < 2007) {
			t.Fatalf("path %d is free of infection after %d, though 2006 had passive cases", path, last[Infection])
		}
		testkit.Near(
			t,
			"infections in 2006",
			paths.values[6][NewInfections][path],
			fitted.Years[6].Infections*p.Area().Growth(2006),
			1e-9,
		)
	}
}

func TestTotalsAddPathsAndMultiplyProbabilities(t *testing.T) {
	small, smallDraws := place(t, hat.Stochastic, 2000)
	large, largeDraws := place(t, hat.Stochastic, 3000)
	a, b := project(
		t,
		small,
		smallDraws,
		hat.Stochastic,
		Strategy{},
	), project(
		t,
		large,
		largeDraws,
		hat.Stochastic,
		Strategy{},
	)
	first, second, sum := a.Summarise(
		[2]int{},
		1,
	), b.Summarise(
		[2]int{},
		1,
	), a.values[9][Deaths][5]+b.values[9][Deaths][5]
	a.Add(b)
	testkit.Near(t, "a path's deaths", a.values[9][Deaths][5], sum, 0)
	for i, y := range a.Summarise([2]int{}, 1).Years {
		testkit.Near(
			t,
			fmt.Sprint("PEoT in ", y.Year),
			y.Ended[Transmission],
			first.Years[i].Ended[Transmission]*second.Years[i].Ended[Transmission],
			1e-15,
		)
	}
}

func TestStrongerStrategiesDoNotDelayElimination(t *testing.T) {
	t.Parallel()
	targets := func(fMax float64) Strategy {
		return Strategy{Control: &hat.Campaign{Start: 2008, PerYear: 2, FMax: fMax}}
	}
	for name, ladder := range map[string][]Strategy{
		"screening":      {{Screening: Change{2008, 0}}, {Screening: Change{2008, 0.3}}, {Screening: Change{2008, 0.8}}},
		"passive":        {{Passive: Change{2008, 0.5}}, {}, {Passive: Change{2008, 3}}},
		"vector control": {{}, targets(0.01), targets(0.075)},
	} {
		for _, route := range Routes {
			p, draws := place(t, route.Fit, 3000)
			var weaker *Paths
			for _, s := range ladder {
				paths := project(t, p, draws[:testkit.Size(100, 300)], route.Projection, s)
				for i := 0; weaker != nil && i < len(paths.ended); i++ {
					more := paths.ended[i][Transmission] - weaker.ended[i][Transmission]
					if more < -testkit.Sigmas*math.Sqrt(0.5/testPaths) {
						t.Errorf("%s, %v: more of it lowers PEoT in %d by %.3f", name, route, 2000+i, -more)
					}
				}
				if weaker != nil &&
					(floats.Sum(paths.values[15][NewInfections]) > 0.8*floats.Sum(weaker.values[15][NewInfections]) || !reflect.DeepEqual(paths.values[:8], weaker.values[:8])) {
					t.Errorf(
						"%s, %v: it hardly lowers the infections of 2015, or changes years before it starts",
						name,
						route,
					)
				}
				weaker = paths
			}
		}
	}
}

// The bands are checked against data sets that are simulated apart from this
// package: by the plain step, from a table of the default strategy's screening.
func TestBandsHoldSimulatedData(t *testing.T) {
	p, draws := place(t, hat.Deterministic, 20_000)
	o := project(t, p, draws, hat.Stochastic, Strategy{}).Summarise([2]int{}, 1)
	area, params := p.Area(), p.Params(draws[0].Theta)
	rows, coverage := slices.Clone(area.Rows), 0.0
	for _, r := range rows[2:] {
		coverage += float64(r.Screened) / area.Growth(r.Year) / 5
	}
	for year := 2007; year <= 2012; year++ {
		rows = append(
			rows,
			hat.Row{Year: year, Population: 20_000, Screened: int(math.Round(coverage * area.Growth(year)))},
		)
	}
	longer, err := hat.NewArea(rows, area.Setup)
	testkit.Must(t, err)
	longer = longer.Prepared()
	const sets = 1000
	engines, rng, cases := hat.Engines(), dist.Key(9).Rand(), make([][2][]float64, len(rows))
	simulator := hat.NewSimulator(engines[len(engines)-1])
	for range sets {
		for i, r := range longer.Report(&params, hat.Stochastic, longer.Simulate(simulator, &params, &rng), &rng) {
			cases[i][0], cases[i][1] = append(
				cases[i][0],
				float64(r.Active.Total()),
			), append(
				cases[i][1],
				float64(r.Passive.Total()),
			)
		}
	}
	inside, all := 0.0, 0.0
	for i := range rows {
		for source, q := range []Quantity{ActiveCases, PassiveCases} {
			band := o.Years[i].Values[q]
			slices.Sort(cases[i][source])
			for _, x := range cases[i][source] {
				if all++; band.Q025 <= x && x <= band.Q975 {
					inside++
				}
			}
			slack := testkit.Sigmas * math.Sqrt(0.025*0.975*(1.0/sets+1.0/testPaths))
			if band.Q025 < diag.Quantile(cases[i][source], max(0.025-slack, 0)) ||
				band.Q975 > diag.Quantile(cases[i][source], min(0.975+slack, 1)) {
				t.Errorf("the band of %v in %d, %v, is wider than simulation says", q, rows[i].Year, band)
			}
		}
	}
	if inside/all < 0.95 {
		t.Errorf("%.3f of simulated data fall in the 95%% bands", inside/all)
	}
}

func TestDeterministicProxyAndDerivedFigures(t *testing.T) {
	p, draws := place(t, hat.Deterministic, 20_000)
	o := project(
		t,
		p,
		draws[:1],
		hat.Deterministic,
		Strategy{Control: &hat.Campaign{Start: 2010, PerYear: 2, FMax: 0.02}},
	).Summarise(
		[2]int{2000, 2010},
		1,
	)
	infections := func(year int) float64 { return o.Years[year-2000].Values[NewInfections].Median }
	if end := o.Ends[Transmission]; infections(end) >= 1 || infections(end-1) < 1 {
		t.Errorf("the proxy year %d has %g infections, after %g", end, infections(end), infections(end-1))
	}
	testkit.Near(t, "fall", o.Fall.Median, 1-infections(2010)/infections(2000), 1e-12)
	params := p.Params(draws[0].Theta)
	leave1 := 0.0019 + params.EtaPost
	testkit.Near(t, "days infectious", o.DaysInfectious[1].Median, 1/leave1+0.0019/leave1/params.GammaPost, 1e-9)
	found, died := 0.0, 0.0
	for i, y := range p.Area().Expected(&params).Years {
		g := p.Area().Growth(2000 + i)
		found, died = found+g*(y.Active()-y.FalsePositives+y.Passive()), died+g*y.Deaths
	}
	testkit.Near(t, "share reported", o.Reported.Median, found/(found+died), 1e-9)
}

func TestStrategyMayNotRewriteTheData(t *testing.T) {
	p, _ := place(t, hat.Deterministic, 2000)
	for _, s := range []Strategy{{Screening: Change{2006, 0.5}}, {Control: &hat.Campaign{Start: 2006.5, PerYear: 2, FMax: 0.1}}} {
		if s.Check(p.Area()) == nil {
			t.Errorf("%+v was accepted", s)
		}
	}
}
