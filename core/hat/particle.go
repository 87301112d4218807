package hat

import "ghatfit/core/dist"

// Group counts the people of one risk group who are not susceptible.
type Group struct{ E, I1, I2, R int32 }

// State is the stochastic form at one moment.
type State struct {
	Groups [2]Group   // low risk, high risk
	Flies  [4]float64 // E1, E2, E3 and IV
}

// Infected returns the number of people in E, I1 or I2.
func (s *State) Infected() int32 {
	a, b := &s.Groups[lowRisk], &s.Groups[highRisk]
	return a.E + a.I1 + a.I2 + b.E + b.I1 + b.I2
}

// tally counts a particle's events since the start of the year.
type tally struct{ active1, active2, falsePositives, passive1, passive2, infections, deaths int32 }

// cases returns one source's cases, by stage.
func (t *tally) cases(source Source) [2]int32 {
	if source == Passive {
		return [2]int32{t.passive1, t.passive2}
	}
	return [2]int32{t.active1, t.active2}
}

// Particle is one path of the stochastic form.
type Particle struct {
	State
	tally tally
}

// Outcome returns what happened in the year that the particle last went through.
func (p *Particle) Outcome() Outcome { return p.tally.outcome(p.Infected()) }

func (t tally) outcome(infected int32) Outcome {
	return Outcome{
		Active1: float64(t.active1), Active2: float64(t.active2), FalsePositives: float64(t.falsePositives),
		Passive1: float64(t.passive1), Passive2: float64(t.passive2),
		Infections: float64(t.infections), Deaths: float64(t.deaths), Infected: float64(infected),
	}
}

// Start puts particles at the endemic equilibrium, with each compartment rounded
// at random so that small populations keep their mean.
func (m *Model) Start(particles []Particle, rng *dist.Rand) {
	people, flies := m.equilibrium()
	for i := range particles {
		particles[i] = Particle{State: State{Flies: flies}}
		for g := range people {
			var n [4]int
			for c, mean := range people[g] {
				n[c] = rng.Round(mean)
			}
			rng.Thin(n[:], int(m.size[g])) // rounding up can overfill a group of a few people
			particles[i].Groups[g] = Group{int32(n[0]), int32(n[1]), int32(n[2]), int32(n[3])}
		}
	}
}

// Extinct reports whether a state can give no further infection without
// importation: no one is infected, and the flies that remain are expected to
// infect under 1e-9 people.
func (m *Model) Extinct(s *State) bool {
	if s.Infected() > 0 {
		return false
	}
	c := &m.setup.Constants
	flyDays := (s.Flies[0] + s.Flies[1] + s.Flies[2] + s.Flies[3]) / c.MuV
	return flyDays*c.Alpha*m.mEff*c.FH*m.people < 1e-9
}

// screen runs one round of active screening in the low-risk group.
func (m *Model) screen(p *Particle, y *Year, rng *dist.Rand) { m.test(p, y, lowRisk, y.PerRound, rng) }

// test screens so many people of a group.
func (m *Model) test(p *Particle, y *Year, group, people int, rng *dist.Rand) {
	g, size := &p.Groups[group], int(m.size[group])
	seen1 := rng.Hypergeometric(size, int(g.I1), people)
	seen2 := rng.Hypergeometric(size-int(g.I1), int(g.I2), people-seen1)
	found1, found2 := int32(rng.Binomial(seen1, y.Sens)), int32(rng.Binomial(seen2, y.Sens))
	g.I1, g.I2, g.R = g.I1-found1, g.I2-found2, g.R+found1+found2
	mistaken := int32(rng.Binomial(people-seen1-seen2, 1-y.Spec))
	p.tally.active1, p.tally.falsePositives = p.tally.active1+found1+mistaken, p.tally.falsePositives+mistaken
	p.tally.active2 += found2
}

// Screen tests so many people, at most the whole low-risk group, with no false
// positives, and returns the cases found. It is for screening that differs between particles.
func (m *Model) Screen(p *Particle, people int, rng *dist.Rand) int {
	before := p.Infected()
	m.screen(p, &Year{PerRound: min(people, int(m.size[lowRisk])), Sens: m.setup.Constants.Sens, Spec: 1}, rng)
	return int(before - p.Infected())
}
