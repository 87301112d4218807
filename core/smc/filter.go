package smc

import (
	"math"
	"slices"

	"ghatfit/core/dist"
)

// Model is a hidden process and its observations. It owns the particles' states.
type Model interface {
	// Start draws the initial particles and returns the number of stages.
	Start(particles int, rng *dist.Rand) (stages int)
	// Advance simulates every particle through a stage.
	Advance(stage int, rng *dist.Rand)
	// Weigh gives each particle's log likelihood for the stage just simulated,
	// or returns false if nothing was observed in it.
	Weigh(stage int, logLikelihood []float64) bool
	// Ceiling bounds from above what the stages after this one can add to the
	// log likelihood. Zero serves for any discrete observations.
	Ceiling(stage int) float64
	// Descend resamples: it makes each particle i a copy of what particle parents[i] was.
	Descend(stage int, parents []int32)
}

// Filter holds the working memory of a filter run, and allocates only when the
// particle count grows. The zero value is ready, for one goroutine at a time.
type Filter struct {
	// Running, if not nil, has a place for each stage. A run leaves there its log estimate up to that stage.
	Running []float64

	rng              dist.Rand
	weights, factors []float64
	parents, picks   []int32
	family           []int32
	extinctAt        int
}

// roundingSlack keeps the early stop on the safe side of a ceiling's rounding.
const roundingSlack = 1e-4

// Estimate returns the log of an unbiased estimate of the likelihood, or -Inf
// as soon as that is certain not to exceed floor. Whenever it runs to the end,
// the result depends on the key and not on the floor.
func (f *Filter) Estimate(m Model, particles int, key dist.Key, floor float64) float64 {
	f.reset(particles, key)
	total := 0.0
	for stage := range m.Start(particles, &f.rng) {
		m.Advance(stage, &f.rng)
		observed := m.Weigh(stage, f.factors)
		if observed {
			total += f.reweigh()
		}
		if f.Running != nil {
			f.Running[stage] = total
		}
		if !observed {
			continue
		}
		if math.IsInf(total, -1) {
			f.extinctAt = stage
			return total
		}
		if total+m.Ceiling(stage)+roundingSlack <= floor {
			return math.Inf(-1)
		}
		changed := f.splitOntoDead()
		if f.effectiveSize() < float64(particles)/2 {
			f.resample()
			changed = true
		}
		if changed {
			m.Descend(stage, f.parents)
		}
	}
	return total
}

// AllDiedAt returns the stage at which the last run lost every particle, if it did.
func (f *Filter) AllDiedAt() (stage int, died bool) { return f.extinctAt, f.extinctAt >= 0 }

// Pick draws one particle of a completed run in proportion to its final weight.
func (f *Filter) Pick() int {
	f.systematic(f.picks[:1])
	return int(f.picks[0])
}

func (f *Filter) reset(n int, key dist.Key) {
	f.rng, f.extinctAt = key.Rand(), -1
	f.weights, f.factors = resize(f.weights, n), resize(f.factors, n)
	f.parents, f.picks, f.family = resize(f.parents, n), resize(f.picks, n), resize(f.family, n)
	for i := range f.weights {
		f.weights[i] = 1 / float64(n)
	}
}

// resize returns a slice of length n, on the same memory if that is enough.
func resize[S ~[]E, E any](s S, n int) S { return slices.Grow(s[:0], n)[:n] }

// reweigh multiplies the weights by the stage's likelihoods, normalises them,
// and returns the log of their sum.
func (f *Filter) reweigh() float64 {
	top := math.Inf(-1)
	for _, v := range f.factors {
		if v > top {
			top = v
		}
	}
	if math.IsInf(top, -1) {
		return top
	}
	sum := 0.0
	for i, v := range f.factors {
		f.weights[i] *= math.Exp(v - top)
		sum += f.weights[i]
	}
	for i := range f.weights {
		f.weights[i] /= sum
	}
	return top + math.Log(sum)
}

// splitOntoDead is combine-split resampling: each particle of zero weight
// becomes a copy of a live one, which shares its weight among its copies.
func (f *Filter) splitOntoDead() (changed bool) {
	dead := 0
	for i, w := range f.weights {
		f.parents[i], f.family[i] = int32(i), 1
		if w == 0 {
			dead++
		}
	}
	if dead == 0 {
		return false
	}
	picks := f.picks[:dead]
	f.systematic(picks)
	for _, parent := range picks {
		f.family[parent]++
	}
	for i, w := range f.weights {
		if w == 0 {
			f.parents[i], picks = picks[0], picks[1:]
		}
		parent := f.parents[i]
		f.factors[i] = f.weights[parent] / float64(f.family[parent])
	}
	f.weights, f.factors = f.factors, f.weights
	return true
}

func (f *Filter) effectiveSize() float64 {
	squares := 0.0
	for _, w := range f.weights {
		squares += w * w
	}
	return 1 / squares
}

func (f *Filter) resample() {
	f.systematic(f.picks)
	for i, pick := range f.picks {
		f.picks[i] = f.parents[pick]
		f.weights[i] = 1 / float64(len(f.picks))
	}
	f.parents, f.picks = f.picks, f.parents
}

// systematic fills picks with particles in proportion to their weights, from one
// uniform number. It never picks a particle of zero weight.
func (f *Filter) systematic(picks []int32) {
	last := len(f.weights) - 1
	for f.weights[last] == 0 {
		last--
	}
	offset, spacing := f.rng.Uniform(), 1/float64(len(picks))
	j, reached := 0, f.weights[0]
	for i := range picks {
		for j < last && reached < (float64(i)+offset)*spacing {
			j++
			reached += f.weights[j]
		}
		picks[i] = int32(j)
	}
}
