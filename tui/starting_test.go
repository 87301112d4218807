package tui

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/testkit"
	"ghatfit/runs/figure"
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

func TestAnOldPosteriorStandsWhereItsValuesAre(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.press("N")
	d.fill("k1", "uniform(0,1)")
	var values []float64
	for i := range 1000 {
		values = append(values, 0.6+0.2*float64(i)/1000)
	}
	for _, fitted := range []figure.Marginal{figure.NewMarginal("k1", "", [][]float64{values}), {}} {
		d.form.old.marginals["k1"] = fitted
		screen := chart.NewScreen(100, 10, chart.Look{})
		d.form.plotPrior(screen.Pane(), "k1")
		rows := strings.Split(screen.String(), "\n")
		middle := []rune(rows[5])
		first, bars := slices.Index(middle, '█'), strings.Count(rows[5], "█")
		misplaced := !fitted.Empty() && (first < 57 || first > 63 || bars < 17 || bars > 23)
		if misplaced || len([]rune(rows[0])) < 98 { // the prior runs along the top
			t.Errorf("\n%s", screen)
		}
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
