package outlook

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"ghatfit/core/diag"
	"ghatfit/core/parallel"
)

// Quantity is a yearly output, in the real population.
type Quantity int

// The quantities. Cases include the noise of reporting, and false positives.
const (
	NewInfections Quantity = iota
	ActiveCases
	PassiveCases
	Deaths
	Quantities
)

func (q Quantity) String() string {
	return [...]string{"new infections", "active cases", "passive cases", "deaths"}[q]
}

// Milestone is something that comes to an end. It has ended in a year if there is
// none of it in that year or any later one.
type Milestone int

// The milestones.
const (
	Transmission Milestone = iota // people being infected
	Infection                     // people in E, I1 or I2
	Cases                         // infected people being found
	Milestones
)

// Paths are the simulated futures of one area, or the sum of several.
type Paths struct {
	route       Route
	first, last int                     // years of the data
	values      [][Quantities][]float64 // by year from first, then by path
	ended       [][Milestones]float64   // probabilities, by year from first to one after the last shown
	found, died []float64               // over the years of the data
	reported    [][]float64             // cases by year and path: the data's own, where they give them
	people      []float64               // by year
	moreFalls   [][2]int
	ledger      ledger

	// These are of a single area.
	stops          []int // the first year in which each path's screening had stopped, or 0
	flies          []float64
	lastYears      [][Milestones]int
	coverage       []float64
	daysInfectious [2][]float64
}

func newPaths(route Route, first, last, until, n int) *Paths {
	zeros := func() []float64 { return make([]float64, n) }
	p := &Paths{
		route: route, first: first, last: last, values: make([][Quantities][]float64, until-first+1),
		found: zeros(), died: zeros(), coverage: zeros(), daysInfectious: [2][]float64{zeros(), zeros()},
		lastYears: make([][Milestones]int, n), stops: make([]int, n), ledger: ledger{screened: zeros()},
	}
	p.people = make([]float64, len(p.values))
	for year := range p.values {
		p.reported = append(p.reported, zeros())
		for q := range Quantities {
			p.values[year][q] = zeros()
		}
	}
	return p
}

func (p *Paths) countEndings() {
	p.ended = make([][Milestones]float64, len(p.values)+1)
	for i := range p.ended {
		for m := range Milestones {
			count := 0
			for _, last := range p.lastYears {
				if last[m] < p.first+i {
					count++
				}
			}
			p.ended[i][m] = float64(count) / float64(len(p.lastYears))
		}
	}
	tooSoon := 0
	for path, stop := range p.stops {
		if stop != 0 && p.lastYears[path][Transmission] >= stop {
			tooSoon++
		}
	}
	p.ledger.stopsTooSoon = float64(tooSoon) / float64(len(p.stops))
}

// Ended returns the probability that a milestone has ended by one of the years shown.
func (p *Paths) Ended(m Milestone, year int) float64 { return p.ended[year-p.first][m] }

// Add makes p the sum of itself and another area, path by path, over the years
// that both have. Areas are independent, so their probabilities multiply.
func (p *Paths) Add(other *Paths) {
	if skip := other.first - p.first; skip > 0 {
		p.first, p.values, p.ended = other.first, p.values[skip:], p.ended[skip:]
		p.reported, p.people = p.reported[skip:], p.people[skip:]
	}
	skip := p.first - other.first
	for i := range p.values {
		for q := range Quantities {
			floats.Add(p.values[i][q], other.values[skip+i][q])
		}
		floats.Add(p.reported[i], other.reported[skip+i])
	}
	floats.Add(p.people, other.people[skip:])
	p.ledger.add(other.ledger)
	p.stops, p.flies = nil, nil
	for i := range p.ended {
		floats.Mul(p.ended[i][:], other.ended[skip+i][:])
	}
	floats.Add(p.found, other.found)
	floats.Add(p.died, other.died)
	p.last = max(min(p.last, other.last), p.first)
	p.lastYears, p.coverage, p.daysInfectious = nil, nil, [2][]float64{}
}

