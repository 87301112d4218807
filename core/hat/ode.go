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

// The entries of the ODE's state: E, I1, I2 and R of each group, three integrals
// over the year, and the flies.
const (
	odeStage1Days = 8 + iota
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
	copy(o.state[0:], people[lowRisk][:])
	copy(o.state[4:], people[highRisk][:])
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
	parts := max(y.Rounds, 1)
	for part := range parts {
		if y.Rounds > 0 {
			o.screen(m, y, &out)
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
	out.Infected = s[0] + s[1] + s[2] + s[4] + s[5] + s[6]
	return out
}

// screen applies the expected result of one round.
func (o *ODE) screen(m *Model, y *Year, out *Outcome) {
	s, reached := &o.state, min(float64(y.PerRound)/m.size[lowRisk], 1)
	found1, found2 := y.Sens*reached*s[1], y.Sens*reached*s[2]
	mistaken := (1 - y.Spec) * (float64(y.PerRound) - reached*(s[1]+s[2]))
	out.Active1, out.FalsePositives = out.Active1+found1+mistaken, out.FalsePositives+mistaken
	out.Active2 += found2
	s[1], s[2], s[3] = s[1]-found1, s[2]-found2, s[3]+found1+found2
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
	low := (r.exposure[0]*y3 + r.imported) * (r.size[0] - (s[0] + s[1]) - (s[2] + s[3]))
	high := (r.exposure[1]*y3 + r.imported) * (r.size[1] - (s[4] + s[5]) - (s[6] + s[7]))
	d[0], d[4] = low-r.leaveE*s[0], high-r.leaveE*s[4]
	d[1], d[5] = c.SigmaH*s[0]-r.leave1*s[1], c.SigmaH*s[4]-r.leave1*s[5]
	d[2], d[6] = c.Phi*s[1]-r.leave2*s[2], c.Phi*s[5]-r.leave2*s[6]
	d[3], d[7] = r.eta*s[1]+r.gamma*s[2]-r.leaveR*s[3], r.eta*s[5]+r.gamma*s[6]-r.leaveR*s[7]
	d[odeStage1Days], d[odeStage2Days], d[odeInfections] = s[1]+s[5], s[2]+s[6], low+high

	x, leave := r.bite[0]*(s[1]+s[2])+r.bite[1]*(s[5]+s[6]), r.kV+flies.death
	d[odeFlies] = flies.force*x*(flies.open-c.Epsilon*((y0+y1)+(y2+y3))) - leave*y0
	d[odeFlies+1] = r.kV*y0 - leave*y1
	d[odeFlies+2] = r.kV*y1 - leave*y2
	d[odeFlies+3] = r.kV*y2 - flies.death*y3
}
