package village

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
	"ghatfit/core/parallel"
)

// FirstScreening is what a village's first screening found.
type FirstScreening struct {
	People   int
	Coverage float64
	Found    bool
}

// Importation is the maximum likelihood rate of importation.
type Importation struct {
	// Lo and Hi are the 95% likelihood interval, and NaN where the data set no limit
	// between the least and most rates tried. Error is the Monte Carlo error of Rate.
	Rate, Lo, Hi, Error float64
	// Rates and LogLikelihoods trace the likelihood.
	Rates, LogLikelihoods []float64
	// Found is the chance, at Rate, that each village's first screening finds a case.
	Found []float64
}

const (
	leastImport, mostImport = 1e-8, 1e-4
	importRates             = 13
	replicas                = 4
)

// FitImportation fits the rate to whether each village's first screening found a
// case, taking the villages to be in their steady state then.
//
// The steady state is simulated on a grid of sizes and rates. The log of the
// cumulative hazard of finding a case is nearly linear in the logs of both, so it
// is interpolated between them.
func (l *Lab) FitImportation(villages []FirstScreening) (Importation, error) {
	found := 0
	smallest, largest := math.Inf(1), 0.0
	for _, v := range villages {
		smallest, largest = min(smallest, float64(v.People)), max(largest, float64(v.People))
		if v.Found {
			found++
		}
	}
	if found == 0 || found == len(villages) {
		return Importation{}, errors.New(
			"the rate can be fitted only if some first screenings found a case and some found none",
		)
	}
	sizes := floats.LogSpan(make([]float64, 2+int(2*math.Log(largest/smallest))), smallest, max(largest, smallest+1))
	for i := range sizes {
		sizes[i] = math.Round(sizes[i])
	}
	sizes = slices.Compact(sizes)
	rates := floats.LogSpan(make([]float64, importRates), leastImport, mostImport)

	grid := make([][]float64, replicas*len(rates)*len(sizes))
	habitat := hat.NewHabitat(l.Setup, l.Start)
	parallel.For(len(grid), l.Threads, func(_, i int) {
		grid[i] = l.steadyCases(habitat, int(sizes[i%len(sizes)]), rates[i/len(sizes)%len(rates)], i)
	})
	// chances holds each village's chance of an empty screening, by replica, rate and size.
	chances := make([][]float64, len(villages))
	parallel.For(len(villages), l.Threads, func(_, v int) {
		for i, cases := range grid {
			chances[v] = append(chances[v], l.emptyChance(cases, villages[v].Coverage, int(sizes[i%len(sizes)])))
		}
	})

	fit := fitRate(villages, chances, sizes, rates, 0, replicas)
	logs := make([]float64, replicas)
	for r := range logs {
		logs[r] = math.Log(fitRate(villages, chances, sizes, rates, r, r+1).Rate)
	}
	fit.Error = fit.Rate * stat.StdDev(logs, nil) / math.Sqrt(replicas)
	return fit, nil
}

// steadyCases returns the steady distribution of the number who are infectious in
// the group that is screened, from long runs.
func (l *Lab) steadyCases(habitat *hat.Habitat, people int, rate float64, stream int) (distribution []float64) {
	const runs, years = 8, 300
	batches := max(l.Runs/1000, 2)
	b := batch{
		lab:       l,
		people:    people,
		particles: make([]hat.Particle, runs),
		simulator: hat.NewSimulator(hat.Engines()[0]),
		rng:       l.Key.Named("importation").Child(stream).Rand(),
	}
	for range batches {
		b.model = hat.NewModel(habitat, &l.Draws[b.rng.Below(len(l.Draws))], people, hat.Stochastic)
		b.model.Start(b.particles, &b.rng)
		for year := range settling + years {
			b.steady(rate)
			for i := 0; year >= settling && i < runs; i++ {
				n := int(b.particles[i].Groups[0].I1 + b.particles[i].Groups[0].I2)
				for len(distribution) <= n {
					distribution = append(distribution, 0)
				}
				distribution[n] += 1 / float64(batches*runs*years)
			}
		}
	}
	return distribution
}

// emptyChance returns the chance that a screening finds none of the infectious. Each
// is taken to be reached independently, which is close while they are a small share.
func (l *Lab) emptyChance(cases []float64, coverage float64, people int) float64 {
	k1 := 0.0
	for i := range l.Draws {
		k1 += l.Draws[i].K1 / float64(len(l.Draws))
	}
	group := min(max(math.Round(k1*float64(people)), 1), float64(people-1))
	missed, all, chance := 1-l.Setup.Constants.Sens*min(coverage*float64(people)/group, 1), 1.0, 0.0
	for _, share := range cases {
		chance, all = chance+share*all, all*missed
	}
	return chance
}

// fitRate maximises the likelihood that some of the replicas give.
func fitRate(villages []FirstScreening, chances [][]float64, sizes, rates []float64, from, to int) Importation {
	const unseen = 1e-6 // stands in for a chance too small for the runs to show
	logs := func(xs []float64) (out []float64) {
		for _, x := range xs {
			out = append(out, math.Log(x))
		}
		return out
	}
	logSizes, logRates := logs(sizes), logs(rates)
	fit := Importation{
		Rates:          floats.LogSpan(make([]float64, 801), leastImport, mostImport),
		LogLikelihoods: make([]float64, 801),
	}
	hazards := make([]interp.PiecewiseLinear, len(villages)) // their logs, by the log of the rate
	for v, village := range villages {
		byRate, bySize := make([]float64, len(rates)), make([]float64, len(sizes))
		var line interp.PiecewiseLinear
		for r := range rates {
			for s := range sizes {
				empty := 0.0
				for replica := from; replica < to; replica++ {
					empty += chances[v][(replica*len(rates)+r)*len(sizes)+s] / float64(to-from)
				}
				bySize[s] = math.Log(max(-math.Log(max(empty, 1e-300)), unseen))
			}
			_ = line.Fit(logSizes, bySize) // it fails only by panicking, on a grid out of order
			byRate[r] = line.Predict(math.Log(float64(village.People)))
		}
		_ = hazards[v].Fit(logRates, byRate)
		for i, rate := range fit.Rates {
			if hazard := math.Exp(hazards[v].Predict(math.Log(rate))); village.Found {
				fit.LogLikelihoods[i] += math.Log(-math.Expm1(-hazard))
			} else {
				fit.LogLikelihoods[i] -= hazard
			}
		}
	}
	best := floats.MaxIdx(fit.LogLikelihoods)
	limit := func(step int) float64 {
		for i := best; i >= 0 && i < len(fit.Rates); i += step {
			if fit.LogLikelihoods[i] < fit.LogLikelihoods[best]-diag.ProfileDrop {
				return fit.Rates[i]
			}
		}
		return math.NaN()
	}
	fit.Rate, fit.Lo, fit.Hi = fit.Rates[best], limit(-1), limit(1)
	for _, hazard := range hazards {
		fit.Found = append(fit.Found, -math.Expm1(-math.Exp(hazard.Predict(math.Log(fit.Rate)))))
	}
	return fit
}
