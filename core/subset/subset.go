package subset

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// mostSearched is how many candidates are searched exhaustively.
const mostSearched = 18

// Find returns the positions, in order, of parts whose sum is the target, or nil. No
// count may be negative. What it returns is exact. Among many parts that each fit within the
// target, it may miss a sum, the more so the more terms that has and the fewer counts.
func Find(target []int, parts [][]int) []int {
	var candidates []int
	for i, part := range parts {
		if Within(part, target) && !isZero(part) {
			candidates = append(candidates, i)
		}
	}
	spare := remainder(target, parts, candidates)
	switch {
	case len(candidates) == 0 || slices.Max(spare) > 0:
		return nil
	case isZero(spare):
		return candidates
	case len(candidates) <= mostSearched:
		return search(target, parts, candidates)
	}
	var found []int
	for i, weight := range leastSquares(target, parts, candidates) {
		if weight > 0.5 {
			found = append(found, candidates[i])
		}
	}
	if !isZero(remainder(target, parts, found)) {
		return nil
	}
	return found
}

// Within reports whether no count of part is above that of whole.
func Within(part, whole []int) bool {
	for i, n := range part {
		if n > whole[i] {
			return false
		}
	}
	return true
}

func isZero(counts []int) bool {
	return !slices.ContainsFunc(counts, func(n int) bool { return n != 0 })
}

func remainder(target []int, parts [][]int, taken []int) []int {
	rest := slices.Clone(target)
	for _, at := range taken {
		for i, n := range parts[at] {
			rest[i] -= n
		}
	}
	return rest
}

// search tries every subset that does not overshoot.
func search(target []int, parts [][]int, candidates []int) []int {
	for i, at := range candidates {
		if !Within(parts[at], target) {
			continue
		}
		rest := remainder(target, parts, []int{at})
		if isZero(rest) {
			return []int{at}
		}
		if others := search(rest, parts, candidates[i+1:]); others != nil {
			return append([]int{at}, others...)
		}
	}
	return nil
}

// leastSquares returns the weights, none negative, that bring the candidates' sum nearest to
// the target, by the active set method of Lawson and Hanson. Where a few of them
// add up to it, those are as a rule the only solution, with weights of 1.
func leastSquares(target []int, parts [][]int, candidates []int) []float64 {
	// Each count becomes a share of the target's, so that small ones matter as much as large.
	shares := func(counts []int) (v []float64) {
		for i, n := range counts {
			if target[i] > 0 {
				v = append(v, float64(n)/float64(target[i]))
			}
		}
		return v
	}
	goal, columns := shares(target), make([][]float64, len(candidates))
	for i, at := range candidates {
		columns[i] = shares(parts[at])
	}
	weights := make([]float64, len(columns))
	var active []int
	for range 6 * len(goal) {
		residual := slices.Clone(goal)
		for _, i := range active {
			floats.AddScaled(residual, -weights[i], columns[i])
		}
		best, steepest := -1, 1e-10
		for i, column := range columns {
			slope := floats.Dot(column, residual) / floats.Norm(column, 2)
			if weights[i] == 0 && slope > steepest {
				best, steepest = i, slope
			}
		}
		if best < 0 || len(active) == len(goal) {
			break
		}
		active = descend(goal, columns, append(active, best), weights)
	}
	return weights
}

// descend moves the weights of the active columns to their least squares solution, and drops
// each column whose weight reaches zero on the way. It returns the columns that remain.
func descend(goal []float64, columns [][]float64, active []int, weights []float64) []int {
	for len(active) > 0 {
		a := mat.NewDense(len(goal), len(active), nil)
		for j, i := range active {
			a.SetCol(j, columns[i])
		}
		var solution mat.VecDense
		if solution.SolveVec(a, mat.NewVecDense(len(goal), goal)) != nil {
			return slices.DeleteFunc(active, func(i int) bool { return weights[i] == 0 })
		}
		step, blocking := 1.0, -1
		for j, i := range active {
			if x := solution.AtVec(j); x < 0 && weights[i]/(weights[i]-x) < step {
				step, blocking = weights[i]/(weights[i]-x), j
			}
		}
		for j, i := range active {
			weights[i] += step * (solution.AtVec(j) - weights[i])
		}
		if blocking < 0 {
			break
		}
		weights[active[blocking]] = 0
		active = slices.Delete(active, blocking, blocking+1)
	}
	return active
}
