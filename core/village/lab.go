package village

import (
	"math"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/parallel"
)

// Lab holds what all experiments share. Villages do not grow, and have one round of
// screening a year with no false positives.
type Lab struct {
	Setup hat.Setup
	// Draws holds one set of parameters, or posterior draws for the runs to be spread over.
	Draws   []hat.Params
	Start   int     // the calendar year in which every experiment begins
	Import  float64 // the rate of importation in 2000, or 0 for isolated villages
	Runs    int
	Key     dist.Key
	Threads int
}

// Screening is a village's coverage, year by year from the lab's start.
type Screening struct {
	Yearly []float64 // the first years
	// After those, each year's coverage is drawn from Pool or, if that is empty, is Fixed.
	Pool  []float64
	Fixed float64
}

func (s Screening) coverage(year int, rng *dist.Rand) float64 {
	switch {
	case year < len(s.Yearly):
		return s.Yearly[year]
	case len(s.Pool) > 0:
		return s.Pool[rng.Below(len(s.Pool))]
	}
	return s.Fixed
}

// Estimate is a probability with its Monte Carlo standard error.
type Estimate struct{ Value, Error float64 }

// count is so many successes out of so many trials, in one batch.
type count struct{ hits, trials float64 }

func (c *count) add(hit bool) {
	if c.trials++; hit {
		c.hits++
	}
}

// batch is some runs that share their parameters and a random stream.
type batch struct {
	lab       *Lab
	model     hat.Model
	people    int
	particles []hat.Particle
	rng       dist.Rand
	simulator *hat.Simulator
}

// run does an experiment of at most so many years in independent batches, each of
// which fills in some counts. The errors come from the spread between batches, so
// they hold when a run is counted more than once, or runs share a posterior draw.
func (l *Lab) run(name string, people, years, counts int, do func(b *batch, counts []count)) []Estimate {
	size := min(max(l.Runs/200/8*8, 8), 128)
	all := make([][]count, (l.Runs+size-1)/size)
	habitat, simulators := hat.NewHabitat(l.Setup, l.Start+years), make([]*hat.Simulator, l.Threads)
	parallel.For(len(all), l.Threads, func(worker, i int) {
		if simulators[worker] == nil {
			simulators[worker] = hat.NewSimulator(hat.Engines()[0])
		}
		b := batch{
			lab:       l,
			people:    people,
			simulator: simulators[worker],
			rng:       l.Key.Named(name).Child(people).Child(i).Rand(),
		}
		b.model = hat.NewModel(habitat, &l.Draws[b.rng.Below(len(l.Draws))], people, hat.Stochastic)
		b.particles, all[i] = make([]hat.Particle, min(size, l.Runs-i*size)), make([]count, counts)
		do(&b, all[i])
	})
	estimates := make([]Estimate, counts)
	for k := range estimates {
		var sum count
		for _, c := range all {
			sum.hits, sum.trials = sum.hits+c[k].hits, sum.trials+c[k].trials
		}
		p, squares, n := sum.hits/sum.trials, 0.0, float64(len(all))
		for _, c := range all {
			off := c[k].hits - p*c[k].trials
			squares += off * off
		}
		estimates[k] = Estimate{p, math.Sqrt(squares*n/(n-1)) / sum.trials}
	}
	return estimates
}

// settling is how many years a village with importation needs to forget its start.
const settling = 100

// endemic starts the batch at the endemic equilibrium or, with importation, in its steady state.
func (b *batch) endemic() {
	b.model.Start(b.particles, &b.rng)
	for year := 0; b.lab.Import > 0 && year < settling; year++ {
		b.steady(b.lab.Import)
	}
}

func (b *batch) steady(imports float64) {
	y := b.model.Before()
	y.Number, y.Import = 0, imports // year 0 has no vector control
	b.simulator.Advance(&b.model, &y, b.particles, &b.rng)
}

// screen returns the cases found in one run.
func (b *batch) screen(run int, coverage float64) int {
	if coverage <= 0 {
		return 0
	}
	return b.model.Screen(&b.particles[run], max(int(min(coverage, 1)*float64(b.people)+0.5), 1), &b.rng)
}

// advance takes the batch through a year, counted from 0, after its screening.
func (b *batch) advance(year int) {
	y := b.model.Year(b.lab.Start+year, 0)
	y.Import = hat.ImportIn(y.Number, b.lab.Import)
	b.simulator.Advance(&b.model, &y, b.particles, &b.rng)
}
