package dist

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// family is what a prior needs of a gonum distribution.
type family interface {
	LogProb(x float64) float64
	CDF(x float64) float64
	StdDev() float64
}

// Prior is the distribution of shift + scale·X for a standard X, or a fixed
// value. [ParsePrior] makes one from its text.
type Prior struct {
	text         string
	shift, scale float64
	base         family  // nil for a fixed value
	lo, hi       float64 // the support of base
}

// Fixed returns the prior that holds a parameter at value.
func Fixed(value float64) Prior { return Prior{text: formatNumber(value), shift: value} }

// ShiftedExponential returns the prior of shift + Exp(rate).
func ShiftedExponential(shift, rate float64) Prior {
	return Prior{
		text:  formatNumber(shift) + " + exp(" + formatNumber(rate) + ")",
		shift: shift, scale: 1, base: distuv.Exponential{Rate: rate}, hi: math.Inf(1),
	}
}

// String returns text that [ParsePrior] reads back as the same prior.
func (p Prior) String() string { return p.text }

// Value returns the value of a fixed parameter, and whether p is one.
func (p Prior) Value() (float64, bool) { return p.shift, p.base == nil }

// Support returns the bounds of the values that p allows.
func (p Prior) Support() (lo, hi float64) {
	return p.shift + p.scale*p.lo, p.shift + p.scale*p.hi
}

// StdDev returns the standard deviation of a prior that is not fixed.
func (p Prior) StdDev() float64 { return p.scale * p.base.StdDev() }

// LogDensity returns the log density at x of a prior that is not fixed. The
// bounds themselves are left out, since a density may be infinite there.
func (p Prior) LogDensity(x float64) float64 {
	y := (x - p.shift) / p.scale
	if !(y > p.lo && y < p.hi) {
		return math.Inf(-1)
	}
	return p.base.LogProb(y) - math.Log(p.scale)
}

// CDF returns the probability of a value at most x, for a prior that is not fixed.
func (p Prior) CDF(x float64) float64 {
	switch y := (x - p.shift) / p.scale; {
	case y <= p.lo:
		return 0
	case y >= p.hi:
		return 1
	default:
		return p.base.CDF(y)
	}
}

// Quantile inverts CDF, for 0 < q < 1. It bisects, because gonum's inverses
// panic or stall on some shapes that a user may type.
func (p Prior) Quantile(q float64) float64 {
	if p.base == nil {
		return p.shift
	}
	line := NewLine(p.lo, p.hi)
	lo, hi := -1.0, 1.0
	for lo > -1e300 && p.cdfOnLine(line, lo) > q {
		lo, hi = 2*lo, lo
	}
	for hi < 1e300 && p.cdfOnLine(line, hi) < q {
		lo, hi = hi, 2*hi
	}
	for range 52 {
		if mid := (lo + hi) / 2; p.cdfOnLine(line, mid) < q {
			lo = mid
		} else {
			hi = mid
		}
	}
	y, _ := line.Value((lo + hi) / 2)
	return p.shift + p.scale*y
}

func (p Prior) cdfOnLine(line Line, t float64) float64 {
	y, _ := line.Value(t)
	if y >= p.hi {
		return 1
	}
	return p.base.CDF(y)
}

// Line maps the real line onto an interval: by the logistic function if both
// ends are finite, by the exponential if only the lower is, else as it stands.
type Line struct{ lo, hi float64 }

// NewLine returns the map onto the interval from lo to hi.
func NewLine(lo, hi float64) Line { return Line{lo, hi} }

// Value returns the image of t and the log of the map's slope there.
func (l Line) Value(t float64) (x, logSlope float64) {
	switch {
	case math.IsInf(l.lo, -1):
		return t, 0
	case math.IsInf(l.hi, 1):
		return l.lo + math.Exp(t), t
	}
	share := 1 / (1 + math.Exp(-t))
	return l.lo + (l.hi-l.lo)*share, math.Log((l.hi-l.lo)*share*share) - t
}

// Position inverts Value. Values at or beyond a bound give a finite position.
func (l Line) Position(x float64) float64 {
	const least = 1e-300
	switch {
	case math.IsInf(l.lo, -1):
		return x
	case math.IsInf(l.hi, 1):
		return math.Log(max(x-l.lo, least))
	}
	return math.Log(max(x-l.lo, least)) - math.Log(max(l.hi-x, least))
}
