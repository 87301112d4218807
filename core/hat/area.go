package hat

import (
	"fmt"
	"math"
	"slices"
)

// MaxPopulation is the largest population that the model takes.
const MaxPopulation = 200_000_000

// MostScreenings bounds the tests per person and year. More is surely a mistake,
// and each round costs time in every run.
const MostScreenings = 20

// Area is one area's data, laid out for the model. It does not change once made.
type Area struct {
	Setup  Setup
	Rows   []Row
	People int // the model's population
	// Start is the first simulated year; First and Last bound the data.
	Start, First, Last int
	Imputed            []Imputed

	census  Census
	habitat *Habitat
	years   []areaYear // from Start to Last
}

// Imputed is a year whose number screened is fitted. The number of negative
// tests has a geometric prior (Kaba 2023, S1.5.3).
type Imputed struct {
	Year, Cases   int
	MeanNegatives float64
	Most          int // that may have been screened
}

// Name returns the name of the year's parameter.
func (i Imputed) Name() string { return fmt.Sprintf("screened_%d", i.Year) }

type areaYear struct {
	growth          float64
	screened        int
	imputed         int // index into Params.Screened, or -1
	active, passive Cases
	ceiling         float64 // most that the later years can add to the log likelihood
}

// NewArea lays out rows, which must be in order of year with no year twice, and
// give at least one population.
func NewArea(rows []Row, setup Setup) (*Area, error) {
	a := &Area{Setup: setup, Rows: rows, First: rows[0].Year, Last: rows[len(rows)-1].Year}
	a.Start, a.census = min(a.First, passiveDetectionFrom), NewCensus(rows, &setup)
	people := a.census.In(setup.PopulationYear)
	if !(people >= 1.5 && people < MaxPopulation+0.5) {
		return nil, fmt.Errorf(
			"the population of %d comes to %.0f, and the model takes 2 to 200 million people",
			setup.PopulationYear,
			people,
		)
	}
	a.People = round(people)
	for _, c := range setup.Campaigns {
		if c.First() < float64(a.Start) {
			return nil, fmt.Errorf("vector control starts in %g, before the model does in %d", c.First(), a.Start)
		}
	}
	for year := a.Start; year <= a.Last; year++ {
		a.years = append(a.years, areaYear{growth: a.Growth(year), imputed: -1})
	}
	for _, r := range rows {
		if err := a.addRow(r); err != nil {
			return nil, err
		}
	}
	for year := max(a.Start, a.First-setup.ScreeningBeforeData); year < a.First; year++ {
		y, first := a.at(year), a.at(a.First)
		y.screened, y.imputed = first.screened, first.imputed
	}
	for i := len(a.years) - 1; i > 0; i-- {
		a.years[i-1].ceiling = a.years[i].ceiling + a.bestFactor(&a.years[i])
	}
	return a, nil
}

func (a *Area) addRow(r Row) error {
	y := a.at(r.Year)
	y.screened, y.active, y.passive = max(r.Screened, 0), r.Active, r.Passive
	people := a.population(y)
	if cases := r.Active.Total() + r.Passive.Total(); cases > people {
		return fmt.Errorf(
			"%d has %d cases, more than its population of %d after allowing for growth",
			r.Year,
			cases,
			people,
		)
	}
	if y.screened > MostScreenings*people {
		return fmt.Errorf(
			"%d has %d people screened, over %d times its population of %d",
			r.Year,
			y.screened,
			MostScreenings,
			people,
		)
	}
	if !r.ScreenedIsMissing() {
		return nil
	}
	y.screened = r.Active.Total()
	if r.Active.Total() < a.Setup.ImputeFromCases {
		return nil
	}
	mean := a.Setup.MeanScreened
	if mean == 0 {
		mean = a.screenedAround(r.Year)
	}
	if !(mean > 0) {
		return fmt.Errorf("%d has active cases but no number screened, and no other year says what is usual; "+
			"set mean_screened in the settings", r.Year)
	}
	y.imputed = len(a.Imputed)
	most := MostScreenings * a.People
	a.Imputed = append(a.Imputed, Imputed{Year: r.Year, Cases: r.Active.Total(), MeanNegatives: mean, Most: most})
	return nil
}

// screenedAround returns the mean of the known numbers screened, each weighted
// by e^-distance from a year.
func (a *Area) screenedAround(year int) float64 {
	sum, weights := 0.0, 0.0
	for _, r := range a.Rows {
		if r.Screened != Blank && !r.ScreenedIsMissing() {
			w := math.Exp(-math.Abs(float64(r.Year - year)))
			sum, weights = sum+w*float64(r.Screened), weights+w
		}
	}
	return sum / weights
}

func (a *Area) at(year int) *areaYear { return &a.years[year-a.Start] }

// Growth returns a year's real population divided by the model's.
func (a *Area) Growth(year int) float64 { return a.census.In(year) / float64(a.People) }

// PopulationVaries reports whether the data give differing populations by year.
func (a *Area) PopulationVaries() bool { return a.census.Varies() }

func (a *Area) population(y *areaYear) int { return round(float64(a.People) * y.growth) }

// Screened returns the real number of people screened in a year up to Last.
func (a *Area) Screened(p *Params, year int) int {
	y := a.at(year)
	if y.imputed >= 0 {
		return int(p.Screened[y.imputed])
	}
	return y.screened
}

// Prepared returns the area with its habitat worked out, as simulation needs.
// That is left out of NewArea so that checking a whole country's file is quick.
func (a *Area) Prepared() *Area {
	if a.habitat != nil {
		return a
	}
	prepared := *a
	prepared.habitat = NewHabitat(a.Setup, a.Last)
	return &prepared
}

// Model returns the area's model under some parameters.
func (a *Area) Model(p *Params, form Form) Model {
	return NewModel(a.Prepared().habitat, p, a.People, form)
}

// Year returns a year from Start to Last as the data have it.
func (a *Area) Year(m *Model, year int) Year {
	return m.Year(year, float64(a.Screened(&m.params, year))/a.at(year).growth)
}

// Population returns the real population of a year, which may lie after the data.
func (a *Area) Population(year int) int { return round(float64(a.People) * a.Growth(year)) }

// Until returns the area as its data stood at the end of a year from First to Last. It keeps
// the population and the imputed years of the whole, so the same parameters serve for both.
func (a *Area) Until(year int) *Area {
	early := *a
	early.Last = year
	early.Rows = slices.DeleteFunc(slices.Clone(a.Rows), func(r Row) bool { return r.Year > year })
	early.years = slices.Clone(a.years[:year-a.Start+1])
	for i := range early.years {
		early.years[i].ceiling -= a.at(year).ceiling
	}
	return &early
}
