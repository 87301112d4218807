package tui

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/testkit"
	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

func TestFixAPriorAndFitAgain(t *testing.T) {
	d := newDriver(t, chart.Look{})
	oldPath := d.current
	oldDraws, err := os.ReadFile(filepath.Join(oldPath, "draws.bin"))
	testkit.Must(t, err)
	d.press("N enter")
	d.mustShow(t, "nothing differs", `█  old posterior`)

	d.fill("gamma_post", "0.004")
	d.hit(tea.KeyCtrlP)
	d.press("right")
	d.mustShow(t, `gamma_post: gamma\(2\.45, 0\.00192\) → 0\.004`, "model: stochastic → deterministic")
	d.mustShow(t, "4 data points")
	d.press("enter")
	d.queue.Wait()
	d.tick()

	old, err := state.Open(oldPath)
	testkit.Must(t, err)
	again, err := state.Open(d.current)
	testkit.Must(t, err)
	changes := old.Settings.ChangesTo(again.Settings)
	if len(changes) != 2 || again.Settings.PriorText("gamma_post") != "0.004" || again.Model != "deterministic" {
		t.Errorf("the stored settings differ in %v", changes)
	}
	fit, overlay := d.fitAt(d.current), d.fitAt(d.overlay)
	if _, shown := d.view().(*parametersView); !shown || d.overlay != oldPath || fit.status.State != state.Converged {
		t.Fatalf("the overlay is %s:\n%s", d.overlay, d.frame)
	}
	if len(fit.snapshot.Parameters) != 2 || len(overlay.snapshot.Parameters) != 3 {
		t.Errorf("the fits have %v and %v", fit.snapshot.Parameters, overlay.snapshot.Parameters)
	}
	draws, err := os.ReadFile(filepath.Join(oldPath, "draws.bin"))
	if err != nil || !bytes.Equal(draws, oldDraws) {
		t.Errorf("the old fit has changed: %v", err)
	}
}

func TestAPriorIsFixedAtTheOldMedianOrCopiedIn(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.press("N tab")
	d.mustShow(t, `▸R0 +1 \+ exp\(10\)│`, "Nothing differs")
	d.hit(tea.KeyCtrlF)
	want := d.fitAt(d.current).snapshot.Parameters[0]
	got := d.form.priors.shapes["R0"]
	if miss := got.Interval.Median - want.Median; !got.Fixed || max(miss, -miss) > want.SD/3 {
		t.Errorf("R0 has the median %v:\n%s", want.Median, d.frame)
	}
}

// BenchmarkTypingAPrior times a key that changes the two priors under the cut, with every prior on show.
func BenchmarkTypingAPrior(b *testing.B) {
	d := newDriver(b, chart.Look{Colour: true})
	d.resize(200, 55)
	d.press("N")
	d.fill("u", "beta(20,4) left")
	keys := []tea.KeyMsg{{Type: tea.KeyRunes, Runes: []rune("1")}, {Type: tea.KeyBackspace}}
	for i := 0; b.Loop(); i++ {
		d.send(keys[i%2])
	}
}
