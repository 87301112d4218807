package hat

import "math"

// stiffRate is the rate per day beyond which Runge–Kutta steps would cost more than
// implicit ones. The papers' fastest rate is under 1, but the allowed values reach thousands.
const stiffRate = 5

// integrateStiff is [ODE.integrate] for rates of any size. Each step extrapolates
// from one implicit Euler step and two of half its length, which is of second order.
// Where that would overshoot an empty compartment, the two half steps stand as they are.
func (o *ODE) integrateStiff(r *odeRates, targets deployment, day, end, finer float64) {
	const stepsPerDay = 3
	steps := math.Ceil((end - day) * stepsPerDay * finer)
	h := (end - day) / steps
	disturbed := targets.fMax > 0 || o.flies != r.c.undisturbed()
	middle := r.climate(&o.flies, targets.kill(day))
	finish := middle
	for range int(steps) {
		if disturbed {
			o.flies, middle = r.halfStep(o.flies, targets, day, h/2)
			o.flies, finish = r.halfStep(o.flies, targets, day+h/2, h/2)
		}
		whole, halves := o.state, o.state
		r.implicitStep(&whole, finish, h)
		r.implicitStep(&halves, middle, h/2)
		r.implicitStep(&halves, finish, h/2)
		for i := range o.state {
			o.state[i] = 2*halves[i] - whole[i]
		}
		if o.state.hasNegative() {
			o.state = halves
		}
		day += h
	}
}

func (s *odeState) hasNegative() bool {
	for _, x := range s {
		if x < 0 {
			return true
		}
	}
	return false
}

// implicitStep takes a backward Euler step of h days: first the people, among the flies
// of the step's start, and then the flies. No compartment can become negative or overfill.
func (r *odeRates) implicitStep(s *odeState, flies flyClimate, h float64) {
	c, y := r.c, s[odeFlies:]
	x := 0.0
	for g := range r.size {
		people := (*[4]float64)(s[4*g:])
		// By the step's end each compartment holds what is left of those already infected,
		// and a fixed share of the step's new infections.
		left, share := r.flowThrough(*people, h), r.flowThrough([4]float64{1}, h)
		susceptible := max(r.size[g]-(left[0]+left[1]+left[2]+left[3]), 0)
		risk := h * (r.exposure[g]*y[3] + r.imported)
		infections := susceptible * risk / (1 + risk*(share[0]+share[1]+share[2]+share[3]))
		for i := range people {
			people[i] = left[i] + infections*share[i]
		}
		s[odeStage1Days] += h * people[1]
		s[odeStage2Days] += h * people[2]
		s[odeInfections] += infections
		x += r.bite[g] * (people[1] + people[2])
	}
	staying := 1 / (1 + h*(r.kV+flies.death))
	open := max(flies.open-c.Epsilon*(y[0]+y[1]+y[2]+y[3]), 0)
	y[0] = (y[0] + h*flies.force*x*open) * staying
	y[1] = (y[1] + h*r.kV*y[0]) * staying
	y[2] = (y[2] + h*r.kV*y[1]) * staying
	y[3] = (y[3] + h*r.kV*y[2]) / (1 + h*flies.death)
}

// flowThrough returns a group's E, I1, I2 and R after a backward Euler step with no infection.
func (r *odeRates) flowThrough(p [4]float64, h float64) [4]float64 {
	exposed := p[0] / (1 + h*r.leaveE)
	stage1 := (p[1] + h*r.c.SigmaH*exposed) / (1 + h*r.leave1)
	stage2 := (p[2] + h*r.c.Phi*stage1) / (1 + h*r.leave2)
	recovered := (p[3] + h*(r.eta*stage1+r.gamma*stage2)) / (1 + h*r.leaveR)
	return [4]float64{exposed, stage1, stage2, recovered}
}
