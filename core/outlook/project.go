package outlook

import (
	"errors"
	"math"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/parallel"
	"ghatfit/core/posterior"
)

// Route is a pairing of a fit's form with a projection's (Davis 2023, Fig 7).
type Route struct{ Fit, Projection hat.Form }

// Routes lists the three that there are.
var Routes = []Route{
	{hat.Deterministic, hat.Deterministic},
	{hat.Deterministic, hat.Stochastic}, // simulated from the start, unsteered by the cases
	{hat.Stochastic, hat.Stochastic},
}

func (r Route) String() string {
	return string(r.Fit) + " fit, " + string(r.Projection) + " projection"
}

// Plan is what to project.
type Plan struct {
	Form     hat.Form
	Until    int // the last year shown; not before the data's last
	Paths    int
	Strategy Strategy
	Key      dist.Key
}

// beyond is how far past the last year shown a path is followed, if it does not die out first.
const beyond = 50

// Project continues each draw from its own trajectory.
func Project(p *posterior.Posterior, draws []mcmc.Move, plan Plan, threads int) (*Paths, error) {
	a := p.Area()
	if p.Noisy() && plan.Form == hat.Deterministic {
		return nil, errors.New("a stochastic fit has no deterministic projection: its paths end in whole people")
	}
	j := projector{
		Plan:      plan,
		posterior: p,
		area:      a,
		habitat:   hat.NewHabitat(plan.Strategy.setup(a), plan.Until+beyond),
	}
	j.out = newPaths(Route{p.Form(), plan.Form}, a.First, a.Last, plan.Until, plan.Paths)
	for year := a.Start; year <= plan.Until+beyond; year++ {
		j.growth = append(j.growth, a.Growth(year))
	}
	// Draw d has the paths from first(d) up to first(d+1).
	first := func(d int) int { return (d*plan.Paths + len(draws) - 1) / len(draws) }
	simulators, problems := make([]*hat.Simulator, threads), make([]error, threads)
	parallel.For(len(draws), threads, func(worker, d int) {
		if simulators[worker] == nil {
			simulators[worker] = hat.NewSimulator(hat.Engines()[0])
		}
		if first(d) < first(d+1) && problems[worker] == nil {
			problems[worker] = j.project(draws[d], first(d), first(d+1), simulators[worker])
		}
	})
	j.out.countEndings()
	return j.out, errors.Join(problems...)
}

type projector struct {
	Plan
	posterior *posterior.Posterior
	area      *hat.Area
	habitat   *hat.Habitat
	growth    []float64 // from the area's start
	out       *Paths
}

// course is one draw's model, and the years that it goes through.
type course struct {
	*projector
	params   hat.Params
	model    hat.Model
	last     hat.Year // of the data
	coverage float64  // of the default strategy
	noise    dist.Rand
}

func (j *projector) project(draw mcmc.Move, from, to int, simulator *hat.Simulator) error {
	a := j.area
	c := course{projector: j, params: j.posterior.Params(draw.Theta), noise: j.Key.Named("reports").Child(from).Rand()}
	c.model = hat.NewModel(j.habitat, &c.params, a.People, j.Form)
	c.last, c.coverage = a.Year(&c.model, a.Last), recentCoverage(a, &c.params)
	opening := a.Year(&c.model, a.First)
	for path := from; path < to; path++ {
		j.out.coverage[path] = c.coverage
		j.out.daysInfectious[0][path] = c.model.DaysInfectious(&opening)
		j.out.daysInfectious[1][path] = c.model.DaysInfectious(&c.last)
	}
	if j.Form == hat.Deterministic {
		c.solve(from, to)
		return nil
	}
	particles, year := make([]hat.Particle, to-from), a.Start
	if !j.posterior.Noisy() {
		rng := j.Key.Named("start").Child(from).Rand()
		c.model.Start(particles, &rng)
	} else {
		fitted, err := j.posterior.Path(draw)
		if err != nil {
			return err
		}
		for i, out := range fitted.Years {
			y, screened := c.year(a.First + i)
			for path := from; path < to; path++ {
				c.record(path, &y, screened, out)
				particles[path-from].State = fitted.End
			}
		}
		year = a.Last + 1
	}
	c.simulate(particles, from, year, simulator)
	return nil
}

// year returns a year of the data or of the strategy, and the real number screened in it.
func (c *course) year(number int) (hat.Year, int) {
	a := c.area
	if number <= a.Last {
		return a.Year(&c.model, number), a.Screened(&c.params, number)
	}
	screened := c.Strategy.Screening.in(number, c.coverage) * float64(a.People)
	y := c.model.Year(number, screened)
	c.model.HoldPassive(&y, &c.last, c.Strategy.Passive.in(number, 1))
	return y, int(math.Round(screened * c.growth[number-a.Start]))
}

func (c *course) solve(from, to int) {
	ode := c.model.StartODE()
	for number := c.area.Start; number <= c.Until+beyond; number++ {
		y, screened := c.year(number)
		out := ode.Advance(&c.model, &y)
		for path := from; path < to; path++ {
			c.record(path, &y, screened, out)
		}
	}
}

func (c *course) simulate(particles []hat.Particle, from, year int, simulator *hat.Simulator) {
	for ; year <= c.Until+beyond; year++ {
		if year > c.Until && c.settled(particles, from) {
			return
		}
		// A stream for each year keeps two strategies on the same paths until they part.
		rng := c.Key.Child(from).Child(year).Rand()
		y, screened := c.year(year)
		simulator.Advance(&c.model, &y, particles, &rng)
		for i := range particles {
			c.record(from+i, &y, screened, particles[i].Outcome())
		}
	}
}

// settled reports whether more years can change nothing that is shown: each path
// has died out, or is known to pass every milestone too late.
func (c *course) settled(particles []hat.Particle, from int) bool {
	for i := range particles {
		last := c.out.lastYears[from+i]
		if !c.model.Extinct(&particles[i].State) && min(last[Transmission], last[Cases]) <= c.Until {
			return false
		}
	}
	return true
}

func (c *course) record(path int, y *hat.Year, screened int, out hat.Outcome) {
	a, growth := c.area, c.growth[y.Number-c.area.Start]
	if y.Number < a.First {
		return
	}
	// A stochastic path has whole people. A deterministic one never reaches zero, so
	// under one in the real population stands in for none.
	least := 0.5
	if c.Form == hat.Deterministic {
		least = 1 / growth
	}
	last := &c.out.lastYears[path]
	if out.Infections >= least {
		last[Transmission], last[Infection] = y.Number, max(last[Infection], y.Number)
	}
	if out.TrueCases() >= least {
		last[Cases] = y.Number
	}
	if out.Infected >= least {
		last[Infection] = y.Number + 1 // they are still there on New Year's Day
	} else if out.TrueCases()+out.Deaths >= least {
		last[Infection] = max(last[Infection], y.Number)
	}
	if y.Number > c.Until {
		return
	}
	active, passive := c.model.Observe(y, out, screened, int(math.Round(float64(a.People)*growth)), &c.noise)
	year := &c.out.values[y.Number-a.First]
	year[ActiveCases][path], year[PassiveCases][path] = float64(active.Total()), float64(passive.Total())
	year[NewInfections][path], year[Deaths][path] = growth*out.Infections, growth*out.Deaths
	if y.Number <= a.Last {
		c.out.found[path] += growth * out.TrueCases()
		c.out.died[path] += growth * out.Deaths
	}
}
