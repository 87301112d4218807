package tui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
	"ghatfit/runs/store"
	"ghatfit/tui/chart"
)

// uncalibrated shows a finished fit that has no calibration, and whose polls have started none.
func uncalibrated(t *testing.T) driver {
	d := newDriver(t, chart.Look{})
	testkit.Must(t, os.Remove(filepath.Join(d.current, string(store.CalibrationFile))))
	d.particles.calibrations = newCalibrations(d.particles.worker)
	d.particles.dwell = 0
	return d
}

// tune does the work that some polls would start.
func (d driver) tune(polls int) {
	for range polls {
		d.send(tea.BatchMsg{d.tuneInBackground()})
	}
}

func TestACalibrationFillsInByItselfAndOnlyOnce(t *testing.T) {
	d := uncalibrated(t)
	d.press("5")
	d.tune(3)
	if len(d.particles.byFit) > 0 {
		t.Error("a view that shows no particles started on them")
	}
	d.press("2")
	d.tune(3)
	if c := analysis.ReadCalibration(d.current); c == nil || c.Done != unaskedDraws || c.Other != nil {
		t.Fatalf("the Chains view left %+v stored", c)
	}
	d.press("4")
	d.tune(1)
	for _, want := range []string{"Recommended", "fastest", "This fit has 8", "guided filter needs", "by year"} {
		if !strings.Contains(d.frame, want) {
			t.Errorf("it lacks %q:\n%s", want, d.frame)
		}
	}
	d.particles.calibrations = newCalibrations(d.particles.worker) // as in a later monitor
	d.tune(1)
	if d.tuneInBackground() != nil {
		t.Error("it starts again on what is stored")
	}
}

func TestWorkThatIsNoLongerWantedStopsBeforeItCostsAnything(t *testing.T) {
	d := uncalibrated(t)
	d.particles.dwell = time.Hour
	for _, leave := range []string{"5", "]"} {
		d.press("4")
		d.send(tea.BatchMsg{d.particles.read(d.current)})
		path, work := d.current, d.tuneInBackground()
		if work == nil || d.tuneInBackground() != nil {
			t.Fatal("two polls should start one calibration")
		}
		d.press(leave)
		d.tuneInBackground()
		d.send(tea.BatchMsg{work}) // it would wait for an hour
		if c := d.particles.byFit[path]; c.job != nil || c.latest.Load() != nil || d.notice.Text != "" {
			t.Errorf("after %s it is %+v, with the notice %q", leave, c, d.notice.Text)
		}
	}
}

func TestAFitThatCannotBeReadIsTriedOnce(t *testing.T) {
	d := uncalibrated(t)
	testkit.Must(t, os.WriteFile(filepath.Join(d.current, string(store.CheckpointFile)), []byte("torn"), 0o600))
	d.press("4")
	d.tune(1)
	if d.tuneInBackground() != nil || !strings.Contains(d.frame, "damaged") || d.notice.Text != "" {
		t.Errorf("it tries again, or does not say why it failed:\n%s", d.frame)
	}
}
