package posterior

import (
	"errors"
	"fmt"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/parallel"
)

// LaterYear is all that a forecast may know of a year after the data. It holds no cases.
type LaterYear struct {
	Year     int
	Screened int // 0 or hat.Blank if no one was
	// Population is the real one. At 0 or hat.Blank, that of the data goes on growing.
	Population int
}

// YearForecast is the cases that would be reported in a later year.
type YearForecast struct {
	LaterYear          // with the numbers that the forecast used
	Cases     [2][]int // by hat.Source, then by path
}

// Forecast continues the draws' trajectories through some years after the data, which must be in order.
// No one is screened in a year that they skip. Unlike a projection, which holds passive detection
// where it is, this follows the fitted curve, as a fit of those years would.
//
// A path keeps its place from year to year, so sums over years can be taken path by path.
func (p *Posterior) Forecast(
	draws []mcmc.Move, later []LaterYear, paths int, key dist.Key, threads int,
) ([]YearForecast, error) {
	if len(draws) == 0 || len(later) == 0 {
		return nil, errors.New("a forecast needs posterior draws, and a year after the data")
	}
	years, err := p.layOutLater(later, paths)
	if err != nil {
		return nil, err
	}
	f := forecaster{Posterior: p, years: years, habitat: hat.NewHabitat(p.area.Setup, years[len(years)-1].Year)}
	first := func(d int) int { return (d*paths + len(draws) - 1) / len(draws) } // of draw d's paths
	problems := make([]error, threads)
	parallel.For(len(draws), threads, func(worker, d int) {
		if first(d) < first(d+1) && problems[worker] == nil {
			rng := key.Child(d).Rand()
			problems[worker] = f.continueDraw(draws[d], first(d), first(d+1), &rng)
		}
	})
	asked := make([]YearForecast, len(later))
	for i, y := range later {
		asked[i] = years[y.Year-p.area.Last-1]
	}
	return asked, errors.Join(problems...)
}

// layOutLater returns every year from the data's end to the last of later, with room for its cases.
func (p *Posterior) layOutLater(later []LaterYear, paths int) ([]YearForecast, error) {
	var years []YearForecast
	add := func(y LaterYear) {
		y.Screened = max(y.Screened, 0)
		if y.Population <= 0 {
			y.Population = max(p.area.Population(y.Year), 1)
		}
		years = append(years, YearForecast{y, [2][]int{make([]int, paths), make([]int, paths)}})
	}
	last := p.area.Last
	for _, y := range later {
		if y.Year <= last {
			return nil, fmt.Errorf("%d cannot be forecast, since it does not come after %d", y.Year, last)
		}
		for last++; last < y.Year; last++ {
			add(LaterYear{Year: last})
		}
		add(y)
		if people := years[len(years)-1].Population; y.Screened > hat.MostScreenings*people {
			return nil, fmt.Errorf("%d has %d people screened, over %d times its population of %d",
				y.Year, y.Screened, hat.MostScreenings, people)
		}
	}
	return years, nil
}

type forecaster struct {
	*Posterior
	habitat *hat.Habitat
	years   []YearForecast
}

func (f *forecaster) continueDraw(draw mcmc.Move, from, to int, rng *dist.Rand) error {
	a, params := f.area, f.Params(draw.Theta)
	model := hat.NewModel(f.habitat, &params, a.People, f.form)
	states := newHiddenStates(&model, f.form, to-from, rng)
	if f.Noisy() {
		fitted, err := f.Path(draw)
		if err != nil {
			return err
		}
		for i := range states.particles {
			states.particles[i].State = fitted.End
		}
	}
	simulator := hat.NewSimulator(f.engine)
	for year := a.Start; year <= a.Last && !f.Noisy(); year++ { // no state of the ODE is stored
		y := a.Year(&model, year)
		states.advance(&y, simulator, rng)
	}
	for _, later := range f.years {
		growth := float64(later.Population) / float64(a.People)
		y := model.Year(later.Year, float64(later.Screened)/growth)
		for i, out := range states.advance(&y, simulator, rng) {
			active, passive := model.Observe(&y, out, later.Screened, later.Population, rng)
			later.Cases[hat.Active][from+i], later.Cases[hat.Passive][from+i] = active.Total(), passive.Total()
		}
	}
	return nil
}

// hiddenStates is some courses of one model, in either form. Those of the deterministic form are all the same.
type hiddenStates struct {
	model     *hat.Model
	ode       hat.ODE
	particles []hat.Particle // nil for the deterministic form
	outcomes  []hat.Outcome
}

// newHiddenStates starts n courses at the endemic equilibrium.
func newHiddenStates(model *hat.Model, form hat.Form, n int, rng *dist.Rand) hiddenStates {
	s := hiddenStates{model: model, outcomes: make([]hat.Outcome, n)}
	if form == hat.Deterministic {
		s.ode = model.StartODE()
		return s
	}
	s.particles = make([]hat.Particle, n)
	model.Start(s.particles, rng)
	return s
}

// advance takes the courses through a year. Their outcomes are valid until the next call.
func (s *hiddenStates) advance(y *hat.Year, simulator *hat.Simulator, rng *dist.Rand) []hat.Outcome {
	if s.particles == nil {
		expected := s.ode.Advance(s.model, y)
		for i := range s.outcomes {
			s.outcomes[i] = expected
		}
		return s.outcomes
	}
	simulator.Advance(s.model, y, s.particles, rng)
	for i := range s.outcomes {
		s.outcomes[i] = s.particles[i].Outcome()
	}
	return s.outcomes
}
