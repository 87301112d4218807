package figure

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"ghatfit/runs"
	"ghatfit/runs/figure/scale"
)

// Ranks is a rank plot: the states of all the chains are ranked together, and each chain has a histogram
// of its own states' ranks. Chains that agree are level at 1, however long they are.
type Ranks struct {
	Frame               // X is the rank, in percent
	Heights [][]float64 // by chain, then bin; none until the fit has a sample
}

// NewRanks ranks a parameter, counted from 0, in a fit's sample.
func NewRanks(s *runs.Snapshot, parameter, bins int) Ranks {
	r := Ranks{Frame: Frame{Title: s.Parameters[parameter].Name + ", ranks", X: scale.Of(0, 100), Y: scale.Of(0, 2)}}
	if len(s.Sample) == 0 || bins < 1 {
		return r
	}
	all := slices.Concat(s.Sample[parameter]...)
	slices.Sort(all)
	perRank := float64(bins) / float64(len(all))
	for _, chain := range s.Sample[parameter] {
		heights := make([]float64, bins)
		for _, x := range chain {
			// Tied states share their ranks evenly, so that a count with few values is level too.
			first, _ := slices.BinarySearch(all, x)
			ties := sort.Search(len(all)-first, func(i int) bool { return cmp.Less(x, all[first+i]) })
			from, to := float64(first)*perRank, float64(first+ties)*perRank
			for bin := int(from); bin < bins && float64(bin) < to; bin++ {
				share := (min(to, float64(bin+1)) - max(from, float64(bin))) / (to - from)
				heights[bin] += share * float64(bins) / float64(len(chain))
			}
		}
		r.Y = r.Y.With(math.Ceil(slices.Max(heights)))
		r.Heights = append(r.Heights, heights)
	}
	return r
}

// WorstFirst returns the series of a fit's parameters, starting with the one that holds it back, then those
// that do not yet pass the stopping rule, each by R-hat. Until the first review they keep their order.
func WorstFirst(s *runs.Snapshot) []int {
	series := make([]int, len(s.Parameters))
	for i := range series {
		series[i] = i + 1
	}
	if len(s.Reviews) == 0 {
		return series
	}
	standing := func(p runs.ParameterView) int {
		switch {
		case p.Name == s.Slowest():
			return 0
		case !p.Passes:
			return 1
		}
		return 2
	}
	slices.SortStableFunc(series, func(a, b int) int {
		p, q := s.Parameters[a-1], s.Parameters[b-1]
		// An undefined R-hat sorts below every number, and so comes first.
		byRhat := cmp.Compare(-s.Config.JudgedRhat(p.Summary), -s.Config.JudgedRhat(q.Summary))
		return cmp.Or(standing(p)-standing(q), byRhat)
	})
	return series
}
