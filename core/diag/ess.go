package diag

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// effectiveSize divides the number of draws by their integrated autocorrelation
// time, which it sums over Geyer's initial monotone sequence.
func effectiveSize(chains [][]float64) float64 {
	if degenerate(chains) || len(chains[0]) < 3 {
		return math.NaN()
	}
	n := len(chains[0])
	c := newCovariances(chains)
	within := c.at(0) * float64(n) / float64(n-1)
	total := c.at(0)
	if len(chains) > 1 {
		total += stat.Variance(c.means, nil)
	}
	rho := func(lag int) float64 { return 1 - (within-c.at(lag))/total }

	sum, ceiling, lag := 0.0, math.Inf(1), 0
	even, odd := 1.0, rho(1)
	for lag < n-5 && even+odd > 0 {
		ceiling = min(ceiling, even+odd)
		sum += ceiling
		lag += 2
		even, odd = rho(lag), rho(lag+1)
	}
	if lag == 0 {
		sum = 1 // posterior's sum over lags always holds lag 0
	}
	if even < 0 && even+odd < 0 {
		even = 0
	}
	draws := float64(n * len(chains))
	return draws / max(2*sum-1+even, 1/math.Log10(draws))
}

// Autocorrelation returns the chains' mean autocorrelation at lags 0 to lags-1,
// or as many of them as the chains are long.
func Autocorrelation(chains [][]float64, lags int) []float64 {
	if degenerate(chains) {
		return nil
	}
	c := newCovariances(chains)
	out := make([]float64, min(lags, len(chains[0])))
	for lag := range out {
		out[lag] = c.at(lag) / c.at(0)
	}
	return out
}

// covariances gives autocovariances averaged over chains. Chains that mix well
// need a few lags, which are summed directly; the rest come from one transform.
type covariances struct {
	centred [][]float64
	means   []float64
	all     []float64
}

func newCovariances(chains [][]float64) *covariances {
	c := &covariances{}
	for _, chain := range chains {
		mean := stat.Mean(chain, nil)
		centred := append([]float64(nil), chain...)
		floats.AddConst(-mean, centred)
		c.centred, c.means = append(c.centred, centred), append(c.means, mean)
	}
	return c
}

func (c *covariances) at(lag int) float64 {
	const directLags = 128
	n := len(c.centred[0])
	sum := 0.0
	if lag < directLags {
		for _, x := range c.centred {
			sum += floats.Dot(x[:n-lag], x[lag:])
		}
	} else {
		if c.all == nil {
			c.all = c.lagSums()
		}
		sum = c.all[lag]
	}
	return sum / float64(n*len(c.centred))
}

func (c *covariances) lagSums() []float64 {
	size := 2 << bits.Len(uint(len(c.centred[0])))
	fft := fourier.NewFFT(size)
	padded, power := make([]float64, size), make([]complex128, size/2+1)
	for _, x := range c.centred {
		copy(padded, x)
		for i, v := range fft.Coefficients(nil, padded) {
			power[i] += complex((real(v)*real(v)+imag(v)*imag(v))/float64(size), 0)
		}
	}
	return fft.Sequence(padded, power)
}
