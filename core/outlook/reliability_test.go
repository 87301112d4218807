package outlook

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/parallel"
	"ghatfit/core/posterior"
	"ghatfit/core/score"
	"ghatfit/core/testkit"
)

// Over areas simulated from the prior, a right fit and projection give forecasts that come true as often as
// they say. That still holds among areas picked by their data, on which a posterior is conditional anyway.
// It would not among areas picked by their parameters, their hidden state or their future.
func TestForecastsAreReliable(t *testing.T) {
	testkit.Long(t)
	checkReliability(t, 6)
}

func TestForecastsAreReliableAtFullSize(t *testing.T) {
	testkit.Study(t)
	checkReliability(t, 300)
}

// The series are short, since a fit's cost grows with the years since 1998.
const (
	trialFirst, trialLast, trialUntil = 1998, 2007, 2017
	trialStagedFrom                   = 2005
)

// trialYears are those whose forecasts are judged.
var trialYears = [...]int{trialLast + 1, trialLast + 5, trialUntil}

// trueArea is a simulated area's data, and what then happened under the default strategy.
type trueArea struct {
	rows          []hat.Row
	future        map[int][Quantities]float64
	lastInfection int
}

func trialPosterior(t *testing.T, rows []hat.Row) *posterior.Posterior {
	setup := hat.DefaultSetup()
	setup.PerfectSpecificityFrom = trialStagedFrom
	area, err := hat.NewArea(rows, setup)
	testkit.Must(t, err)
	p, err := posterior.New(area, posterior.DefaultPriors(), hat.Stochastic)
	testkit.Must(t, err)
	return p
}

// simulateTruth draws areas until the cases of one's last five years lie in a range. The truth is one unbroken
// run of the plain step, which shares neither the kernel, the stored trajectory nor the projection with the forecast.
func simulateTruth(t *testing.T, recentCases [2]int, rng *dist.Rand) trueArea {
	people, usual := 1000+rng.Below(3000), 0.1+0.3*rng.Uniform()
	var design []hat.Row
	for year := trialFirst; year <= trialLast; year++ {
		screened := max(int(float64(people)*usual*(2.4*rng.Uniform()-0.4)), 0)
		design = append(design, hat.Row{Year: year, Population: people, Screened: screened})
	}
	blank := trialPosterior(t, design)
	a, engines := blank.Area(), hat.Engines()
	simulator := hat.NewSimulator(engines[len(engines)-1])
	habitat := hat.NewHabitat(a.Setup, trialUntil+beyond)
	for {
		theta, _ := blank.Prior().Draw(rng)
		params := blank.Params(theta)
		model := hat.NewModel(habitat, &params, people, hat.Stochastic)
		truth, one := trueArea{future: map[int][Quantities]float64{}}, make([]hat.Particle, 1)
		model.Start(one, rng)
		live := func(y hat.Year, screened int) (active, passive hat.Cases) {
			simulator.Advance(&model, &y, one, rng)
			out, growth := one[0].Outcome(), a.Growth(y.Number)
			active, passive = model.Observe(&y, out, screened, int(math.Round(float64(people)*growth)), rng)
			truth.future[y.Number] = [Quantities]float64{
				NewInfections: growth * out.Infections, Deaths: growth * out.Deaths,
				ActiveCases: float64(active.Total()), PassiveCases: float64(passive.Total()),
			}
			if out.Infections > 0 {
				truth.lastInfection = y.Number
			}
			return active, passive
		}
		coverage := 0.0
		for year := a.Start; year <= trialLast; year++ {
			row := hat.Row{Year: year, Population: people, Screened: a.Screened(&params, year)}
			row.Active, row.Passive = live(a.Year(&model, year), row.Screened)
			if year < trialStagedFrom {
				row.Active = hat.Cases{Known: true, Unknown: row.Active.Total()}
				row.Passive = hat.Cases{Known: true, Unknown: row.Passive.Total()}
			}
			if year >= trialFirst {
				truth.rows = append(truth.rows, row)
			}
			if year > trialLast-5 {
				coverage += float64(row.Screened) / a.Growth(year) / 5
			}
		}
		const mostCases = 150 // which keeps the fits cheap
		active, passive := hat.CaseTotals(truth.rows)
		lateActive, latePassive := hat.CaseTotals(truth.rows[len(truth.rows)-5:])
		all, late := active+passive, lateActive+latePassive
		if all == 0 || all > mostCases || late < recentCases[0] || late > recentCases[1] {
			continue
		}
		held := a.Year(&model, trialLast)
		for year := trialLast + 1; year <= trialUntil+beyond; year++ {
			y := model.Year(year, coverage)
			y.Eta, y.Gamma, y.Reported = held.Eta, held.Gamma, held.Reported
			live(y, int(math.Round(coverage*a.Growth(year))))
		}
		return truth
	}
}

// judgedArea is how one area's forecasts fared, in each of trialYears.
type judgedArea struct {
	Converged bool
	PEoT      [len(trialYears)]float64
	Ended     [len(trialYears)]bool
	Counts    [len(trialYears)][Quantities]judgedCount
}

