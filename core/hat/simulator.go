package hat

import (
	"slices"

	"ghatfit/core/dist"
	"ghatfit/core/kernel"
	"ghatfit/core/smc"
)

// Engine is an implementation of the stochastic step. All sample the same
// distribution, and all but the plain one give the same bits.
type Engine struct {
	kernel kernel.Kernel
	plain  bool
}

// Engines lists those that run on this processor, fastest first. The last is the
// plain reference step.
func Engines() []Engine {
	var engines []Engine
	for _, k := range kernel.Available() {
		engines = append(engines, Engine{kernel: k})
	}
	return append(engines, Engine{plain: true})
}

// Name returns "avx512", "avx2", "portable" or "plain".
func (e Engine) Name() string {
	if e.plain {
		return "plain"
	}
	return e.kernel.Name
}

// Simulator takes particles through years. It keeps its working memory between
// calls, and serves one goroutine at a time.
type Simulator struct {
	engine Engine
	rates  kernel.Rates
	blocks []kernel.Block
	live   []int32
}

// NewSimulator returns a simulator on an engine.
func NewSimulator(engine Engine) *Simulator { return &Simulator{engine: engine} }

// Advance takes every particle through a year.
func (s *Simulator) Advance(m *Model, y *Year, particles []Particle, rng *dist.Rand) {
	for i := range particles {
		particles[i].tally = tally{}
		if y.HighRisk > 0 {
			m.test(&particles[i], y, highRisk, y.HighRisk, rng)
		}
	}
	s.advance(m, y, particles, nil, y.Rounds > 0, rng)
}

// Step takes every particle through one of a year's steps, with no screening, and adds that to its outcome.
func (s *Simulator) Step(m *Model, y *Year, particles []Particle, step int, rng *dist.Rand) {
	if s.engine.plain || !m.habitat.nearlyLinear() {
		for i := range particles {
			m.plainStep(&particles[i], y, step, rng)
		}
		return
	}
	s.setRates(m, y)
	s.leap(m, y, particles, nil, step, step+1, rng)
}

// advance adds a year to the particles' tallies, with its screening or without.
// Given a step for each particle it tilts their rates, unless the engine is the plain one.
func (s *Simulator) advance(m *Model, y *Year, particles []Particle, tilts []smc.Step, screen bool, rng *dist.Rand) {
	plain := s.engine.plain || !m.habitat.nearlyLinear()
	if !plain {
		s.setRates(m, y)
	}
	steps, parts := daysPerYear/m.setup.StepDays, max(y.Rounds, 1)
	for part := range parts {
		if screen {
			for i := range particles {
				m.screen(&particles[i], y, rng)
			}
		}
		from, to := part*steps/parts, (part+1)*steps/parts
		if !plain {
			s.leap(m, y, particles, tilts, from, to, rng)
			continue
		}
		for i := range particles {
			for step := from; step < to; step++ {
				m.plainStep(&particles[i], y, step, rng)
			}
		}
	}
}

func (s *Simulator) setRates(m *Model, y *Year) {
	c, days := &m.setup.Constants, float64(m.setup.StepDays)
	var groups [2]kernel.Group
	for i := range groups {
		g := &groups[i]
		g.Size, g.Bite, g.Imported = int(m.size[i]), m.bite[i]/m.people, days*y.Import
		g.Event[kernel.Infection] = m.exposure(i)
		g.Event[kernel.Onset], g.Event[kernel.ExposedDeath] = c.SigmaH, c.MuH
		g.Event[kernel.Progression], g.Event[kernel.Stage1Reported], g.Event[kernel.Stage1Death] = c.Phi, y.Eta, c.MuH
		g.Event[kernel.Stage2Reported], g.Event[kernel.Stage2Missed] = y.Gamma*y.Reported, y.Gamma*(1-y.Reported)
		g.Event[kernel.Stage2Death], g.Event[kernel.Return] = c.MuH, c.Omega+c.MuH
		for e := range g.Event {
			g.Event[e] *= days
		}
	}
	s.rates.Set(&groups)
}

