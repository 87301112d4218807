package figure

import (
	"math"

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

// Count is the box of one filter with one particle count.
type Count struct {
	smc.Box
	Filter      hat.FilterKind
	Seconds     float64 // per run, or NaN if it was not timed
	Verdict     Verdict
	Recommended bool // it is its filter's smallest count that is enough
}

// Counts are the boxes of a calibration.
type Counts []Count

// NewCounts lists a calibration's counts, each followed by the other filter's if that was measured.
func NewCounts(c *analysis.Calibration) Counts {
	var counts Counts
	for i := range c.Boxes {
		for one := c; one != nil; one = one.Other {
			box := one.Boxes[i]
			count := Count{box, one.Filter, math.NaN(), verdictOn(box), box.Particles == one.Recommended()}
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

// Spread returns the range of the negative log posterior to show. It covers the
// boxes, but lets the long whiskers of tiny counts run off the edge.
func (counts Counts) Spread() scale.Range {
	all, bodies := scale.Empty(), scale.Empty()
	for _, c := range counts {
		all = all.With(c.Spread.Q025, c.Spread.Q975)
		bodies = bodies.With(c.Spread.Q025, c.Spread.Q75)
	}
	all.Hi = min(all.Hi, bodies.Hi+2*(bodies.Hi-bodies.Lo))
	return all
}

// Noise returns the range of the filter's noise, which takes in zero and the most that will do.
func (counts Counts) Noise() scale.Range {
	noise := scale.Of(0, smc.NoiseLimit)
	for _, c := range counts {
		noise = noise.With(c.Noise)
	}
	return noise
}
