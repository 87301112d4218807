package hat

import (
	"math"
	"slices"

	"ghatfit/core/dist"
	"ghatfit/core/smc"
)

// bootstrapFilter is the filter of Davis 2023, which simulates blind.
type bootstrapFilter struct {
	filter smc.Filter
	cloud  cloud
}

func (f *bootstrapFilter) estimate(p *Params, particles int, key dist.Key, floor float64) float64 {
	f.cloud.model = f.cloud.area.Model(p, Stochastic)
	return f.filter.Estimate(&f.cloud, particles, key, floor)
}

func (f *bootstrapFilter) keepRunning(running []float64) { f.filter.Running = running }

func (f *bootstrapFilter) failure() Failure {
	stage, died := f.filter.AllDiedAt()
	if !died {
		return Failure{}
	}
	failure := Failure{f.cloud.area.Start + stage, Passive}
	if f.cloud.killed[Active] > f.cloud.killed[Passive] {
		failure.Source = Active
	}
	return failure
}

func (f *bootstrapFilter) path() Path {
	c, i := &f.cloud, f.filter.Pick()
	n, skipped := len(c.particles), c.area.First-c.area.Start
	path := Path{End: c.particles[i].State, Years: make([]Outcome, len(c.area.years)-skipped)}
	for stage := len(c.area.years) - 1; stage >= 0; stage-- {
		if c.descended[stage] {
			i = int(c.history[stage*n+i].parent)
		}
		if stage >= skipped {
			record := &c.history[stage*n+i]
			path.Years[stage-skipped] = record.tally.outcome(record.infected)
		}
	}
	return path
}

// cloud is an area's particles, as an [smc.Model] whose stages are years.
type cloud struct {
	area      *Area
	model     Model
	year      Year
	simulator *Simulator

	particles, spare []Particle
	history          []record // by stage, then particle
	descended        []bool   // by stage: whether its records' parents are set
	killed           [2]int   // particles that each source ruled out in the latest year
}

// record is a particle's year, and which particle took its place at the year's end.
type record struct {
	tally    tally
	infected int32
	parent   int32
}

func (c *cloud) Start(n int, rng *dist.Rand) int {
	stages := len(c.area.years)
	c.particles, c.spare = slices.Grow(c.particles[:0], n)[:n], slices.Grow(c.spare[:0], n)[:n]
	c.history = slices.Grow(c.history[:0], n*stages)[:n*stages]
	c.descended = slices.Grow(c.descended[:0], stages)[:stages]
	c.model.Start(c.particles, rng)
	return stages
}

func (c *cloud) Advance(stage int, rng *dist.Rand) {
	c.year = c.area.Year(&c.model, c.area.Start+stage)
	c.simulator.Advance(&c.model, &c.year, c.particles, rng)
	records := c.history[stage*len(c.particles):]
	for i := range c.particles {
		records[i] = record{tally: c.particles[i].tally, infected: c.particles[i].Infected()}
	}
	c.descended[stage] = false
}

func (c *cloud) Weigh(_ int, logLikelihood []float64) bool {
	seen := c.area.observations(&c.model, &c.year)
	clear(logLikelihood)
	c.killed = [2]int{}
	for source := range seen {
		if seen[source].cases.Known {
			c.weighSource(Source(source), &seen[source], logLikelihood)
		}
	}
	return seen[Active].cases.Known || seen[Passive].cases.Known
}

func (c *cloud) weighSource(source Source, o *observation, logLikelihood []float64) {
	var totals memo
	for i := range c.particles {
		factor := o.logCounts(c.particles[i].tally.cases(source), &totals)
		if math.IsInf(factor, -1) {
			c.killed[source]++
		}
		logLikelihood[i] += factor
	}
}

func (c *cloud) Ceiling(stage int) float64 { return c.area.years[stage].ceiling }

func (c *cloud) Descend(stage int, parents []int32) {
	records := c.history[stage*len(parents):]
	for i, parent := range parents {
		c.spare[i], records[i].parent = c.particles[parent], parent
	}
	c.particles, c.spare = c.spare, c.particles
	c.descended[stage] = true
}
