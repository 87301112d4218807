package hat

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/dist"
	"ghatfit/core/testkit"
)

// A hamlet of three people is small enough to sum over every path. Its flies are
// made to ignore its people, so the force of infection is known in advance, and
// each risk group is a Markov chain of its own within a year.

// hamletGroup is one risk group's state, and its passive cases so far in the year.
type hamletGroup struct{ e, i1, i2, r, passive1, passive2 int }

type hamletOdds map[hamletGroup]float64

func newHamlet(t *testing.T, first Row) (*Area, *Params) {
	setup := DefaultSetup()
	setup.Growth, setup.Constants.MuH, setup.Constants.Phi, setup.Constants.Omega = 0, 0, 0.004, 0.002
	area, err := NewArea([]Row{
		first,
		{1999, 3, 2, Cases{Known: true, Stage1: 1}, Cases{Known: true, Unknown: 1}},
	}, setup)
	testkit.Must(t, err)
	area = area.Prepared()
	for step := range area.habitat.undisturbed.linear {
		flies := &area.habitat.undisturbed.linear[step]
		flies.Gain, flies.Carry = [4]float32{}, [4][4]float32{3: {3: 0.995}}
	}
	// Stage 2 is left at about the rate of the steps, so its cap binds and its two exits compete.
	return area, &Params{
		R0: 1.6, R: 2, K1: 0.67, EtaPost: 1e-3, GammaPost: 0.1, BGammaPre: 0.05, Spec: 0.9, U: 0.5,
		DChange: 1999, DSteep: 1, EtaAmp: 1, GammaAmp: 1, DispAct: 0.1, DispPass: 0.05,
	}
}

// exits calls each for every way in which held people leave by two exits in a step.
// The two Poisson counts sum to one, and the cap keeps a random subset of it.
func exits(held int, first, second float64, each func(a, b int, chance float64)) {
	if held == 0 {
		each(0, 0, 1)
		return
	}
	rest, total := 1.0, distuv.Poisson{Lambda: float64(held) * (first + second)}
	for n := range held + 1 {
		chance := rest
		if n < held {
			chance = total.Prob(float64(n))
		}
		rest -= chance
		share := first / (first + second)
		for a := range n + 1 {
			ways := float64(combin.Binomial(n, a))
			if split := ways * math.Pow(share, float64(a)) * math.Pow(1-share, float64(n-a)); split > 0 {
				each(a, n-a, chance*split)
			}
		}
	}
}

// year takes one group from a state through a year's steps.
func (from hamletGroup) year(m *Model, y *Year, group int, flies float64) hamletOdds {
	c, odds := &m.setup.Constants, hamletOdds{from: 1}
	for range daysPerYear / 5 {
		next := hamletOdds{}
		for g, chance := range odds {
			susceptible := int(m.size[group]) - g.e - g.i1 - g.i2 - g.r
			exits(susceptible, 5*m.exposure(group)*flies, 0, func(infected, _ int, p1 float64) {
				exits(g.e, 5*c.SigmaH, 0, func(onsets, _ int, p2 float64) {
					exits(g.i1, 5*c.Phi, 5*y.Eta, func(progressed, found1 int, p3 float64) {
						exits(g.i2, 5*y.Gamma*y.Reported, 5*y.Gamma*(1-y.Reported), func(found2, died int, p4 float64) {
							exits(g.r, 5*c.Omega, 0, func(returned, _ int, p5 float64) {
								to := hamletGroup{
									g.e + infected - onsets,
									g.i1 + onsets - progressed - found1,
									g.i2 + progressed - found2 - died,
									g.r + found1 + found2 + died - returned,
									g.passive1 + found1,
									g.passive2 + found2,
								}
								if to.passive1+to.passive2 < 3 { // any more are all the people, which the data rule out
									next[to] += chance * p1 * p2 * p3 * p4 * p5
								}
							})
						})
					})
				})
			})
		}
		odds, flies = next, flies*0.995
	}
	return odds
}

// screened returns the low-risk group's states after a round, times the chance of the cases reported.
func (from hamletGroup) screened(y *Year, o *observation) hamletOdds {
	odds := hamletOdds{}
	stages := make([]int, 2) // of its two people; 0 is neither
	copy(stages, append(repeat(1, from.i1), repeat(2, from.i2)...))
	samples := combin.Combinations(2, y.PerRound)
	for _, tested := range samples {
		for results := range 1 << len(tested) {
			g, chance := from, 1/float64(len(samples))
			var cases [3]float64
			for i, person := range tested {
				stage, positive := stages[person], y.Sens
				if stage == 0 {
					positive = 1 - y.Spec
				}
				if results>>i&1 == 0 {
					chance *= 1 - positive
					continue
				}
				chance *= positive
				cases[stage]++
			}
			g.i1, g.i2, g.r = g.i1-int(cases[1]), g.i2-int(cases[2]), g.r+int(cases[1]+cases[2])
			odds[g] += chance * math.Exp(o.logProb(cases[0]+cases[1], cases[2]))
		}
	}
	return odds
}

