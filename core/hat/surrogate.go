package hat

import (
	"math"

	"ghatfit/core/dist"
)

// Surrogate is a rough likelihood that costs about a hundredth of a filter run.
// Samplers explore with it and screen proposals by it. No result rests on it.
//
// It follows the model's mean in five steps a year, with the flies as a delay of one
// step. For the stochastic form, the people infected are Poisson around that mean
// times a gamma-distributed level. Chains of transmission widen the gamma, and each
// count of cases updates it, as in a Kalman filter. A gamma can pile up near zero, so
// this also stands in for extinction.
//
// It does not change once made, so goroutines may share it.
type Surrogate struct {
	area *Area
	form Form
	// control gives, by year and step, the infectious flies per bite on an infectious
	// person, as a share of what they are without vector control.
	control [][surrogateSteps]float64
	// stagings is the part of the log likelihood for the cases' stages that no parameter changes.
	stagings float64
}

const (
	surrogateSteps = 5
	surrogateDays  = daysPerYear / surrogateSteps
)

// NewSurrogate returns a surrogate for one form's likelihood.
func (a *Area) NewSurrogate(form Form) *Surrogate {
	a = a.Prepared()
	s := &Surrogate{area: a, form: form, control: make([][surrogateSteps]float64, len(a.years))}
	undisturbed := steadyGain(&a.habitat.undisturbed, 0)
	for stage := range s.control {
		for _, c := range [2]Cases{a.years[stage].active, a.years[stage].passive} {
			if staged := c.Stage1 + c.Stage2; staged > 0 {
				best := dist.LogBinomial(c.Stage1, staged, float64(c.Stage1)/float64(staged))
				s.stagings += (1-s.stagingPower())*best + s.stagingPower()*dist.LogChoose(staged, c.Stage1)
			}
		}
		flies := a.habitat.year(a.Start + stage)
		each := len(flies.linear) / surrogateSteps
		for step := range each * surrogateSteps {
			s.control[stage][step/each] += steadyGain(flies, step) / undisturbed / float64(each)
		}
	}
	return s
}

// stagingPower allows for the chance in the model's own split by stage, which is as great as that in the reports'.
func (s *Surrogate) stagingPower() float64 {
	if s.form == Stochastic {
		return 0.5
	}
	return 1
}

// steadyGain returns the infectious flies per share of bites on infectious people, if one step went on for ever.
func steadyGain(flies *flyYear, step int) float64 {
	linear := &flies.linear[step]
	var y [4]float64
	for i := range y {
		y[i] = float64(linear.Gain[i])
		for j := range i {
			y[i] += float64(linear.Carry[i][j]) * y[j]
		}
		y[i] /= 1 - float64(linear.Carry[i][i])
	}
	return y[3]
}

// meanField is the surrogate's state.
type meanField struct {
	stage1, stage2, immune [2]float64 // by group; immune are those in R, and stand in for those in E
	flies                  float64    // infectious, in the coming step
	// spread is the variance of the level. It starts below zero, since the first
	// counts are rounded and so vary less than a Poisson's.
	spread float64
}

// LogLikelihood returns the surrogate's value, which is finite wherever the model has any infection.
func (s *Surrogate) LogLikelihood(p *Params) float64 {
	a := s.area
	m := a.Model(p, Deterministic) // whose groups are not rounded, so the surrogate is smooth
	people, flies := m.equilibrium()
	f := meanField{flies: flies[3]}
	for g := range people {
		f.stage1[g], f.stage2[g], f.immune[g] = people[g][1], people[g][2], people[g][0]+people[g][3]
	}
	total := s.stagings
	for stage := range a.years {
		data := &a.years[stage]
		screened := float64(data.screened)
		if data.imputed >= 0 {
			screened = p.Screened[data.imputed] // not rounded either
		}
		y := m.Year(a.Start+stage, screened/data.growth)
		r := newMeanRates(&m, &y)
		if stage == 0 {
			f.spread = -f.poissonSpread(&r)
		}
		if y.Rounds > 0 {
			tests := min(screened/data.growth, float64(y.Rounds)*m.size[lowRisk])
			found, mistaken := f.screen(&m, &y, tests)
			if data.active.Known {
				total += s.observe(&f, data.active, found, mistaken, screened/tests, p.DispAct*screened)
			}
		}
		reported := f.passYear(&m, &r, &s.control[stage])
		if data.passive.Known {
			total += s.observe(&f, data.passive, reported, 0, data.growth, p.DispPass*m.people*data.growth)
		}
	}
	if math.IsNaN(total) {
		return math.Inf(-1)
	}
	return total
}

// passage describes a compartment over one step: the days spent in it by someone
// who is there at the start, and by someone who arrives during it.
type passage struct{ leave, held, arriving float64 }

func newPassage(leave float64) passage {
	leave = max(leave, 1e-7)
	held := (1 - dist.QuickExp(-leave*surrogateDays)) / leave
	return passage{leave, held, (1 - held/surrogateDays) / leave}
}

// pass takes a compartment through a step, and returns the days spent in it.
func (p *passage) pass(people *float64, arrivals float64) float64 {
	days := *people*p.held + arrivals*p.arriving
	*people += arrivals - p.leave*days
	return days
}

type meanRates struct {
	year                   *Year
	stage1, stage2, immune passage
	// worth1 and worth2 are in proportion to the infections that a person of each group will yet cause.
	worth1, worth2 [2]float64
}

