package subset

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// planted returns random parts, some of them, and the sum of those.
func planted(rng *rand.Rand, parts, terms, length int) (all [][]int, taken, sum []int) {
	all, sum = make([][]int, parts), make([]int, length)
	for i := range all {
		size := 3 + rng.IntN(30)
		for range length {
			all[i] = append(all[i], rng.IntN(size)*rng.IntN(2))
		}
	}
	taken = slices.Sorted(slices.Values(rng.Perm(parts)[:terms]))
	for _, at := range taken {
		for i, n := range all[at] {
			sum[i] += n
		}
	}
	return all, taken, sum
}

func TestFindRecoversAPlantedSumAndNoOther(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct{ parts, terms, length int }{{3, 3, 6}, {12, 4, 9}, {40, 20, 51}, {300, 8, 51}, {1200, 6, 85}} {
		for range 3 {
			parts, want, sum := planted(rng, c.parts, c.terms, c.length)
			if got := Find(sum, parts); !slices.Equal(got, want) {
				t.Errorf("%+v: found %v, want %v", c, got, want)
			}
			sum[0]++
			if got := Find(sum, parts); got != nil {
				t.Errorf("%+v: found %v for a sum that is out by one", c, got)
			}
		}
	}
}
