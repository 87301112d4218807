package analysis

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// BenchmarkSumsFound reports the share of simulated countries in which an unrecorded sum is found.
func BenchmarkSumsFound(b *testing.B) {
	for _, c := range []struct{ areas, terms int }{{100, 15}, {1200, 8}, {1200, 15}} {
		b.Run(fmt.Sprintf("%d of %d", c.terms, c.areas), func(b *testing.B) {
			var countries, found uint64
			for b.Loop() {
				countries++
				country := simulatedCountry(rand.New(rand.NewPCG(countries, 0)), c.areas, c.terms)
				if len(hiddenOverlaps(country)) > 0 {
					found++
				}
			}
			b.ReportMetric(float64(found)/float64(countries), "found")
		})
	}
}