func newMeanRates(m *Model, y *Year) meanRates {
	c := &m.setup.Constants
	r := meanRates{
		year:   y,
		stage1: newPassage(c.Phi + y.Eta + c.MuH),
		stage2: newPassage(y.Gamma + c.MuH),
		immune: newPassage(1 / (1/(c.Omega+c.MuH) + 1/c.SigmaH)),
	}
	const horizon = 1500 // days; infections later than that come too late to matter
	days2 := 1 / (r.stage2.leave + 1.0/horizon)
	days1 := (1 + c.Phi*days2) / (r.stage1.leave + 1.0/horizon)
	for g, bite := range m.bite {
		r.worth1[g], r.worth2[g] = bite*days1, bite*days2
	}
	return r
}

func (f *meanField) worth(r *meanRates) float64 {
	const least = 1e-100
	return least + f.stage1[0]*r.worth1[0] + f.stage1[1]*r.worth1[1] + f.stage2[0]*r.worth2[0] + f.stage2[1]*r.worth2[1]
}

// poissonSpread returns the relative variance that Poisson counts give the state's worth.
func (f *meanField) poissonSpread(r *meanRates) float64 {
	squares, worth := 0.0, f.worth(r)
	for g := range f.stage1 {
		squares += f.stage1[g]*r.worth1[g]*r.worth1[g] + f.stage2[g]*r.worth2[g]*r.worth2[g]
	}
	return min(squares/worth/worth, 1)
}

func (f *meanField) screen(m *Model, y *Year, tests float64) (found [2]float64, mistaken float64) {
	missed := 1.0
	for range y.Rounds {
		missed *= 1 - y.Sens*tests/float64(y.Rounds)/m.size[lowRisk]
	}
	found = [2]float64{(1 - missed) * f.stage1[lowRisk], (1 - missed) * f.stage2[lowRisk]}
	f.stage1[lowRisk] -= found[0]
	f.stage2[lowRisk] -= found[1]
	f.immune[lowRisk] += found[0] + found[1]
	return found, (1 - y.Spec) * tests
}

// passYear returns the passive cases by stage.
func (f *meanField) passYear(m *Model, r *meanRates, control *[surrogateSteps]float64) (reported [2]float64) {
	c, y := &m.setup.Constants, r.year
	perFly := [2]float64{m.exposure(lowRisk), m.exposure(highRisk)}
	onset := surrogateDays * c.SigmaH / (c.SigmaH + c.MuH)
	q := c.stageSurvival()
	gain, loss := q*q*q*c.Alpha*c.PV*c.susceptibility()/c.MuV, c.Alpha*c.PV*c.Epsilon/c.MuV
	perDay := 1 / (m.people * surrogateDays)
	for _, surviving := range control {
		var bitten, parents, children float64
		for g := range f.stage1 {
			susceptible := max(m.size[g]-f.stage1[g]-f.stage2[g]-f.immune[g], 0)
			infections := min(perFly[g]*f.flies*onset, 1) * susceptible
			days1 := r.stage1.pass(&f.stage1[g], infections)
			days2 := r.stage2.pass(&f.stage2[g], c.Phi*days1)
			r.immune.pass(&f.immune[g], y.Eta*days1+y.Gamma*days2)
			reported[0] += y.Eta * days1
			reported[1] += y.Gamma * y.Reported * days2
			bitten += m.bite[g] * (days1 + days2)
			parents += m.bite[g] * (days1*r.worth1[g] + days2*r.worth2[g])
			children += infections * r.worth1[g]
		}
		x := bitten * perDay
		f.flies = surviving * gain * x / (1 + loss*x)
		// Each infection makes a pair of people whose fates are tied.
		if worth := f.worth(r) + children; bitten > 0 {
			f.spread += 2 * children / worth * parents / (bitten * worth)
		}
	}
	return reported
}

// observe returns the log probability of one source's cases, as a negative binomial,
// and updates the level by them. Excess is the reports' variance over a Poisson's, less 1.
func (s *Surrogate) observe(f *meanField, cases Cases, found [2]float64, mistaken, scale, excess float64) float64 {
	const leastMean, mostSpread = 1e-12, 1e6
	genuine := scale * (found[0] + found[1])
	mean, count := genuine+scale*mistaken+leastMean, float64(cases.Total())
	spread := 0.0
	if s.form == Stochastic {
		excess += scale // the model's own count is a Poisson too
		spread = min(max(f.spread, 0), mostSpread)
	}
	log := dist.LogNegativeBinomial(cases.Total(), mean, excess+spread*genuine*genuine/mean)
	if cases.Stage1+cases.Stage2 > 0 {
		first := (scale*(found[0]+mistaken) + leastMean/2) / mean
		second := max(1-first, leastMean)
		staging := float64(cases.Stage1)*dist.QuickLog(first) + float64(cases.Stage2)*dist.QuickLog(second)
		log += s.stagingPower() * staging
	}
	if spread > 0 {
		weight := genuine / mean / (1 + excess)
		shape := 1/spread + weight*count
		level := shape / (1/spread + weight*mean)
		f.spread = 1 / (1/spread + weight*count*genuine/mean)
		f.flies *= level
		for g := range f.stage1 {
			f.stage1[g] *= level
			f.stage2[g] *= level
			f.immune[g] *= level
		}
	}
	return log
}
