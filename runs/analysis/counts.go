package analysis

import (
	"math"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// YearCounts is one year of the data of an area, or of several added up. What is unknown in one is so in the sum.
type YearCounts struct {
	Year     int         `json:"year"`
	Screened text.Number `json:"screened"`
	Active   text.Number `json:"active_cases"`
	Passive  text.Number `json:"passive_cases"`
}

// counts adds up the data of some fits, over the years that all of them have.
func (s *fitSet) counts(fits []int) []YearCounts {
	first, last := table.FirstYear, table.LastYear
	for _, fit := range fits {
		rows := s.fits[fit].rows
		first, last = max(first, rows[0].Year), min(last, rows[len(rows)-1].Year)
	}
	years := []YearCounts{}
	for year := first; year <= last; year++ {
		sum := YearCounts{Year: year}
		for _, fit := range fits {
			r, _ := table.RowOf(s.fits[fit].rows, year)
			sum.Screened += countOf(max(r.Screened, 0), !r.ScreenedIsMissing())
			sum.Active += countOf(r.Active.Total(), r.Active.Known || r.Screened <= 0) // no screening finds none
			sum.Passive += countOf(r.Passive.Total(), r.Passive.Known)
		}
		years = append(years, sum)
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

func countOf(n int, known bool) text.Number {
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
	return YearCounts{year, text.Missing(), text.Missing(), text.Missing()}
}

// screenedIn returns the people known to have been screened in all the years of some rows.
func screenedIn(rows []hat.Row) (people int) {
	for _, r := range rows {
		people += max(r.Screened, 0)
	}
	return people
}
