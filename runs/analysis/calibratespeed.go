package analysis

import (
	"cmp"
	"math"
	"slices"
)

// ClearGain is the least ratio of two expected speeds that is worth acting on. Real fits differ from them by as much.
const ClearGain = 1.3

// pace returns the effective draws per second at a box, up to a factor that
// is the same for all boxes of both filters. It is NaN without a fit.
func (c *Calibration) pace(box int) float64 {
	if c.Fit == nil {
		return math.NaN()
	}
	return 1 / (c.Boxes[box].Slowdown() * (c.Seconds[box] + c.Fit.ProposalSeconds))
}

// DrawsPerSecond returns the effective draws of the slowest parameter that the sampling phase should make in
// a second of processor time with a box's count. It is NaN until the fit has shown its own pace.
func (c *Calibration) DrawsPerSecond(box int) float64 {
	if c.Fit == nil || !(c.Fit.ProposalsPerDraw > 0 && c.Fit.Slowdown > 0) || math.IsInf(c.Fit.Slowdown, 0) {
		return math.NaN()
	}
	return c.pace(box) * c.Fit.Slowdown / c.Fit.ProposalsPerDraw
}

// Speeds returns the expected speed at each box of this calibration or of its Other, as a multiple of the speed
// with this one's fastest count. If none is enough, they are against the fastest of all. They may be NaN.
func (c *Calibration) Speeds(of *Calibration) []float64 {
	unit, noneEnough := math.NaN(), c.Recommended() == 0
	for i, b := range c.Boxes {
		if pace := c.pace(i); (b.GoodEnough() || noneEnough) && pace > 0 && !(pace < unit) {
			unit = pace
		}
	}
	speeds := make([]float64, len(of.Boxes))
	for i := range speeds {
		speeds[i] = of.pace(i) / unit
	}
	return speeds
}

// Fastest returns the count with the most expected draws per second among those
// that are good enough, or 0. So it is never less than the recommended one.
func (c *Calibration) Fastest() int {
	fastest, most := 0, 0.0
	for i, b := range c.Boxes {
		if b.GoodEnough() && c.pace(i) > most {
			fastest, most = b.Particles, c.pace(i)
		}
	}
	return fastest
}

// BoxOf returns the index of a count's box, or -1.
func (c *Calibration) BoxOf(particles int) int {
	for i, b := range c.Boxes {
		if b.Particles == particles {
			return i
		}
	}
	return -1
}

// YearShare is a year's share of the variance of the log likelihood, with its standard error.
type YearShare struct {
	Year         int
	Share, Error float64
}

// YearShares are in order of year.
type YearShares []YearShare

// YearsOf returns where a box's noise comes from, or nil if that is not known.
func (c *Calibration) YearsOf(box int) YearShares {
	if box < 0 || box >= len(c.Years) {
		return nil
	}
	var years YearShares
	for i, source := range c.Years[box] {
		years = append(years, YearShare{c.FirstYear + i, source.Share, source.Error})
	}
	return years
}

// Chief returns the few years that clearly give more than an even share, and at least a tenth, greatest first.
func (years YearShares) Chief() YearShares {
	const most, least = 3, 0.1
	chief := slices.DeleteFunc(slices.Clone(years), func(y YearShare) bool {
		return y.Share < least || y.Share-2*y.Error < 1/float64(len(years))
	})
	slices.SortStableFunc(chief, func(a, b YearShare) int { return cmp.Compare(b.Share, a.Share) })
	return chief[:min(len(chief), most)]
}
