package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// regression is a sparse least-squares fit to rows with some effective sample size.
type regression struct {
	ess  float64
	rows []inputs
}

// candidate is a term that a regression may use, and the likelihood-ratio statistic
// that it must bring. Where there are many to pick from, chance gives a higher best.
type candidate struct {
	factors []int
	hurdle  float64
}

// regress fits values by forward selection, and returns the terms and residuals.
func (f *regression) regress(values []float64, candidates []candidate) ([]Term, []float64) {
	n := len(values)
	features := make([][]float64, len(candidates)) // kept orthogonal to the terms chosen
	norms := make([]float64, len(candidates))
	for c := range candidates {
		features[c] = f.column(candidates[c].factors)
		floats.AddConst(-stat.Mean(features[c], nil), features[c])
		norms[c] = floats.Dot(features[c], features[c])
	}
	residuals := slices.Clone(values)
	floats.AddConst(-stat.Mean(values, nil), residuals)

	chosen := [][]int{nil}
	for len(chosen) < min(40, n/4) {
		best, bestGain, squares := -1, 0.0, floats.Dot(residuals, residuals)
		for c, feature := range features {
			if norms[c] < 1e-6*float64(n) {
				continue
			}
			along := floats.Dot(feature, residuals)
			explained := min(along*along/norms[c]/squares, 1)
			if gain := -f.ess*math.Log1p(-explained) - candidates[c].hurdle; gain > bestGain {
				best, bestGain = c, gain
			}
		}
		if best < 0 {
			break
		}
		chosen = append(chosen, candidates[best].factors)
		axis, norm := features[best], norms[best]
		floats.AddScaled(residuals, -floats.Dot(axis, residuals)/norm, axis)
		norms[best] = 0
		for c, feature := range features {
			if norms[c] > 0 {
				along := floats.Dot(axis, feature)
				floats.AddScaled(feature, -along/norm, axis)
				norms[c] -= along * along / norm
			}
		}
	}
	return f.solve(values, chosen), residuals
}

func (f *regression) column(factors []int) []float64 {
	column := make([]float64, len(f.rows))
	for n, row := range f.rows {
		column[n] = row.product(factors)
	}
	return column
}

// solve returns the least-squares coefficients of the chosen terms, the first of
// which is the constant.
func (f *regression) solve(values []float64, chosen [][]int) []Term {
	k := len(chosen)
	columns, gram, moments := make([][]float64, k), mat.NewSymDense(k, nil), mat.NewVecDense(k, nil)
	for a, factors := range chosen {
		columns[a] = f.column(factors)
		moments.SetVec(a, floats.Dot(columns[a], values))
		for b := 0; b <= a; b++ {
			gram.SetSym(a, b, floats.Dot(columns[a], columns[b]))
		}
	}
	var factor mat.Cholesky
	var coefficients mat.VecDense
	if !factor.Factorize(gram) || factor.SolveVecTo(&coefficients, moments) != nil {
		return []Term{{Coefficient: stat.Mean(values, nil)}}
	}
	terms := make([]Term, k)
	for a := range terms {
		terms[a] = Term{coefficients.AtVec(a), chosen[a]}
	}
	return terms
}
