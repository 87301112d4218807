package runs

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/mcmc"
	"ghatfit/core/testkit"
)

// normalMoves returns a chain of independent standard normal draws, one for each iteration.
func normalMoves(iterations, parameters int, seed uint64) []mcmc.Move {
	rng := rand.New(rand.NewPCG(seed, 0))
	moves := make([]mcmc.Move, iterations+1)
	for i := range moves {
		moves[i] = mcmc.Move{Iteration: i, LogLikelihood: rng.NormFloat64()}
		for range parameters {
			moves[i].Theta = append(moves[i].Theta, rng.NormFloat64())
		}
	}
	return moves
}

func TestMiddlesAreQuantilesHoweverTheTraceGrew(t *testing.T) {
	const iterations = 30_001
	moves := normalMoves(iterations, 1, 1)
	atOnce, _ := TraceChains(&mcmc.State{Iteration: iterations}, [][]mcmc.Move{moves})
	growing := tracer{chains: 1, series: 2}
	var phases [mcmc.Phases]Trace
	for iteration := 1; iteration <= iterations; iteration += 100 {
		soFar := func(int) []mcmc.Move { return moves[:iteration+1] }
		phases, _ = growing.traces(&mcmc.State{Iteration: iteration}, soFar)
	}
	if !reflect.DeepEqual(phases, atOnce) {
		t.Error("a trace that grew differs from one made at once")
	}
	trace := phases[mcmc.Transient]
	for third := range 3 {
		share := 0.0
		for bucket := range trace.Buckets() {
			share += distuv.UnitNormal.CDF(trace.Middle(bucket, 0, 1)[third]) / float64(trace.Buckets())
		}
		// The kth of 15 uniform draws has a mean of k/16 and a standard deviation of at most 0.125.
		want := float64(5*third+3) / 16
		testkit.Near(t, "share below a middle", share, want, 4*0.125/math.Sqrt(float64(trace.Buckets())))
	}
}

func TestWindowScrollsAtAnySpeed(t *testing.T) {
	moves := normalMoves(60_000, 1, 2)
	for _, advance := range []int{3, 40, 1000} {
		tr := tracer{chains: 1, series: 2}
		var before, now Window
		for n := range 60 {
			before, now = now, tr.scrolling(n*advance, func(int) []mcmc.Move { return moves[:n*advance+1] })
		}
		if advance <= mostAdvance {
			if now.Values != nil {
				t.Errorf("a fit that takes %d iterations between snapshots is thinned by %d", advance, now.Every)
			}
			continue
		}
		gained := (now.Last - before.Last) / now.Every
		old, values := before.Values[1][0], now.Values[1][0]
		kept := values[:len(values)-gained]
		if gained < 1 || gained > mostAdvance+1 || len(values) > mostPoints ||
			!slices.Equal(kept, old[len(old)-len(kept):]) || values[len(values)-1] != float32(moves[now.Last].Theta[0]) {
			t.Errorf("at a pace of %d, the window gained %d of %d points", advance, gained, len(values))
		}
	}
}

func TestAViewOfTheReleaseGainsMiddlesOrDoesWithout(t *testing.T) {
	path := t.TempDir()
	testkit.Must(t, os.CopyFS(path, os.DirFS("testdata/format-1/finished")))
	renewed, err := ReadSnapshot(path)
	testkit.Must(t, err)
	testkit.Must(t, os.Remove(filepath.Join(path, "chain-1.bin")))
	stored, err := ReadSnapshot(path)
	testkit.Must(t, err)
	now, then := renewed.Traces[mcmc.Sampling], stored.Traces[mcmc.Sampling]
	if len(now.Middles) == 0 || then.Middles != nil {
		t.Errorf("%d middles with the chains and %d without", len(now.Middles), len(then.Middles))
	}
	if !slices.Equal(now.Lo, then.Lo) || !slices.Equal(now.Hi, then.Hi) {
		t.Error("the ranges differ from those that the release stored")
	}
	if lo, hi := then.At(0, 0, 1); then.Middle(0, 0, 1) != [3]float64{lo, (lo + hi) / 2, hi} {
		t.Errorf("the middle of %g to %g is %v", lo, hi, then.Middle(0, 0, 1))
	}
}

// BenchmarkTraces follows a fit of 14 parameters through 25 snapshots, which is five seconds of sampling.
func BenchmarkTraces(b *testing.B) {
	const iterations, snapshots = 5000, 25
	moves := [][]mcmc.Move{normalMoves(iterations, 14, 1), normalMoves(iterations, 14, 2)}
	for b.Loop() {
		tr := tracer{chains: 2, series: 15}
		for n := 1; n <= snapshots; n++ {
			st := mcmc.State{Iteration: n * iterations / snapshots}
			soFar := func(chain int) []mcmc.Move { return moves[chain][:st.Iteration+1] }
			tr.traces(&st, soFar)
			tr.scrolling(st.Iteration, soFar)
		}
	}
	b.ReportMetric(100*b.Elapsed().Seconds()/float64(b.N)/(snapshots*publishEvery.Seconds()), "%-of-sampling")
}
