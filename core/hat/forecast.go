package hat

import (
	"math"
	"slices"

	"ghatfit/core/smc"
)

// The cases that a guide forecasts from a state just after a year's screening.
// They are counted only where the data have a count to match, and are in the
// data's own terms, so one guide serves for any parameters.
const (
	forecastPassive1 = iota // this year
	forecastPassive2
	forecastActive // at the next screening, if that is within a year
	forecastSoon   // all cases of later years, halved for each year that they are away
	forecastEver   // all cases, with little discount
)

var forecastDiscounts = smc.Forecast{forecastSoon: 0.5, forecastEver: 0.9}

// yield is what each infected person adds to a forecast, counting those whom they go on to infect.
type yield struct {
	stage1, stage2 [2]smc.Forecast // by group
	flyDay         smc.Forecast    // per unit of infectious flies, for a day
}

// forecaster forecasts cases with the model's equations made linear, and with the
// flies as a mere delay. That only has to rank particles: no result rests on it.
type forecaster struct {
	yields []yield // by stage
	// flyDays gives the days that a fly in each infected state will be infectious for,
	// and perFlyDay the people of each group whom a unit of infectious flies infects in a day.
	flyDays   [4]float64
	perFlyDay [2]float64
}

// prepare works the yields out, from the last year back.
func (f *forecaster) prepare(a *Area, m *Model, years []Year) {
	c := &m.setup.Constants
	q := c.stageSurvival()
	f.flyDays = [4]float64{q * q * q / c.MuV, q * q / c.MuV, q / c.MuV, 1 / c.MuV}
	for g := range f.perFlyDay {
		f.perFlyDay[g] = m.exposure(g) * m.size[g]
	}
	f.yields = slices.Grow(f.yields[:0], len(years))[:len(years)]
	var y yield
	for stage := len(years) - 1; stage >= 0; stage-- {
		year, data := &years[stage], &a.years[stage]
		f.backThroughYear(&y, m, year, data.passive.Known)
		if year.Rounds > 1 { // its cases are weighed at the year's end, so they are still to come
			y.backThroughScreening(m, year, data.active.Known)
		}
		f.yields[stage] = y
		for g := range y.stage1 {
			carry(&y.stage1[g])
			carry(&y.stage2[g])
		}
		if year.Rounds == 1 {
			y.backThroughScreening(m, year, data.active.Known)
		}
	}
}

// carry turns the yields from a year's start into those from the end of the year before.
func carry(f *smc.Forecast) {
	f[forecastSoon] += f[forecastPassive1] + f[forecastPassive2]
	for i, discount := range &forecastDiscounts {
		f[i] *= discount
	}
}

func (y *yield) backThroughScreening(m *Model, year *Year, counted bool) {
	missed := math.Pow(1-year.Sens*min(float64(year.PerRound)/m.size[lowRisk], 1), float64(year.Rounds))
	for _, f := range [2]*smc.Forecast{&y.stage1[lowRisk], &y.stage2[lowRisk]} {
		for i := range f {
			f[i] *= missed
		}
		if counted {
			f[forecastActive] += 1 - missed
			f[forecastSoon] += 1 - missed
			f[forecastEver] += 1 - missed
		}
	}
}

func (f *forecaster) backThroughYear(y *yield, m *Model, year *Year, counted bool) {
	const steps = 4
	// Saturation is left out, so a high R0 would grow without bound.
	const mostGrowth = 1.3
	c, days := &m.setup.Constants, float64(daysPerYear)/steps
	flies := m.habitat.year(year.Number).start
	surviving := flies[len(flies)/2].adults()
	flyDaysPerBite := c.InfectiousFlies(1e-6) / 1e-6 * surviving * min(mostGrowth/(m.params.R0*m.params.R0), 1)

	// A person in a stage at a step's start is still there with chance stay, and spends so many days in it.
	leave1, leave2 := c.Phi+year.Eta+c.MuH, year.Gamma+c.MuH
	stay1, stay2 := math.Exp(-leave1*days), math.Exp(-leave2*days)
	days1, days2 := (1-stay1)/leave1, (1-stay2)/max(leave2, 1e-12)
	var reports1, reports2 smc.Forecast
	if counted {
		reports1[forecastPassive1], reports1[forecastEver] = year.Eta, year.Eta
		reports2[forecastPassive2], reports2[forecastEver] = year.Gamma*year.Reported, year.Gamma*year.Reported
	}
	for range steps {
		for i := range y.flyDay {
			y.flyDay[i] = f.perFlyDay[lowRisk]*y.stage1[lowRisk][i] + f.perFlyDay[highRisk]*y.stage1[highRisk][i]
			for g := range y.stage1 {
				onward := m.bite[g] / m.people * flyDaysPerBite * y.flyDay[i]
				later2 := y.stage2[g][i]
				y.stage2[g][i] = stay2*later2 + days2*(onward+reports2[i])
				y.stage1[g][i] = stay1*y.stage1[g][i] + days1*(onward+reports1[i]+c.Phi*(later2+y.stage2[g][i])/2)
			}
		}
	}
}

// pendingFlyDays returns the days for which a state's infected flies will be infectious.
func (f *forecaster) pendingFlyDays(s *State) float64 {
	return s.Flies[0]*f.flyDays[0] + s.Flies[1]*f.flyDays[1] + s.Flies[2]*f.flyDays[2] + s.Flies[3]*f.flyDays[3]
}

func (f *forecaster) forecast(stage int, s *State, out *smc.Forecast) {
	y, low, high, flyDays := &f.yields[stage], &s.Groups[lowRisk], &s.Groups[highRisk], f.pendingFlyDays(s)
	low1, low2, high1, high2 := float64(low.E+low.I1), float64(low.I2), float64(high.E+high.I1), float64(high.I2)
	for i := range out {
		out[i] = low1*y.stage1[lowRisk][i] + low2*y.stage2[lowRisk][i] +
			high1*y.stage1[highRisk][i] + high2*y.stage2[highRisk][i] + flyDays*y.flyDay[i]
	}
}

// logPersistence returns about the log of the chance that a state has an infected person, now or soon.
func (f *forecaster) logPersistence(s *State) float64 {
	if s.Infected() > 0 {
		return 0
	}
	const least = 1e-9
	infections := f.pendingFlyDays(s) * (f.perFlyDay[lowRisk] + f.perFlyDay[highRisk])
	return math.Log(min(max(infections, least), 1))
}
