package diag

import "slices"

// Interval is a median with its central 50% and 95% intervals: the five numbers
// of a boxplot, as Davis 2023 draws them.
type Interval struct{ Q025, Q25, Median, Q75, Q975 float64 }

// IntervalOf returns the interval of some values, all NaN if there are none.
func IntervalOf(values []float64) Interval {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	at := func(q float64) float64 { return Quantile(sorted, q) }
	return Interval{at(0.025), at(0.25), at(0.5), at(0.75), at(0.975)}
}

// ProfileDrop is how far a profile log likelihood lies below its peak at the ends of a
// 95% confidence interval: half the 95% point of χ² with one degree of freedom.
const ProfileDrop = 1.920729
