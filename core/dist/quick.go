package dist

import "math"

// The guided filter takes thousands of logs and exponentials a run. These two are
// several times as fast as package math's, and good to 1e-12.

var powersOfTwo = func() (powers [64]float64) {
	for i := range powers {
		powers[i] = math.Exp2(float64(i) / 64)
	}
	return powers
}()

// QuickExp returns e^x for x up to 700, and 0 for x under -700.
func QuickExp(x float64) float64 {
	if !(x > -700) {
		return 0
	}
	const rounder = 0x1.8p52 // adding it leaves the nearest whole number in the low bits
	shifted := x*(64/math.Ln2) + rounder
	k := int64(int32(math.Float64bits(shifted)))
	r := x - (shifted-rounder)*(math.Ln2/64)
	square := r * r
	power := math.Float64frombits(math.Float64bits(powersOfTwo[k&63]) + uint64(k>>6)<<52)
	return power * (1 + r + square*(1.0/2+r*(1.0/6)+square*(1.0/24)))
}

// logSteps holds, for each 128th of the numbers from 1 to 2, its middle's reciprocal and log.
var logSteps = func() (steps [128]struct{ reciprocal, log float64 }) {
	for i := range steps {
		middle := 1 + (float64(i)+0.5)/128
		steps[i].reciprocal, steps[i].log = 1/middle, math.Log(middle)
	}
	return steps
}()

// QuickLog returns the log of a finite x of at least 1e-300.
func QuickLog(x float64) float64 {
	bits := math.Float64bits(x)
	step := &logSteps[bits>>45&127]
	r := math.Float64frombits(bits&(1<<52-1)|1023<<52)*step.reciprocal - 1
	square := r * r
	return float64(int64(bits>>52)-1023)*math.Ln2 + step.log + r + square*(r*(1.0/3)-1.0/2-square*(1.0/4))
}

// LogNegativeBinomial returns the log probability of a count whose mean is above
// zero and whose variance is mean·(1 + excess).
func LogNegativeBinomial(count int, mean, excess float64) float64 {
	const leastExcess, longestProduct = 1e-5, 12
	excess = max(excess, leastExcess)
	size, logDispersion := mean/excess, QuickLog(1+excess)
	log := -(size + float64(count)) * logDispersion
	if count > longestProduct {
		return log + float64(count)*QuickLog(mean) + logRisingExcess(size, count) - logFactorial(float64(count))
	}
	if count == 0 {
		return log
	}
	product, factorial := 1.0, 1.0
	for i := range count {
		product *= mean + float64(i)*excess
		factorial *= float64(i + 1)
	}
	return log + QuickLog(product/factorial)
}
