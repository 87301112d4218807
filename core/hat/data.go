package hat

import "math"

// Blank marks a number that the data do not give. It is not zero.
const Blank = -1

// Cases are the cases that one source reported in one year.
type Cases struct {
	Known                   bool // false if the source was blank: no likelihood factor
	Stage1, Stage2, Unknown int
}

// Total returns the cases of all stages.
func (c Cases) Total() int { return c.Stage1 + c.Stage2 + c.Unknown }

// Row is one year of an area's data.
type Row struct {
	Year            int
	Population      int // or Blank
	Screened        int // or Blank
	Active, Passive Cases
}

// ScreenedIsMissing reports whether the row has active cases that its number
// screened cannot account for.
func (r Row) ScreenedIsMissing() bool { return r.Active.Total() > max(r.Screened, 0) }

// DataPoints counts one point for each year in which more than 20 people were
// screened, and one for each year with a passive case.
func DataPoints(rows []Row) int {
	points := 0
	for _, r := range rows {
		if r.Screened > 20 {
			points++
		}
		if r.Passive.Total() > 0 {
			points++
		}
	}
	return points
}

// EnoughDataPoints is the least that the papers fit an area on.
const EnoughDataPoints = 10

// Census gives the real population of any year.
type Census struct {
	growth float64
	years  []int
	people []float64
}

// NewCensus reads the populations of rows in order of year; at least one must
// have one. A single value, given once or repeated, is that of the setup's
// population year.
func NewCensus(rows []Row, setup *Setup) Census {
	c, differ := Census{growth: setup.Growth}, false
	for _, r := range rows {
		if r.Population != Blank {
			c.years, c.people = append(c.years, r.Year), append(c.people, float64(r.Population))
			differ = differ || c.people[0] != float64(r.Population)
		}
	}
	if !differ {
		c.years, c.people = []int{setup.PopulationYear}, c.people[:1]
	}
	return c
}

// Varies reports whether the data give differing populations by year.
func (c Census) Varies() bool { return len(c.years) > 1 }

// In returns the population of a year: geometric between the given years, and
// growing at the setup's rate outside them.
func (c Census) In(year int) float64 {
	before := 0
	for before+1 < len(c.years) && c.years[before+1] <= year {
		before++
	}
	yearly := 1 + c.growth
	if year > c.years[before] && before+1 < len(c.years) {
		yearly = math.Pow(c.people[before+1]/c.people[before], 1/float64(c.years[before+1]-c.years[before]))
	}
	return c.people[before] * math.Pow(yearly, float64(year-c.years[before]))
}

// CaseTotals returns the cases that each source found in all the rows.
func CaseTotals(rows []Row) (active, passive int) {
	for _, r := range rows {
		active, passive = active+r.Active.Total(), passive+r.Passive.Total()
	}
	return active, passive
}
