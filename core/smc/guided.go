package smc

import (
	"math"
	"slices"

	"ghatfit/core/dist"
)

// Steerable is a hidden process whose simulation a [Guide] can steer. It owns the
// particles' states. A stage has a cheap first part, of which each particle tries
// several outcomes, and a costly second part, which only the chosen ones go through.
type Steerable interface {
	// Start draws the initial particles and returns the number of stages.
	Start(particles int, rng *dist.Rand) (stages int)
	// Branch appends the outcomes of a stage's first part to candidates. It may leave
	// out those of zero likelihood, and the particles whose log weight is -Inf.
	Branch(stage int, logWeights []float64, candidates []Candidate, rng *dist.Rand) []Candidate
	// Steer makes a new particle of each step's candidate, takes it through the stage's
	// second part under the step's tilt, and fills in the rest of the step. It returns
	// the work done per particle, in any unit that is the same for all stages.
	Steer(stage int, steps []Step, rng *dist.Rand) (work float64)
}

// Candidate is one outcome of a stage's first part.
type Candidate struct {
	Particle int32
	// LogWeight is its particle's, plus the log of the likelihood of what was observed
	// and of whatever undoes the way in which it was drawn.
	LogWeight float64
	// LogHope is a part of the look-ahead that the model knows without learning. It must be finite.
	LogHope  float64
	Forecast Forecast
}

// Step is one particle's way through a stage's second part.
type Step struct {
	Candidate int32
	// Factor multiplies the rate of each kind of event.
	Factor, logFactor [EventKinds]float64

	// Drawn counts each kind of event, and Expected is its hazard without the tilt,
	// summed along the path. A model that applied no tilt leaves both zero.
	Drawn, Expected [EventKinds]float32
	LogLikelihood   float64
}

// GuidedFilter estimates the same likelihood as [Filter], with less noise. It
// resamples towards the particles that will explain later observations, and tilts
// their rates towards the data; the weights undo both.
//
// It allocates only when the particle count grows. The zero value is ready, for
// one goroutine at a time.
type GuidedFilter struct {
	// Running, if not nil, has a place for each stage. A run leaves there its log estimate up to the
	// next stage's first part, with the look-ahead in place of the rest. So what the guide has seen
	// coming does not count as luck. The last place gets the estimate itself.
	Running []float64

	rng        dist.Rand
	logWeights []float64 // of the particles; their exponentials sum to the estimate so far
	steps      []Step

	candidates      []Candidate
	features        [][features]float64
	weights, chance []float64 // of the candidates
	order           []uint64

	extinctAt int
	lesson    *Lesson // being recorded, or nil
}

// defensiveShare of the particles is resampled by weight alone, which bounds what
// a wrong look-ahead can cost.
const defensiveShare = 0.05

// Estimate returns the log of an unbiased estimate of the likelihood. A nil guide
// steers nothing. It cannot stop early, since a weight may exceed 1.
func (f *GuidedFilter) Estimate(m Steerable, guide *Guide, particles int, key dist.Key) float64 {
	f.rng, f.extinctAt = key.Rand(), -1
	f.logWeights = resize(f.logWeights, particles)
	for i, each := 0, -math.Log(float64(particles)); i < particles; i++ {
		f.logWeights[i] = each
	}
	for stage := range m.Start(particles, &f.rng) {
		g := guide.stage(stage)
		f.candidates = m.Branch(stage, f.logWeights, f.candidates[:0], &f.rng)
		if len(f.candidates) == 0 {
			f.extinctAt = stage
			return math.Inf(-1)
		}
		top, sum := f.setChances(g)
		if f.Running != nil && stage > 0 {
			f.Running[stage-1] = top + math.Log(sum)
		}
		f.resample(g, g.particles(particles))
		work := m.Steer(stage, f.steps, &f.rng)
		if !f.reweigh() {
			f.extinctAt = stage
			return math.Inf(-1)
		}
		if f.lesson != nil {
			f.lesson.record(f, work)
		}
	}
	estimate := dist.LogMeanExp(f.logWeights) + math.Log(float64(len(f.logWeights)))
	if len(f.Running) > 0 {
		f.Running[len(f.Running)-1] = estimate
	}
	return estimate
}

