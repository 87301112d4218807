package outlook

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/posterior"
	"ghatfit/core/testkit"
)

// twoKinds gives each of 500 draws four paths that end alike: evenly from 2020 to 2029 for
// the even draws, and ten years later for the odd ones.
func twoKinds(rng *dist.Rand) *Paths {
	p := newPaths(Route{}, 2019, 2019, 2045, 2000)
	for draw := range 500 {
		last := 2020 + 10*(draw%2) + rng.Below(10)
		for path := 4 * draw; path < 4*draw+4; path++ {
			p.lastYears[path][Transmission] = last
		}
	}
	p.countEndings()
	return p
}

func TestAnswersAndTheirErrors(t *testing.T) {
	rng, weights := dist.Key(1).Rand(), slices.Repeat([]float64{3, 1}, 250)
	var values, errors [3][]float64
	for range 100 {
		p := twoKinds(&rng)
		answer, change, shown := p.Answer(2025), p.Change(2025, weights), p.Summarise([2]int{}, 1)
		testkit.Near(t, "PEoT", answer.PEoT.Value, shown.Years[2025-2019].Ended[Transmission], 1e-12)
		testkit.Near(t, "the year", math.Ceil(answer.Year.Value), float64(shown.Ends[Transmission]), 0)
		for i, e := range []Estimate{answer.PEoT, change.PEoT, change.Year} {
			values[i], errors[i] = append(values[i], e.Value), append(errors[i], e.Error)
		}
	}
	for i, want := range []float64{0.25, 0.375 - 0.25, 2020 + 10/1.5 - 2030} {
		what := []string{"PEoT", "its change", "the year's change"}[i]
		testkit.MeanIs(t, what, values[i], want)
		testkit.Near(t, "spread over stated error of "+what, stat.StdDev(values[i], nil)/stat.Mean(errors[i], nil), 1,
			testkit.Sigmas/math.Sqrt(200))
	}
}

// The area has so few data that its answer leans on the priors by more than a refit's error.
func TestReweightingMatchesRefits(t *testing.T) {
	testkit.Study(t)
	var rows []hat.Row
	for i, cases := range []int{6, 4, 5} {
		rows = append(rows, hat.Row{
			Year: 1998 + i, Population: 2500, Screened: 500, Active: hat.Cases{Known: true, Unknown: cases},
		})
	}
	area, err := hat.NewArea(rows, hat.DefaultSetup())
	testkit.Must(t, err)
	const by, usualR0, usualEta = 2015, "1 + exp(10)", "lognormal(-8, 1)"
	fit := func(r0, eta string) (*posterior.Posterior, []mcmc.Move, *Paths) {
		priors := posterior.DefaultPriors()
		for name, text := range map[string]string{"R0": r0, "eta_post": eta} {
			priors[name], err = dist.ParsePrior(text)
			testkit.Must(t, err)
		}
		p, err := posterior.New(area, priors, hat.Stochastic)
		testkit.Must(t, err)
		key := dist.Key(1).Named(r0 + eta)
		draws, _ := sample(t, p, 4000, key, runtime.NumCPU())
		paths, err := Project(p, draws, Plan{Form: hat.Stochastic, Until: 2050, Paths: len(draws), Key: key}, 2)
		testkit.Must(t, err)
		return p, draws, paths
	}
	p, draws, paths := fit(usualR0, usualEta)
	before := paths.Answer(by)
	for _, c := range []struct {
		name    string
		nudge   posterior.Nudge
		r0, eta string
	}{
		{"R0", posterior.Looser, "1 + exp(6.66667)", usualEta}, {"R0", posterior.Firmer, "1 + exp(15)", usualEta},
		{"eta_post", posterior.Lower, usualR0, "lognormal(-8.5, 1)"},
		{"eta_post", posterior.Higher, usualR0, "lognormal(-7.5, 1)"},
	} {
		i := slices.IndexFunc(p.Prior().Parameters, func(p mcmc.Parameter) bool { return p.Name == c.name })
		change := paths.Change(by, p.Reweigh(draws, i, c.nudge))
		_, _, refitted := fit(c.r0, c.eta)
		after := refitted.Answer(by)
		for what, e := range map[string][3]Estimate{
			"PEoT": {before.PEoT, change.PEoT, after.PEoT}, "year": {before.Year, change.Year, after.Year},
		} {
			what, refitError := fmt.Sprint(what, " with ", c.name, " ", c.nudge), math.Hypot(e[0].Error, e[2].Error)
			t.Logf("%s, from %.3f: %+.3f ± %.3f, and by a refit %+.3f ± %.3f",
				what, e[0].Value, e[1].Value, e[1].Error, e[2].Value-e[0].Value, refitError)
			testkit.Near(t, what, e[1].Value, e[2].Value-e[0].Value, testkit.Sigmas*math.Hypot(refitError, e[1].Error))
		}
	}
}
