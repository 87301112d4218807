package kernel

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"ghatfit/core/dist"
	"ghatfit/core/testkit"
)

// tiltedRun takes n particles, each with so many people in both stages, through four steps.
func tiltedRun(k Kernel, n int, held int32, rate float64, factors *[Tilts]float32) ([]Block, *Rates) {
	group := Group{Size: 10 * int(held)}
	for _, event := range tiltedEvents {
		group.Event[event] = rate
	}
	group.Event[Infection], group.Event[Onset] = rate/10, rate
	var rates Rates
	rates.Set(&[2]Group{group, group})
	blocks, rng := make([]Block, n/BlockSize), dist.Key(1).Rand()
	for lane := range 2 * n {
		b := &blocks[lane/lanes]
		b.People[Stage1][lane%lanes], b.People[Stage2][lane%lanes], b.Flies[3][lane%lanes] = held, held, 1
		b.Seed(lane%lanes/2, &rng)
	}
	steps := slices.Repeat([]FlyStep{{Carry: [4][4]float32{3: {3: 0.9}}}}, 4)
	if factors == nil {
		k.Advance(blocks, n, &rates, steps, 0)
		return blocks, &rates
	}
	for lane := range 2 * n {
		blocks[lane/lanes].Tilt(lane%lanes, factors)
	}
	k.AdvanceTilted(blocks, n, &rates, steps, 0)
	return blocks, &rates
}

var tiltCases = []struct {
	name    string
	held    int32
	rate    float64
	factors [Tilts]float32
}{
	{"rare events", 5, 0.02, [Tilts]float32{1.5, 0.6, 2, 0.5, 1.3}},
	{"caps bind", 1, 0.7, [Tilts]float32{1.2, 0.8, 1.3, 1.6, 0.7}},
	{"crowded", 1000, 0.05, [Tilts]float32{1.02, 0.98, 1.03, 0.97, 1.01}},
}

func TestTiltedKernelsGiveIdenticalBits(t *testing.T) {
	kernels := Available()
	for _, c := range tiltCases {
		want, _ := tiltedRun(kernels[len(kernels)-1], 400, c.held, c.rate, &c.factors)
		for _, k := range kernels {
			if got, _ := tiltedRun(k, 400, c.held, c.rate, &c.factors); !slices.Equal(got, want) {
				t.Errorf("%s: %s differs from the portable kernel", c.name, k.Name)
			}
			level, _ := tiltedRun(k, 400, c.held, c.rate, &[Tilts]float32{1, 1, 1, 1, 1})
			untilted, _ := tiltedRun(k, 400, c.held, c.rate, nil)
			if !slices.EqualFunc(
				level,
				untilted,
				func(a, b Block) bool { return a.People == b.People && a.Tally == b.Tally },
			) {
				t.Errorf("%s: on %s, factors of 1 change the paths", c.name, k.Name)
			}
		}
	}
}

// A ratio of densities has a mean of 1. Counts taken after the caps would not give that.
func TestTiltsAreUndoneByTheirWeights(t *testing.T) {
	const n = 20_000
	for _, c := range tiltCases {
		blocks, rates := tiltedRun(Available()[0], n, c.held, c.rate, &c.factors)
		weights := make([]float64, 2*n)
		for lane := range weights {
			drawn, expected := blocks[lane/lanes].Tilted(lane%lanes, rates)
			weights[lane] = 1
			for tilt, factor := range c.factors {
				weights[lane] *= math.Exp(
					float64((factor-1)*expected[tilt]),
				) / math.Pow(
					float64(factor),
					float64(drawn[tilt]),
				)
			}
		}
		testkit.MeanIs(t, fmt.Sprint("the weights where ", c.name), weights, 1)
		if slices.Max(weights) < 2 {
			t.Errorf("%s: the tilts did nothing", c.name)
		}
	}
}
