package score

import (
	"maps"
	"math"
	"slices"

	"ghatfit/core/diag"
)

// Forecast is a distribution of a count. The zero value forecasts nothing, and its scores are NaN.
type Forecast struct {
	counts []int     // those that are possible, in order
	atMost []float64 // the probability of each or a smaller one
}

// Tally gives the weight of each count, in any unit.
type Tally map[int]float64

// Forecast returns the distribution that is in proportion to the weights.
func (t Tally) Forecast() Forecast {
	var f Forecast
	sum := 0.0
	for _, count := range slices.Sorted(maps.Keys(t)) {
		if t[count] > 0 {
			sum += t[count]
			f.counts = append(f.counts, count)
			f.atMost = append(f.atMost, sum)
		}
	}
	for i := range f.atMost {
		f.atMost[i] /= sum
	}
	return f
}

// FromSamples returns the distribution of some equally likely counts.
func FromSamples(samples []int) Forecast {
	tally := Tally{}
	for _, count := range samples {
		tally[count]++
	}
	return tally.Forecast()
}

// Empty reports whether f forecasts nothing.
func (f Forecast) Empty() bool { return len(f.counts) == 0 }

// CDF returns the probability of a count or a smaller one.
func (f Forecast) CDF(count int) float64 {
	if f.Empty() {
		return math.NaN()
	}
	above, _ := slices.BinarySearch(f.counts, count+1)
	if above == 0 {
		return 0
	}
	return f.atMost[above-1]
}

// Quantile returns the least count whose CDF reaches q. At a uniform q, that is a draw from the forecast.
func (f Forecast) Quantile(q float64) float64 {
	if f.Empty() {
		return math.NaN()
	}
	at, _ := slices.BinarySearch(f.atMost, q)
	return float64(f.counts[min(at, len(f.counts)-1)])
}

// Interval returns the median and the central intervals. They end at whole counts, so
// they hold more than their 50% and 95%; see [Forecast.Cover].
func (f Forecast) Interval() diag.Interval {
	return diag.Interval{
		Q025: f.Quantile(0.025), Q25: f.Quantile(0.25), Median: f.Quantile(0.5),
		Q75: f.Quantile(0.75), Q975: f.Quantile(0.975),
	}
}

// CRPS returns the continuous ranked probability score, ∫ (F(x) − [x ≥ observed])² dx.
// It is in cases, lower is better, and for a forecast of one value it is the absolute error.
func (f Forecast) CRPS(observed int) float64 {
	if f.Empty() {
		return math.NaN()
	}
	last := len(f.counts) - 1
	sum := float64(max(f.counts[0]-observed, 0) + max(observed-f.counts[last], 0))
	for i, p := range f.atMost[:last] {
		from, to := f.counts[i], f.counts[i+1]
		step := min(max(observed, from), to)
		sum += p*p*float64(step-from) + (1-p)*(1-p)*float64(to-step)
	}
	return sum
}

// PIT returns the randomised probability integral transform, F(observed − 1) + u·P(observed).
// If u is uniform and the forecast is right, it is uniform too.
func (f Forecast) PIT(observed int, u float64) float64 {
	below := f.CDF(observed - 1)
	return below + u*(f.CDF(observed)-below)
}

// Cover returns the chance, over u, that the PIT lies in the central interval of a level such as 0.95.
// It is 1 for a count well inside the interval, 0 for one outside, and between for one at an end.
// If the forecast is right its mean is the level, however few the cases.
func (f Forecast) Cover(observed int, level float64) float64 {
	lo, hi := (1-level)/2, (1+level)/2
	from, to := f.CDF(observed-1), f.CDF(observed)
	switch {
	case from >= lo && to <= hi:
		return 1
	case from == to:
		return 0
	}
	return max(min(to, hi)-max(from, lo), 0) / (to - from)
}

// Tail returns the two-sided mid-p value: twice the chance of a count further out on the
// same side, with half of the count's own chance included.
func (f Forecast) Tail(observed int) float64 {
	middle := f.PIT(observed, 0.5)
	return 2 * min(middle, 1-middle)
}

// ChanceOfTailBelow returns how often a right forecast meets a count whose Tail is under a limit.
// That is near the limit where there are many cases, and mostly less where there are few.
func (f Forecast) ChanceOfTailBelow(limit float64) float64 {
	chance, below := 0.0, 0.0
	for i, count := range f.counts {
		if f.Tail(count) < limit {
			chance += f.atMost[i] - below
		}
		below = f.atMost[i]
	}
	return chance
}
