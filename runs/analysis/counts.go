package analysis

import (
	"math"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// YearCounts is one year of [Reported].
type YearCounts struct {
	Year    int         `json:"year"`
	Active  text.Number `json:"active_cases"`
	Passive text.Number `json:"passive_cases"`
}

// counts adds up the data of some fits, over the years that all of them have.
func (s *fitSet) counts(fits []int) []YearCounts {
	first, last := table.FirstYear, table.LastYear
	var areas [][]hat.Row
	for _, fit := range fits {
		rows := s.fits[fit].rows
		first, last = max(first, rows[0].Year), min(last, rows[len(rows)-1].Year)
		areas = append(areas, rows)
	}
	reported := addUpReported(areas)
	years := []YearCounts{}
	for year := first; year <= last; year++ {
		active, passive := countIn(reported[hat.Active], year), countIn(reported[hat.Passive], year)
		years = append(years, YearCounts{year, active, passive})
	}
	return years
}

// Of returns the count that a projected quantity is compared with, or NaN.
func (y YearCounts) Of(q outlook.Quantity) float64 {
	switch q {
	case outlook.ActiveCases:
		return float64(y.Active)
	case outlook.PassiveCases:
		return float64(y.Passive)
	}
	return math.NaN()
}

func countIn(byYear map[int]int, year int) text.Number {
	n, known := byYear[year]
	if !known {
		return text.Missing()
	}
	return text.Number(n)
}

// CountsIn returns the data of a year. Outside the data, all are unknown.
func (p Projected) CountsIn(year int) YearCounts {
	if at := slices.IndexFunc(p.Counts, func(y YearCounts) bool { return y.Year == year }); at >= 0 {
		return p.Counts[at]
	}
	return YearCounts{year, text.Missing(), text.Missing()}
}

// screenedIn returns the people known to have been screened in all the years of some rows.
func screenedIn(rows []hat.Row) (people int) {
	for _, r := range rows {
		people += max(r.Screened, 0)
	}
	return people
}
