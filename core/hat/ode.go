package hat

import "math"

// Outcome is what happened in one year, in the model's own population: expected
// values in the deterministic form and whole numbers in the stochastic one.
type Outcome struct {
	Active1, Active2   float64 // cases found by screening, with false positives in stage 1
	FalsePositives     float64
	Passive1, Passive2 float64
	Infections         float64
	Deaths             float64 // from the disease, unreported
	Infected           float64 // people in E, I1 or I2 at the year's end
}

// Active returns the active cases of both stages.
func (o Outcome) Active() float64 { return o.Active1 + o.Active2 }

// TrueCases returns the infected people who were found, by either source.
func (o Outcome) TrueCases() float64 { return max(o.Active()-o.FalsePositives, 0) + o.Passive() }

// Passive returns the passive cases of both stages.
func (o Outcome) Passive() float64 { return o.Passive1 + o.Passive2 }

// The entries of the ODE's state: the people of each risk group who are not
// susceptible, three integrals over the year, and the flies.
const (
	lowExposed = iota
	lowStage1
	lowStage2
	lowRecovered
	highExposed
	highStage1
	highStage2
	highRecovered
	odeStage1Days
	odeStage2Days
	odeInfections
	odeFlies
	odeSize = odeFlies + 4
)

type odeState [odeSize]float64

// ODE is the deterministic form, on its way through the years.
type ODE struct {
	state odeState
	flies tsetse // without their infection, which does not change their number
}

// StartODE returns the deterministic form at the endemic equilibrium.
func (m *Model) StartODE() ODE {
	people, flies := m.equilibrium()
	o := ODE{flies: m.setup.Constants.undisturbed()}
	copy(o.state[lowExposed:], people[lowRisk][:])
	copy(o.state[highExposed:], people[highRisk][:])
	copy(o.state[odeFlies:], flies[:])
	return o
}

// Advance takes the ODE through a year.
func (o *ODE) Advance(m *Model, y *Year) Outcome { return o.advance(m, y, 1) }

// advance makes its steps finer by a factor, for tests of their accuracy.
func (o *ODE) advance(m *Model, y *Year, finer float64) Outcome {
	s, rates := &o.state, m.odeRates(y)
	s[odeStage1Days], s[odeStage2Days], s[odeInfections] = 0, 0, 0
	var out Outcome
	if y.HighRisk > 0 {
		o.screen(m, y, highRisk, y.HighRisk, &out)
	}
	parts := max(y.Rounds, 1)
	for part := range parts {
		if y.Rounds > 0 {
			o.screen(m, y, lowRisk, y.PerRound, &out)
		}
		day := (float64(y.Number) + float64(part)/float64(parts)) * daysPerYear
		end := (float64(y.Number) + float64(part+1)/float64(parts)) * daysPerYear
		for day < end-dayTolerance {
			targets, next := m.habitat.targets.at(day)
			next = min(next, end)
			if rates.fastest > stiffRate {
				o.integrateStiff(&rates, targets, day, next, finer)
			} else {
				o.integrate(&rates, targets, day, next, finer)
			}
			o.state.dropResidues()
			day = next
		}
	}
	exits := y.Gamma * s[odeStage2Days]
	out.Passive1, out.Passive2, out.Deaths = y.Eta*s[odeStage1Days], exits*y.Reported, exits*(1-y.Reported)
	out.Infections = s[odeInfections]
	out.Infected = s[lowExposed] + s[lowStage1] + s[lowStage2] + s[highExposed] + s[highStage1] + s[highStage2]
	return out
}

// screen applies the expected result of testing so many people of a group.
func (o *ODE) screen(m *Model, y *Year, group, people int, out *Outcome) {
	s, reached := &o.state, min(float64(people)/m.size[group], 1)
	stage1, stage2, recovered := &s[lowStage1], &s[lowStage2], &s[lowRecovered]
	if group == highRisk {
		stage1, stage2, recovered = &s[highStage1], &s[highStage2], &s[highRecovered]
	}
	found1, found2 := y.Sens*reached**stage1, y.Sens*reached**stage2
	mistaken := (1 - y.Spec) * (float64(people) - reached*(*stage1+*stage2))
	out.Active1, out.FalsePositives = out.Active1+found1+mistaken, out.FalsePositives+mistaken
	out.Active2 += found2
	*stage1 -= found1
	*stage2 -= found2
	*recovered = *recovered + found1 + found2
}

// odeRates holds a year's coefficients in the form that the inner loop wants.
type odeRates struct {
	c                              *Constants
	size, exposure, bite           [2]float64
	leaveE, leave1, leave2, leaveR float64
	eta, gamma, imported, kV       float64
	fastest                        float64
}

func (m *Model) odeRates(y *Year) odeRates {
	c := &m.setup.Constants
	r := odeRates{
		c: c, size: m.size, eta: y.Eta, gamma: y.Gamma, imported: y.Import, kV: c.kV(),
		leaveE: c.SigmaH + c.MuH, leave1: c.Phi + y.Eta + c.MuH, leave2: y.Gamma + c.MuH, leaveR: c.Omega + c.MuH,
	}
	// Stage 2 follows stage 1 closely when it is short, so its count of days needs the finer step.
	r.fastest = max(r.leaveE, r.leave1, 2*r.leave2, r.leaveR, r.kV+c.MuV)
	for g := range r.size {
		r.exposure[g], r.bite[g] = m.exposure(g), m.bite[g]/m.people
		r.fastest = max(r.fastest, 2*r.exposure[g]*c.InfectiousFlies(c.FH))
	}
	return r
}

