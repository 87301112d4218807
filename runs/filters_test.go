package runs

import (
	"os"
	"path/filepath"
	"testing"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
	"ghatfit/runs/budget"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// usedFilter returns the filter that a fit's sampler really ran, and checks that its status says the same.
func usedFilter(t *testing.T, path string) hat.FilterKind {
	t.Helper()
	run, err := state.Open(path)
	testkit.Must(t, err)
	result, err := run.Result()
	testkit.Must(t, err)
	used := hat.Bootstrap
	if result.Guide != nil {
		used = hat.Guided
	}
	if said := state.StatusOf(path).Filter; said != string(used) {
		t.Errorf("%s ran the %s filter, and its status says %q", path, used, said)
	}
	return used
}

func TestEachSamplerHasItsOwnFilterUnlessAsked(t *testing.T) {
	for _, c := range []struct {
		sampler, filter string
		want            hat.FilterKind
	}{
		{"fitted", "auto", hat.Guided}, {"fitted", "bootstrap", hat.Bootstrap},
		{"paper", "auto", hat.Bootstrap}, {"paper", "guided", hat.Guided},
	} {
		flags := []settings.Flag{{Key: "sampler", Value: c.sampler}, {Key: "filter", Value: c.filter}}
		status := fitAll(t, NewQueue(1), header+tiny("A"), nil, flags...)[0]
		if got := usedFilter(t, status.Path); got != c.want || status.State != state.Converged {
			t.Errorf("%+v gave the %s filter, and %s", c, got, status.State)
		}
	}
}

func TestCalibrationMeasuresTheFitsOwnFilter(t *testing.T) {
	path := fitAll(t, NewQueue(1), header+tiny("A"), nil)[0].Path
	calibrate := func(change func(*analysis.CalibrationPlan)) *analysis.Calibration {
		run, err := state.Open(path)
		testkit.Must(t, err)
		plan, err := analysis.PlanCalibration(run, 60)
		testkit.Must(t, err)
		change(plan)
		c, err := analysis.Calibrate(t.Context(), budget.New(2), plan, []int{12}, func(*analysis.Calibration) {})
		testkit.Must(t, err)
		return c
	}
	both := calibrate(func(plan *analysis.CalibrationPlan) { plan.Compare = true })
	if both.Filter != hat.Guided || both.Other.Filter != hat.Bootstrap ||
		!(both.Boxes[0].Noise < both.Other.Boxes[0].Noise/1.5) {
		t.Errorf("%+v beside %+v", both, both.Other)
	}
	other := calibrate(func(plan *analysis.CalibrationPlan) { plan.Filter = hat.Bootstrap })
	if other.Boxes[0] != both.Other.Boxes[0] || analysis.ReadCalibration(path).Filter != hat.Guided {
		t.Errorf("the other filter alone gave %+v, and left %+v stored", other, analysis.ReadCalibration(path))
	}
}

// Fits stored in every phase carry on, with the filter that they began with, to the posterior of a finished one.
func TestStoredFitsResumeWithTheirOwnFilter(t *testing.T) {
	for folder, want := range map[string]hat.FilterKind{"format-1-warming": hat.Bootstrap, "format-2": hat.Guided} {
		copied := t.TempDir()
		testkit.Must(t, os.CopyFS(copied, os.DirFS(filepath.Join("testdata", folder))))
		for phase := range mcmc.Phases {
			path := filepath.Join(copied, phase.String())
			testkit.Must(t, os.RemoveAll(filepath.Join(path, string(store.ViewFile))))
			snapshot, err := ReadSnapshot(path)
			if err != nil || snapshot.Phase != phase || snapshot.Traces[mcmc.Transient].Buckets() == 0 {
				t.Fatalf("%s: %+v, %v", path, snapshot, err)
			}
			status := resume(t, state.Task{Path: path, Limits: state.Limits{ESS: 600, MaxIterations: 100_000}}, 2)
			if status.State != state.Converged || usedFilter(t, path) != want {
				t.Fatalf("%s resumed to %+v", path, status)
			}
			run, result, err := state.OpenResult(path)
			testkit.Must(t, err)
			r0 := diag.Summarise(run.Posterior.Prior().Column(result.Draws, 0))
			testkit.Near(t, path+", the median of R0", r0.Median, storedMedian, 0.3*r0.SD)
		}
	}
}

func TestFormat2OpensWhole(t *testing.T) {
	const path = "testdata/format-2/finished"
	run, result, err := state.OpenResult(path)
	testkit.Must(t, err)
	if run.Format != 2 || run.Province != "Gôh" || len(run.Members) != 2 || len(run.Warnings) == 0 ||
		usedFilter(t, path) != hat.Guided {
		t.Errorf("the manifest came back as %+v", run.Manifest)
	}
	median := diag.Summarise(run.Posterior.Prior().Column(result.Draws, 0)).Median
	testkit.Near(t, "the stored median of R0", median, 1.0103929058423504, 1e-12)
	snapshot, err := ReadSnapshot(path)
	testkit.Must(t, err)
	if c := analysis.ReadCalibration(path); c == nil || c.Other == nil || len(snapshot.Years) != 2 ||
		!snapshot.Config.Guided {
		t.Errorf("the calibration came back as %+v, and the view as %+v", c, snapshot.Status)
	}
}
