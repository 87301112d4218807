package outlook

import (
	"errors"
	"math"
	"slices"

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
	// AgainstDefault asks what the strategy averts, which takes a second projection on the same paths.
	AgainstDefault bool
	MoreFalls      [][2]int // pairs of years to take the fall in infections between, besides that of the summary
}

// beyond is how far past the last year shown a path is followed, if it does not die out first.
const beyond = 50

// Project continues each draw from its own trajectory.
func Project(p *posterior.Posterior, draws []mcmc.Move, plan Plan, threads int) (*Paths, error) {
	a := p.Area()
	if p.Noisy() && plan.Form == hat.Deterministic {
		return nil, errors.New("a stochastic fit has no deterministic projection: its paths end in whole people")
	}
	setup := plan.Strategy.setup(a)
	j := projector{
		Plan: plan, posterior: p, area: a, habitat: hat.NewHabitat(setup, plan.Until+beyond),
		lull: plan.Strategy.Stop.lullOf(a), rows: make([]hat.Row, plan.Until-a.First+1),
	}
	for _, r := range a.Rows {
		j.rows[r.Year-a.First] = r
	}
	j.out = newPaths(Route{p.Form(), plan.Form}, a.First, a.Last, plan.Until, plan.Paths)
	j.out.moreFalls, j.out.ledger.mayStop = plan.MoreFalls, plan.Strategy.Stop.After > 0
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
	j.describeYears(&setup)
	if err := errors.Join(problems...); err != nil || !plan.AgainstDefault {
		return j.out, err
	}
	plan.Strategy, plan.AgainstDefault = Strategy{}, false
	usual, err := Project(p, draws, plan, threads)
	j.out.ledger.infectionsAverted = j.out.averted(usual, NewInfections)
	j.out.ledger.deathsAverted = j.out.averted(usual, Deaths)
	return j.out, err
}

// describeYears records what is the same on every path.
func (j *projector) describeYears(setup *hat.Setup) {
	var midyears []float64
	for year := j.area.First; year <= j.Until; year++ {
		midyears = append(midyears, float64(year)+0.5)
		j.out.people[year-j.area.First] = float64(j.area.People) * j.growth[year-j.area.Start]
		if year > j.area.Last && setup.Deploys(year) {
			j.out.ledger.controlYears++
		}
	}
	j.out.flies = setup.Adults(midyears)
}

type projector struct {
	Plan
	posterior *posterior.Posterior
	area      *hat.Area
	habitat   *hat.Habitat
	growth    []float64 // from the area's start
	rows      []hat.Row // by year from the data's first; blank where they have none
	lull      lull      // at the end of the data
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
	c.model.ReachHighRisk(&y, c.Strategy.HighRisk.in(number, 0))
	return y, int(math.Round((screened + float64(y.HighRisk)) * c.growth[number-a.Start]))
}

// unscreened returns a year without its active screening.
func unscreened(y hat.Year) hat.Year {
	y.Rounds, y.PerRound, y.HighRisk = 0, 0, 0
	return y
}

// follow records a year of a path whose screening depends on its cases, and returns its lull after that.
func (c *course) follow(path int, l lull, y *hat.Year, screened int, out hat.Outcome) lull {
	stop := c.Strategy.Stop
	if y.Number <= c.Until && c.out.stops[path] == 0 && stop.hasStopped(l, y.Number) {
		c.out.stops[path] = y.Number
	}
	cases := c.record(path, y, screened, out)
	if y.Number <= c.area.Last {
		return l
	}
	return stop.after(l, screened > 0, cases)
}

// solve gives a draw's paths one course. The first one's reported cases decide its screening.
func (c *course) solve(from, to int) {
	ode, l := c.model.StartODE(), c.lull
	for number := c.area.Start; number <= c.Until+beyond; number++ {
		y, screened := c.year(number)
		if !c.Strategy.Stop.screens(l, number) {
			y, screened = unscreened(y), 0
		}
		out, before := ode.Advance(&c.model, &y), l
		l = c.follow(from, before, &y, screened, out)
		for path := from + 1; path < to; path++ {
			c.follow(path, before, &y, screened, out)
		}
	}
}

func (c *course) simulate(particles []hat.Particle, from, year int, simulator *hat.Simulator) {
	lulls := slices.Repeat([]lull{c.lull}, len(particles))
	var visited, spared []int
	var some []hat.Particle
	for ; year <= c.Until+beyond; year++ {
		if year > c.Until && c.settled(particles, from) {
			return
		}
		// A stream for each year keeps two strategies on the same paths until they part.
		rng := c.Key.Child(from).Child(year).Rand()
		advance := func(which []int, y hat.Year, screened int) {
			some = some[:0]
			for _, i := range which {
				some = append(some, particles[i])
			}
			simulator.Advance(&c.model, &y, some, &rng)
			for n, i := range which {
				particles[i] = some[n]
				lulls[i] = c.follow(from+i, lulls[i], &y, screened, some[n].Outcome())
			}
		}
		visited, spared = visited[:0], spared[:0]
		for i, l := range lulls {
			if c.Strategy.Stop.screens(l, year) {
				visited = append(visited, i)
			} else {
				spared = append(spared, i)
			}
		}
		y, screened := c.year(year)
		if len(visited) > 0 {
			advance(visited, y, screened)
		}
		if len(spared) > 0 {
			advance(spared, unscreened(y), 0)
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

// record returns the cases reported. Past the last year shown they are drawn only if screening depends on them.
func (c *course) record(path int, y *hat.Year, screened int, out hat.Outcome) (cases int) {
	a, growth := c.area, c.growth[y.Number-c.area.Start]
	if y.Number < a.First {
		return 0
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
	if y.Number > c.Until && !c.Strategy.Stop.holdsIn(y.Number) {
		return 0
	}
	active, passive := c.model.Observe(y, out, screened, int(math.Round(float64(a.People)*growth)), &c.noise)
	if cases = active.Total() + passive.Total(); y.Number > c.Until {
		return cases
	}
	year, row := &c.out.values[y.Number-a.First], &c.rows[y.Number-a.First]
	year[ActiveCases][path], year[PassiveCases][path] = float64(active.Total()), float64(passive.Total())
	year[NewInfections][path], year[Deaths][path] = growth*out.Infections, growth*out.Deaths
	if y.Number <= a.Last {
		c.out.found[path] += growth * out.TrueCases()
		c.out.died[path] += growth * out.Deaths
	} else {
		c.out.ledger.screened[path] += float64(screened)
	}
	if row.Active.Known {
		active = row.Active
	}
	if row.Passive.Known {
		passive = row.Passive
	}
	c.out.reported[y.Number-a.First][path] = float64(active.Total() + passive.Total())
	return cases
}
