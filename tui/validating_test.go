package tui

import (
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
	d.press("5 i V 9 enter") // from another page of the Fit view
	d.mustShow(t, "the last year to fit")
	d.hit(tea.KeyBackspace)
	d.press("enter 1")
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

	d.mustShow(t, "Fitted to", "CRPS", "active cases", "passive cases", "●")
}
