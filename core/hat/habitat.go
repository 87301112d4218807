package hat

import (
	"math"
	"slices"

	"ghatfit/core/kernel"
)

// Habitat is a setup together with the course of its tsetse population. That
// course depends on neither infection nor the fitted parameters, so it is worked
// out once, and all particles and goroutines share it.
type Habitat struct {
	setup   Setup
	targets schedule

	undisturbed flyYear
	from        int       // the year of the first deployment
	controlled  []flyYear // that year and those after it
}

// flyYear holds, for each step of the stochastic form in one year, what the
// plain step and the kernel need.
type flyYear struct {
	start  []tsetse
	kill   [][3]float64
	linear []kernel.FlyStep
}

// NewHabitat prepares a setup for simulation up to the end of a year.
func NewHabitat(setup Setup, until int) *Habitat {
	h := &Habitat{setup: setup, targets: newSchedule(setup.Campaigns, float64(until+1)), from: math.MaxInt}
	c, days := &setup.Constants, float64(setup.StepDays)
	flies, steps := c.undisturbed(), daysPerYear/setup.StepDays
	h.undisturbed = flyYear{
		start:  slices.Repeat([]tsetse{flies}, steps),
		kill:   make([][3]float64, steps),
		linear: slices.Repeat([]kernel.FlyStep{c.linearStep(flies, days, [3]float64{})}, steps),
	}
	if len(h.targets) == 0 {
		return h
	}
	onSteps := slices.Clone(h.targets)
	for i := range onSteps {
		onSteps[i].day = days * math.Floor((onSteps[i].day+dayTolerance)/days)
	}
	h.from = int(onSteps[0].day) / daysPerYear
	for year := h.from; year <= until; year++ {
		var y flyYear
		for step := range steps {
			day := float64(year*daysPerYear + step*setup.StepDays)
			latest, _ := onSteps.at(day)
			kill := latest.killOver(day, days)
			y.start, y.kill = append(y.start, flies), append(y.kill, kill)
			y.linear = append(y.linear, c.linearStep(flies, days, kill))
			c.stepFlies(&flies, 0, days, kill)
		}
		h.controlled = append(h.controlled, y)
	}
	return h
}

func (h *Habitat) year(number int) *flyYear {
	if number < h.from {
		return &h.undisturbed
	}
	return &h.controlled[number-h.from]
}

// nearlyLinear reports whether linearStep is within 1e-3 of the flies' true step
// for any x. What it leaves out is the infection of fed flies within the step.
func (h *Habitat) nearlyLinear() bool {
	c := &h.setup.Constants
	return float64(h.setup.StepDays)*c.Alpha*c.PV*c.Epsilon*c.FH <= 1e-3
}

// linearStep reads the kernel's coefficients off the flies' Runge–Kutta step, by
// taking it from chosen states.
func (c *Constants) linearStep(start tsetse, days float64, kill [3]float64) kernel.FlyStep {
	after := func(y [4]float64, x float64) [4]float64 {
		t := start.with(y)
		c.stepFlies(&t, x, days, kill)
		return t.infected()
	}
	var step kernel.FlyStep
	adults := start.adults()
	if adults < 1e-12 { // too few to infect anyone, and float32 would underflow
		return step
	}
	for j := range 4 {
		var y [4]float64
		y[j] = adults
		for i, v := range after(y, 0) {
			step.Carry[i][j] = float32(v / adults)
		}
	}
	const x = 1e-6
	gained := after([4]float64{}, x)
	for i, v := range gained {
		step.Gain[i] = float32(v / x)
	}
	if gained[0] > 0 {
		crowded := after([4]float64{3: adults}, x)
		step.Saturation = float32((1 - crowded[0]/gained[0]) / adults)
	}
	return step
}
