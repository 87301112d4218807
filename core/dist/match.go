package dist

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// FittedTo is [Prior.Matching] for some values of p's range. A gamma or lognormal is fitted by
// maximum likelihood, since their moments would follow a few values in the tail and miss the bulk.
func (p Prior) FittedTo(values []float64) (Prior, error) {
	mean, sd := stat.MeanStdDev(values, nil)
	logs := make([]float64, len(values))
	for i, x := range values {
		logs[i] = math.Log(x - p.shift)
	}
	meanLog, varianceLog := stat.MeanVariance(logs, nil)
	switch p.base.(type) {
	case distuv.LogNormal:
		above := math.Exp(meanLog + varianceLog/2)
		mean, sd = p.shift+above, above*math.Sqrt(math.Expm1(varianceLog))
	case distuv.Exponential, distuv.Gamma:
		// The shape k solves log k − ψ(k) = gap. The left side is nearly in proportion to 1/k.
		gap := math.Log(mean-p.shift) - meanLog
		shape := 1 / (2 * gap)
		for i := 0; i < 20 && shape > 0 && shape < 1e4; i++ {
			shape *= (math.Log(shape) - mathext.Digamma(shape)) / gap
		}
		sd = (mean - p.shift) / math.Sqrt(shape)
	}
	return p.Matching(mean, sd)
}

// Matching returns the distribution of p's family, on the same range, that has a given mean and standard
// deviation. An exponential becomes a gamma and a uniform a beta, since they have no freedom to match both.
// Its numbers are rounded for people to read. It fails if the family has no such member.
func (p Prior) Matching(mean, sd float64) (Prior, error) {
	above := mean - p.shift
	var text string
	switch p.base.(type) {
	case distuv.Normal:
		return ParsePrior(fmt.Sprintf("normal(%s, %s)", resolved(mean, sd), significant(sd, 4)))
	case distuv.LogNormal:
		sdLog := math.Sqrt(math.Log1p(sd * sd / (above * above)))
		meanLog := math.Log(above) - sdLog*sdLog/2
		text = fmt.Sprintf("lognormal(%s, %s)", resolved(meanLog, sdLog), significant(sdLog, 4))
	case distuv.Exponential, distuv.Gamma:
		digits := digitsFor(above, sd)
		text = fmt.Sprintf("gamma(%s, %s)", significant(above*above/(sd*sd), digits), significant(sd*sd/above, digits))
	default:
		share, variance := above/p.scale, sd*sd/(p.scale*p.scale)
		size, digits := share*(1-share)/variance-1, digitsFor(min(above, p.scale-above), sd)
		text = fmt.Sprintf("beta(%s, %s)", significant(share*size, digits), significant((1-share)*size, digits))
		if p.scale != 1 {
			text = significant(p.scale, 15) + " * " + text
		}
	}
	if p.shift != 0 {
		text = significant(p.shift, 15) + " + " + text
	}
	return ParsePrior(text)
}

// digitsFor returns how many significant digits place x within about a thousandth of a standard deviation.
func digitsFor(x, sd float64) int {
	digits := 4
	for ratio := math.Abs(x / sd); ratio > 3 && digits < 15; ratio /= 10 {
		digits++
	}
	return digits
}

func resolved(x, sd float64) string { return significant(x, digitsFor(x, sd)) }

func significant(x float64, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // what was written reads back
	return formatNumber(rounded)
}
