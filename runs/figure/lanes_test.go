package figure

import (
	"math"
	"testing"

	"ghatfit/core/diag"
	"ghatfit/core/mcmc"
	"ghatfit/core/testkit"
	"ghatfit/runs"
)

// tracedFit has one chain of one parameter in its sampling phase. Its log posterior changes when moved says so.
func tracedFit(value func(i int) float64, moved func(i int) bool) *runs.Snapshot {
	const iterations = 4000
	var moves []mcmc.Move
	for i := range iterations + 1 {
		if moved(i) {
			moves = append(moves, mcmc.Move{Iteration: i, Theta: []float64{value(i)}, LogLikelihood: float64(i % 97)})
		}
	}
	s := &runs.Snapshot{Config: mcmc.Config{Chains: 1}, Phase: mcmc.Sampling}
	s.Parameters = []runs.ParameterView{{Name: "x"}}
	st := &mcmc.State{Iteration: iterations, Phase: mcmc.Sampling}
	s.Traces, s.Latest = runs.TraceChains(st, [][]mcmc.Move{moves})
	return s
}

func always(int) bool { return true }

// spreadEvenly is uniform between 0 and 1 over any long stretch.
func spreadEvenly(i int) float64 { return math.Mod(float64(i)*math.Phi, 1) }

func TestBandIsTheMiddleTwoThirdsAndASpikeStaysInView(t *testing.T) {
	s := tracedFit(func(i int) float64 {
		if i == 1234 {
			return 50
		}
		return spreadEvenly(i)
	}, always)
	lanes := NewLanes(s, TraceChoice{Series: 1}, 20)
	testkit.Near(t, "the top of the scale", lanes.Y.Hi, 1, 0.01)
	for _, b := range lanes.Lanes[0].Bands {
		same(t, "a spike", b.SpikeUp, b.From < 1234 && 1234 <= b.To)
		for i, got := range []float64{b.Lower, b.Median, b.Upper} {
			testkit.Near(t, "a quantile", got, float64(2*i+1)/6, 1.0/15) // a bucket has 15 draws
		}
	}
}

func TestOnlyAChainThatDoesNotMoveIsStuck(t *testing.T) {
	stuck := func(s *runs.Snapshot) []Bucket { return NewLanes(s, TraceChoice{Series: 1}, 20).Lanes[0].Stuck }
	count := tracedFit(func(int) float64 { return 7 }, always)
	same(t, "the stretches of a count that keeps its value", stuck(count), nil)
	still := tracedFit(spreadEvenly, func(i int) bool { return i <= 1600 || i > 2400 })
	level := float64(float32(spreadEvenly(1600)))
	same(t, "the stretches", stuck(still), []Bucket{{1600, 2400, level, level}})
}

func TestLatestWindowHasEveryIteration(t *testing.T) {
	s := tracedFit(func(i int) float64 { return float64(-i) }, always)
	got := NewLanes(s, TraceChoice{Series: 1, Zoom: Scrolling}, 3).Lanes[0].Path
	same(t, "the path", got, Line{[]float64{3998, 3999, 4000}, []float64{-3998, -3999, -4000}})
}

func TestRanksShareTies(t *testing.T) {
	ranks := func(chains ...[]float64) [][]float64 {
		s := &runs.Snapshot{Parameters: []runs.ParameterView{{}}, Sample: [][][]float64{chains}}
		return NewRanks(s, 0, 4).Heights
	}
	same(t, "chains apart", ranks([]float64{2, 1}, []float64{3, 4}), [][]float64{{2, 2, 0, 0}, {0, 0, 2, 2}})
	same(t, "a count", ranks([]float64{5, 6}, []float64{6, 5}), [][]float64{{1, 1, 1, 1}, {1, 1, 1, 1}})
}

func TestWorstFirst(t *testing.T) {
	parameter := func(name string, rhat float64, passes bool) runs.ParameterView {
		return runs.ParameterView{Name: name, Summary: diag.Summary{Rhat: rhat, RhatRank: rhat}, Passes: passes}
	}
	s := &runs.Snapshot{Config: mcmc.Config{Method: mcmc.Fitted}, Reviews: []mcmc.Review{{Slowest: 3}}}
	s.Parameters = []runs.ParameterView{
		parameter("a", 1.005, true), parameter("b", 1.001, false), parameter("c", 1.3, false),
		parameter("d", 1.002, false), parameter("e", math.NaN(), false),
	}
	same(t, "the order", WorstFirst(s), []int{4, 5, 3, 2, 1})
}
