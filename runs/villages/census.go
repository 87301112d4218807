package villages

import (
	"math"
	"slices"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
	"ghatfit/runs/table"
)

// censusGrowth is the yearly growth by which the papers move a village's estimates to one year.
const censusGrowth = 0.026

// estimatesOf returns the rows that give a new population. One that repeats the last is the same estimate.
func estimatesOf(rows []hat.Row) (estimates []hat.Row, repeats bool) {
	given := slices.DeleteFunc(slices.Clone(rows), func(r hat.Row) bool { return r.Population == hat.Blank })
	count := len(given)
	estimates = slices.CompactFunc(given, func(a, b hat.Row) bool { return a.Population == b.Population })
	return estimates, len(estimates) < count
}

// growthOf returns 0 for a file that just repeats each village's one size, since nothing dates those.
func growthOf(all []table.Area) float64 {
	growth := censusGrowth
	for _, a := range all {
		switch estimates, repeats := estimatesOf(a.Rows); {
		case len(estimates) > 1:
			return censusGrowth
		case repeats:
			growth = 0
		}
	}
	return growth
}

// sizeIn moves each of a village's estimates to a year, and returns their median and
// the ratio of the greatest to the least.
func sizeIn(year int, rows []hat.Row, growth float64) (size, spread float64) {
	estimates, _ := estimatesOf(rows)
	moved := make([]float64, len(estimates))
	for i, r := range estimates {
		moved[i] = float64(r.Population) * math.Pow(1+growth, float64(year-r.Year))
	}
	return diag.IntervalOf(moved).Median, slices.Max(moved) / slices.Min(moved)
}
