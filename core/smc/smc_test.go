package smc

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"ghatfit/core/dist"
	"ghatfit/core/testkit"
)

// walk is a hidden Markov model on a ring of five states, small enough for the
// forward algorithm to give its exact likelihood.
type walk struct {
	emit   [][5]float64 // by stage; a row of zeros means nothing was observed
	states []int
}

var walkMoves = [5]float64{0.5, 0.3, 0.1, 0, 0.1}

func (w *walk) Start(n int, rng *dist.Rand) int {
	w.states = make([]int, n)
	for i := range w.states {
		w.states[i] = rng.Below(5)
	}
	return len(w.emit)
}

func (w *walk) Advance(_ int, rng *dist.Rand) {
	for i := range w.states {
		move := 0
		for u := rng.Uniform(); u > walkMoves[move] && move < 4; move++ {
			u -= walkMoves[move]
		}
		w.states[i] = (w.states[i] + move) % 5
	}
}

func (w *walk) Weigh(stage int, logs []float64) bool {
	for i, s := range w.states {
		logs[i] = math.Log(w.emit[stage][s])
	}
	return w.emit[stage] != [5]float64{}
}

func (w *walk) Ceiling(int) float64 { return 0 }

func (w *walk) Descend(_ int, parents []int32) {
	old := slices.Clone(w.states)
	for i, parent := range parents {
		w.states[i] = old[parent]
	}
}

// forward returns the joint probability of the observations and each final state.
func (w *walk) forward() [5]float64 {
	p := [5]float64{0.2, 0.2, 0.2, 0.2, 0.2}
	for _, emit := range w.emit {
		var next [5]float64
		for from := range p {
			for move, chance := range walkMoves {
				next[(from+move)%5] += p[from] * chance
			}
		}
		for s := range next {
			if emit != [5]float64{} {
				next[s] *= emit[s]
			}
		}
		p = next
	}
	return p
}

var walks = map[string][][5]float64{
	"all alive":   {{.9, .1, .2, .3, .01}, {.01, .8, .1, .02, .1}, {}, {.1, .1, .9, .4, .2}, {.5, .02, .01, .9, .3}},
	"mostly dead": {{.9, 0, 0, .1, 0}, {0, .8, 0, 0, .05}, {}, {0, 0, .9, 0, 0}, {0, 0, .02, .9, 0}},
}

func TestFilterIsUnbiased(t *testing.T) {
	for name, emit := range walks {
		for _, particles := range []int{1, 3, 20} {
			w, f := &walk{emit: emit}, Filter{}
			exact := w.forward()
			estimates, endsInThree := make([]float64, 60_000), make([]float64, 60_000)
			for i := range estimates {
				estimates[i] = math.Exp(f.Estimate(w, particles, dist.Key(particles).Child(i), math.Inf(-1)))
				if estimates[i] > 0 && w.states[f.Pick()] == 3 {
					endsInThree[i] = estimates[i]
				}
			}
			what := fmt.Sprint(name, " with ", particles)
			testkit.MeanIs(t, what, estimates, exact[0]+exact[1]+exact[2]+exact[3]+exact[4])
			testkit.MeanIs(t, what+", ending in state 3", endsInThree, exact[3])
		}
	}
}

func TestEarlyStopChangesNoDecision(t *testing.T) {
	w, f, stopped := &walk{emit: walks["all alive"]}, Filter{}, 0
	for i := range 2000 {
		const floor = -4.6
		whole, early := f.Estimate(w, 5, dist.Key(i), math.Inf(-1)), f.Estimate(w, 5, dist.Key(i), floor)
		if early != whole {
			stopped++
			if whole > floor || !math.IsInf(early, -1) {
				t.Fatalf("run %d gave %g in whole and %g with a floor", i, whole, early)
			}
		}
	}
	if stopped == 0 || stopped == 2000 {
		t.Errorf("%d runs of 2000 stopped early, so the floor tests nothing", stopped)
	}
}

func TestTrialTellsNoiseFromSpread(t *testing.T) {
	rng, trial := dist.Key(1).Rand(), NewTrial(50)
	for range 4000 {
		level, runs := 3*rng.Normal(), []float64{math.Inf(-1)}
		for range 4 {
			runs = append(runs, level+0.8*rng.Normal())
		}
		trial.Add(-10, runs)
	}
	box := trial.Box()
	testkit.Near(t, "noise", box.Noise, 0.8, 0.025)
	testkit.Near(t, "failed", box.Failed, 0.2, 1e-12)
	testkit.Near(t, "upper quartile", box.Spread.Q75, 10+0.6745*math.Hypot(3, 0.8), 0.3)
}

func TestRecommend(t *testing.T) {
	boxes := []Box{
		{Particles: 200, Noise: 0.4},
		{Particles: 100, Noise: 1.2},
		{Particles: 50, Noise: 1, Failed: 0.01},
		{Particles: 5, Noise: math.NaN()},
	}
	if got := Recommend(boxes); got != 100 {
		t.Errorf("recommended %d, want 100", got)
	}
	if got := Recommend(boxes[2:]); got != 0 {
		t.Errorf("recommended %d where no count qualifies", got)
	}
}
