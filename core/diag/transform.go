package diag

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// split cuts each chain in two, leaving out the middle draw of an odd length.
func split(chains [][]float64) [][]float64 {
	halves := make([][]float64, 0, 2*len(chains))
	for _, chain := range chains {
		half := len(chain) / 2
		halves = append(halves, chain[:half], chain[len(chain)-half:])
	}
	return halves
}

func apply(chains [][]float64, f func(float64) float64) [][]float64 {
	out := make([][]float64, len(chains))
	for i, chain := range chains {
		out[i] = make([]float64, len(chain))
		for j, x := range chain {
			out[i][j] = f(x)
		}
	}
	return out
}

func indicator(chains [][]float64, atMost float64) [][]float64 {
	return apply(chains, func(x float64) float64 {
		if x <= atMost {
			return 1
		}
		return 0
	})
}

// normalScores replaces each draw by the normal quantile of its rank among all
// draws. Ties share their mean rank.
func normalScores(chains [][]float64) [][]float64 {
	type draw struct {
		value float64
		index int
	}
	scores := slices.Concat(chains...)
	order := make([]draw, len(scores))
	for i, x := range scores {
		order[i] = draw{x, i}
	}
	slices.SortFunc(order, func(a, b draw) int { return cmp.Compare(a.value, b.value) })
	for first := 0; first < len(order); {
		end := first + 1
		for end < len(order) && order[end].value == order[first].value {
			end++
		}
		rank := float64(first+end+1) / 2
		score := mathext.NormalQuantile((rank - 0.375) / (float64(len(order)) + 0.25))
		for _, d := range order[first:end] {
			scores[d.index] = score
		}
		first = end
	}
	out := make([][]float64, len(chains))
	for i, chain := range chains {
		out[i], scores = scores[:len(chain)], scores[len(chain):]
	}
	return out
}
