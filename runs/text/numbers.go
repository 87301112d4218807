package text

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// Number is a float whose JSON is null when it is not finite.
type Number float64

// Missing is the Number that stands for no value.
func Missing() Number { return Number(math.NaN()) }

// Known reports whether n is finite.
func (n Number) Known() bool { return !math.IsNaN(float64(n)) && !math.IsInf(float64(n), 0) }

// MarshalJSON implements [json.Marshaler].
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.Known() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON implements [json.Unmarshaler].
func (n *Number) UnmarshalJSON(data []byte) error {
	*n = Missing()
	return json.Unmarshal(data, (*float64)(n))
}

// Exact writes a number so that it reads back the same, and nothing if it is not finite.
func Exact(x float64) string {
	switch {
	case !Number(x).Known():
		return ""
	case x == math.Trunc(x) && math.Abs(x) < 1e15:
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// Fixed writes a number with so many decimals, or "n/a".
func Fixed[T ~float64](x T, decimals int) string {
	if !Number(x).Known() {
		return "n/a"
	}
	if math.Abs(float64(x)) >= 1e9 {
		return Resolved(x, x/100)
	}
	return strconv.FormatFloat(float64(x), 'f', decimals, 64)
}

// Resolved writes x with enough digits to show a difference of step, in the
// shorter of plain and scientific notation.
func Resolved[T ~float64](value, step T) string {
	x := float64(value)
	unit := math.Abs(float64(step))
	if !Number(x).Known() {
		return "n/a"
	}
	if x == 0 {
		return "0"
	}
	if !(unit > 0) || math.IsInf(unit, 0) {
		unit = math.Abs(x) / 1000
	}
	last := int(math.Floor(math.Log10(max(unit, 5e-324)) + 1e-9))
	first := int(math.Floor(math.Log10(math.Abs(x))))
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', min(max(first-last, 0), 15), 64), "e")
	power, _ := strconv.Atoi(exponent)
	if (first < -3 && last < -4) || first >= 7 {
		return mantissa + "e" + strconv.Itoa(power)
	}
	return strconv.FormatFloat(x, 'f', min(max(-last, 0), 15), 64)
}

// Estimate writes a value of a distribution, to a tenth of its standard deviation or better.
func Estimate[T ~float64](x, sd T) string {
	step := sd / 10
	if size := T(math.Abs(float64(x))); size > 0 && size/10 < step {
		step = size / 10
	}
	return Resolved(x, step)
}

// Grouped writes a whole number with commas between thousands.
func Grouped(n int) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Percent writes a share as a percentage. It never rounds to 0% or 100% what is not.
func Percent[T ~float64](share T, decimals int) string {
	least := math.Pow(10, -float64(decimals))
	switch p := 100 * float64(share); {
	case math.IsNaN(p):
		return "n/a"
	case p > 0 && p < least/2:
		return "<" + Fixed(least, decimals) + "%"
	case p < 100 && p >= 100-least/2:
		return ">" + Fixed(100-least, decimals) + "%"
	default:
		return Fixed(p, decimals) + "%"
	}
}

// Clock writes seconds as m:ss, or h:mm:ss from an hour on.
func Clock[T ~float64](seconds T) string {
	if !Number(seconds).Known() {
		return "n/a"
	}
	s := int(min(max(seconds, 0), 1e9) + 0.5)
	if s < 3600 {
		return fmt.Sprintf("%d:%02d", s/60, s%60)
	}
	return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
}

// Count writes "1 fit" or "2 fits".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Grouped(n) + " " + noun
}

// List joins items with commas, and cuts a long list short.
func List(items []string) string {
	const most = 8
	if len(items) > most {
		return strings.Join(items[:most], ", ") + fmt.Sprintf(" and %d more", len(items)-most)
	}
	return strings.Join(items, ", ")
}

// DecimalYear returns the start of a date's day in years of 365 days, as the model
// counts time. 29 February counts as 1 March.
func DecimalYear(date time.Time) float64 {
	day := time.Date(2001, date.Month(), date.Day(), 0, 0, 0, 0, time.UTC).YearDay()
	return float64(date.Year()) + float64(day-1)/365
}

// RoundStep returns the least of 1, 2 or 5 times a power of ten that is at least x.
func RoundStep(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range []float64{1, 2, 5} {
		if m*unit >= x*(1-1e-9) {
			return m * unit
		}
	}
	return 10 * unit
}

// Chance writes a probability that was estimated by simulation, which is never certain.
func Chance[T ~float64](p T, decimals int) string {
	return Percent(min(max(p, 1e-9), 1-1e-9), decimals)
}
