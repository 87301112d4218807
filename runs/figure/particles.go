package figure

import (
	"math"
	"strconv"

	"ghatfit/core/hat"
	"ghatfit/core/smc"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure/scale"
)

// Verdict says whether a particle count will do.
type Verdict string

// The verdicts.
const (
	Enough     Verdict = "enough"
	TooNoisy   Verdict = "too noisy"
	FailsOften Verdict = "fails often"
)

// Count is the box of one filter with one particle count. What is not known of it is NaN.
type Count struct {
	smc.Box
	Filter  hat.FilterKind
	Seconds float64 // per run
	Verdict Verdict
	// Among its filter's counts that are enough, it is the smallest, or the fastest.
	Recommended, Fastest bool

	DrawsPerSecond float64
	Speed          float64 // as a multiple of that of the first filter's fastest count
	Years          analysis.YearShares
}

// Counts are the boxes of a calibration.
type Counts []Count

// NewCounts lists a calibration's counts, and then the other filter's if that was measured.
func NewCounts(c *analysis.Calibration) Counts {
	var counts Counts
	for one := c; one != nil; one = one.Other {
		recommended, fastest, speeds := one.Recommended(), one.Fastest(), c.Speeds(one)
		for i, box := range one.Boxes {
			count := Count{
				Box: box, Filter: one.Filter, Seconds: math.NaN(), Verdict: verdictOn(box),
				Recommended: box.Particles == recommended, Fastest: box.Particles == fastest,
				DrawsPerSecond: one.DrawsPerSecond(i), Speed: speeds[i], Years: one.YearsOf(i),
			}
			if one.Seconds != nil {
				count.Seconds = one.Seconds[i]
			}
			counts = append(counts, count)
		}
	}
	return counts
}

func verdictOn(b smc.Box) Verdict {
	switch {
	case b.GoodEnough():
		return Enough
	case b.Noise > smc.NoiseLimit:
		return TooNoisy
	}
	return FailsOften
}

// Note is the one thing to say of a count.
func (c Count) Note() string {
	switch {
	case c.Fastest:
		return "fastest"
	case c.Recommended:
		return "recommended"
	}
	return string(c.Verdict)
}

// Place returns where a count stands on an axis of particles, on which each doubling is one step.
func (c Count) Place() float64 { return math.Log2(float64(c.Particles)) }

// NoiseLimits returns the noise less and plus two standard errors, or the noise twice if those are not known.
func (c Count) NoiseLimits() (lo, hi float64) {
	return max(c.Noise-2*c.NoiseError, 0), c.Noise + 2*c.NoiseError
}

// Gain returns what a plot of speeds shows: the draws per second, or until those are known a percentage of the fastest.
func (c Count) Gain() float64 {
	if math.IsNaN(c.DrawsPerSecond) {
		return 100 * c.Speed
	}
	return c.DrawsPerSecond
}

// Of returns the counts of one filter.
func (counts Counts) Of(filter hat.FilterKind) Counts {
	var own Counts
	for _, c := range counts {
		if c.Filter == filter {
			own = append(own, c)
		}
	}
	return own
}

// Spread returns the range of the negative log posterior to show. It covers the boxes, but lets the long
// whiskers of tiny counts run off the edge, and their boxes too if those lie far above all that are enough.
func (counts Counts) Spread() scale.Range {
	const mostWidths = 5
	all, bodies, good := scale.Empty(), scale.Empty(), scale.Empty()
	for _, c := range counts {
		all = all.With(c.Spread.Q025, c.Spread.Q975)
		bodies = bodies.With(c.Spread.Q025, c.Spread.Q75)
		if c.Verdict == Enough {
			good = good.With(c.Spread.Q025, c.Spread.Q975)
		}
	}
	all.Hi = min(all.Hi, bodies.Hi+2*(bodies.Hi-bodies.Lo))
	if good.Lo < good.Hi {
		all.Hi = min(all.Hi, good.Hi+mostWidths*(good.Hi-good.Lo))
	}
	return all
}

// Noise returns the range of the filter's noise. It takes in zero and the most that will
// do, and leaves out what is so far above that limit as to hide it.
func (counts Counts) Noise() scale.Range {
	const most = 3
	noise := scale.Of(0, 1.25*smc.NoiseLimit)
	for _, c := range counts {
		_, hi := c.NoiseLimits()
		noise = noise.With(min(hi, most))
	}
	return noise
}

// Gains returns the frame of a plot of speeds, and false if there are none.
func (counts Counts) Gains() (f Frame, known bool) {
	f = Frame{Title: "expected speed, % of the fastest", X: counts.Places(), Y: scale.Of(0)}
	for _, c := range counts {
		f.Y = f.Y.With(c.Gain())
		if !math.IsNaN(c.DrawsPerSecond) {
			f.Title = "expected effective draws per second"
		}
	}
	return f, f.Y.Hi > 0
}

// Places returns the range of an axis of particles.
func (counts Counts) Places() scale.Range {
	const margin = 0.4
	places := scale.Empty()
	for _, c := range counts {
		places = places.With(c.Place()-margin, c.Place()+margin)
	}
	return places
}

// PlaceTick is a label on an axis of particles.
type PlaceTick struct {
	Place float64
	Label string
}

// PlaceTicks returns at most n evenly spaced ticks of an axis of particles, at powers of two.
func (counts Counts) PlaceTicks(n int) []PlaceTick {
	if len(counts) == 0 {
		return nil
	}
	places := counts.Places()
	first, last := int(math.Ceil(places.Lo)), int(math.Floor(places.Hi))
	if first > last {
		return []PlaceTick{{counts[0].Place(), strconv.Itoa(counts[0].Particles)}}
	}
	var ticks []PlaceTick
	for place := first; place <= last; place += (last-first)/max(n, 1) + 1 {
		ticks = append(ticks, PlaceTick{float64(place), strconv.Itoa(1 << place)})
	}
	return ticks
}

// Curve returns a value of each count along an axis of particles.
func (counts Counts) Curve(value func(Count) float64) Line {
	var line Line
	for _, c := range counts {
		line.add(c.Place(), value(c))
	}
	return line
}

// Suggested returns the index of a filter's fastest count, or else of the recommended one, or else of its largest.
func (counts Counts) Suggested(filter hat.FilterKind) int {
	suggested, recommended := 0, false
	for i, c := range counts {
		if c.Filter == filter && (c.Fastest || !recommended) {
			suggested = i
			recommended = recommended || c.Recommended
		}
	}
	return suggested
}

// YearsFrame returns the frame of a plot of the years' percentages of a count's variance.
func (c Count) YearsFrame() Frame {
	f := Frame{Title: "% of the variance by year", X: scale.Empty(), Y: scale.Of(0, 20)}
	for _, y := range c.Years {
		f.X = f.X.With(float64(y.Year)-0.5, float64(y.Year)+0.5)
		f.Y = f.Y.With(100 * y.Share)
	}
	return f
}
