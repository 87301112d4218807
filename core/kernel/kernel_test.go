package kernel

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/dist"
	"ghatfit/core/testkit"
)

func TestExponentialsAreIndependentAndExponential(t *testing.T) {
	const n = 1 << 20
	for name, draw := range map[string]func(i uint32) float32{
		"within a step": func(i uint32) float32 { return exponential(12345+i, 99) },
		"across steps":  func(i uint32) float32 { return exponential(12345+i<<tickShift, 99) },
		"across salts":  func(i uint32) float32 { return exponential(12345, i) },
	} {
		values := make([]float64, n)
		pairs, expected := make([]float64, 32*32), make([]float64, 32*32)
		for i := range values {
			values[i] = float64(draw(uint32(i)))
		}
		cell := func(x float64) int { return min(int(32*math.Exp(-x)), 31) }
		for i := 0; i < n; i += 2 {
			pairs[32*cell(values[i])+cell(values[i+1])]++
			expected[i/2%len(expected)]++
		}
		testkit.MeanIs(t, name, values, 1)
		testkit.Near(t, "variance "+name, stat.Variance(values, nil), 1, testkit.Sigmas*math.Sqrt(8.0/n))
		if p := testkit.ChiSquare(pairs, expected); p < 1e-4 {
			t.Errorf("pairs %s: p = %g", name, p)
		}
	}
}

// A step's counts are Poisson, on either side of the rate where the method changes.
func TestCountsArePoisson(t *testing.T) {
	for _, k := range Available() {
		for _, mean := range []float64{0.02, 3, 60, 300} {
			const n, held = 20_000, 50_000_001
			group := Group{Size: 2 * held}
			group.Event[Stage1Reported], group.Event[Stage1Death] = mean/held, mean/held
			var rates Rates
			rates.Set(&[2]Group{group, group})
			blocks, rng := make([]Block, n/BlockSize), dist.Key(1).Rand()
			for p := range n {
				b := &blocks[p/BlockSize]
				b.People[Stage1][2*(p%BlockSize)] = held
				b.Seed(p%BlockSize, &rng)
			}
			k.Advance(blocks, n, &rates, make([]FlyStep, 2), 0)
			counts, expected := make([]float64, 1000), make([]float64, 1000)
			for p := range n {
				counts[blocks[p/BlockSize].Tally[Passive1][2*(p%BlockSize)]]++
			}
			for i := range expected {
				expected[i] = n * distuv.Poisson{Lambda: 2 * mean}.Prob(float64(i))
			}
			if p := testkit.ChiSquare(counts, expected); p < 1e-4 {
				t.Errorf("%s at mean %g: p = %g", k.Name, mean, p)
			}
		}
	}
}
