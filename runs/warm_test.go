package runs

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/testkit"
	"ghatfit/runs/example"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
)

// effort is what a fit has spent so far.
type effort struct{ likelihoods, surrogates, seconds float64 }

// spend runs the input's one area on one thread, and returns its draws and its effort up to sampling and in all.
func spend(t testing.TB, in *input.Input) (f *fit, warmUp, whole effort) {
	t.Helper()
	paths, err := in.Create(t.TempDir(), in.Areas, func() {})
	testkit.Must(t, err)
	dir, err := store.OpenDir(paths[0])
	testkit.Must(t, err)
	defer dir.Close()
	f, err = loadFit(dir, state.Limits{})
	testkit.Must(t, err)
	used := func() float64 {
		var usage syscall.Rusage
		testkit.Must(t, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
	}
	began := used()
	for st := f.sampler.State(); st.Outcome == mcmc.Unfinished; {
		warming := st.Phase != mcmc.Sampling
		testkit.Must(t, f.sampler.Advance(1000, 1))
		likelihoods := st.Evaluations[mcmc.Adaptive] + st.Evaluations[mcmc.Sampling]
		whole = effort{float64(likelihoods), float64(f.target.surrogates.Load()), used() - began}
		if warming {
			warmUp = whole
		}
	}
	return f, warmUp, whole
}

// furthestApart returns the greatest difference between two fits' means, in its own standard errors.
func furthestApart(a, b *fit) (furthest float64) {
	prior := a.run.Posterior.Prior()
	for i := range prior.Parameters {
		x, y := diag.Summarise(prior.Column(a.sampler.Draws(), i)), diag.Summarise(prior.Column(b.sampler.Draws(), i))
		furthest = max(furthest, math.Abs(x.Mean-y.Mean)/math.Sqrt(x.SD*x.SD/x.ESSBulk+y.SD*y.SD/y.ESSBulk))
	}
	return furthest
}

// finishFits fits an input into a folder, or picks its fits up there.
func finishFits(t testing.TB, in *input.Input, folder string) []state.Status {
	t.Helper()
	q := NewQueue(2)
	found, err := q.PickUp(t.Context(), in, folder)
	testkit.Must(t, err)
	q.Wait()
	q.Close("")
	return q.Outcomes(state.Paths(found))
}

// exampleYears loads an area of the example, less some of its last years.
func exampleYears(t testing.TB, name string, dropped int) *input.Input {
	t.Helper()
	in, err := input.Load(input.Request{Data: example.Word, Areas: []string{name}})
	testkit.Must(t, err)
	a := in.Areas[0]
	data := table.Encode(table.Area{Name: name, Rows: a.Rows[:len(a.Rows)-dropped]})
	in, err = load(t, string(data), string(a.Settings.Encode()), nil)
	testkit.Must(t, err)
	return in
}

// BenchmarkNewYear gives the effort of fits that start from last year's, over that of cold ones.
// Each turn takes another seed.
func BenchmarkNewYear(b *testing.B) {
	for _, name := range []string{"Low", "Medium", "High"} {
		b.Run(name, func(b *testing.B) {
			folder := b.TempDir()
			finishFits(b, exampleYears(b, name, 1), folder)
			var likelihoods, warmUp, whole [2]float64 // warm, then cold
			apart, seed := 0.0, 0
			for b.Loop() {
				in := exampleYears(b, name, 0)
				seed++
				in.Areas[0].Settings.Seed = seed
				cold, coldStart, coldWhole := spend(b, in)
				_, err := in.StartFrom(b.Context(), folder)
				testkit.Must(b, err)
				warm, warmStart, warmWhole := spend(b, in)
				apart = max(apart, furthestApart(warm, cold))
				b.Logf("warm-up %v against %v; in all %v against %v; %.1f errors apart",
					warmStart, coldStart, warmWhole, coldWhole, furthestApart(warm, cold))
				floats.Add(likelihoods[:], []float64{warmStart.likelihoods, coldStart.likelihoods})
				floats.Add(warmUp[:], []float64{warmStart.seconds, coldStart.seconds})
				floats.Add(whole[:], []float64{warmWhole.seconds, coldWhole.seconds})
			}
			b.ReportMetric(likelihoods[0]/likelihoods[1], "warm-up-likelihoods")
			b.ReportMetric(warmUp[0]/warmUp[1], "warm-up-time")
			b.ReportMetric(whole[0]/whole[1], "whole-time")
			b.ReportMetric(apart, "errors-apart")
		})
	}
}

func TestANewYearWithAnImputedScreeningReachesTheColdPosterior(t *testing.T) {
	const before = "area,year,population,screened,active,passive\nA,1998,3000,500,3,2\nA,1999,3000,400,1,1\n"
	settings := "impute_from_cases = 2\ness = 400\n" + quick[len("ess = 50\n"):]
	in, err := load(t, before, settings, nil)
	testkit.Must(t, err)
	folder := t.TempDir()
	finishFits(t, in, folder)

	in, err = load(t, before+"A,2000,3000,,6,4\n", settings, nil)
	testkit.Must(t, err)
	cold, coldStart, _ := spend(t, in)
	_, err = in.StartFrom(t.Context(), folder)
	testkit.Must(t, err)
	warm, warmStart, _ := spend(t, in)
	isImputed := func(p mcmc.Parameter) bool { return p.Name == hat.Imputed{Year: 2000}.Name() }
	if !slices.ContainsFunc(warm.run.Posterior.Prior().Parameters, isImputed) || !warm.sampler.State().HeadStart {
		t.Fatal("the fit has no new parameter, or no head start")
	}
	if apart := furthestApart(warm, cold); !(apart < 4) {
		t.Errorf("the means are %.1f standard errors apart", apart)
	}
	if warmStart.likelihoods >= coldStart.likelihoods {
		t.Errorf("the warm-up took %v, and a cold one %v", warmStart, coldStart)
	}
}

func TestOtherPriorsGiveAWarmStartButNoHeadStart(t *testing.T) {
	data := "area,year,population,screened,active,passive\n" + tiny("A")
	in, err := load(t, data, quick, nil)
	testkit.Must(t, err)
	folder := t.TempDir()
	finishFits(t, in, folder)
	in, err = load(t, data, quick+"u = 0.3\n", nil)
	testkit.Must(t, err)
	_, err = in.StartFrom(t.Context(), folder)
	testkit.Must(t, err)
	fit := finishFits(t, in, folder)[0]
	_, warm := os.Stat(filepath.Join(fit.Path, string(store.WarmFile)))
	_, headStart := os.Stat(filepath.Join(fit.Path, string(store.HeadStartFile)))
	if fit.State != state.Converged || warm != nil || headStart == nil {
		t.Errorf("%s; draws: %v; head start: %v", fit.Line(), warm, headStart)
	}
}
