package hat

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"ghatfit/core/dist"
	"ghatfit/core/testkit"
)

type scenario struct {
	name, area string
	change     func(rows []Row, s *Setup)
	params     func(p *Params)
	imported   float64
	paths      int // not a multiple of any vector's width
}

var scenarios = []scenario{
	{name: "low counts", area: "Low", paths: 3001},
	{name: "high counts", area: "Zone", paths: 1003},
	{name: "5 people", area: "High", paths: 3001, change: func(rows []Row, _ *Setup) { resize(rows, 5) },
		params: func(p *Params) { p.R0, p.GammaAmp, p.EtaAmp = 2, 60, 400 }},
	{
		name:   "either side of crowded",
		area:   "Zone",
		paths:  403,
		change: func(rows []Row, _ *Setup) { resize(rows, 1_500_000) },
	},
	{
		name:   "5 million people",
		area:   "High",
		paths:  203,
		change: func(rows []Row, _ *Setup) { resize(rows, 5_000_000) },
	},
	{
		name:   "100 million people",
		area:   "High",
		paths:  101,
		change: func(rows []Row, _ *Setup) { resize(rows, 100_000_000) },
	},
	{
		name:   "100 million, few infected",
		area:   "High",
		paths:  1003,
		change: func(rows []Row, _ *Setup) { resize(rows, 100_000_000) },
		params: func(p *Params) { p.R0 = 1.000002 },
	},
	{name: "one-day steps", area: "High", paths: 403, change: func(_ []Row, s *Setup) { s.StepDays = 1 }},
	{name: "vector control", area: "High", paths: 2003, change: func(_ []Row, s *Setup) {
		s.Campaigns = []Campaign{{Start: 2003.3, PerYear: 2, End: 2005, FMax: 0.03}}
	}},
	{
		name:   "several rounds",
		area:   "High",
		paths:  1003,
		change: func(rows []Row, _ *Setup) { rows[2].Screened = 20_000 },
	},
	{name: "competing exits", area: "High", paths: 2003, change: func(rows []Row, s *Setup) {
		resize(rows, 400)
		s.Constants.MuH, s.Constants.Phi = 0.03, 0.1
	}, params: func(p *Params) { p.GammaPost, p.EtaPost, p.R0 = 0.1, 0.005, 1.5 }},
	{name: "importation", area: "Low", paths: 2003, imported: 3e-6, params: func(p *Params) { p.R0 = 0.8 }},
}

// run takes the scenario's particles through some years, calling each after every one.
func (s scenario) run(
	t *testing.T,
	engine Engine,
	key dist.Key,
	paths, until int,
	each func(m *Model, year int, particles []Particle),
) {
	area, p := example(t, s.area, s.change)
	if s.params != nil {
		s.params(p)
	}
	m, rng, simulator := area.Model(p, Stochastic), key.Rand(), NewSimulator(engine)
	particles := make([]Particle, paths)
	m.Start(particles, &rng)
	for year := area.Start; year <= until; year++ {
		y := area.Year(&m, year)
		y.Import = s.imported
		simulator.Advance(&m, &y, particles, &rng)
		each(&m, year, particles)
	}
}

func TestKernelsGiveIdenticalBits(t *testing.T) {
	engines := Engines()
	for _, s := range scenarios {
		for _, paths := range []int{1, 13, testkit.Size(21, 150)} {
			var first []Particle
			for _, engine := range engines[:len(engines)-1] {
				var all []Particle
				s.run(
					t,
					engine,
					1,
					paths,
					2010,
					func(_ *Model, _ int, particles []Particle) { all = append(all, particles...) },
				)
				if first == nil {
					first = all
				}
				if !slices.Equal(all, first) {
					t.Errorf("%s, %d paths: %s differs from %s", s.name, paths, engine.Name(), engines[0].Name())
				}
			}
		}
	}
}

