package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/text"
)

// ParticleAdvice is what a calibration comes to, in sentences. Any but the first may be "".
type ParticleAdvice struct {
	Recommended string
	Fastest     string // how the fastest count stands to the recommended one
	InUse       string // and the fit's own count to both
	Other       string // what the other filter would need and give
	Years       string // where the noise comes from
}

// Lines returns the sentences that it has.
func (a ParticleAdvice) Lines() []string {
	lines := []string{a.Recommended, a.Fastest, a.InUse, a.Other, a.Years}
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}

// AdviseOnParticles puts a calibration into words.
func AdviseOnParticles(c *analysis.Calibration) ParticleAdvice {
	a := ParticleAdvice{Recommended: "Recommended: " + text.Count(c.Recommended(), "particle") + "."}
	switch fastest := c.Fastest(); {
	case c.Recommended() == 0:
		a.Recommended = "None of these counts is enough; try more particles."
	case fastest == 0:
		a.Fastest = "That is the fewest that will do."
	case fastest == c.Recommended():
		a.Fastest = "That is the fewest that will do, and the fastest."
	default:
		a.Fastest = fmt.Sprintf("That is the fewest that will do; %d is fastest.", fastest)
	}
	a.InUse = adviseOnCountInUse(c)
	if c.Other != nil {
		a.Other = adviseOnOtherFilter(c)
	}
	if counts := figure.NewCounts(c); len(counts) > 0 {
		if count := counts[counts.Suggested(c.Filter)]; count.Years != nil {
			a.Years = fmt.Sprintf("With %d, the variance comes %s.", count.Particles, noisyYears(count.Years))
		}
	}
	return a
}

func adviseOnCountInUse(c *analysis.Calibration) string {
	if c.Fit == nil || c.Fit.Particles == 0 || c.Fit.Filter != c.Filter {
		return ""
	}
	inUse := fmt.Sprintf("This fit has %d", c.Fit.Particles)
	if c.Fit.Auto {
		inUse = fmt.Sprintf("Auto chose %d", c.Fit.Particles)
	}
	at := c.BoxOf(c.Fit.Particles)
	if at < 0 {
		return inUse + ", which is not among these counts."
	}
	enough, gain := c.Boxes[at].GoodEnough(), 1/c.Speeds(c)[at]
	if c.Fit.Auto && !enough {
		inUse += " on a short trial"
	} else if c.Fit.Auto && c.Fit.Particles != c.Fastest() {
		inUse += " for its noise, not its speed"
	}
	faster := fmt.Sprintf("%d would be %s.", c.Fastest(), asFast(gain))
	switch {
	case c.Fastest() == 0:
		return inUse + "."
	case c.Fit.Particles == c.Fastest():
		return inUse + ", which is the best count."
	case !enough && gain < analysis.ClearGain:
		return inUse + ": about as fast, but its chains may stick."
	case !enough:
		return inUse + ": too few; " + faster
	case gain < analysis.ClearGain:
		return inUse + ": about as fast, so keep it."
	default:
		return inUse + ": " + faster
	}
}

func adviseOnOtherFilter(c *analysis.Calibration) string {
	other := c.Other
	name := "The " + string(other.Filter) + " filter "
	if other.Recommended() == 0 {
		most := other.Boxes[len(other.Boxes)-1].Particles
		return name + "needs more than " + text.Count(most, "particle") + "."
	}
	needs := name + "needs " + text.Count(other.Recommended(), "particle")
	if other.Fastest() == 0 || c.Fastest() == 0 {
		return needs + "."
	}
	return needs + ", and at best is " + asFast(c.Speeds(other)[other.BoxOf(other.Fastest())]) + "."
}

func asFast(ratio float64) string {
	switch {
	case !(ratio < 1000):
		return "far faster"
	case ratio >= analysis.ClearGain:
		return "about " + Roughly(ratio) + " times as fast"
	case ratio > 1/analysis.ClearGain:
		return "about as fast"
	}
	return "about " + Roughly(1/ratio) + " times slower"
}

// NoisyYear names a year with its share of the variance.
func NoisyYear(y analysis.YearShare) string {
	return fmt.Sprintf("%d (%s)", y.Year, text.Percent(y.Share, 0))
}

func noisyYears(years analysis.YearShares) string {
	var named []string
	for _, y := range years.Chief() {
		named = append(named, NoisyYear(y))
	}
	if named == nil {
		return "from no year in particular"
	}
	return "from " + strings.Join(named, ", ") + " above all"
}

// Roughly writes an expected speed with no more precision than it has: 1, 1.5, 2, 2.5 and so on, times a power of ten.
func Roughly(x float64) string {
	const least = 0.1
	if !text.Number(x).Known() {
		return "n/a"
	}
	if x < least {
		return "<0.1"
	}
	step := math.Pow(10, math.Floor(math.Log10(x))) / 2
	return fmt.Sprintf("%.6g", step*math.Round(x/step))
}
