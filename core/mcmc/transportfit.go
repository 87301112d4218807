package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/diag"
	"ghatfit/core/parallel"
)

// fitTransport fits a map to states in scores that are worth about so many
// independent draws. A term enters only if that many draws can tell it from
// noise, so the map is a Gaussian with few correlations until it knows better.
func fitTransport(states [][]float64, ess float64, curved bool, threads int) Transport {
	d := len(states[0])
	f := transportFit{regression: regression{ess, make([]inputs, len(states))}, curved: curved, links: make([]Link, d)}
	for n := range f.rows {
		f.rows[n] = newInputs(d)
	}
	columns := make([][]float64, d)
	for i, coordinate := range loosestFirst(states) {
		columns[i] = make([]float64, len(states))
		for n, z := range states {
			columns[i][n] = z[coordinate]
		}
		l := &f.links[i]
		l.Coordinate = coordinate
		l.Centre, l.Spread = stat.MeanStdDev(columns[i], nil)
		l.Spread = max(l.Spread, leastSpread)
		for n := range f.rows {
			f.rows[n].set(i, l.standardise(columns[i][n]))
		}
	}
	parallel.For(d, threads, func(_, last int) { f.fitLink(d-1-last, columns[d-1-last]) })
	return Transport{Links: f.links}
}

// leastSpread keeps the map invertible when a coordinate has not moved.
const leastSpread = 1e-6

type transportFit struct {
	regression
	curved bool
	links  []Link
}

// loosestFirst orders the coordinates so that those which the others determine
// most tightly come last, where they can depend on all of them.
func loosestFirst(states [][]float64) []int {
	d := len(states[0])
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, mat.NewDense(len(states), d, slices.Concat(states...)), nil)
	for i := range d {
		covariance.SetSym(i, i, covariance.At(i, i)*(1+1e-9)+leastSpread*leastSpread)
	}
	order := make([]int, d)
	for i := range order {
		order[i] = i
	}
	var precision mat.Dense
	if precision.Inverse(&covariance) != nil {
		return order
	}
	for left := d; left > 1; left-- {
		tightest := 0
		for i, c := range order[:left] {
			if precision.At(c, c) > precision.At(order[tightest], order[tightest]) {
				tightest = i
			}
		}
		c := order[tightest]
		order[tightest], order[left-1] = order[left-1], c
		column := mat.VecDenseCopyOf(precision.ColView(c))
		precision.RankOne(&precision, -1/column.AtVec(c), column, column) // marginalises c out
	}
	return order
}

func (f *transportFit) fitLink(i int, values []float64) {
	l := &f.links[i]
	var residuals []float64
	l.Mean, residuals = f.regress(values, f.meanTerms(i))
	// The terms were picked on these very states, which flatters the residuals.
	inflation := math.Sqrt(1 + 2*min(float64(len(l.Mean))/f.ess, 0.5))
	scale := max(math.Sqrt(floats.Dot(residuals, residuals)/float64(len(residuals))), leastSpread)
	// A proposal that is too narrow costs far more than one too wide, and the map errs
	// most where the data have narrowed a coordinate well below its prior's scale of 1.
	inflation *= 1.04 + 0.2*max(1-scale, 0)
	l.LogScale, l.Shape = []Term{{Coefficient: math.Log(scale * inflation)}}, straight
	if !f.curved {
		return
	}
	floats.Scale(1/scale, residuals)

	// To first order, |r|/E|r| − 1 is the change in the log of the scale.
	sizes := make([]float64, len(residuals))
	for n, r := range residuals {
		sizes[n] = math.Abs(r)
	}
	mean := max(stat.Mean(sizes, nil), leastSpread)
	for n := range sizes {
		sizes[n] = sizes[n]/mean - 1
	}
	terms, _ := f.regress(sizes, scaleTerms(i))
	l.LogScale = append(l.LogScale, terms...)
	for n := range residuals {
		residuals[n] *= math.Exp(-f.rows[n].sum(terms))
	}
	l.Shape = f.shape(residuals)
}

func (f *transportFit) meanTerms(i int) []candidate {
	const curvedInputs = 14 // bounds the work when there are many parameters
	var all []candidate
	for a := range i {
		all = append(all, candidate{[]int{views*a + plain}, 1})
	}
	for a := max(i-curvedInputs, 0); f.curved && a < i; a++ {
		all = append(all, candidate{[]int{views*a + hard}, 5})
		for b := a; b < i; b++ {
			all = append(all, candidate{[]int{views*a + soft, views*b + soft}, 7})
		}
	}
	return all
}

func scaleTerms(i int) []candidate {
	var all []candidate
	for a := range i {
		all = append(all, candidate{[]int{views*a + hard}, 7})
	}
	return all
}

// shape returns the map from a normal onto standardised residuals, through their
// quantiles, drawn towards a straight line when there are few.
func (f *transportFit) shape(residuals []float64) polyline {
	const halfTrust = 300
	slices.Sort(residuals)
	trust := f.ess / (f.ess + halfTrust)
	shape := polyline{X: []float64{-2, -1, 0, 1, 2}}
	for _, w := range shape.X {
		shape.Y = append(shape.Y, trust*diag.Quantile(residuals, distuv.UnitNormal.CDF(w))+(1-trust)*w)
	}
	// Beyond the quantiles it fans out: a tail that is too thin traps a chain, and one too thick wastes little.
	const fan = 1.4
	shape.X = slices.Concat([]float64{-3}, shape.X, []float64{3})
	shape.Y = slices.Concat([]float64{shape.Y[0] - fan}, shape.Y, []float64{shape.Y[4] + fan})
	return shape
}