func TestKernelsSampleThePlainDistribution(t *testing.T) {
	engines := Engines()
	for _, s := range scenarios {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			sample := func(engine Engine) map[string][]float64 {
				values := map[string][]float64{}
				s.run(
					t,
					engine,
					dist.Key(2).Named(engine.Name()),
					s.paths*testkit.Size(1, 9)/3|1,
					2006,
					func(m *Model, year int, particles []Particle) {
						for i := range particles {
							conserved(t, m, &particles[i])
							if year%4 != 2 {
								continue
							}
							out := particles[i].Outcome()
							row := outputs(out)
							row["infected"], row["high-risk stage 1"] = out.Infected, float64(
								particles[i].Groups[highRisk].I1,
							)
							for name, v := range row {
								name = fmt.Sprint(name, " in ", year)
								values[name] = append(values[name], v)
							}
						}
					},
				)
				return values
			}
			plain := sample(engines[len(engines)-1])
			for _, engine := range []Engine{engines[0], engines[len(engines)-2]} {
				for name, values := range sample(engine) {
					testkit.SameDistribution(t, engine.Name()+" "+name, values, plain[name])
				}
			}
		})
	}
}

// conserved checks that no compartment, the susceptibles included, is negative.
func conserved(t *testing.T, m *Model, p *Particle) {
	for i, g := range p.Groups {
		if min(g.E, g.I1, g.I2, g.R, int32(m.size[i])-g.E-g.I1-g.I2-g.R) < 0 || slices.Min(p.Flies[:]) < 0 {
			t.Fatalf("a group of %g people holds %+v, with flies %v", m.size[i], g, p.Flies)
		}
	}
}

// Without natural deaths or recovery, everyone who leaves a compartment is counted.
func TestNoPersonIsLost(t *testing.T) {
	s := scenario{area: "High", params: func(p *Params) { p.Spec = 1 }, change: func(_ []Row, s *Setup) {
		s.Constants.MuH = 0
	}}
	for _, engine := range Engines() {
		var before []Particle
		s.run(t, engine, 1, 21, 2020, func(_ *Model, year int, particles []Particle) {
			for i := range before {
				out := particles[i].Outcome()
				want := float64(before[i].Infected()) + out.Infections - out.Active() - out.Passive() - out.Deaths
				testkit.Near(t, fmt.Sprint("infected on ", engine.Name(), " in ", year), out.Infected, want, 0)
			}
			before = slices.Clone(particles)
		})
	}
}

func TestLargePopulationFollowsTheODE(t *testing.T) {
	engines := Engines()
	for _, engine := range []Engine{engines[0], engines[len(engines)-1]} {
		var worst [6]float64
		for _, days := range []int{5, 1} {
			s := scenario{
				area:   "High",
				change: func(rows []Row, s *Setup) { resize(rows, 100_000_000); s.StepDays = days },
			}
			area, p := example(t, s.area, s.change)
			expected := area.Expected(p)
			s.run(t, engine, 1, 16, area.Last, func(_ *Model, year int, particles []Particle) {
				if year < area.First {
					return
				}
				for column, want := range outputs(expected.Years[year-area.First]) {
					mean := 0.0
					for i := range particles {
						mean += outputs(particles[i].Outcome())[column] / float64(len(particles))
					}
					if want > 0 {
						worst[days] = max(worst[days], math.Abs(mean/want-1))
					}
				}
			})
		}
		if worst[5] > 0.02 || worst[1] >= worst[5] {
			t.Errorf(
				"%s is %.4f from the ODE with five-day steps and %.4f with one-day steps",
				engine.Name(),
				worst[5],
				worst[1],
			)
		}
	}
}

func TestLinearFlyStepIsWithinItsTolerance(t *testing.T) {
	area, _ := example(
		t,
		"High",
		func(_ []Row, s *Setup) { s.Campaigns = []Campaign{{Start: 2015.5, PerYear: 2, FMax: 0.2}} },
	)
	c := &area.Setup.Constants
	for _, x := range []float64{1e-5, 1e-3, c.FH} {
		var y [4]float64
		for number := 2014; number <= 2017; number++ {
			year := area.habitat.year(number)
			for step, linear := range year.linear {
				flies := year.start[step].with(y)
				c.stepFlies(&flies, x, 5, year.kill[step])
				for i, want := range flies.infected() {
					got := float64(linear.Gain[i]) * x * (1 - float64(linear.Saturation)*(y[0]+y[1]+y[2]+y[3]))
					for j := range y {
						got += float64(linear.Carry[i][j]) * y[j]
					}
					testkit.Near(t, fmt.Sprint("state ", i, " at x = ", x, " in ", number), got, want, 1e-3*want)
				}
				y = flies.infected()
			}
		}
	}
}
