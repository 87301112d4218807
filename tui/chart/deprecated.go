package chart

import "ghatfit/runs/figure/scale"

// Range is an interval of values.
//
// Deprecated: use [scale.Range].
type Range = scale.Range

// Empty returns the range that holds nothing.
//
// Deprecated: use [scale.Empty].
func Empty() scale.Range { return scale.Empty() }

// Density returns the density of values in each of so many equal bins of a range.
//
// Deprecated: use [scale.Range.Density].
func Density(values []float64, r scale.Range, bins int) []float64 { return r.Density(values, bins) }
