package smc

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// expansion is a concave function near a point.
type expansion struct {
	value     float64
	gradient  []float64
	curvature []float64 // minus the Hessian: its lower triangle, row by row
}

// bend adds weight·x·xᵀ to the curvature.
func (e *expansion) bend(weight float64, x []float64) {
	for i := range x {
		scaled, row := weight*x[i], e.curvature[i*len(x):][:i+1]
		for j := range row {
			row[j] += scaled * x[j]
		}
	}
}

// maximise moves x, by damped Newton steps, to the top of a concave function less
// Σ ridge·x²/2. Expand must add the function's expansion to a zero one.
func maximise(x, ridge []float64, expand func(x []float64, e *expansion)) {
	const mostExpansions, closeEnough = 12, 0.02
	n := len(x)
	at := func(x []float64) expansion {
		e := expansion{gradient: make([]float64, n), curvature: make([]float64, n*n)}
		expand(x, &e)
		for i := range x {
			e.value -= ridge[i] * x[i] * x[i] / 2
			e.gradient[i] -= ridge[i] * x[i]
			e.curvature[i*n+i] += ridge[i]
		}
		return e
	}
	here := at(x)
	step, solved := here.newtonStep()
	for range mostExpansions {
		if !solved {
			return
		}
		moved := floats.AddTo(make([]float64, n), x, step)
		if floats.Dot(step, here.gradient) < closeEnough {
			copy(x, moved)
			return
		}
		there := at(moved)
		if !(there.value > here.value) {
			floats.Scale(0.3, step)
			continue
		}
		copy(x, moved)
		here = there
		step, solved = here.newtonStep()
	}
}

func (e *expansion) newtonStep() (step []float64, solved bool) {
	n := len(e.gradient)
	factor, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Lower, N: n, Stride: n, Data: slices.Clone(e.curvature)})
	if !ok {
		return nil, false
	}
	step = slices.Clone(e.gradient)
	lapack64.Potrs(factor, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: step})
	return step, !floats.HasNaN(step)
}