type judgedCount struct {
	Open   bool       // its 95% interval reaches above zero
	Cover  [2]float64 // of the 50% and 95% intervals, with ties shared out
	Inside [2]bool    // of those intervals as printed, ends included
}

var trialLevels = [2]float64{0.5, 0.95}

// sample fits with few particles, which costs precision and not accuracy.
func sample(t *testing.T, p *posterior.Posterior, ess int, key dist.Key, threads int) (_ []mcmc.Move, converged bool) {
	sampler := mcmc.New(p, mcmc.Config{
		Method: mcmc.Fitted, Guided: true, Chains: 2, Particles: 12, TargetESS: ess, MaxIterations: 300 * ess, Key: key,
	})
	for sampler.State().Outcome == mcmc.Unfinished {
		testkit.Must(t, sampler.Advance(1000, threads))
	}
	return slices.Concat(sampler.Draws()...), sampler.State().Outcome == mcmc.Converged
}

// judgeArea keeps a fit that has not converged, since leaving it out could flatter the rest.
func judgeArea(t *testing.T, truth trueArea, key dist.Key) judgedArea {
	p := trialPosterior(t, truth.rows)
	draws, converged := sample(t, p, 100, key, 1)
	judged := judgedArea{Converged: converged}
	plan := Plan{Form: hat.Stochastic, Until: trialUntil, Paths: 2000, Key: key.Named("project")}
	paths, err := Project(p, draws, plan, 1)
	testkit.Must(t, err)
	outlook := paths.Summarise([2]int{}, 1)
	for i, year := range trialYears {
		shown := outlook.Years[year-trialFirst]
		judged.PEoT[i], judged.Ended[i] = shown.Ended[Transmission], truth.lastInfection < year
		for q, x := range truth.future[year] {
			// Infections and deaths are whole numbers times a growth above 1, so rounding keeps them apart.
			tally, v := score.Tally{}, shown.Values[q]
			for _, value := range paths.values[year-trialFirst][q] {
				tally[int(math.Round(value))]++
			}
			count := judgedCount{Open: v.Q975 > 0}
			count.Inside = [2]bool{v.Q25 <= x && x <= v.Q75, v.Q025 <= x && x <= v.Q975}
			for l, level := range trialLevels {
				count.Cover[l] = tally.Forecast().Cover(int(math.Round(x)), level)
			}
			judged.Counts[i][q] = count
		}
	}
	return judged
}

func checkReliability(t *testing.T, areas int) {
	// Quiet, middling and busy areas take turns, so that PEoT spans its range.
	recentCases := [][2]int{{0, 3}, {4, 11}, {12, math.MaxInt}}
	all := make([]judgedArea, areas)
	parallel.For(areas, runtime.NumCPU(), func(_, i int) {
		key := dist.Key(90).Child(i)
		rng := key.Named("truth").Rand()
		all[i] = judgeArea(t, simulateTruth(t, recentCases[i%len(recentCases)], &rng), key)
		t.Logf("area %d: %v", i, all[i])
	})
	for i, year := range trialYears {
		for q := range Quantities {
			checkCover(t, all, i, q)
		}
		edges := []float64{0, 0.1, 0.3, 0.5, 0.7, 0.9, 1}
		for bin := range edges[1:] {
			checkPEoT(t, fmt.Sprint("PEoT by ", year), all, i, edges[bin], edges[bin+1])
		}
		checkPEoT(t, fmt.Sprint("PEoT by ", year), all, i, 0, 1)
	}
}

// checkCover leaves out forecasts of nothing but zero, which would cover perfectly whatever else was wrong.
func checkCover(t *testing.T, all []judgedArea, year int, q Quantity) {
	for l, level := range trialLevels {
		n, covered, inside := 0.0, 0.0, 0.0
		for _, area := range all {
			if count := area.Counts[year][q]; count.Open {
				n++
				covered += count.Cover[l]
				if count.Inside[l] {
					inside++
				}
			}
		}
		what := fmt.Sprintf("%s of %d, %g%% interval", q, trialYears[year], 100*level)
		t.Logf("%s: %g areas, cover %.3f, inside as printed %.3f", what, n, covered/n, inside/n)
		testkit.Near(t, what+": areas covered", covered, level*n, testkit.Sigmas*math.Sqrt(n*level*(1-level)))
	}
}

func checkPEoT(t *testing.T, what string, all []judgedArea, year int, from, to float64) {
	n, expected, variance, ended := 0.0, 0.0, 0.0, 0.0
	for _, area := range all {
		if p := area.PEoT[year]; p >= from && (p < to || to == 1) {
			n++
			expected += p
			variance += p * (1 - p)
			if area.Ended[year] {
				ended++
			}
		}
	}
	what = fmt.Sprintf("%s from %g to %g", what, from, to)
	t.Logf("%s: %g areas, %.1f ± %.1f expected to end, %g did", what, n, expected, math.Sqrt(variance), ended)
	const wholeAreas = 0.5
	testkit.Near(t, what+": areas that ended", ended, expected, testkit.Sigmas*math.Sqrt(variance)+wholeAreas)
}
