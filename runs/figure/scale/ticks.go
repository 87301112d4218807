package scale

import (
	"math"
	"strconv"

	"ghatfit/runs/text"
)

// Ticks returns at most about n round values within the range, and their spacing.
// Whole keeps them to whole numbers.
func (r Range) Ticks(n int, whole bool) (values []float64, step float64) {
	step = text.RoundStep((r.Hi - r.Lo) / float64(max(n, 1)))
	if whole {
		step = max(step, 1)
	}
	for k := math.Ceil(r.Lo/step - 1e-9); k*step <= r.Hi+1e-9*step && len(values) <= n; k++ {
		values = append(values, k*step)
	}
	return values, step
}

// Label writes a tick with just the digits that tell it from its neighbours, a step away.
func Label(x, step float64) string {
	size := math.Abs(x)
	switch {
	case step >= 1e6 && size >= 1000 && size < 1e9:
		return strconv.Itoa(int(math.Round(x/1e6))) + "M"
	case step >= 1000 && size >= 1000 && size < 1e9:
		return strconv.Itoa(int(math.Round(x/1e3))) + "k"
	}
	return text.Resolved(x, step)
}
