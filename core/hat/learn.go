package hat

import (
	"math"

	"ghatfit/core/dist"
	"ghatfit/core/parallel"
	"ghatfit/core/smc"
)

// Taught returns the estimator with a guide learnt from nothing at some parameters,
// unless it has one or takes none. Where the model finds the data hard to believe,
// each round's particles get a little nearer to them, so it goes on while that helps
// or they still miss.
func (e Estimator) Taught(params []Params, key dist.Key, threads int) Estimator {
	const runs, particles, fewestRounds, mostRounds = 32, 64, 3, 12
	if e.Kind != Guided || e.Guide != nil {
		return e
	}
	rng, picked := key.Rand(), make([]Params, runs)
	before := math.Inf(1)
	for round := range mostRounds {
		for i := range picked {
			picked[i] = params[rng.Below(len(params))]
		}
		e.Guide = e.Learn(picked, particles, key.Child(round), threads)
		variance := e.Guide.Variance()
		if round+1 >= fewestRounds && variance > 0.9*before && !e.Guide.FromNoisyRuns(particles) {
			break
		}
		before = variance
	}
	return e
}

// Learn returns a better guide than the estimator's, from one run at each of some
// parameters. The result depends on the key and not on the threads.
func (e Estimator) Learn(params []Params, particles int, key dist.Key, threads int) *smc.Guide {
	filters, lessons := make([]*guidedFilter, threads), make([]*smc.Lesson, len(params))
	parallel.For(len(params), threads, func(worker, i int) {
		if filters[worker] == nil {
			filters[worker] = e.newGuidedFilter()
			filters[worker].cloud.lenient = true
		}
		f := filters[worker]
		f.cloud.model = f.cloud.area.Model(&params[i], Stochastic)
		_, lessons[i] = f.filter.Record(&f.cloud, e.Guide, particles, key.Child(i))
	})
	return smc.Learn(lessons, threads)
}
