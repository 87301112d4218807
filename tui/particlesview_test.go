package tui

import (
	"math"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
	"ghatfit/core/smc"
	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
	"ghatfit/tui/chart"
)

var particlesScreens = map[string]screen{
	"particles": {keys: "4", shows: []string{
		`Recommended: \d+ particles`, `count +-log .*noise +failed +ms/run`,
		`▸ +\d+ .*┃.* \d\.\d\d +0\.0% +\d+\.\d\d +recommended`,
	}},
}

// plantedCalibration has no measured time in it, so its frames are the same on every machine.
func plantedCalibration() *analysis.Calibration {
	fit := &analysis.CalibratedFit{
		Stage: analysis.HasEnded, Filter: hat.Bootstrap, Particles: 8, Auto: true,
		ProposalSeconds: 1e-4, ProposalsPerDraw: 12, Slowdown: 4,
	}
	one := func(filter hat.FilterKind, variance float64, counts ...int) *analysis.Calibration {
		c := &analysis.Calibration{Filter: filter, Done: 60, Draws: 60, Posterior: true, FirstYear: 2000, Fit: fit}
		for _, n := range counts {
			noise := math.Sqrt(variance / float64(n))
			mid, sd := 50+noise*noise/2, math.Hypot(2, noise)
			c.Boxes = append(c.Boxes, smc.Box{
				Particles: n, Noise: noise, NoiseError: 0.07 * noise,
				Spread: diag.Interval{
					Q025: mid - 2*sd, Q25: mid - 0.7*sd, Median: mid, Q75: mid + 0.7*sd, Q975: mid + 2*sd,
				},
			})
			c.Seconds = append(c.Seconds, 4e-5*float64(n))
			years := make([]smc.Source, 21)
			for i := range years {
				years[i] = smc.Source{Share: 0.03, Error: 0.01}
			}
			years[16].Share = 0.4
			c.Years = append(c.Years, years)
		}
		return c
	}
	return one(hat.Bootstrap, 10, 2, 4, 8, 16, 64).Beside(one(hat.Guided, 2, 1, 4, 16))
}

func TestAWholeCalibrationAtEverySize(t *testing.T) {
	golden, err := filepath.Abs("testdata/particles-whole.txt")
	testkit.Must(t, err)
	d := newDriver(t, chart.Look{})
	analysis.StoreCalibration(d.current, plantedCalibration())
	d.press("4")
	checkGoldenFrames(t, d, golden)
	checkDrawingChangesNothing(t, d)
	checkNothingIsLostOrOverlaid(t, d, screen{
		shows: []string{`Recommended: 8 particles`, `16 is fastest`, `▸ +16 .*┃.* 0\.79±0\.06 .*200 +fastest`},
		brief: []string{"more"},
	})
	d.resize(80, 24)
	for _, want := range []string{"Auto chose 8", "guided filter needs 4", "8●", "2016 (40%)", "limit 1.2"} {
		if !strings.Contains(d.frame, want) {
			t.Errorf("it lacks %q:\n%s", want, d.frame)
		}
	}
	if rows := d.particles.table().Rows; len(rows) != 8 {
		t.Errorf("its table is %v", rows)
	}
	checkAnyNameIsSafe(t, d)
}

func TestCountsInBriefKeepTheOneInUse(t *testing.T) {
	planted := plantedCalibration()
	d := newDriver(t, chart.Look{})
	analysis.StoreCalibration(d.current, planted)
	d.press("4")
	draw := func(c calibration, width, height, inUse int) string {
		screen := chart.NewScreen(width, height, chart.Look{})
		drawCountsInBrief(screen.Pane(), c, &inUse)
		return screen.String()
	}
	for width := range 70 {
		for height := range 14 {
			for inUse, row := range map[int]string{2: `▸ +2 .*noise 2\.2`, 64: `▸ +64 .*┃.*noise 0\.4`} {
				frame := draw(d.particles.shown, width, height, inUse)
				roomy := width >= 30 && height >= 3
				if roomy && (!regexp.MustCompile(row).MatchString(frame) || brokenBoxes(frame) != nil) {
					t.Fatalf("at %dx%d:\n%s", width, height, frame)
				}
			}
		}
	}
	fit := shownFit{}
	fit.status.State = "running"
	if frame := draw(d.particles.calibrationOf(fit), 50, 5, 0); !strings.Contains(frame, "when the transient ends") {
		t.Errorf("before any trial:\n%s", frame)
	}
	fit.status.Model = string(hat.Deterministic)
	if frame := draw(d.particles.calibrationOf(fit), 50, 5, 0); !strings.Contains(frame, "deterministic") {
		t.Errorf("for a deterministic fit:\n%s", frame)
	}
}

func TestTuningLoop(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.press("4 e")
	d.dialog.(*prompt).field.set("3, 120")
	d.press("enter")
	if !strings.Contains(d.frame, "Recommended: 120 particles") {
		t.Fatalf("after calibrating:\n%s", d.frame)
	}
	d.press("enter")
	d.queue.Wait()
	d.tick()
	d.press("3")
	if !strings.Contains(d.frame, "120 particles") || !strings.Contains(d.frame, "below: Oumé, converged, 8 particles") {
		t.Errorf("after refitting:\n%s", d.frame)
	}
	d.queue.Close("")
}

func TestTheOtherFilterIsShownBesideAndCanBeChosen(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.press("4 e")
	d.dialog.(*prompt).field.set("4 12")
	d.press("enter f")
	both := regexp.MustCompile(`(?s)bootstrap filter ─.* 4 .* 12 .*│ guided filter.* 4 .* 12 `)
	if !both.MatchString(d.frame) || analysis.ReadCalibration(d.current).Other == nil {
		t.Fatalf("after calibrating both filters:\n%s", d.frame)
	}
	if d.press("f"); strings.Contains(d.frame, "guided") {
		t.Fatalf("after hiding one:\n%s", d.frame)
	}
	d.press("f G enter")
	d.queue.Wait()
	d.tick()
	d.press("2")
	if !strings.Contains(d.frame, "12 particles · guided filter") {
		t.Errorf("after refitting:\n%s", d.frame)
	}
	d.queue.Close("")
}
