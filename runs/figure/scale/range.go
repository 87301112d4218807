package scale

import (
	"math"

	"ghatfit/runs/text"
)

// Range is an interval of values. Start from [Empty] or [Of].
type Range struct{ Lo, Hi float64 }

// Empty returns the range that holds nothing.
func Empty() Range { return Range{math.Inf(1), math.Inf(-1)} }

// Of returns the range of those of the values that are finite.
func Of(values ...float64) Range { return Empty().With(values...) }

// With returns the range widened to hold those of the values that are finite.
func (r Range) With(values ...float64) Range {
	for _, x := range values {
		if text.Number(x).Known() {
			r.Lo, r.Hi = min(r.Lo, x), max(r.Hi, x)
		}
	}
	return r
}

// Usable returns a range of positive, finite width that is as like r as can be.
func (r Range) Usable() Range {
	const huge, tiny = 1e306, 1e-300
	if !(r.Lo <= r.Hi) {
		return Range{0, 1}
	}
	r.Lo, r.Hi = min(max(r.Lo, -huge), huge), min(max(r.Hi, -huge), huge)
	size := max(math.Abs(r.Lo), math.Abs(r.Hi))
	switch {
	case size < tiny:
		return Range{0, 1}
	case r.Hi-r.Lo < 1e-12*size:
		return Range{r.Lo - size/100, r.Hi + size/100}
	}
	return r
}

// Share returns where a value lies in the range, from 0 to 1, with values outside it at the ends.
func (r Range) Share(x float64) float64 { return min(max((x-r.Lo)/(r.Hi-r.Lo), 0), 1) }

// Rounded widens the range a little to round ends, so that a live plot's axis
// stays put while its values drift. It also returns their unit.
func (r Range) Rounded() (Range, float64) {
	step := text.RoundStep((r.Hi - r.Lo) / 10)
	return Range{step * math.Floor(r.Lo/step+1e-9), step * math.Ceil(r.Hi/step-1e-9)}, step
}

// Middle returns the middle of one of so many equal bins of the range.
func (r Range) Middle(bin, bins int) float64 {
	return r.Lo + (float64(bin)+0.5)/float64(bins)*(r.Hi-r.Lo)
}

// Density returns the density of values in each of so many equal bins of the range.
func (r Range) Density(values []float64, bins int) []float64 {
	r = r.Usable()
	density := make([]float64, max(bins, 0))
	for _, x := range values {
		if x >= r.Lo && x <= r.Hi && bins > 0 {
			bin := min(int(r.Share(x)*float64(bins)), bins-1)
			density[bin] += float64(bins) / (r.Hi - r.Lo) / float64(len(values))
		}
	}
	return density
}
