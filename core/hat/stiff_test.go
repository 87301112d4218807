package hat

import (
	"fmt"
	"testing"

	"ghatfit/core/testkit"
)

// The reference is Runge–Kutta, with as many steps as the fastest rate needs.
func TestImplicitStepsMatchExplicitOnes(t *testing.T) {
	for name, change := range map[string]func(p *Params){
		"the papers' rates": func(*Params) {},
		"short stage 2":     func(p *Params) { p.GammaPost, p.GammaAmp, p.DChange = 0.5, 60, 1999 },
		"short stage 1":     func(p *Params) { p.EtaPost, p.EtaAmp, p.DChange, p.R0 = 0.2, 100, 1999, 3 },
		"everyone infected": func(p *Params) { p.R0 = 100 },
	} {
		area, p := example(t, "High", func(_ []Row, s *Setup) { s.Campaigns = []Campaign{targets} })
		change(p)
		m := area.Model(p, Deterministic)
		implicit, explicit := m.StartODE(), m.StartODE()
		for _, year := range []int{1998, 1999, 2016} {
			y := area.Year(&m, year)
			rates, day := m.odeRates(&y), float64(year*daysPerYear)
			laid, next := m.habitat.targets.at(day)
			end := min(next, day+daysPerYear)
			implicit.integrateStiff(&rates, laid, day, end, 1)
			explicit.integrate(&rates, laid, day, end, 2)
			for i, want := range explicit.state {
				testkit.Near(t, fmt.Sprint(name, ", ", year, ", entry ", i), implicit.state[i], want, 1e-3*want)
			}
		}
	}
}

func TestLikelihoodWhenStage2LastsAMinute(t *testing.T) {
	_, p := example(t, "Low", nil)
	p.GammaPost, p.GammaAmp = 1, 1000
	cases := func(n int) Cases { return Cases{true, 0, 0, n} }
	area, err := NewArea(
		[]Row{{2019, 6000, 500, cases(1), cases(1)}, {2020, 6000, 600, cases(2), cases(1)}},
		DefaultSetup(),
	)
	testkit.Must(t, err)
	got, _ := area.LogLikelihood(p, noFloor)
	testkit.Near(t, "log likelihood", got, -6.61, 0.005)
}
