package hat

import "math"

// The two risk groups. Only the first is screened, unless a strategy reaches the other.
const (
	lowRisk = iota
	highRisk
)

// Model is the dynamics of one population under one set of parameters.
type Model struct {
	habitat *Habitat
	setup   *Setup
	params  Params
	people  float64
	size    [2]float64 // whole numbers in the stochastic form
	bite    [2]float64 // relative bites per person; weighted by group shares they sum to FH
	mEff    float64
}

// leastShare stands in for a smaller rate or share that must be above 0. No data could
// tell the two apart, and the model can divide by it twice without overflow.
const leastShare = 1e-100

// NewModel derives the model of a population of at least 2 people.
func NewModel(h *Habitat, p *Params, people int, form Form) Model {
	m := Model{habitat: h, setup: &h.setup, params: *p, people: float64(people)}
	c := &m.setup.Constants
	m.size[lowRisk] = max(p.K1, leastShare) * m.people
	if form == Stochastic {
		m.size[lowRisk] = float64(min(max(round(m.size[lowRisk]), 1), people-1))
	}
	m.size[highRisk] = m.people - m.size[lowRisk]
	k1 := m.size[lowRisk] / m.people
	r := max(p.R, leastShare)
	m.bite[lowRisk] = c.FH / (k1 + r*(1-k1))
	m.bite[highRisk] = r * m.bite[lowRisk]

	q := c.stageSurvival()
	daysInfectious := c.SigmaH / (c.SigmaH + c.MuH) / (c.Phi + c.MuH) * (1 + c.Phi/(p.gammaPre()+c.MuH))
	mixing := k1*m.bite[lowRisk]*m.bite[lowRisk] + (1-k1)*m.bite[highRisk]*m.bite[highRisk]
	m.mEff = p.R0 * p.R0 * c.MuV / (c.Alpha * c.Alpha * c.PV * c.susceptibility() * q * q * q * daysInfectious * mixing)
	return m
}

// EffectiveDensity returns m_eff, the flies per person times the chance that an infectious one's bite infects.
func (m *Model) EffectiveDensity() float64 { return m.mEff }

// exposure is the rate at which a person of a group is infected, per unit of infectious flies.
func (m *Model) exposure(group int) float64 { return m.setup.Constants.Alpha * m.mEff * m.bite[group] }

// Year is the health service's work in one calendar year.
type Year struct {
	Number int

	Eta, Gamma float64 // rates of leaving stages 1 and 2 other than by progression or natural death
	Reported   float64 // share of those exits from stage 2 that are reported cases

	Rounds, PerRound int // active screening
	HighRisk         int // people of that group tested besides, at the year's start; the filters ignore them
	Sens, Spec       float64

	Import float64 // rate of imported infection per susceptible
}

// Year returns a year with the fitted passive detection, in which so many people
// of the model's population are screened.
func (m *Model) Year(number int, screened float64) Year {
	p, s := &m.params, m.setup
	y := Year{Number: number, Sens: s.Constants.Sens, Spec: p.Spec}
	if number < passiveDetectionFrom {
		m.setPassive(&y, 0, p.gammaPre())
	} else {
		rise := 1 / (1 + math.Exp(-p.DSteep*(float64(number)-p.DChange)))
		m.setPassive(&y, p.EtaPost*(1+p.EtaAmp*rise), p.GammaPost*(1+p.GammaAmp*rise))
	}
	if number <= s.MSFUntil {
		y.Sens, y.Spec = s.MSFSens, p.BSpec*p.Spec
	}
	if s.PerfectSpecificityFrom != 0 && number >= s.PerfectSpecificityFrom {
		y.Spec = 1
	}
	if screened > 0 {
		y.Rounds = s.Rounds(screened / m.people)
		y.PerRound = min(max(round(screened/float64(y.Rounds)), 1), max(int(m.size[lowRisk]), 1))
	}
	return y
}

// Rounds returns how many rounds it takes to screen a share of the population.
func (s *Setup) Rounds(coverage float64) int {
	const slack = 1e-12 // a coverage of exactly the capacity is one round, however it was rounded
	return int(math.Ceil(coverage / s.ScreeningCapacity * (1 - slack)))
}

// ReachHighRisk has a year's screening test a share of the high-risk group too.
func (m *Model) ReachHighRisk(y *Year, share float64) { y.HighRisk = int(share*m.size[highRisk] + 0.5) }

