package analysis

import (
	"math"
	"os"
	"reflect"
	"slices"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/smc"
	"ghatfit/core/testkit"
)

func TestUsualCountsSuitTheFilterAndTakeInTheFitsOwn(t *testing.T) {
	for _, c := range []struct {
		own, asked hat.FilterKind
		inUse      int
		want       []int
	}{
		{hat.Guided, hat.Guided, 24, []int{4, 8, 16, 24, 32, 64}},
		{hat.Guided, hat.Guided, 36, []int{4, 8, 16, 36, 64}},
		{hat.Guided, hat.Guided, 100, []int{4, 8, 16, 32, 64, 100, 200}},
		{hat.Guided, hat.Guided, 0, []int{4, 8, 16, 32, 64}},
		{hat.Guided, hat.Bootstrap, 24, DefaultCounts},
		{hat.Bootstrap, hat.Bootstrap, 56, []int{5, 10, 20, 56, 100, 200, 500}},
	} {
		plan := CalibrationPlan{fit: &CalibratedFit{Filter: c.own, Particles: c.inUse}}
		if got := slices.Sorted(slices.Values(plan.usualCounts(c.asked))); !slices.Equal(got, c.want) {
			t.Errorf("%+v: %v", c, got)
		}
	}
}

func TestSpeedsAllowForTheProposalsAndRestOnTheFitsOwnPace(t *testing.T) {
	c := &Calibration{
		Boxes:   []smc.Box{{Particles: 4, Noise: 1.3}, {Particles: 8, Noise: 0.92}, {Particles: 16, Noise: 0.65}},
		Seconds: []float64{0.001, 0.002, 0.004},
	}
	if c.Fastest() != 0 || !math.IsNaN(c.DrawsPerSecond(1)) {
		t.Errorf("with no fit, %d is fastest, and 8 gives %g", c.Fastest(), c.DrawsPerSecond(1))
	}
	c.Fit = &CalibratedFit{}
	if c.Fastest() != 8 || c.Speeds(c)[1] != 1 || !math.IsNaN(c.DrawsPerSecond(1)) {
		t.Errorf("with free proposals and no pace, %d is fastest, and 8 gives %g", c.Fastest(), c.DrawsPerSecond(1))
	}
	c.Fit = &CalibratedFit{ProposalSeconds: 0.008, ProposalsPerDraw: 5, Slowdown: c.Boxes[1].Slowdown()}
	testkit.Near(t, "draws per second at the fit's own count", c.DrawsPerSecond(1), 1/(5*0.01), 1e-9)
	if c.Fastest() != 16 {
		t.Errorf("with costly proposals, %d is fastest", c.Fastest())
	}
	c.Seconds[0], c.Fit.ProposalSeconds = 1e-6, 0
	if c.Fastest() != 8 || !(c.Speeds(c)[0] > 1) {
		t.Errorf("a count that is too noisy made %d the fastest", c.Fastest())
	}
}

func TestOnlyYearsThatClearlyStandOutAreChief(t *testing.T) {
	years := YearShares{{2000, 0.3, 0.2}, {2001, 0.2, 0.02}, {2002, 0.4, 0.05}}
	for year := 2003; year < 2020; year++ {
		years = append(years, YearShare{year, 0.1 / 17, 0.001})
	}
	if got, want := years.Chief(), (YearShares{years[2], years[1]}); !reflect.DeepEqual(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}

func TestNothingIsStoredInAReadOnlyDirectory(t *testing.T) {
	for mode, stored := range map[os.FileMode]bool{0o555: false, 0o755: true} {
		dir := t.TempDir()
		testkit.Must(t, os.Chmod(dir, mode))
		StoreCalibration(dir, &Calibration{Done: 1})
		files, err := os.ReadDir(dir)
		if err != nil || (len(files) > 0) != stored || (ReadCalibration(dir) != nil) != stored {
			t.Errorf("with mode %v it holds %v, %v", mode, files, err)
		}
	}
}
