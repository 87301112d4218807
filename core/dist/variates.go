package dist

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// The discrete variates below are exact, and do not allocate: the filter draws
// thousands per run. Each inverts its distribution by subtracting masses from
// one uniform number, upwards from zero when the mean is small and outwards
// from the mode when it is not.

// searchFromZeroBelow is the mean under which a search starts at zero.
const searchFromZeroBelow = 40

const (
	// searchFromModeBelow is the Poisson mean from which a search, whose length is its
	// square root, gives way to rejection sampling.
	searchFromModeBelow = 1e6
	// largestMean is far beyond any population, and leaves counts exact in a float64.
	largestMean = 1e15
)

// Poisson returns a Poisson count with the given mean, or 0 if that is not positive.
// A mean above 1e15 is taken as that.
func (r *Rand) Poisson(mean float64) int {
	if !(mean > 0) {
		return 0
	}
	if mean < searchFromZeroBelow {
		u, mass, k := r.Uniform(), math.Exp(-mean), 0
		for u > mass && mass > 0 {
			u -= mass
			k++
			mass *= mean / float64(k)
		}
		return k
	}
	if mean >= searchFromModeBelow {
		source := Rand{state: r.Uint64()} // as in Gamma
		return int(distuv.Poisson{Lambda: min(mean, largestMean), Src: &source}.Rand())
	}
	mode := math.Floor(mean)
	mass := math.Exp(mode*math.Log(mean) - mean - logFactorial(mode))
	return r.searchFromMode(0, math.MaxInt, int(mode), mass, func(k float64) float64 { return mean / (k + 1) })
}

// Binomial returns the number of successes in n trials of probability p.
func (r *Rand) Binomial(n int, p float64) int {
	switch {
	case n <= 0 || !(p > 0):
		return 0
	case p >= 1:
		return n
	case n <= 16:
		k := 0
		for range n {
			k += oneIf(r.Uniform() < p)
		}
		return k
	case p > 0.5:
		return n - r.Binomial(n, 1-p)
	}
	trials, odds := float64(n), p/(1-p)
	if trials*p < searchFromZeroBelow {
		u, mass, k := r.Uniform(), math.Exp(trials*math.Log1p(-p)), 0
		for u > mass && mass > 0 && k < n {
			u -= mass
			mass *= odds * float64(n-k) / float64(k+1)
			k++
		}
		return k
	}
	mode := int((trials + 1) * p)
	mass := math.Exp(LogBinomial(mode, n, p))
	return r.searchFromMode(0, n, mode, mass, func(k float64) float64 { return odds * (trials - k) / (k + 1) })
}

// Hypergeometric returns how many marked items there are among draws taken
// without replacement from total items.
func (r *Rand) Hypergeometric(total, marked, draws int) int {
	if marked > draws { // the distribution is symmetric in these two
		marked, draws = draws, marked
	}
	if marked <= searchFromZeroBelow {
		k := 0
		for i := range marked {
			k += oneIf(r.Uniform()*float64(total-i) < float64(draws-k))
		}
		return k
	}
	n, m, d := float64(total), float64(marked), float64(draws)
	mode := int((d + 1) * (m + 1) / (n + 2))
	mass := math.Exp(LogChoose(marked, mode) + LogChoose(total-marked, draws-mode) - LogChoose(total, draws))
	return r.searchFromMode(max(0, marked+draws-total), marked, mode, mass, func(k float64) float64 {
		return (m - k) * (d - k) / ((k + 1) * (n - m - d + k + 1))
	})
}

// searchFromMode draws from a distribution on lo..hi, given the mass at its
// mode and ratio(k) = P(k+1)/P(k). A uniform number that falls in the sliver
// lost to rounding is drawn again.
func (r *Rand) searchFromMode(lo, hi, mode int, atMode float64, ratio func(k float64) float64) int {
	const negligible = 1e-20
	for {
		u := r.Uniform() - atMode
		if u <= 0 {
			return mode
		}
		down, up, below, above := mode, mode, atMode, atMode
		for (up < hi && above > negligible) || (down > lo && below > negligible) {
			if up < hi {
				above *= ratio(float64(up))
				up++
				u -= above
				if u <= 0 {
					return up
				}
			}
			if down > lo {
				down--
				below /= ratio(float64(down))
				u -= below
				if u <= 0 {
					return down
				}
			}
		}
	}
}

// Gamma returns a gamma variate of the given shape and scale 1.
func (r *Rand) Gamma(shape float64) float64 {
	source := Rand{state: r.Uint64()} // gonum keeps a pointer; this leaves r on its caller's stack
	return distuv.Gamma{Alpha: shape, Beta: 1, Src: &source}.Rand()
}

// BetaBinomial returns a count from the distribution of [LogBetaBinomial].
func (r *Rand) BetaBinomial(n int, p, rho float64) int {
	if p <= 0 || p >= 1 || rho < binomialBelow {
		return r.Binomial(n, p)
	}
	size := 1/rho - 1
	if p*size == 0 { // a shape that underflows leaves the beta at 0
		return 0
	}
	a, b := r.Gamma(p*size), r.Gamma((1-p)*size)
	if a+b == 0 { // both shapes are so small that the beta is a coin
		return n * r.Binomial(1, p)
	}
	return r.Binomial(n, a/(a+b))
}

// Thin keeps a random subset of limit events out of those in counts, and
// changes nothing when there are no more than that.
func (r *Rand) Thin(counts []int, limit int) {
	total := 0
	for _, n := range counts {
		total += n
	}
	if total <= limit {
		return
	}
	for i, n := range counts {
		counts[i] = r.Hypergeometric(total, n, limit)
		total -= n
		limit -= counts[i]
	}
}

// oneIf compiles to a flag move, where an if would be a mispredicted branch.
func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
