package outlook

import (
	"fmt"
	"math"
	"testing"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/posterior"
	"ghatfit/core/testkit"
)

// anywhereIn draws from the whole of a range, and favours its ends and its tiniest values.
func anywhereIn(r hat.Range, rng *dist.Rand) float64 {
	width := r.Hi - r.Lo
	for {
		x := []float64{
			r.Lo, math.Nextafter(r.Lo, r.Hi), r.Hi, math.Nextafter(r.Hi, r.Lo),
			r.Lo + width*rng.Uniform(),
			r.Lo + width*math.Pow(10, -6*rng.Uniform()),
			r.Lo + width*math.Pow(10, -6*rng.Uniform()),
			r.Lo + width*math.Pow(10, -320*rng.Uniform()),
		}[rng.Uint64()%8]
		if r.Holds(x) {
			return x
		}
	}
}

// anySetup changes some of the constants, as far as the settings would allow.
func anySetup(rng *dist.Rand) hat.Setup {
	for {
		setup, changed := hat.DefaultSetup(), []float64{0, 0.15, 0.6}[rng.Uint64()%3]
		for _, field := range hat.ConstantFields {
			if rng.Uniform() < changed {
				*field.In(&setup.Constants) = anywhereIn(field.Range, rng)
			}
		}
		if rng.Uniform() < 0.3 {
			setup.StepDays = 1
		}
		if rng.Uniform() < 0.3 {
			setup.Campaigns = []hat.Campaign{{Start: 1998.5, PerYear: 2, FMax: anywhereIn(hat.Range{Hi: 1}, rng)}}
		}
		setup.PopulationYear, setup.MSFUntil = 1998, 1998
		if c := setup.Constants; c.BV > c.LeastBirthRate() && setup.CheckStep() == nil {
			return setup
		}
	}
}

func anyArea(t *testing.T, rng *dist.Rand) *hat.Area {
	people := []int{2, 40, 6000, 150_000, 10_000_000}[rng.Uint64()%5]
	none, one := hat.Cases{Known: true}, hat.Cases{Known: true, Stage2: 1}
	area, err := hat.NewArea([]hat.Row{
		{Year: 1997, Population: people, Screened: people / 2, Active: one, Passive: none},
		{Year: 1998, Population: people, Screened: 0, Active: none, Passive: one},
		{Year: 1999, Population: people, Screened: 3 * people, Active: one, Passive: one},
	}, anySetup(rng))
	testkit.Must(t, err)
	return area.Prepared()
}

// anyPosterior leaves every parameter free, and returns a point at which few or all are extreme.
func anyPosterior(t *testing.T, area *hat.Area, form hat.Form, rng *dist.Rand) (*posterior.Posterior, []float64) {
	priors := posterior.DefaultPriors()
	priors["b_spec"] = priors["spec"]
	if rng.Uniform() < 0.5 {
		priors["gamma_pre"] = priors["gamma_post"]
		delete(priors, "b_gamma_pre")
	}
	target, err := posterior.New(area, priors, form)
	testkit.Must(t, err)
	var theta []float64
	changed := []float64{0.15, 0.5, 1}[rng.Uint64()%3]
	for _, field := range hat.ParamFields {
		prior, free := priors[field.Name]
		if free && rng.Uniform() < changed {
			theta = append(theta, anywhereIn(field.Range, rng))
		} else if free {
			theta = append(theta, prior.Quantile(0.5))
		}
	}
	return target, theta
}

func TestNoAllowedValuePanicsOrGivesNaN(t *testing.T) {
	for trial := range testkit.Size(100, 1500) {
		t.Run(fmt.Sprint(trial), func(t *testing.T) {
			key := dist.Key(12).Child(trial)
			rng := key.Rand()
			area := anyArea(t, &rng)
			target, theta := anyPosterior(t, area, hat.Deterministic, &rng)
			params := target.Params(theta)
			defer t.Logf("%d people with %+v and %+v", area.People, area.Setup, params)

			logLikelihood, _ := area.LogLikelihood(&params, math.Inf(-1))
			checkLogProbability(t, logLikelihood)
			checkPath(t, area, &params, hat.Deterministic, area.Expected(&params))
			for _, engine := range hat.Engines() {
				checkLogProbability(t, area.NewFilter(engine).Estimate(&params, 4, key, math.Inf(-1)))
				checkPath(t, area, &params, hat.Stochastic, area.Simulate(hat.NewSimulator(engine), &params, &rng))
			}
			guided := target.Estimator(hat.Guided, nil)
			guided.Guide = guided.Learn([]hat.Params{params, params}, 4, key, 1)
			if estimate := guided.NewFilter().Estimate(&params, 4, key, math.Inf(-1)); !(estimate < math.Inf(1)) {
				t.Errorf("the guided filter's estimate is %g", estimate) // which, being weighted, may exceed 0
			}
			if rough := target.Surrogate(theta); !(rough < math.Inf(1)) {
				t.Errorf("the surrogate is %g", rough)
			}
			strategy := Strategy{Passive: Change{2001, anywhereIn(hat.Range{Hi: 100}, &rng)}}
			for _, form := range []hat.Form{hat.Deterministic, hat.Stochastic} {
				plan := Plan{Form: form, Until: 2003, Paths: 2, Strategy: strategy, Key: key}
				paths, err := Project(target, []mcmc.Move{{Theta: theta}}, plan, 1)
				testkit.Must(t, err)
				checkOutlook(t, paths.Summarise([2]int{}, 1))
			}
		})
	}
}

func checkLogProbability(t *testing.T, x float64) {
	t.Helper()
	if !(x < 1e-6) {
		t.Errorf("the log likelihood is %g", x)
	}
}

func checkAmounts(t *testing.T, what string, amounts ...float64) {
	t.Helper()
	for _, x := range amounts {
		if !(x >= 0) || math.IsInf(x, 0) {
			t.Fatalf("%s: %v", what, amounts)
		}
	}
}

func checkPath(t *testing.T, area *hat.Area, params *hat.Params, form hat.Form, path hat.Path) {
	t.Helper()
	for _, y := range path.Years {
		checkAmounts(
			t,
			string(form)+" year",
			y.Active1,
			y.Active2,
			y.Passive1,
			y.Passive2,
			y.Infections,
			y.Deaths,
			y.Infected,
		)
		if y.Infected > 1.001*float64(area.People) {
			t.Fatalf("%g of %d people are infected in the %s form", y.Infected, area.People, form)
		}
	}
	rng := dist.Key(1).Rand()
	for _, r := range area.Report(params, form, path, &rng) {
		checkAmounts(t, string(form)+" report", float64(r.Active.Stage1), float64(r.Active.Stage2),
			float64(r.Screened-r.Active.Total()), float64(r.Passive.Stage1), float64(r.Passive.Stage2))
	}
}

func checkOutlook(t *testing.T, o Outlook) {
	t.Helper()
	checkAmounts(t, "days infectious", o.DaysInfectious[0].Median, o.DaysInfectious[1].Median)
	for _, year := range o.Years {
		checkAmounts(t, o.Route.String(), year.Ended[:]...)
		for _, band := range year.Values {
			checkAmounts(t, o.Route.String(), band.Q025, band.Q975)
		}
	}
}
