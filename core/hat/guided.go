package hat

import (
	"math"
	"slices"

	"ghatfit/core/dist"
	"ghatfit/core/smc"
)

// guidedFilter runs a [smc.GuidedFilter] on an area.
type guidedFilter struct {
	filter smc.GuidedFilter
	guide  *smc.Guide
	cloud  steeredCloud
}

func (e Estimator) newGuidedFilter() *guidedFilter {
	area := e.Area.Prepared()
	return &guidedFilter{guide: e.Guide, cloud: steeredCloud{area: area, simulator: NewSimulator(e.Engine)}}
}

func (f *guidedFilter) estimate(p *Params, particles int, key dist.Key, _ float64) float64 {
	f.cloud.model = f.cloud.area.Model(p, Stochastic)
	return f.filter.Estimate(&f.cloud, f.guide, particles, key)
}

func (f *guidedFilter) keepRunning(running []float64) { f.filter.Running = running }

func (f *guidedFilter) failure() Failure {
	stage, died := f.filter.AllDiedAt()
	if !died {
		return Failure{}
	}
	return Failure{f.cloud.area.Start + stage, f.cloud.deadliest}
}

func (f *guidedFilter) path() Path {
	c, i := &f.cloud, f.filter.Pick()
	skipped := c.area.First - c.area.Start
	path := Path{End: c.particles[i].State, Years: make([]Outcome, len(c.years)-skipped)}
	for stage := len(c.years) - 1; stage >= skipped; stage-- {
		record := &c.history[c.firstRecord[stage]+i]
		path.Years[stage-skipped] = record.tally.outcome(record.infected)
		i = int(record.parent)
	}
	return path
}

// steeredCloud is an area's particles, as an [smc.Steerable] whose stages are years.
// A year's first part is its screening, if that takes one round.
type steeredCloud struct {
	area      *Area
	model     Model
	simulator *Simulator
	// lenient weighs every count as possible, so that a run for learning never dies.
	lenient bool

	years      []Year
	forecaster forecaster
	lastCase   int // the last stage with a case that cannot be a false positive
	screener   screener
	observed   [2]observation // in the current year, by source
	totals     memo

	particles, screened []Particle // screened is by candidate
	parents             []int32    // likewise
	history             []record   // each names its parent in the stage before
	firstRecord         []int      // by stage
	deadliest           Source     // of the last weighing
}

// screeningTries is how many outcomes of a screening each particle tries. They cost little beside a year's steps.
const screeningTries = 2

func (c *steeredCloud) Start(n int, rng *dist.Rand) int {
	a := c.area
	c.years, c.lastCase = c.years[:0], -1
	for stage := range a.years {
		year, data := a.Year(&c.model, a.Start+stage), &a.years[stage]
		c.years = append(c.years, year)
		if data.passive.Total()+data.active.Stage2 > 0 || (data.active.Total() > 0 && year.Spec == 1) {
			c.lastCase = stage
		}
	}
	c.forecaster.prepare(a, &c.model, c.years)
	c.history, c.firstRecord = c.history[:0], c.firstRecord[:0]
	c.particles = slices.Grow(c.particles[:0], n)[:n]
	c.model.Start(c.particles, rng)
	return len(c.years)
}

func (c *steeredCloud) Branch(
	stage int,
	logWeights []float64,
	candidates []smc.Candidate,
	rng *dist.Rand,
) []smc.Candidate {
	y := &c.years[stage]
	c.observed = c.area.observations(&c.model, y)
	tries, weighed := 1, y.Rounds == 1 && c.observed[Active].cases.Known
	if weighed {
		tries, c.deadliest = screeningTries, Active
		c.screener.prepare(&c.model, y, &c.observed[Active], c.area.Screened(&c.model.params, y.Number))
		c.totals.forget()
	}
	caseToCome := stage < c.lastCase || c.observed[Passive].cases.Total() > 0
	c.screened, c.parents = c.screened[:0], c.parents[:0]
	for i, logWeight := range logWeights {
		if math.IsInf(logWeight, -1) {
			continue
		}
		for try := range tries {
			p := Particle{State: c.particles[i].State}
			candidate := smc.Candidate{Particle: int32(i), LogWeight: logWeight}
			if weighed {
				weight := c.screener.screen(&p, (float64(try)+rng.Uniform())/float64(tries), rng)
				candidate.LogWeight += dist.QuickLog(weight/float64(tries)) + c.weigh(Active, &p)
			} else if y.Rounds == 1 {
				c.model.screen(&p, y, rng)
			}
			if !(candidate.LogWeight > math.Inf(-1)) {
				continue
			}
			if caseToCome {
				candidate.LogHope = c.forecaster.logPersistence(&p.State)
			}
			c.forecaster.forecast(stage, &p.State, &candidate.Forecast)
			candidates = append(candidates, candidate)
			c.screened = append(c.screened, p)
			c.parents = append(c.parents, int32(i))
		}
	}
	return candidates
}

func (c *steeredCloud) Steer(stage int, steps []smc.Step, rng *dist.Rand) (work float64) {
	y := &c.years[stage]
	c.particles = c.particles[:0]
	for i := range steps {
		c.particles = append(c.particles, c.screened[steps[i].Candidate])
	}
	c.simulator.advance(&c.model, y, c.particles, steps, y.Rounds > 1, rng)

	var killed [2]int
	for source := range c.observed {
		if !c.observed[source].cases.Known || (Source(source) == Active && y.Rounds == 1) {
			continue
		}
		c.totals.forget()
		for i := range steps {
			factor := c.weigh(Source(source), &c.particles[i])
			steps[i].LogLikelihood += factor
			if math.IsInf(factor, -1) {
				killed[source]++
			}
		}
	}
	c.deadliest = Passive
	if killed[Active] > killed[Passive] {
		c.deadliest = Active
	}

	c.firstRecord = append(c.firstRecord, len(c.history))
	infected := 0.0
	for i := range c.particles {
		p := &c.particles[i]
		c.history = append(c.history, record{p.tally, p.Infected(), c.parents[steps[i].Candidate]})
		infected += float64(p.Infected())
	}
	// Measured: the kernel's time grows as the root of the events in a step, and it skips extinct particles.
	live := float64(len(c.simulator.live)) / float64(len(steps))
	return 1 + live + 0.5*math.Sqrt(infected/float64(len(steps)))
}

func (c *steeredCloud) weigh(source Source, p *Particle) float64 {
	o, cases := &c.observed[source], p.tally.cases(source)
	factor := o.logCounts(cases, &c.totals)
	if c.lenient && math.IsInf(factor, -1) {
		// Those with more infected come nearer, and an extinct particle must never look like a way out.
		trace := 1e-4 * (float64(p.Infected()) + math.Exp(c.forecaster.logPersistence(&p.State)))
		return o.logProb(float64(cases[0])+trace, float64(cases[1])+trace)
	}
	return factor
}
