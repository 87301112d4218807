package tsetse

import (
	"math"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/testkit"
)

func TestGoingOnRepeatsTheLastYearsDeployments(t *testing.T) {
	fit := Fit{Constants: hat.DefaultConstants(), Campaign: hat.Campaign{Dates: []float64{2016, 2016.5, 2017}, FMax: 0.1}}
	steady := hat.Campaign{Start: 2016, PerYear: 2, FMax: 0.1}
	courses := fit.Courses(8)
	for _, c := range courses[1:] {
		days := 365 * math.Mod(c.Time+1e-9, 0.5)
		testkit.Near(t, "efficacy", c.Efficacy, 0.1*(1-1/(1+math.Exp(-25.0/365*(days-127.75)))), 1e-6)
		testkit.Near(t, "flies", c.Flies, steady.Adults(&fit.Constants, []float64{c.Time})[0], 1e-5)
	}
	if last := courses[len(courses)-1]; last.FliesIfStops < 0.9 || last.EfficacyIfStops > 1e-9 || courses[0].Flies != 1 {
		t.Errorf("the course runs from %+v to %+v", courses[0], last)
	}
}
