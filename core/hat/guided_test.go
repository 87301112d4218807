package hat

import (
	"math"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/dist"
	"ghatfit/core/parallel"
	"ghatfit/core/smc"
	"ghatfit/core/testkit"
)

// spoil returns a guide that looks ahead to the opposite of a good one, and tilts the other way.
func spoil(good *smc.Guide) *smc.Guide {
	bad := &smc.Guide{}
	for _, g := range good.Stages {
		for j := range g.Ahead {
			g.Ahead[j] *= -0.3
		}
		for kind := range g.Tilts {
			for j := range g.Tilts[kind] {
				g.Tilts[kind][j] *= -0.5
			}
		}
		g.LogShare *= -1
		bad.Stages = append(bad.Stages, g)
	}
	return bad
}

// meanLikelihood returns the log of the mean estimate over some runs, and its standard error.
func meanLikelihood(e Estimator, p *Params, particles, runs int, key dist.Key) (log, standardError float64) {
	logs, filters := make([]float64, runs), make([]*Filter, runtime.NumCPU())
	parallel.For(runs, len(filters), func(worker, i int) {
		if filters[worker] == nil {
			filters[worker] = e.NewFilter()
		}
		logs[i] = filters[worker].Estimate(p, particles, key.Child(i), noFloor)
	})
	log = dist.LogMeanExp(logs)
	for i := range logs {
		logs[i] = math.Exp(logs[i] - log)
	}
	return log, stat.StdDev(logs, nil) / math.Sqrt(float64(runs))
}

func TestGuidedFilterGivesTheSameBitsOnEveryKernel(t *testing.T) {
	engines := Engines()
	area, p := example(t, "Flare", func(rows []Row, _ *Setup) { rows[2].Screened = 3000 }) // two rounds
	p.R0 = 1.1
	e := Estimator{Area: area, Kind: Guided, Engine: engines[0]}.Taught([]Params{*p}, 1, 2)
	want := e.NewFilter().Estimate(p, 13, 1, noFloor)
	for _, e.Engine = range engines[:len(engines)-1] {
		if got := e.NewFilter().Estimate(p, 13, 1, noFloor); got != want || math.IsInf(got, -1) {
			t.Errorf("%s gives %v, and %s %v", e.Engine.Name(), got, engines[0].Name(), want)
		}
	}
}

func TestGuidedFilterOnThePlainStep(t *testing.T) {
	engines := Engines()
	area, p := example(t, "Low", nil)
	e := Estimator{Area: area, Kind: Guided, Engine: engines[0]}.Taught([]Params{*p}, 1, 2)
	e.Engine = engines[len(engines)-1] // which must ignore the guide's tilts
	got, standardError := meanLikelihood(e, p, 32, testkit.Size(40, 400), 1)
	want := testkit.Values(t).Areas["Low"]
	testkit.Near(
		t,
		"log likelihood",
		got,
		want.Stochastic,
		testkit.Sigmas*math.Hypot(standardError, want.StandardError),
	)
}

func TestGuidedFilterDoesNotAllocate(t *testing.T) {
	area, p := example(t, "High", nil)
	f, key := Estimator{
		Area:   area,
		Kind:   Guided,
		Engine: Engines()[0],
	}.Taught(
		[]Params{*p},
		1,
		2,
	).NewFilter(), dist.Key(
		0,
	)
	run := func() {
		key++
		f.Estimate(p, 16, key, noFloor)
	}
	for range 20 {
		run()
	}
	testkit.Near(t, "allocations", testing.AllocsPerRun(20, run), 0, 0)
}

// With these parameters the infection has died out in nearly every blind path, long before the last cases.
func TestAGuideIsLearntWhereNoBlindParticleSurvives(t *testing.T) {
	area, p := example(t, "Silent", nil)
	p.R0, p.GammaAmp, p.EtaAmp = 1.005, 8, 6
	blind := area.NewFilter(Engines()[0])
	guided := Estimator{Area: area, Kind: Guided, Engine: Engines()[0]}.Taught([]Params{*p}, 1, 2).NewFilter()
	blindLived, logs := 0, make([]float64, 40)
	for i := range logs {
		if blind.Estimate(p, 256, dist.Key(i), noFloor) > noFloor {
			blindLived++
		}
		logs[i] = guided.Estimate(p, 256, dist.Key(i), noFloor)
	}
	if noise := stat.StdDev(logs, nil); blindLived > 2 || !(noise < 1) {
		t.Errorf("%d blind runs of 40 lived, and the guided filter's noise is %.2f", blindLived, noise)
	}
}

// After years of silence, false positives can explain the last year's cases in stage 1, but not
// the one in stage 2. A guide that took extinction for the cheaper way out would lose most runs.
func TestALoneStage2CaseKeepsTheInfectionAlive(t *testing.T) {
	area, p := example(t, "Silent", func(rows []Row, s *Setup) {
		s.PerfectSpecificityFrom = 0
		for i := 4; i < len(rows); i++ {
			rows[i].Screened, rows[i].Active, rows[i].Passive = 0, Cases{Known: true}, Cases{Known: true}
		}
		rows[20].Screened, rows[20].Active = 1500, Cases{Known: true, Stage1: 1, Stage2: 1}
	})
	p.R0 = 1.02
	f := Estimator{Area: area, Kind: Guided, Engine: Engines()[0]}.Taught([]Params{*p}, 1, 2).NewFilter()
	logs := make([]float64, 100)
	for i := range logs {
		logs[i] = f.Estimate(p, 32, dist.Key(i), noFloor)
	}
	if noise := stat.StdDev(logs, nil); !(noise < 1) {
		t.Errorf("the noise is %.2f", noise)
	}
}

func TestGuidedFilterNamesWhatKilledIt(t *testing.T) {
	area, p := example(t, "Low", nil)
	p.R0 = 0.5
	f := Estimator{Area: area, Kind: Guided, Engine: Engines()[0]}.Taught([]Params{*p}, 1, 1).NewFilter()
	if got := f.Estimate(p, 16, 1, noFloor); got != noFloor || f.Failure() != (Failure{2000, Passive}) {
		t.Errorf("with no infection it gave %g, and blamed the %v", got, f.Failure())
	}
}

// A surrogate need not be right, but one that drifts far off would slow every fit unnoticed.
func TestSurrogateIsNearTheLikelihood(t *testing.T) {
	for name, want := range testkit.Values(t).Areas {
		area, p := example(t, name, nil)
		testkit.Near(t, name+", stochastic", area.NewSurrogate(Stochastic).LogLikelihood(p), want.Stochastic, 4)
		testkit.Near(
			t,
			name+", deterministic",
			area.NewSurrogate(Deterministic).LogLikelihood(p),
			want.Deterministic,
			4,
		)
	}
}

func BenchmarkGuidedFilter(b *testing.B) {
	for _, name := range exampleNames {
		area, p := example(b, name, nil)
		f := Estimator{Area: area, Kind: Guided, Engine: Engines()[0]}.Taught([]Params{*p}, 1, 2).NewFilter()
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for key := dist.Key(0); b.Loop(); key++ {
				f.Estimate(p, 16, key, noFloor)
			}
		})
	}
}
