package dist

import "math"

// binomialBelow is the dispersion under which a beta-binomial is a binomial to
// double precision, for any population.
const binomialBelow = 1e-40

func logFactorial(n float64) float64 { return logGamma(n + 1) }

func logGamma(x float64) float64 {
	v, _ := math.Lgamma(x)
	return v
}

// LogChoose returns the log of the binomial coefficient, for 0 ≤ k ≤ n.
func LogChoose(n, k int) float64 {
	k = min(k, n-k)
	if k == 0 {
		return 0
	}
	first := float64(n - k + 1)
	return float64(k)*math.Log(first) + logRisingExcess(first, k) - logFactorial(float64(k))
}

// LogBinomial returns the log probability of m successes in n trials of
// probability p. Unlike gonum's it is defined at p = 0 and p = 1.
func LogBinomial(m, n int, p float64) float64 { return LogBetaBinomial(m, n, p, 0) }

// LogBetaBinomial returns the log probability of m successes in n trials whose
// shared probability is Beta(p(1/ρ−1), (1−p)(1/ρ−1)), for 0 ≤ ρ < 1.
func LogBetaBinomial(m, n int, p, rho float64) float64 {
	return NewBetaBinomial(m, n, rho).LogProb(p)
}

// BetaBinomial is [LogBetaBinomial] as a function of p alone, for one observed
// count that many particles are weighed against.
//
// It is the binomial times three rising factorials, each divided by its leading
// power. Differences of log-gamma values would cancel to noise below ρ ≈ 1e-10,
// which the priors reach.
type BetaBinomial struct {
	m, n     int
	size     float64 // 1/ρ − 1, or 0 for the binomial
	constant float64
}

// NewBetaBinomial prepares for m successes in n trials with dispersion rho.
func NewBetaBinomial(m, n int, rho float64) BetaBinomial {
	b := BetaBinomial{m: m, n: n}
	if m < 0 || m > n {
		return b
	}
	b.constant = LogChoose(n, m)
	if rho >= binomialBelow {
		b.size = 1/rho - 1
		b.constant -= logRisingExcess(b.size, n)
	}
	return b
}

// LogProb returns the log probability of the count when the mean share is p.
func (b BetaBinomial) LogProb(p float64) float64 {
	switch {
	case p <= 0 && b.m == 0, p >= 1 && b.m == b.n:
		return 0
	case !(p > 0 && p < 1), b.m < 0, b.m > b.n:
		return math.Inf(-1)
	}
	v := b.constant + float64(b.n-b.m)*math.Log1p(-p)
	if b.m > 0 {
		v += float64(b.m) * math.Log(p)
	}
	if b.size > 0 {
		v += logRisingExcess(p*b.size, b.m) + logRisingExcess((1-p)*b.size, b.n-b.m)
	}
	return v
}

// logRisingExcess returns log(a(a+1)…(a+k−1) / a^k), which tends to 0 as a grows.
func logRisingExcess(a float64, k int) float64 {
	if k <= 1 {
		return 0
	}
	n := float64(k)
	if a < 16 {
		a = max(a, math.SmallestNonzeroFloat64)
		return logGamma(a+n) - logGamma(a+1) - (n-1)*math.Log(a)
	}
	return (a+n-0.5)*math.Log1p(n/a) - n + stirlingTail(a+n) - stirlingTail(a)
}

// stirlingTail is what Stirling's formula leaves of log Γ(x), to 1e-13 for x ≥ 16.
func stirlingTail(x float64) float64 {
	i := 1 / x
	s := i * i
	return i * (1.0/12 - s*(1.0/360-s*(1.0/1260-s/1680)))
}

// LogMeanExp returns the log of the mean of the exponentials of logs.
func LogMeanExp(logs []float64) float64 {
	top := math.Inf(-1)
	for _, v := range logs {
		top = max(top, v)
	}
	if math.IsInf(top, 0) {
		return top
	}
	sum := 0.0
	for _, v := range logs {
		sum += math.Exp(v - top)
	}
	return top + math.Log(sum/float64(len(logs)))
}