// AllDiedAt returns the stage at which the last run lost every particle, if it did.
func (f *GuidedFilter) AllDiedAt() (stage int, died bool) { return f.extinctAt, f.extinctAt >= 0 }

// Pick draws one particle of a completed run in proportion to its final weight,
// in which no look-ahead is left.
func (f *GuidedFilter) Pick() int {
	top, sum, picked := slices.Max(f.logWeights), 0.0, 0
	for i, logWeight := range f.logWeights {
		weight := math.Exp(logWeight - top)
		sum += weight
		if f.rng.Uniform()*sum < weight {
			picked = i
		}
	}
	return picked
}

// resample chooses n of the candidates by their chances, systematically and in the order
// of their last forecast, and gives each its weight and its tilt.
func (f *GuidedFilter) resample(g *StageGuide, n int) {
	f.order = resize(f.order, len(f.candidates))
	for c := range f.candidates {
		forecast := float32(f.candidates[c].Forecast[Forecasts-1])
		f.order[c] = uint64(math.Float32bits(forecast))<<32 | uint64(c)
	}
	slices.Sort(f.order)
	for f.chance[uint32(f.order[len(f.order)-1])] == 0 { // so that rounding never picks one
		f.order = f.order[:len(f.order)-1]
	}

	f.steps, f.logWeights = resize(f.steps, n), resize(f.logWeights, n)
	offset, spacing := f.rng.Uniform(), 1/float64(n)
	at, reached := 0, f.chance[uint32(f.order[0])]
	for i := range f.steps {
		for at < len(f.order)-1 && reached < (float64(i)+offset)*spacing {
			at++
			reached += f.chance[uint32(f.order[at])]
		}
		c, step := int32(f.order[at]), &f.steps[i]
		if i > 0 && f.steps[i-1].Candidate == c {
			*step, f.logWeights[i] = f.steps[i-1], f.logWeights[i-1]
			continue
		}
		*step = Step{Candidate: c}
		g.tilt(&f.features[c], &step.logFactor)
		for kind, log := range step.logFactor {
			step.Factor[kind] = dist.QuickExp(log)
		}
		f.logWeights[i] = f.candidates[c].LogWeight - dist.QuickLog(f.chance[c]*float64(n))
	}
}

// setChances gives each candidate its chance of being chosen. It returns the
// sum of their weights times their look-aheads, as exp(top)·sum.
func (f *GuidedFilter) setChances(g *StageGuide) (top, sum float64) {
	n, scales := len(f.candidates), g.scales()
	f.features, f.weights, f.chance = resize(f.features, n), resize(f.weights, n), resize(f.chance, n)
	topWeight, topAhead := math.Inf(-1), math.Inf(-1)
	for c := range f.candidates {
		candidate := &f.candidates[c]
		scales.features(&candidate.Forecast, &f.features[c])
		f.chance[c] = candidate.LogWeight + candidate.LogHope + g.lookAhead(&f.features[c])
		if candidate.LogWeight > topWeight {
			topWeight = candidate.LogWeight
		}
		if f.chance[c] > topAhead {
			topAhead = f.chance[c]
		}
	}
	weights, aheads := 0.0, 0.0
	for c := range f.candidates {
		f.weights[c] = dist.QuickExp(f.candidates[c].LogWeight - topWeight)
		f.chance[c] = dist.QuickExp(f.chance[c] - topAhead)
		weights += f.weights[c]
		aheads += f.chance[c]
	}
	perWeight, perAhead := defensiveShare/weights, (1-defensiveShare)/aheads
	if !(aheads >= 1) { // the look-ahead was not a number
		perWeight, perAhead = 1/weights, 0
		topAhead, aheads = topWeight, weights
	}
	for c := range f.chance {
		f.chance[c] = perWeight*f.weights[c] + perAhead*f.chance[c]
	}
	return topAhead, aheads
}

// reweigh adds each step's likelihood and undoes its tilt, and reports whether any particle lives.
func (f *GuidedFilter) reweigh() (alive bool) {
	for i := range f.steps {
		step := &f.steps[i]
		sum := step.LogLikelihood
		for kind, tilt := range step.logFactor {
			sum += (step.Factor[kind]-1)*float64(step.Expected[kind]) - tilt*float64(step.Drawn[kind])
		}
		f.logWeights[i] += sum
		alive = alive || sum > math.Inf(-1)
	}
	return alive
}