// HoldPassive gives a year the passive detection of another, times a factor.
// Deaths in stage 2 keep their rate.
func (m *Model) HoldPassive(y, from *Year, factor float64) {
	m.setPassive(y, factor*from.Eta, from.Gamma*(1+(factor-1)*from.Reported))
}

// DaysInfectious returns the mean time from the onset of stage 1 to passive
// detection or death, at a year's rates (Crump 2021).
func (m *Model) DaysInfectious(y *Year) float64 {
	phi := m.setup.Constants.Phi
	return 1/(phi+y.Eta) + phi/((phi+y.Eta)*max(y.Gamma, leastShare))
}

func (m *Model) setPassive(y *Year, eta, gamma float64) {
	y.Eta, y.Gamma = eta, gamma
	y.Reported = max(0, 1-(1-m.params.U)*m.params.GammaPost/max(gamma, math.SmallestNonzeroFloat64))
}

// equilibrium returns the endemic state at pre-1998 rates: the people in E, I1,
// I2 and R of each group, and the infected flies. It is empty if R0 ≤ 1.
func (m *Model) equilibrium() (people [2][4]float64, flies [4]float64) {
	c, gamma := &m.setup.Constants, m.params.gammaPre()
	// Each compartment's size per susceptible and unit force of infection.
	var per [4]float64
	per[0] = 1 / (c.SigmaH + c.MuH)
	per[1] = c.SigmaH * per[0] / (c.Phi + c.MuH)
	per[2] = c.Phi * per[1] / (gamma + c.MuH)
	per[3] = gamma * per[2] / (c.Omega + c.MuH)
	all := per[0] + per[1] + per[2] + per[3]

	// With v infectious flies, people give x = v Σ w/(1 + t v) and flies need
	// x = v/(gain − loss·v). Setting them equal leaves a quadratic in v.
	var w, t [2]float64
	for g := range w {
		w[g] = m.bite[g] * m.size[g] / m.people * (per[1] + per[2]) * m.exposure(g)
		t[g] = all * m.exposure(g)
	}
	q := c.stageSurvival()
	gain, loss := q*q*q*c.Alpha*c.PV*c.susceptibility()/c.MuV, c.Alpha*c.PV*c.Epsilon/c.MuV
	sum, cross := w[0]+w[1], w[0]*t[1]+w[1]*t[0]
	a, b, excess := t[0]*t[1]+loss*cross, t[0]+t[1]+loss*sum-gain*cross, gain*sum-1
	if excess <= 0 {
		return people, flies
	}
	root := math.Sqrt(b*b + 4*a*excess)
	v := 2 * excess / (b + root)
	if b < 0 { // the same root, in the form that does not cancel
		v = (root - b) / (2 * a)
	}

	for g := range people {
		infections := m.exposure(g) * v * m.size[g] / (1 + t[g]*v)
		for i := range per {
			people[g][i] = infections * per[i]
		}
	}
	last := v * c.MuV / c.kV()
	return people, [4]float64{last / (q * q), last / q, last, v}
}

// RiskGroup is what other formulations of the model need of a risk group.
type RiskGroup struct {
	Size float64
	// Bite is the share of all bites that falls on one of its people.
	Bite float64
	// Exposure is the rate at which one of them is infected, per unit of infectious flies.
	Exposure float64
	// Endemic is how many are in E, I1 or I2 at the equilibrium.
	Endemic float64
}

// Groups returns the low-risk group, which is the one screened, and the high-risk group.
func (m *Model) Groups() (groups [2]RiskGroup) {
	people, _ := m.equilibrium()
	for g := range groups {
		groups[g] = RiskGroup{
			m.size[g],
			m.bite[g] / m.people,
			m.exposure(g),
			people[g][0] + people[g][1] + people[g][2],
		}
	}
	return groups
}

// Before returns a year of the time before 1998, with no screening.
func (m *Model) Before() Year { return m.Year(passiveDetectionFrom-1, 0) }

// UsualImport is the rate at which a susceptible villager was infected elsewhere
// in 2000, and ImportDecline the yearly fall of its log since (Davis 2019).
const (
	UsualImport   = 3.4e-6
	ImportDecline = 0.141
)

// ImportIn returns the rate of importation in a year, from that of 2000.
func ImportIn(year int, rate float64) float64 {
	return rate * math.Exp(-ImportDecline*float64(max(year-2000, 0)))
}
