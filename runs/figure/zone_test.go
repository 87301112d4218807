package figure

import (
	"math"
	"testing"

	"ghatfit/core/diag"
	"ghatfit/core/outlook"
	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
)

// approachFrom has data to 2004, and a model whose median of passive cases is the year.
func approachFrom(first int) analysis.Approach {
	var a analysis.Approach
	a.LastData = 2004
	for year := first; year <= 2010; year++ {
		y := outlook.Year{Year: year}
		y.Values[outlook.PassiveCases] = diag.Interval{Median: float64(year), Q975: float64(year)}
		a.Years = append(a.Years, y)
	}
	return a
}

func TestApproachesThatStartInOtherYearsAreLinedUp(t *testing.T) {
	zone := approachFrom(2000)
	zone.Counts = []analysis.YearCounts{{Year: 2003, Active: 1, Passive: 5000}}
	approaches := []analysis.Approach{zone, approachFrom(2002)}
	z := NewZoneYears(approaches, outlook.PassiveCases, math.MaxInt)
	if len(z.Years) != 3 || z.Years[1].Observed != 5000 || !math.IsNaN(z.Years[0].Observed) || z.Y.Hi != 5000 {
		t.Fatalf("%+v", z)
	}
	for _, y := range z.Years {
		if y.Models[0].Median != float64(y.Year) || y.Models[1].Median != float64(y.Year) {
			t.Errorf("%+v", y)
		}
	}
	if cut := NewZoneYears(approaches, outlook.PassiveCases, 2); cut.Title != "passive cases from 2003" {
		t.Errorf("a figure with too little room is called %q", cut.Title)
	}
}

func TestAParameterAcrossAreasHasEachPriorOnce(t *testing.T) {
	fit := func(prior string, hi float64) analysis.Summary {
		marginal := analysis.Marginal{Interval: diag.Interval{Q025: 1.2, Q975: hi}, Prior: prior}
		return analysis.Summary{Marginals: map[string]analysis.Marginal{"R0": marginal}}
	}
	areas := []analysis.Summary{fit("1 + exp(10)", 1.3), {}, fit("1 + exp(2)", 1.5)}
	a := NewAcross("R0", areas, []analysis.Summary{fit("1 + exp(10)", 1.4)})
	if len(a.Fits) != 3 || len(a.Priors) != 2 || a.Fits[1].Prior != 1 || !a.Fits[2].Whole || a.X.Hi < 1.5 {
		t.Fatalf("%+v", a.Fits)
	}
	for i, rate := range []float64{10, 2} {
		prior := a.Priors[i]
		testkit.Near(t, "the median", prior.Median, 1+math.Ln2/rate, 1e-9)
		for n, x := range prior.Density.X {
			testkit.Near(t, "the density", prior.Density.Y[n], rate*math.Exp(-rate*(x-1)), 1e-3)
		}
	}
}
