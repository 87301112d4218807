package chart

import (
	"math"
	"strconv"

	"ghatfit/runs/text"
)

// Range is an interval of values. Start from [Empty].
type Range struct{ Lo, Hi float64 }

// Empty returns the range that holds nothing.
func Empty() Range { return Range{math.Inf(1), math.Inf(-1)} }

func finite(x float64) bool { return text.Number(x).Known() }

// With returns the range widened to hold those of the values that are finite.
func (r Range) With(values ...float64) Range {
	for _, x := range values {
		if finite(x) {
			r.Lo, r.Hi = min(r.Lo, x), max(r.Hi, x)
		}
	}
	return r
}

// usable returns a range of positive, finite width that is as like r as can be.
func (r Range) usable() Range {
	const huge, tiny = 1e306, 1e-300
	if !(r.Lo <= r.Hi) {
		return Range{0, 1}
	}
	r.Lo, r.Hi = min(max(r.Lo, -huge), huge), min(max(r.Hi, -huge), huge)
	if size := max(math.Abs(r.Lo), math.Abs(r.Hi)); size < tiny {
		return Range{0, 1}
	} else if r.Hi-r.Lo < 1e-12*size {
		return Range{r.Lo - size/100, r.Hi + size/100}
	}
	return r
}

// share returns where a value lies in the range, from 0 to 1, with values outside it at the ends.
func (r Range) share(x float64) float64 { return min(max((x-r.Lo)/(r.Hi-r.Lo), 0), 1) }

// rounded widens the range a little to round ends, so that a live plot's axis
// stays put while its values drift. It also returns their unit.
func (r Range) rounded() (Range, float64) {
	step := text.RoundStep((r.Hi - r.Lo) / 10)
	return Range{step * math.Floor(r.Lo/step+1e-9), step * math.Ceil(r.Hi/step-1e-9)}, step
}

// ticks returns at most about n round values within the range, and their spacing.
func (r Range) ticks(n int, leastStep float64) ([]float64, float64) {
	step := max(text.RoundStep((r.Hi-r.Lo)/float64(max(n, 1))), leastStep)
	var values []float64
	for k := math.Ceil(r.Lo/step - 1e-9); k*step <= r.Hi+1e-9*step && len(values) <= n; k++ {
		values = append(values, k*step)
	}
	return values, step
}

// tickLabel writes a tick with just the digits that tell it from its neighbours.
func tickLabel(x, step float64) string {
	if size := math.Abs(x); step >= 1000 && size >= 1000 && size < 1e9 {
		if step >= 1e6 {
			return strconv.Itoa(int(math.Round(x/1e6))) + "M"
		}
		return strconv.Itoa(int(math.Round(x/1e3))) + "k"
	}
	return text.Resolved(x, step)
}
