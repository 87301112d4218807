package village

import (
	"fmt"
	"math"
	"reflect"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/testkit"
)

func newLab(runs int) *Lab {
	p := hat.Params{R0: 1.0285, R: 6.6, K1: 0.924, GammaPost: 0.006, BGammaPre: 1, Spec: 1, U: 0.26}
	return &Lab{
		Setup:   hat.DefaultSetup(),
		Draws:   []hat.Params{p},
		Start:   2000,
		Runs:    runs,
		Key:     1,
		Threads: runtime.NumCPU(),
	}
}

// The values come from an independent implementation. It gave no errors, so each
// is allowed that of 10,000 runs beside ours, and its rounding.
func TestAgreesWithAnIndependentSimulation(t *testing.T) {
	l := newLab(testkit.Size(20_000, 100_000))
	person, flies := l.Follow(Person, 1000, 15, Screening{}), l.Follow(Flies, 2000, 15, Screening{})
	for what, c := range map[string]struct {
		got            Estimate
		want, rounding float64
	}{
		"flies infect someone":      {l.Follow(Flies, 1000, 1, Screening{}).AnyInfection, 0.657, 0.0005},
		"a person, after a year":    {person.Persists[1], 0.745, 0.0005},
		"a person, after 15 years":  {person.Persists[15], 0.095, 0.0005},
		"endemic, after 15 years":   {l.Follow(Endemic, 2000, 15, Screening{}).Persists[15], 0.87, 0.005},
		"more flies, after a year":  {flies.Persists[1], 0.82, 0.005},
		"more flies, after 15 year": {flies.Persists[15], 0.19, 0.005},
	} {
		t.Logf("%s: %.4f ± %.4f", what, c.got.Value, c.got.Error)
		testkit.Near(
			t,
			what,
			c.got.Value,
			c.want,
			c.rounding+3*math.Hypot(c.got.Error, math.Sqrt(c.want*(1-c.want)/10_000)),
		)
	}
}

func TestErrorsAreTheSpreadOfRepeats(t *testing.T) {
	var values, errors []float64
	for key := range 60 {
		l := newLab(800)
		l.Key = dist.Key(key)
		e := l.Detect(300, 10, Screening{Fixed: 0.4}, UsualCutoff).Free[AsModelled][0]
		values, errors = append(values, e.Value), append(errors, e.Error)
	}
	testkit.Near(
		t,
		"spread over stated error",
		stat.StdDev(values, nil)/stat.Mean(errors, nil),
		1,
		testkit.Sigmas/math.Sqrt(2*60),
	)
}

func TestScreeningPlans(t *testing.T) {
	l := newLab(8000)
	after := func(s Screening) Estimate { return l.Follow(Endemic, 1000, 10, s).Persists[10] }
	none, fixed, sampled := after(Screening{}), after(Screening{Fixed: 0.4}), after(Screening{Pool: []float64{0, 0.8}})
	replayed := after(Screening{Yearly: []float64{.4, .4, .4, .4, .4, .4, .4, .4, .4, .4, .4}, Fixed: 1})
	if fixed != replayed || none.Value-fixed.Value < 0.1 || none.Value-sampled.Value < 0.1 {
		t.Errorf("none %v, fixed %v, replayed %v, sampled %v", none, fixed, replayed, sampled)
	}
	l.Threads = 1
	if again := after(Screening{Fixed: 0.4}); !reflect.DeepEqual(again, fixed) {
		t.Error("the threads change the result")
	}
}

// In the first year, the chance of an empty screening and of freedom after it follow from the equilibrium.
func TestFirstEmptyScreeningHasAClosedForm(t *testing.T) {
	l := newLab(testkit.Size(4000, 40_000))
	l.Draws[0].R0 = 1e-6 // so that importation alone makes the cases, which are then Poisson
	l.Setup.Constants.Sens, l.Import = 1, 2e-6
	c := l.Setup.Constants
	infectious := l.Import * 924 * c.SigmaH / (c.SigmaH + c.MuH) / (c.Phi + c.MuH) * (1 + c.Phi/(0.006+c.MuH))
	infected := (infectious/924 + l.Import/(c.SigmaH+c.MuH)) * 1000
	d := l.Detect(1000, 1, Screening{Fixed: 0.462}, UsualCutoff)
	testkit.Near(t, "empty", d.Empty[1].Value, math.Exp(-infectious/2), testkit.Sigmas*d.Empty[1].Error)
	free := d.Free[AsModelled][0]
	testkit.Near(t, "free", free.Value, math.Exp(-infected+infectious/2-l.Import*1000*365), testkit.Sigmas*free.Error)
}

