package dist

import (
	"fmt"
	"math"
	"testing"

	"ghatfit/core/testkit"
)

func TestPoissonWithAHugeMean(t *testing.T) {
	rng := Key(5).Rand()
	for _, mean := range []float64{2e6, 1e12} {
		var deviations, squares []float64
		for range 20_000 {
			z := (float64(rng.Poisson(mean)) - mean) / math.Sqrt(mean)
			deviations, squares = append(deviations, z), append(squares, z*z)
		}
		testkit.MeanIs(t, fmt.Sprint("deviation from ", mean), deviations, 0)
		testkit.MeanIs(t, fmt.Sprint("variance at ", mean), squares, 1)
	}
	testkit.Near(t, "an infinite mean", float64(rng.Poisson(math.Inf(1))), largestMean, 1e9)
}
