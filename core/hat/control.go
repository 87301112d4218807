package hat

import (
	"cmp"
	"math"
	"slices"
)

// Campaign is a series of deployments of insecticide targets. Times are decimal years.
type Campaign struct {
	// Deployments are PerYear from Start, or at Dates if there are any.
	Start   float64
	PerYear int
	Dates   []float64
	// End, unless it is 0, is the time from which no more targets are deployed.
	End float64
	// FMax is the chance that a host-seeking fly dies on a fresh target.
	FMax float64
}

// deployment is one laying of targets, on a day counted from 1 January of year 0.
type deployment struct{ day, fMax float64 }

// kill returns the chance that a host-seeking fly dies on these targets on a day.
func (d deployment) kill(day float64) float64 {
	if d.fMax == 0 {
		return 0
	}
	const halfLife, steepness = 127.75, 25.0 / daysPerYear
	return d.fMax / (1 + math.Exp(steepness*(day-d.day-halfLife)))
}

// schedule is a list of deployments in order of time.
type schedule []deployment

// dayTolerance absorbs the rounding of a decimal year into days.
const dayTolerance = 1e-6

func newSchedule(campaigns []Campaign, until float64) schedule {
	var s schedule
	for _, c := range campaigns {
		times := c.Dates
		if len(times) == 0 {
			for i := 0; c.Start+float64(i)/float64(c.PerYear) < until; i++ {
				times = append(times, c.Start+float64(i)/float64(c.PerYear))
			}
		}
		for _, t := range times {
			if c.End == 0 || (c.End-t)*daysPerYear > dayTolerance {
				s = append(s, deployment{t * daysPerYear, c.FMax})
			}
		}
	}
	slices.SortStableFunc(s, func(a, b deployment) int { return cmp.Compare(a.day, b.day) })
	return s
}

// at returns the latest deployment on or before a day, and the day of the next.
func (s schedule) at(day float64) (latest deployment, next float64) {
	after, _ := slices.BinarySearchFunc(s, day+dayTolerance, func(d deployment, day float64) int {
		if d.day <= day {
			return -1
		}
		return 1
	})
	next = math.Inf(1)
	if after < len(s) {
		next = s[after].day
	}
	if after > 0 {
		latest = s[after-1]
	}
	return latest, next
}

// First returns the time of the campaign's first deployment.
func (c Campaign) First() float64 {
	if len(c.Dates) > 0 {
		return slices.Min(c.Dates)
	}
	return c.Start
}

// Adults returns the adult flies at each of times, which must be in order, as a
// share of their number before the campaign.
func (c Campaign) Adults(constants *Constants, times []float64) []float64 {
	return (&Setup{Constants: *constants, Campaigns: []Campaign{c}}).Adults(times)
}

// Deploys reports whether targets are deployed in a year.
func (s *Setup) Deploys(year int) bool {
	_, next := newSchedule(s.Campaigns, float64(year+1)).at(float64(year)*daysPerYear - 2*dayTolerance)
	return next < float64(year+1)*daysPerYear-dayTolerance
}

// Adults is [Campaign.Adults] under all the setup's campaigns.
func (s *Setup) Adults(times []float64) []float64 {
	adults, constants := make([]float64, len(times)), &s.Constants
	if len(times) == 0 {
		return adults
	}
	targets := newSchedule(s.Campaigns, times[len(times)-1])
	flies, day := constants.undisturbed(), math.Inf(1)
	for _, c := range s.Campaigns {
		day = min(day, c.First()*daysPerYear)
	}
	for i, t := range times {
		for end := t * daysPerYear; day < end-dayTolerance; {
			latest, next := targets.at(day)
			h := min(1, next-day, end-day)
			constants.stepFlies(&flies, 0, h, latest.killOver(day, h))
			day += h
		}
		adults[i] = flies.adults()
	}
	return adults
}

// Efficacy returns the chance that a host-seeking fly dies on a target at each of times, which must be in order.
func (c Campaign) Efficacy(times []float64) (kill []float64) {
	targets := newSchedule([]Campaign{c}, times[len(times)-1])
	for _, t := range times {
		latest, _ := targets.at(t * daysPerYear)
		kill = append(kill, latest.kill(t*daysPerYear))
	}
	return kill
}

// killOver returns kill at the start, middle and end of a step.
func (d deployment) killOver(day, h float64) [3]float64 {
	return [3]float64{d.kill(day), d.kill(day + h/2), d.kill(day + h)}
}

// Reduction returns the fall in adult flies one year into the campaign.
func (c Campaign) Reduction(constants *Constants) float64 {
	return 1 - c.Adults(constants, []float64{c.First() + 1})[0]
}

// SolveFMax returns the FMax that gives a reduction, or false if none does.
func (c Campaign) SolveFMax(constants *Constants, reduction float64) (float64, bool) {
	c.FMax = 1
	if c.Reduction(constants) < reduction {
		return 0, false
	}
	lo, hi := 0.0, 1.0
	for range 40 {
		c.FMax = (lo + hi) / 2
		if c.Reduction(constants) < reduction {
			lo = c.FMax
		} else {
			hi = c.FMax
		}
	}
	return lo, true
}
