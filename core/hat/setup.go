package hat

import (
	"errors"
	"fmt"
)

// Setup is everything about an area's model that is neither data nor fitted.
type Setup struct {
	Constants Constants

	PopulationYear int     // the year whose population the model keeps
	Growth         float64 // yearly growth of the real population
	StepDays       int     // of the stochastic form: 5 or 1

	ScreeningBeforeData    int     // years before the first row that screen as it does
	ScreeningCapacity      float64 // most of the population that one round can reach
	PerfectSpecificityFrom int     // 0 for never
	MSFUntil               int     // last year of the MSF algorithm, 0 for none
	MSFSens                float64

	// ImputeFromCases is the number of active cases from which a missing number
	// screened is fitted. Below it, only the cases count as screened.
	ImputeFromCases int
	// MeanScreened is the prior mean of such a number, or 0 to take it from the data.
	MeanScreened float64

	Campaigns []Campaign
}

// DefaultSetup returns the setup of Davis 2023.
func DefaultSetup() Setup {
	return Setup{
		Constants:      DefaultConstants(),
		PopulationYear: 2015, Growth: 0.03, StepDays: 5,
		ScreeningBeforeData: 2, ScreeningCapacity: 0.8, MSFSens: 0.95,
		ImputeFromCases: 1,
	}
}

// CheckStep returns an error if the stochastic form's step cannot follow the flies: they
// change too fast, or so few carry the infection that single precision loses them.
func (s *Setup) CheckStep() error {
	fMax := 0.0
	for _, c := range s.Campaigns {
		fMax = max(fMax, c.FMax)
	}
	// Beyond this, a Runge–Kutta step can give a negative number of flies.
	const mostPerStep = 2
	c := &s.Constants
	days, leavingIncubation := float64(s.StepDays), c.kV()+c.MuV+c.Alpha*fMax
	if days*c.fastestFlyRate(fMax) > mostPerStep || days*leavingIncubation > mostPerStep*0.75 {
		return fmt.Errorf(
			"the flies change too fast for steps of %d days; set step_days = 1, or lower their rates",
			s.StepDays,
		)
	}
	// Were everyone infected, this share of flies would be infectious; the papers' constants give 4e-3.
	const fewestInfectious = 1e-12
	reaching := c.SigmaH / (c.SigmaH + c.MuH)
	if c.InfectiousFlies(c.FH*reaching) < fewestInfectious {
		return errors.New("these constants leave next to no fly infectious; check alpha, f_h, p_v, sigma_v and sigma_h")
	}
	return nil
}
