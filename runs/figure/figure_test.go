package figure

import (
	"math"
	"reflect"
	"testing"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/posterior"
	"ghatfit/core/testkit"
	"ghatfit/runs"
	"ghatfit/runs/figure/scale"
)

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestTraceLetsTheWayInRunOffTheEdge(t *testing.T) {
	inf := float32(math.Inf(1))
	s := &runs.Snapshot{Config: mcmc.Config{Chains: 1}, Phase: mcmc.Adaptive, PhaseStart: [mcmc.Phases]int{0, 4}}
	s.Traces[mcmc.Transient] = runs.Trace{
		First: 1, Last: 4, Width: 2, Chains: 1, Series: 1, Lo: []float32{inf, 30}, Hi: []float32{-inf, 900},
	}
	s.Traces[mcmc.Adaptive] = runs.Trace{
		First: 5, Last: 7, Width: 2, Chains: 1, Series: 1, Lo: []float32{12, 10}, Hi: []float32{20, 11},
	}
	whole := NewTrace(s, TraceChoice{})
	same(t, "the frame", whole.Frame, Frame{"negative log posterior", scale.Of(0, 7), scale.Of(10, 25)})
	same(t, "the buckets", whole.Chains[0].Buckets, []Bucket{{2, 4, 30, 900}, {4, 6, 12, 20}, {6, 7, 10, 11}})
	same(t, "the phases", whole.Phases, []PhaseSpan{{mcmc.Transient, 0, 4}, {mcmc.Adaptive, 4, 7}})

	early := NewTrace(s, TraceChoice{Zoom: SamplingOnly})
	want := Frame{"negative log posterior, after the transient", scale.Of(4, 7), scale.Of(10, 20)}
	same(t, "the frame of a phase not yet reached", early.Frame, want)
	same(t, "its phases", early.Phases, []PhaseSpan{{mcmc.Adaptive, 4, 7}})
}

func TestDiagnosticsStayWithTheLatestPhaseReviewed(t *testing.T) {
	s := &runs.Snapshot{Config: mcmc.Config{TargetESS: 50}, Phase: mcmc.Sampling, Reviews: []mcmc.Review{
		{Iteration: 10, Phase: mcmc.Transient, ESS: 900},
		{Iteration: 20, Phase: mcmc.Adaptive, ESS: 4},
		{Iteration: 30, Phase: mcmc.Adaptive, ESS: 9},
	}}
	same(t, "ESS", ESS(s), Diagnostic{
		Frame{"ESS", scale.Of(20, 30), scale.Of(0, 50)}, mcmc.Adaptive, Line{[]float64{20, 30}, []float64{4, 9}}, 50,
	})
}

func TestHistogramOfThePriorFollowsIt(t *testing.T) {
	const n = 10_000
	quantiles := make([]float64, n) // of exp(2)
	for i := range quantiles {
		quantiles[i] = -math.Log(1-(float64(i)+0.5)/n) / 2
	}
	h := NewHistogram(NewMarginal("x", "exp(2)", [][]float64{quantiles[n/2:], quantiles[:n/2]}), Marginal{}, 20)
	prior := h.Prior(20)
	same(t, "the prior's points", prior.X, h.Bins.X)
	for bin, height := range h.Bins.Y {
		testkit.Near(t, "density", height, prior.Y[bin], 0.002)
	}
}

func TestYearsWithNoScreeningHaveNoActiveCases(t *testing.T) {
	fits := []posterior.YearFit{{Year: 2000}, {Year: 2001, Screened: diag.Interval{Q975: 80}, Imputed: true}}
	fits[0].Cases[hat.Passive].Observed = hat.Blank
	fits[1].Cases[hat.Active] = posterior.CaseFit{Observed: 7, Model: diag.Interval{Q975: 4}}
	same(t, "active cases", NewYearly(fits, ActiveCases), Yearly{
		Frame{"active cases", scale.Of(1999.5, 2001.5), scale.Of(0, 7)},
		[]Year{{X: 2001, Model: diag.Interval{Q975: 4}, Observed: 7}},
	})
	same(t, "a blank's being unknown", math.IsNaN(NewYearly(fits, PassiveCases).Years[0].Observed), true)
	screened := NewYearly(fits, Screened).Years
	same(t, "which screenings are given", []bool{screened[0].Given, screened[1].Given}, []bool{true, false})
}