func repeat(value, n int) (values []int) {
	for range n {
		values = append(values, value)
	}
	return values
}

// hamletStart returns the odds of a group's first state: each compartment is rounded
// at random, and a random subset of the people is kept if there are too many.
func hamletStart(means [4]float64, size int) hamletOdds {
	odds := hamletOdds{}
	for ups := range 1 << 4 {
		chance, people := 1.0, []int(nil)
		for c, mean := range means {
			whole, fraction := math.Modf(mean)
			up := ups >> c & 1
			chance *= [2]float64{1 - fraction, fraction}[up]
			people = append(people, repeat(c, int(whole)+up)...)
		}
		subsets := combin.Combinations(len(people), min(size, len(people)))
		for _, kept := range subsets {
			var n [4]int
			for _, person := range kept {
				n[people[person]]++
			}
			odds[hamletGroup{e: n[0], i1: n[1], i2: n[2], r: n[3]}] += chance / float64(len(subsets))
		}
	}
	return odds
}

// hamletLikelihood returns the exact likelihood, and the chance given the data that no one is infected at the end.
func hamletLikelihood(a *Area, p *Params) (likelihood, clearShare float64) {
	m := a.Model(p, Stochastic)
	people, flies := m.equilibrium()
	joint := map[[2]hamletGroup]float64{}
	for low, p1 := range hamletStart(people[lowRisk], 2) {
		for high, p2 := range hamletStart(people[highRisk], 1) {
			joint[[2]hamletGroup{low, high}] = p1 * p2
		}
	}
	for year := a.Start; year <= a.Last; year++ {
		y := a.Year(&m, year)
		seen, next := a.observations(&m, &y), map[[2]hamletGroup]float64{}
		known := [2]map[hamletGroup]hamletOdds{{}, {}}
		after := func(group int, g hamletGroup) hamletOdds {
			if known[group][g] == nil {
				known[group][g] = g.year(&m, &y, group, flies[3])
			}
			return known[group][g]
		}
		for both, chance := range joint {
			for screened, p1 := range both[lowRisk].screened(&y, &seen[Active]) {
				for low, p2 := range after(lowRisk, screened) {
					for high, p3 := range after(highRisk, both[highRisk]) {
						reports := seen[Passive].logProb(
							float64(low.passive1+high.passive1),
							float64(low.passive2+high.passive2),
						)
						to := [2]hamletGroup{
							{e: low.e, i1: low.i1, i2: low.i2, r: low.r},
							{e: high.e, i1: high.i1, i2: high.i2, r: high.r},
						}
						next[to] += chance * p1 * p2 * p3 * math.Exp(reports)
					}
				}
			}
		}
		joint, flies[3] = next, flies[3]*math.Pow(0.995, daysPerYear/5)
	}
	for both, chance := range joint {
		likelihood += chance
		if both[0].e+both[0].i1+both[0].i2+both[1].e+both[1].i1+both[1].i2 == 0 {
			clearShare += chance
		}
	}
	return likelihood, clearShare / likelihood
}

func TestFiltersMatchTheExactLikelihoodOfAHamlet(t *testing.T) {
	for name, first := range map[string]Row{
		"unstaged": {1998, 3, 1, Cases{Known: true, Unknown: 1}, Cases{Known: true, Stage2: 1}},
		"staged":   {1998, 3, 2, Cases{Known: true, Stage2: 1}, Cases{Known: true}},
	} {
		t.Run(name, func(t *testing.T) { checkHamlet(t, first) })
	}
}

func checkHamlet(t *testing.T, first Row) {
	area, p := newHamlet(t, first)
	likelihood, clearShare := hamletLikelihood(area, p)
	blind := Estimator{Area: area, Kind: Guided, Engine: Engines()[0]}
	taught := blind.Taught([]Params{*p}, 1, 1)
	misled := blind
	misled.Guide = spoil(taught.Guide)
	for name, e := range map[string]Estimator{
		"the bootstrap filter": {Area: area, Kind: Bootstrap, Engine: Engines()[0]},
		"no guide":             blind,
		"a learnt guide":       taught,
		"a bad guide":          misled,
	} {
		f, runs := e.NewFilter(), testkit.Size(6000, 100_000)
		estimates, cleared := make([]float64, runs), make([]float64, runs)
		for i := range estimates {
			estimates[i] = math.Exp(f.Estimate(p, 8, dist.Key(i), noFloor)) / likelihood
			if estimates[i] > 0 && f.Path().Years[1].Infected == 0 {
				cleared[i] = estimates[i]
			}
		}
		testkit.MeanIs(t, fmt.Sprint("the likelihood with ", name), estimates, 1)
		testkit.MeanIs(t, fmt.Sprint("the chance of no infection with ", name), cleared, clearShare)
	}
}
