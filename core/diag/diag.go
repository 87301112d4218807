package diag

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Summary describes the draws of one parameter.
type Summary struct {
	Mean, SD           float64
	Q025, Median, Q975 float64
	Rhat               float64 // Gelman–Rubin; between its halves if there is one chain
	RhatRank           float64 // split, rank-normalised and folded
	ESSBulk, ESSTail   float64
}

// Summarise returns every statistic of one parameter's chains.
func Summarise(chains [][]float64) Summary {
	nan := math.NaN()
	s := Summary{nan, nan, nan, nan, nan, nan, nan, nan, nan}
	sorted := slices.Concat(chains...)
	if len(sorted) == 0 || slices.ContainsFunc(sorted, notFinite) {
		return s
	}
	s.Mean, s.SD = stat.MeanStdDev(sorted, nil)
	slices.Sort(sorted)
	s.Q025, s.Median, s.Q975 = Quantile(sorted, 0.025), Quantile(sorted, 0.5), Quantile(sorted, 0.975)
	s.Rhat = Rhat(chains)

	halves := split(chains)
	scores := normalScores(halves)
	folded := normalScores(apply(halves, func(x float64) float64 { return math.Abs(x - s.Median) }))
	s.RhatRank = math.Max(gelmanRubin(scores), gelmanRubin(folded))
	s.ESSBulk = effectiveSize(scores)
	s.ESSTail = math.Min(
		effectiveSize(indicator(halves, Quantile(sorted, 0.05))),
		effectiveSize(indicator(halves, Quantile(sorted, 0.95))))
	return s
}

// Rhat returns the classic Gelman–Rubin statistic, or [Within] for a lone chain.
func Rhat(chains [][]float64) float64 {
	if len(chains) == 1 {
		return Within(chains[0])
	}
	return gelmanRubin(chains)
}

// Within returns the Gelman–Rubin statistic between the halves of one chain.
func Within(chain []float64) float64 { return gelmanRubin(split([][]float64{chain})) }

// Quantile returns the q quantile of sorted values, interpolated as R does by
// default (type 7), which gonum does not offer.
func Quantile(sorted []float64, q float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	at := q * float64(len(sorted)-1)
	i := int(at)
	if i+1 >= len(sorted) || sorted[i] == sorted[i+1] {
		return sorted[i]
	}
	return sorted[i] + (at-float64(i))*(sorted[i+1]-sorted[i])
}

func gelmanRubin(chains [][]float64) float64 {
	if degenerate(chains) || len(chains[0]) < 2 {
		return math.NaN()
	}
	n := float64(len(chains[0]))
	means, within := make([]float64, len(chains)), 0.0
	for i, chain := range chains {
		var variance float64
		means[i], variance = stat.MeanVariance(chain, nil)
		within += variance / float64(len(chains))
	}
	return math.Sqrt(stat.Variance(means, nil)/within + (n-1)/n)
}

// degenerate reports whether the chains hold no two different values. The test
// is exact, where posterior's is absolute, so that tiny parameters are judged too.
func degenerate(chains [][]float64) bool {
	for _, chain := range chains {
		for _, x := range chain {
			if x != chains[0][0] {
				return false
			}
		}
	}
	return true
}

func notFinite(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
