package analysis

import (
	"maps"
	"math"

	"ghatfit/core/hat"
	"ghatfit/runs/state"
)

// Reported is the cases in the data of one fit, or of several added up, by source and year.
// A year is absent if its count is not known in full.
type Reported [2]map[int]int

// ReadReported adds up the data of some fits.
func ReadReported(fits []string) (Reported, error) {
	areas := make([][]hat.Row, len(fits))
	for i, path := range fits {
		run, err := state.Open(path)
		if err != nil {
			return Reported{}, err
		}
		areas[i] = run.Posterior.Area().Rows
	}
	return addUpReported(areas), nil
}

// addUpReported takes each area's rows in the order of their years. Between its first and
// last, an area that screened no one adds no active cases; any other blank leaves the sum unknown.
func addUpReported(areas [][]hat.Row) Reported {
	sum := Reported{{}, {}}
	uncounted := map[int]bool{} // years in which a screening has no count
	first, last := math.MinInt, math.MaxInt
	passiveAreas := map[int]int{}
	for _, rows := range areas {
		first, last = max(first, rows[0].Year), min(last, rows[len(rows)-1].Year)
		for _, row := range rows {
			if row.Active.Known {
				sum[hat.Active][row.Year] += row.Active.Total()
			} else if row.Screened > 0 {
				uncounted[row.Year] = true
			}
			if row.Passive.Known {
				sum[hat.Passive][row.Year] += row.Passive.Total()
				passiveAreas[row.Year]++
			}
		}
	}
	maps.DeleteFunc(sum[hat.Active], func(year, _ int) bool { return year < first || year > last || uncounted[year] })
	maps.DeleteFunc(sum[hat.Passive], func(year, _ int) bool { return passiveAreas[year] < len(areas) })
	return sum
}

// PEoTError bounds the Monte Carlo standard error of a PEoT, given the least ESS of the fits behind it.
// Paths that share a draw, or come from draws that are alike, count for less than independent ones.
// The bound holds for a total too, whose PEoT is the product of its areas'.
func (p Projected) PEoTError(year int, ess float64) float64 {
	n := min(float64(p.Paths), ess)
	share := (float64(p.PEoT(year))*n + 1) / (n + 2) // none in n is not certainty
	return math.Sqrt(share * (1 - share) / n)
}
