package mcmc

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"ghatfit/core/dist"
	"ghatfit/core/parallel"
)

// peak is a local maximum of the surrogate's posterior.
type peak struct {
	scores []float64
	height float64
}

// findPeaks climbs from many starts, and returns the distinct peaks that may
// matter, highest first.
//
// Annealing loses a narrow mode far out in a prior's tail, however well the data
// fit there: its turn comes when no scout is left near it. Few climbs from random
// starts end there either. So some climbs first hold one parameter out in a tail.
func (f *fitted) findPeaks() []peak {
	const (
		freeClimbs, startSpread = 8, 1.5
		tail                    = 3.3
		// The surrogate can be out by several log units between modes, and a lower peak may be a wider one.
		mostBelow = 12
		apart     = 1
	)
	// A climb costs about d², so few parameters leave time for more.
	d := len(f.prior.Parameters)
	each, passes := freeClimbs+2*d, min(max(400/(d*d), 1), 8)
	if f.state.HeadStart { // the earlier fit made all the passes
		passes = 1
	}
	found := make([]peak, each*passes)
	parallel.For(len(found), f.threads, func(worker, i int) {
		w, rng := f.workers[worker].walker(f.scores), f.scoutKey().Named("peaks").Child(i).Rand()
		start, held := make([]float64, d), i%each/2
		if held >= d || i >= each { // the first held climbs start from the prior's centre
			for j := range start {
				start[j] = startSpread * rng.Normal()
			}
		}
		if held < d {
			value := [2]float64{-tail, tail}[i%2]
			start = climb(holding(w.depth, held, value), start).scores
			start[held] = value
		}
		found[i] = climb(w.depth, start)
	})
	slices.SortStableFunc(found, func(a, b peak) int { return cmp.Compare(b.height, a.height) })
	var distinct []peak
	for _, p := range found {
		known := slices.ContainsFunc(
			distinct,
			func(q peak) bool { return floats.Distance(p.scores, q.scores, 2) < apart },
		)
		if !known && p.height > found[0].height-mostBelow {
			distinct = append(distinct, p)
		}
	}
	return distinct
}

// depth is minus the log of the surrogate's posterior. It takes the prior for a
// standard normal in scores, as it nearly is, since the true one has kinks.
func (w *walker) depth(z []float64) float64 {
	copy(w.at.Scores, z)
	w.weigh(&landscape{}, w.at)
	return floats.Dot(z, z)/2 - w.at.LogLikelihood
}

// holding returns a function with one coordinate held at a value.
func holding(depth func([]float64) float64, coordinate int, value float64) func([]float64) float64 {
	var held []float64
	return func(z []float64) float64 {
		held = append(held[:0], z...)
		held[coordinate] = value
		return depth(held)
	}
}

// climb lowers a depth by quasi-Newton steps, until three in a row gain little.
//
// It drives the method itself, since optimize.Minimize would call depth on a goroutine
// of its own, where a panic would end every fit and not only this one.
func climb(depth func([]float64) float64, from []float64) peak {
	const difference, little, patience, mostOperations = 1e-5, 0.02, 3, 300
	at := optimize.Location{X: slices.Clone(from), F: depth(from), Gradient: make([]float64, len(from))}
	differentiate := func() {
		fd.Gradient(at.Gradient, depth, at.X, &fd.Settings{Step: difference, OriginKnown: true, OriginValue: at.F})
	}
	differentiate()
	best, slowSteps := peak{from, -at.F}, 0
	method := optimize.LinesearchMethod{
		NextDirectioner: &optimize.LBFGS{Store: 15},
		Linesearcher:    &optimize.Backtracking{},
	}
	// A line search that fails, as at a kink, leaves the best point so far.
	operation, err := method.Init(&at)
	for i := 0; err == nil && i < mostOperations && slowSteps < patience; i++ {
		if operation&optimize.FuncEvaluation != 0 {
			at.F = depth(at.X)
		}
		if operation&optimize.GradEvaluation != 0 {
			differentiate()
		}
		if operation == optimize.MajorIteration && -at.F > best.height {
			slowSteps++
			if -at.F > best.height+little {
				slowSteps = 0
			}
			best = peak{slices.Clone(at.X), -at.F}
		}
		operation, err = method.Iterate(&at)
	}
	return best
}

// around draws n points from the normal that has a peak's curvature, or the prior's where that is greater.
func (w *walker) around(p peak, n int, rng *dist.Rand) [][]float64 {
	const difference = 0.01
	d := len(p.scores)
	curvature := mat.NewSymDense(d, nil)
	fd.Hessian(curvature, w.depth, p.scores, &fd.Settings{Formula: fd.Central, Step: difference})
	var eigen mat.EigenSym
	if !eigen.Factorize(curvature, true) {
		return nil
	}
	var axes mat.Dense
	eigen.VectorsTo(&axes)
	points := make([][]float64, n)
	for i := range points {
		points[i] = slices.Clone(p.scores)
		for axis, value := range eigen.RawValues() {
			floats.AddScaled(points[i], rng.Normal()/math.Sqrt(max(math.Abs(value), 1)), mat.Col(nil, axis, &axes))
		}
	}
	return points
}