// leap packs the particles that are not extinct into the kernel's blocks, takes
// them through some of the year's steps, and unpacks them. An extinct particle's
// R stays as it is, which nothing reads.
func (s *Simulator) leap(m *Model, y *Year, particles []Particle, tilts []smc.Step, from, to int, rng *dist.Rand) {
	s.live = slices.Grow(s.live[:0], len(particles))
	blocks := (len(particles) + kernel.BlockSize - 1) / kernel.BlockSize
	s.blocks = slices.Grow(s.blocks[:0], blocks)[:blocks]
	for i := range particles {
		if p := &particles[i]; y.Import > 0 || !m.Extinct(&p.State) {
			b, slot := &s.blocks[len(s.live)/kernel.BlockSize], len(s.live)%kernel.BlockSize
			pack(b, slot, p)
			b.Seed(slot, rng)
			if tilts != nil {
				packTilt(b, slot, &tilts[i])
			}
			s.live = append(s.live, int32(i))
		}
	}
	flies := m.habitat.year(y.Number).linear[from:to]
	if tilts == nil {
		s.engine.kernel.Advance(s.blocks, len(s.live), &s.rates, flies, from)
	} else {
		s.engine.kernel.AdvanceTilted(s.blocks, len(s.live), &s.rates, flies, from)
	}
	for at, i := range s.live {
		b, slot := &s.blocks[at/kernel.BlockSize], at%kernel.BlockSize
		unpack(b, slot, &particles[i])
		if tilts != nil {
			unpackTilt(b, slot, &s.rates, &tilts[i])
		}
	}
}

// eventKinds gives, for each group, which of a guide's kinds of event each of the
// kernel's tilts is. Infections alone differ: a high-risk one goes on to cause far more.
var eventKinds = [2][kernel.Tilts]int{lowRisk: {0, 2, 3, 4, 5}, highRisk: {1, 2, 3, 4, 5}}

func packTilt(b *kernel.Block, slot int, step *smc.Step) {
	for group := range eventKinds {
		var factors [kernel.Tilts]float32
		for tilt, kind := range &eventKinds[group] {
			factors[tilt] = float32(step.Factor[kind])
		}
		b.Tilt(2*slot+group, &factors)
	}
}

func unpackTilt(b *kernel.Block, slot int, rates *kernel.Rates, step *smc.Step) {
	for group := range eventKinds {
		drawn, expected := b.Tilted(2*slot+group, rates)
		for tilt, kind := range &eventKinds[group] {
			step.Drawn[kind] += drawn[tilt]
			step.Expected[kind] += expected[tilt]
		}
	}
}

func pack(b *kernel.Block, slot int, p *Particle) {
	for i := range p.Groups {
		g, lane := &p.Groups[i], 2*slot+i
		b.People[kernel.Exposed][lane], b.People[kernel.Stage1][lane] = g.E, g.I1
		b.People[kernel.Stage2][lane], b.People[kernel.Recovered][lane] = g.I2, g.R
		for k := range p.Flies {
			b.Flies[k][lane], b.Tally[k][lane] = float32(p.Flies[k]), 0
		}
	}
}

func unpack(b *kernel.Block, slot int, p *Particle) {
	for i := range p.Groups {
		g, lane := &p.Groups[i], 2*slot+i
		g.E, g.I1 = b.People[kernel.Exposed][lane], b.People[kernel.Stage1][lane]
		g.I2, g.R = b.People[kernel.Stage2][lane], b.People[kernel.Recovered][lane]
		p.tally.infections += b.Tally[kernel.Infections][lane]
		p.tally.passive1 += b.Tally[kernel.Passive1][lane]
		p.tally.passive2 += b.Tally[kernel.Passive2][lane]
		p.tally.deaths += b.Tally[kernel.Deaths][lane]
	}
	for k := range p.Flies {
		p.Flies[k] = float64(b.Flies[k][2*slot])
	}
}