// Outlook is what paths amount to.
type Outlook struct {
	Route    Route
	Paths    int
	LastData int
	Years    []Year
	// Ends gives the first year by which each milestone has ended with a probability of
	// one half, or 0 if that is after the years shown.
	Ends [Milestones]int

	// Fall is that of new infections between two years, over the paths that have any in the first.
	Fall      diag.Interval
	FallYears [2]int
	Falls     []Fall // that one, and then the plan's others
	// Reported is the share of infections that ended in a report and not in death, over the years of the data.
	Reported diag.Interval
	// DaysInfectious is for the data's first and last years, and Coverage is the
	// default strategy's. Both are NaN for a sum of areas.
	DaysInfectious [2]diag.Interval
	Coverage       float64

	Returns
}

// Year is one year of an outlook.
type Year struct {
	Year   int
	Values [Quantities]diag.Interval
	Ended  [Milestones]float64
	// Reported is the year's reported cases, false positives too, over those and its deaths.
	Reported diag.Interval
	// MeetsIndicator is the chance of meeting the WHO's indicator, or NaN in the first four years.
	MeetsIndicator float64
	// Flies is the adults at midyear, as a share of those with no vector control. It is NaN for a sum of areas.
	Flies float64
}

// Summarise reduces the paths. Fall names the two years to compare; by default they are the data's first and last.
func (p *Paths) Summarise(fall [2]int, threads int) Outlook {
	o := Outlook{
		Route:    p.route,
		Paths:    len(p.found),
		LastData: p.last,
		Years:    make([]Year, len(p.values)),
		Coverage: math.NaN(),
		Returns:  p.ledger.summarise(),
	}
	parallel.For(len(o.Years), threads, func(_, i int) {
		o.Years[i].Year, o.Years[i].Ended = p.first+i, p.ended[i]
		o.Years[i].Reported, o.Years[i].MeetsIndicator = p.shareReported(i), p.meetsIndicator(i)
		if o.Years[i].Flies = math.NaN(); p.flies != nil {
			o.Years[i].Flies = p.flies[i]
		}
		for q, values := range p.values[i] {
			o.Years[i].Values[q] = diag.IntervalOf(values)
		}
	})
	for m := range Milestones {
		ended := p.ended[:len(p.values)]
		if m == Cases { // the last case falls in the year before, which may be the last shown
			ended = p.ended
		}
		if i := slices.IndexFunc(ended, func(e [Milestones]float64) bool { return e[m] >= 0.5 }); i >= 0 {
			o.Ends[m] = p.first + i
		}
	}
	o.FallYears = fall
	if fall == [2]int{} {
		o.FallYears = [2]int{p.first, p.last}
	}
	var reported []float64
	for path, found := range p.found {
		if found+p.died[path] > 0 {
			reported = append(reported, found/(found+p.died[path]))
		}
	}
	o.Fall, o.Reported = p.fall(o.FallYears), diag.IntervalOf(reported)
	o.Falls = []Fall{{o.FallYears, o.Fall}}
	for _, years := range p.moreFalls {
		o.Falls = append(o.Falls, Fall{years, p.fall(years)})
	}
	for i, days := range p.daysInfectious {
		o.DaysInfectious[i] = diag.IntervalOf(days)
	}
	if p.coverage != nil {
		o.Coverage = stat.Mean(p.coverage, nil)
	}
	return o
}

// Fall is that of new infections between two years.
type Fall struct {
	Years [2]int
	diag.Interval
}

func (p *Paths) fall(years [2]int) diag.Interval {
	var falls []float64
	if from, to := years[0]-p.first, years[1]-p.first; min(from, to) >= 0 && max(from, to) < len(p.values) {
		for path, before := range p.values[from][NewInfections] {
			if before > 0 {
				falls = append(falls, 1-p.values[to][NewInfections][path]/before)
			}
		}
	}
	return diag.IntervalOf(falls)
}
