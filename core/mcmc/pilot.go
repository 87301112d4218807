package mcmc

import (
	"cmp"
	"math"
	"slices"

	"ghatfit/core/smc"
)

const (
	// Counts are multiples of particleStep, which fills the filter's vectors.
	particleStep    = 4
	fewestParticles = 8
	// MostAutoParticles is the most that a run picks for itself.
	MostAutoParticles = 2000
)

// filterAim is where the search for a particle count starts, and the noise that it seeks.
type filterAim struct {
	particles int
	noise     float64
}

var (
	// A noise of 1 gives about the most effective draws for the work (Pitt et al. 2012),
	// and leaves room under smc.NoiseLimit for the pilot's own error.
	bootstrapAim = filterAim{particles: 64, noise: 1}
	// Measured, the best is anywhere from 0.6 to 1.2. The low side is safer, since
	// rough data give the estimate a long tail.
	guidedAim = filterAim{particles: 16, noise: 0.8}
)

// chooseParticles calibrates the filter at some states, and returns a count of at
// most limit whose noise is near the aim.
func (s *Sampler) chooseParticles(states [][]Move, limit int) int {
	const mostTrials = 4
	aim := bootstrapAim
	if s.guided != nil {
		aim = guidedAim
	}
	particles := cmp.Or(s.state.Particles, aim.particles)
	var box smc.Box
	for range mostTrials {
		box = s.pilot(states, particles)
		factor := box.Noise * box.Noise / (aim.noise * aim.noise) // the variance falls as 1/particles
		if box.Failed >= smc.FailureLimit || math.IsNaN(factor) {
			factor = 1.5 + 5*box.Failed
			if box.Noise > aim.noise {
				factor = max(factor, box.Noise*box.Noise/(aim.noise*aim.noise))
			}
		} else if factor > 0.6 && factor < 1.25 {
			break
		}
		wanted := particleStep * int(math.Ceil(float64(particles)*min(max(factor, 0.5), 4)/particleStep))
		wanted = min(max(wanted, fewestParticles), limit)
		if wanted == particles {
			break
		}
		particles = wanted
	}
	s.tell(Event{Kind: ParticlesChosen, Count: particles, Before: s.state.Particles, Pilot: box, Aim: aim.noise})
	return particles
}

// measureNoise calibrates a particle count that the user chose, so that they can be told if it is too low.
func (s *Sampler) measureNoise(states [][]Move) {
	if s.state.Particles > 0 && s.config.Particles > 0 {
		s.tell(Event{Kind: NoiseMeasured, Pilot: s.pilot(states, s.state.Particles)})
	}
}

func (s *Sampler) pilot(states [][]Move, particles int) smc.Box {
	const runs = 4
	s.announce(TryingParticles)
	draws := spread(slices.Concat(states...), 48)
	var thetas [][]float64
	for i := range draws {
		thetas = append(thetas, slices.Repeat([][]float64{draws[i].Theta}, runs)...)
	}
	st := &s.state
	estimates := s.evaluateAll(thetas, particles, s.config.Key.Child(streamPilots).Child(st.Iteration).Child(particles))
	trial, values := smc.NewTrial(particles), make([]float64, runs)
	for i, d := range draws {
		for j := range values {
			values[j] = estimates[i*runs+j].LogLikelihood
		}
		trial.Add(d.LogPrior, values)
	}
	box := trial.Box()
	st.Pilots = slices.DeleteFunc(slices.Clone(st.Pilots), func(b smc.Box) bool { return b.Particles == particles })
	st.Pilots = append(st.Pilots, box)
	slices.SortFunc(st.Pilots, func(a, b smc.Box) int { return a.Particles - b.Particles })
	return box
}
