package outlook

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"ghatfit/core/diag"
)

// Spread is a quantity over the paths.
type Spread struct {
	Mean float64
	diag.Interval
}

func spreadOf(values []float64) Spread {
	if len(values) == 0 {
		return Spread{math.NaN(), diag.IntervalOf(nil)}
	}
	return Spread{stat.Mean(values, nil), diag.IntervalOf(values)}
}

// Returns is what a strategy takes and gives, from the end of the data to the last year shown.
type Returns struct {
	Screened     Spread // people
	ControlYears int    // in which targets are deployed; for several areas, their sum
	// InfectionsAverted and DeathsAverted are against carrying on as before, path by path.
	// They are NaN unless the plan asked for that.
	InfectionsAverted, DeathsAverted Spread
	// StopsTooSoon is the chance that screening stops while someone is yet to be infected, in any of the areas.
	StopsTooSoon float64
	MayStop      bool // the strategy has a rule for that
}

// ledger holds the [Returns] path by path.
type ledger struct {
	screened, infectionsAverted, deathsAverted []float64
	controlYears                               int
	stopsTooSoon                               float64
	mayStop                                    bool
}

func (l ledger) clone() ledger {
	l.screened = slices.Clone(l.screened)
	l.infectionsAverted, l.deathsAverted = slices.Clone(l.infectionsAverted), slices.Clone(l.deathsAverted)
	return l
}

func (l *ledger) add(other ledger) {
	floats.Add(l.screened, other.screened)
	floats.Add(l.infectionsAverted, other.infectionsAverted)
	floats.Add(l.deathsAverted, other.deathsAverted)
	l.controlYears += other.controlYears
	l.mayStop = l.mayStop || other.mayStop
	l.stopsTooSoon = 1 - (1-l.stopsTooSoon)*(1-other.stopsTooSoon)
}

func (l ledger) summarise() Returns {
	return Returns{
		Screened: spreadOf(l.screened), ControlYears: l.controlYears, StopsTooSoon: l.stopsTooSoon, MayStop: l.mayStop,
		InfectionsAverted: spreadOf(l.infectionsAverted), DeathsAverted: spreadOf(l.deathsAverted),
	}
}

// averted returns, for each path, how much less of a quantity it has after the data than its fellow in usual.
func (p *Paths) averted(usual *Paths, q Quantity) []float64 {
	sum := make([]float64, len(p.found))
	for i := p.last + 1 - p.first; i < len(p.values); i++ {
		floats.Add(sum, usual.values[i][q])
		floats.Sub(sum, p.values[i][q])
	}
	return sum
}

// The WHO's indicator of elimination as a public health problem is under
// one reported case per 10,000 people a year, on average over five years.
const (
	indicatorYears = 5
	indicatorRate  = 1e-4
)

// meetsIndicator returns the chance of that in the years that end with the i-th, or NaN if there are too few.
func (p *Paths) meetsIndicator(i int) float64 {
	from := i + 1 - indicatorYears
	if from < 0 {
		return math.NaN()
	}
	cases := make([]float64, len(p.found))
	for _, reported := range p.reported[from : i+1] {
		floats.Add(cases, reported)
	}
	limit := indicatorRate * floats.Sum(p.people[from:i+1])
	return float64(floats.Count(func(n float64) bool { return n < limit }, cases)) / float64(len(cases))
}

// shareReported returns the i-th year's reported cases, false positives too, over those and its
// deaths (Crump 2021). It is over the paths that have any.
func (p *Paths) shareReported(i int) diag.Interval {
	var shares []float64
	v := &p.values[i]
	for path, died := range v[Deaths] {
		if cases := v[ActiveCases][path] + v[PassiveCases][path]; cases+died > 0 {
			shares = append(shares, cases/(cases+died))
		}
	}
	return diag.IntervalOf(shares)
}
