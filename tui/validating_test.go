package tui

import (
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/testkit"
	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

func TestValidateTheCurrentFit(t *testing.T) {
	d := newDriver(t, chart.Look{})
	original, err := state.Open(d.current)
	testkit.Must(t, err)
	d.press("V 9 enter")
	d.mustShow(t, "the last year to fit")
	d.hit(tea.KeyBackspace)
	d.press("enter")
	d.queue.Wait()
	d.tick()

	run, err := state.Open(d.current)
	testkit.Must(t, err)
	later, err := run.HeldOutRows()
	testkit.Must(t, err)
	seen := run.Posterior.Area()
	if seen.Last != run.HeldOutAfter || len(seen.Rows)+len(later) != len(original.Posterior.Area().Rows) {
		t.Errorf("the fit has the rows %v, and holds out %v", seen.Rows, later)
	}
	fits := len(d.statuses)
	d.press("V enter")
	d.tick()
	if len(d.statuses) != fits || d.current != run.Path {
		t.Errorf("the same year again led to %s, among %d fits", d.current, len(d.statuses))
	}

	var page forecastPage
	fit := d.fitAt(d.current)
	d.send(page.refresh(worker{t.Context(), d.queue.Budget()}, fit)())
	screen := chart.NewScreen(80, 20, chart.Look{})
	page.draw(screen.Pane(), fit)
	for _, want := range []string{"Fitted to", "CRPS", "active cases", "passive cases", "●"} {
		if !strings.Contains(screen.String(), want) {
			t.Errorf("the forecast lacks %q:\n%s", want, screen)
		}
	}
}
