package figure

import (
	"math"
	"strings"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/testkit"
	"ghatfit/runs/figure/scale"
)

func evenValues(lo, hi float64) [][]float64 {
	values := make([]float64, 1001)
	for i := range values {
		values[i] = lo + (hi-lo)*float64(i)/1000
	}
	return [][]float64{values}
}

func TestEveryParameterHasAMeaningAndAUnit(t *testing.T) {
	for _, field := range hat.ParamFields {
		if meaning := Meaning(field.Name); len(meaning) < 10 || strings.HasSuffix(meaning, "()") {
			t.Errorf("%s is %q; give it a line in units", field.Name, meaning)
		}
	}
	same(t, "an imputed year", Meaning(hat.Imputed{Year: 2003}.Name()), "number screened in 2003, imputed (people)")
}

func TestTwoFitsKeepTheirOwnPriors(t *testing.T) {
	own := NewMarginal("u", "beta(1, 1)", evenValues(0.2, 0.4))
	h := NewHistogram(own, NewMarginal("u", "beta(2, 1)", evenValues(0.3, 0.6)), 10)
	for i, x := range h.Bins.X {
		testkit.Near(t, "the flat prior", h.Prior(10).Y[i], 1, 1e-9)
		testkit.Near(t, "the rising prior", h.OverlaidPrior(10).Y[i], 2*x, 1e-9)
	}
	fixed := NewHistogram(own, Marginal{Name: "u", Prior: "0.9"}, 10)
	same(t, "the end of an axis with a fixed value", fixed.X.Hi, 0.9)
	same(t, "the prior of a fixed value", fixed.OverlaidPrior(10), Line{})
}

func TestAFlatPosteriorStaysFlatToItsLimits(t *testing.T) {
	h := HistogramOver(scale.Of(-0.1, 1.15), NewMarginal("u", "beta(1, 1)", evenValues(0, 1)), Marginal{}, 5)
	for _, height := range h.Bins.Y {
		testkit.Near(t, "the density", height, 1, 0.02)
	}
}

func TestAPriorShowsBeforeThereAreStates(t *testing.T) {
	h := NewHistogram(Marginal{Name: "R0", Prior: "1 + exp(10)"}, Marginal{}, 200)
	testkit.Near(t, "the end of the axis", h.X.Hi, 1-math.Log(0.005)/10, 1e-6)
	testkit.Near(t, "its height", h.Y.Hi, 10, 0.2)
}

// The median of n independent values has a standard error of 1/(2·density·√n).
func TestTheMediansErrorFollowsTheESS(t *testing.T) {
	m := NewMarginal("x", "", evenValues(0, 4))
	same(t, "its being unknown without an ESS", math.IsNaN(m.MedianError()), true)
	m.ESS = 400
	testkit.Near(t, "the error", m.MedianError(), 1/(2*0.25*20), 1e-9)
}