// flyClimate is what the infected flies feel of the whole tsetse population.
type flyClimate struct{ force, open, death float64 }

func (r *odeRates) climate(t *tsetse, kill float64) flyClimate {
	c := r.c
	return flyClimate{c.Alpha * (1 - kill) * c.PV, t[teneral] + c.Epsilon*t[fed], c.MuV + c.Alpha*kill}
}

// integrate takes equal Runge–Kutta 4 steps between two days. They last about ten
// days with the papers' rates, which keeps yearly totals within 1e-4.
func (o *ODE) integrate(r *odeRates, targets deployment, day, end, finer float64) {
	const reach = 1.35
	fastest, disturbed := r.fastest, targets.fMax > 0 || o.flies != r.c.undisturbed()
	if disturbed {
		fastest = max(fastest, 2*r.c.fastestFlyRate(targets.fMax))
	}
	steps := math.Ceil((end - day) * fastest * finer / reach)
	h := (end - day) / steps
	start := r.climate(&o.flies, targets.kill(day))
	middle, finish := start, start
	s := &o.state
	var k1, k2, k3, k4, moved odeState
	for range int(steps) {
		if disturbed {
			o.flies, middle = r.halfStep(o.flies, targets, day, h/2)
			o.flies, finish = r.halfStep(o.flies, targets, day+h/2, h/2)
		}
		r.slope(&k1, s, start)
		r.slope(&k2, moved.along(s, &k1, h/2), middle)
		r.slope(&k3, moved.along(s, &k2, h/2), middle)
		r.slope(&k4, moved.along(s, &k3, h), finish)
		for i := range s {
			s[i] += h / 6 * (k1[i] + k4[i] + 2*(k2[i]+k3[i]))
		}
		day, start = day+h, finish
	}
}

// dropResidues empties what rounding has left just below zero, and what is so nearly
// gone that a projection would pay the cost of subnormal numbers.
func (s *odeState) dropResidues() {
	for i, x := range s {
		if x < 1e-200 {
			s[i] = 0
		}
	}
}

func (r *odeRates) halfStep(flies tsetse, targets deployment, day, h float64) (tsetse, flyClimate) {
	kill := targets.killOver(day, h)
	r.c.stepFlies(&flies, 0, h, kill)
	return flies, r.climate(&flies, kill[2])
}

func (s *odeState) along(from, slope *odeState, h float64) *odeState {
	for i := range s {
		s[i] = from[i] + h*slope[i]
	}
	return s
}

func (r *odeRates) slope(d, s *odeState, flies flyClimate) {
	c := r.c
	y0, y1, y2, y3 := s[odeFlies], s[odeFlies+1], s[odeFlies+2], s[odeFlies+3]
	lowSusceptible := r.size[lowRisk] - (s[lowExposed] + s[lowStage1]) - (s[lowStage2] + s[lowRecovered])
	highSusceptible := r.size[highRisk] - (s[highExposed] + s[highStage1]) - (s[highStage2] + s[highRecovered])
	lowInfections := (r.exposure[lowRisk]*y3 + r.imported) * lowSusceptible
	highInfections := (r.exposure[highRisk]*y3 + r.imported) * highSusceptible

	d[lowExposed] = lowInfections - r.leaveE*s[lowExposed]
	d[lowStage1] = c.SigmaH*s[lowExposed] - r.leave1*s[lowStage1]
	d[lowStage2] = c.Phi*s[lowStage1] - r.leave2*s[lowStage2]
	d[lowRecovered] = r.eta*s[lowStage1] + r.gamma*s[lowStage2] - r.leaveR*s[lowRecovered]

	d[highExposed] = highInfections - r.leaveE*s[highExposed]
	d[highStage1] = c.SigmaH*s[highExposed] - r.leave1*s[highStage1]
	d[highStage2] = c.Phi*s[highStage1] - r.leave2*s[highStage2]
	d[highRecovered] = r.eta*s[highStage1] + r.gamma*s[highStage2] - r.leaveR*s[highRecovered]

	d[odeStage1Days] = s[lowStage1] + s[highStage1]
	d[odeStage2Days] = s[lowStage2] + s[highStage2]
	d[odeInfections] = lowInfections + highInfections

	x := r.bite[lowRisk]*(s[lowStage1]+s[lowStage2]) + r.bite[highRisk]*(s[highStage1]+s[highStage2])
	leave := r.kV + flies.death
	d[odeFlies] = flies.force*x*(flies.open-c.Epsilon*((y0+y1)+(y2+y3))) - leave*y0
	d[odeFlies+1] = r.kV*y0 - leave*y1
	d[odeFlies+2] = r.kV*y1 - leave*y2
	d[odeFlies+3] = r.kV*y2 - flies.death*y3
}
