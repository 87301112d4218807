package text

import (
	"strings"

	"ghatfit/core/diag"
)

// Interval writes a median with its 95% interval, each number by write.
func Interval(v diag.Interval, write func(float64) string) string {
	if !Number(v.Median).Known() {
		return "n/a"
	}
	return write(v.Median) + " (" + Between(write(v.Q025), write(v.Q975)) + ")"
}

// Between writes the limits of an interval.
func Between(lower, upper string) string { return lower + " to " + upper }

// Amount writes a yearly count, with a decimal if it is small and not whole.
func Amount(x float64) string {
	if x < 10 {
		return strings.TrimSuffix(Fixed(x, 1), ".0")
	}
	return Fixed(x, 0)
}
