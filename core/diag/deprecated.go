package diag

import "slices"

// NewInterval sorts values and returns their interval.
//
// Deprecated: use [IntervalOf], which leaves its argument alone.
func NewInterval(values []float64) Interval {
	slices.Sort(values)
	return IntervalOf(values)
}
