package smc

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"ghatfit/core/dist"
	"ghatfit/core/testkit"
)

// gaussian is a linear Gaussian model with no memory: each state is a standard normal, observed with a small error.
type gaussian struct{ observed, states []float64 }

const observationSD = 0.3 // small enough for every stage to end in resampling

func (g *gaussian) Start(n int, _ *dist.Rand) int {
	g.states = resize(g.states, n)
	return len(g.observed)
}

func (g *gaussian) Advance(_ int, rng *dist.Rand) {
	for i := range g.states {
		g.states[i] = rng.Normal()
	}
}

func (g *gaussian) Weigh(stage int, logs []float64) bool {
	for i, x := range g.states {
		z := (g.observed[stage] - x) / observationSD
		logs[i] = -z * z / 2
	}
	return !math.IsNaN(g.observed[stage])
}

func (*gaussian) Ceiling(int) float64  { return 0 }
func (*gaussian) Descend(int, []int32) {}

// weightVariance is that of a weight over its mean, which a stage adds to the log estimate's for each particle.
func weightVariance(y float64) float64 {
	const v = observationSD * observationSD
	if math.IsNaN(y) {
		return 0
	}
	return (1+v)/math.Sqrt(v*(2+v))*math.Exp(y*y/(1+v)-y*y/(2+v)) - 1
}

// split runs a filter at so many draws, and returns where its variance comes from.
func split(draws, stages int, run func(running []float64, key dist.Key) float64) ([]Source, Box) {
	var sources Sources
	trial := NewTrial(0)
	for draw := range draws {
		runs, estimates := make([][]float64, RunsPerDraw), make([]float64, RunsPerDraw)
		for i := range runs {
			runs[i] = make([]float64, stages)
			estimates[i] = run(runs[i], dist.Key(draw).Child(i))
		}
		sources.Add(runs)
		trial.Add(0, estimates)
	}
	return sources.Shares(), trial.Box()
}

func TestSourcesOfAGaussianModelWithAnOutlier(t *testing.T) {
	const particles = 500
	g := &gaussian{observed: []float64{0, 0.5, math.NaN(), 1.8, -1, 0}}
	shares, box := split(300, len(g.observed), func(running []float64, key dist.Key) float64 {
		return (&Filter{Running: running}).Estimate(g, particles, key, math.Inf(-1))
	})
	var want []float64
	for _, y := range g.observed {
		want = append(want, weightVariance(y)/particles)
	}
	testkit.Near(t, "noise", box.Noise, math.Sqrt(floats.Sum(want)), testkit.Sigmas*box.NoiseError)
	sum := 0.0
	for stage, got := range shares {
		testkit.Near(t, fmt.Sprint("stage ", stage), got.Share, want[stage]/floats.Sum(want), testkit.Sigmas*got.Error)
		testkit.Near(t, fmt.Sprint("the error of stage ", stage), got.Error, 0, 0.025)
		sum += got.Share
	}
	testkit.Near(t, "the shares' sum", sum, 1, 1e-9)
}

func TestTheGuidedFiltersNoiseIsTracedToAnOutlier(t *testing.T) {
	const outlier = 4
	q := &queue{observed: []int{2, 3, 3, 2, 12, 6, 4, 3}}
	noise := map[bool]float64{}
	for _, guide := range []*Guide{nil, taught(q, 1)} {
		shares, box := split(100, len(q.observed), func(running []float64, key dist.Key) float64 {
			return (&GuidedFilter{Running: running}).Estimate(q, guide, 64, key)
		})
		var parts []float64
		for _, s := range shares {
			parts = append(parts, s.Share*box.Noise*box.Noise)
		}
		testkit.Near(t, "the parts' sum", floats.Sum(parts), box.Noise*box.Noise, 1e-9)
		if guide == nil && (floats.MaxIdx(parts) != outlier || shares[outlier].Share < 0.5) {
			t.Errorf("with no guide, the shares are %.2f", shares)
		}
		noise[guide != nil] = parts[outlier]
	}
	if !(noise[true] < noise[false]/5) {
		t.Errorf("the outlier adds %.3f without a guide, and still %.3f with one", noise[false], noise[true])
	}
}

func TestSourcesSayNothingWithoutNoise(t *testing.T) {
	var s Sources
	s.Add([][]float64{{1, 2}})
	s.Add([][]float64{{1, 2}, {1, 2}})
	s.Add([][]float64{{1, 3}, {1, 3}})
	if shares := s.Shares(); shares != nil {
		t.Errorf("the shares are %v", shares)
	}
}

// The noise differs between draws, so the error that normal theory gives would be far too small.
func TestNoiseErrorIsTheSpreadOfRepeatedTrials(t *testing.T) {
	rng := dist.Key(1).Rand()
	var noises, errors []float64
	for range 400 {
		trial, runs := NewTrial(1), make([]float64, RunsPerDraw)
		for range 200 {
			sd := math.Exp(0.4 * rng.Normal())
			for i := range runs {
				runs[i] = sd * rng.Normal()
			}
			trial.Add(0, runs)
		}
		noises, errors = append(noises, trial.Box().Noise), append(errors, trial.Box().NoiseError)
	}
	testkit.Near(t, "stated over true error", stat.Mean(errors, nil)/stat.StdDev(noises, nil), 1, 0.15)
}

func TestSlowdownIsTheWaitOfAChainOnNoiseAlone(t *testing.T) {
	for _, box := range []Box{{Noise: 0}, {Noise: 0.5}, {Noise: 1}, {Noise: 0.8, Failed: 0.3}} {
		rng, waits := dist.Key(1).Rand(), make([]float64, 40_000)
		for i := range waits {
			held := box.Noise * (box.Noise/2 + rng.Normal())
			for accepted := false; !accepted; waits[i]++ {
				offered := box.Noise * (rng.Normal() - box.Noise/2)
				accepted = rng.Uniform() >= box.Failed && math.Log(rng.Uniform()) < offered-held
			}
		}
		if slices.Max(waits) == 1 {
			testkit.Near(t, "with no noise", box.Slowdown(), 1, 1e-9)
		} else {
			testkit.MeanIs(t, fmt.Sprintf("%+v", box), waits, box.Slowdown())
		}
	}
	if hopeless := (Box{Noise: 50}).Slowdown(); !math.IsInf(hopeless, 1) {
		t.Errorf("a noise of 50 slows by %g", hopeless)
	}
}