func TestMoreEvidenceGivesMoreConfidence(t *testing.T) {
	l := newLab(4000)
	d := l.Detect(1000, 16, Screening{Fixed: 0.5}, UsualCutoff)
	for r := range Reportings {
		ladder := append(d.Free[r][:], l.WHO(1000, 0.5, r))
		for i := 1; i < len(ladder); i++ {
			if ladder[i].Value <= ladder[i-1].Value ||
				(r > 0 && i < LongestRun && ladder[i].Value <= d.Free[r-1][i].Value) {
				t.Errorf("reporting %v: %v", r, ladder)
			}
		}
	}
	if under := l.Detect(
		1000,
		5,
		Screening{Fixed: 0.19},
		UsualCutoff,
	); !math.IsNaN(under.Free[0][0].Value) ||
		under.Empty[0].Value != 1 {
		t.Errorf("screenings under the cutoff were counted: %+v", under)
	}
}

func TestImportationIsRecovered(t *testing.T) {
	for _, truth := range []float64{hat.UsualImport, 5e-7}[:testkit.Size(1, 2)] {
		l, rng := newLab(2000), dist.Key(4).Rand()
		l.Import = truth
		var villages []FirstScreening
		for range 300 {
			b := batch{
				lab:       l,
				people:    int(100 * math.Pow(12, rng.Uniform())),
				particles: make([]hat.Particle, 8),
				simulator: hat.NewSimulator(hat.Engines()[0]),
				rng:       dist.Key(rng.Uint64()).Rand(),
			}
			b.model = hat.NewModel(hat.NewHabitat(l.Setup, 2000), &l.Draws[0], b.people, hat.Stochastic)
			b.endemic()
			for i := range b.particles {
				coverage := 0.2 + 0.7*rng.Uniform()
				villages = append(villages, FirstScreening{b.people, coverage, b.screen(i, coverage) > 0})
			}
		}
		fit, err := l.FitImportation(villages)
		testkit.Must(t, err)
		standardError := math.Hypot(math.Log(fit.Hi/fit.Lo)/3.92, fit.Error/fit.Rate)
		testkit.Near(
			t,
			fmt.Sprint("log of the rate over ", truth),
			math.Log(fit.Rate/truth),
			0,
			min(3.5*standardError, 0.5),
		)
	}
}

func BenchmarkHundredThousandRuns(b *testing.B) {
	l := newLab(100_000)
	l.Threads = 1
	for b.Loop() {
		l.Follow(Endemic, 1000, 16, Screening{})
	}
}

// The values are from an independent simulation of 20,000 runs.
func TestTransmissionAfterAReinvasion(t *testing.T) {
	l := newLab(testkit.Size(8000, 100_000))
	for coverage, want := range map[float64][4]float64{0: {0.559, 0.168, 0.770, 0.200}, 0.21: {0.524, 0.114, 0.768, 0.141}} {
		s := Screening{Fixed: coverage}
		flies, person := l.Follow(Flies, 2000, 15, s), l.Follow(HighRiskPerson, 1000, 15, s)
		for i, got := range []Estimate{
			flies.TransmitsAfter[1], flies.TransmitsAfter[15], person.TransmitsAfter[0], person.Persists[15],
		} {
			t.Logf("at a coverage of %g: %.4f ± %.4f", coverage, got.Value, got.Error)
			theirs := math.Sqrt(want[i] * (1 - want[i]) / 20_000)
			testkit.Near(t, "the chance", got.Value, want[i], 0.0005+3*math.Hypot(got.Error, theirs))
		}
	}
}

func TestFliesFadeUnlessTheyInfectSomeone(t *testing.T) {
	l := newLab(8000)
	full, low := l.FollowFlies(1000, 1, 1), l.FollowFlies(1000, 1, 0.1)
	whole := l.Follow(Flies, 1000, 1, Screening{}).AnyInfection
	testkit.Near(t, "any infection, step by step", full.AnyInfection.Value, whole.Value,
		testkit.Sigmas*math.Hypot(whole.Error, full.AnyInfection.Error))
	// The first infections are Poisson, so a tenth of the flies give the tenth root of the chance of none.
	testkit.Near(t, "no infection from a tenth", 1-low.AnyInfection.Value, math.Pow(1-0.657, 0.1),
		testkit.Sigmas*low.AnyInfection.Error)
	// With no one to infect them anew, the infected flies just die.
	const step = 18
	left := math.Exp(-l.Setup.Constants.MuV * float64(step*full.StepDays))
	testkit.Near(t, "the flies left after 90 days", full.Faded[step].Value/full.All[0].Value, left, 0.02*left)
	if last := len(full.All) - 1; full.Spread[last].Value < 100*full.Faded[last].Value {
		t.Errorf("after a year they are %v with spread, and %v without", full.Spread[last], full.Faded[last])
	}
}
