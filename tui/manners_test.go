package tui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/testkit"
	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

func TestEscAndTheNextKeyBothCount(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.press("?")
	d.send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("3"), Alt: true})
	if d.dialog != nil || d.tab != 2 {
		t.Fatalf("after Esc and 3:\n%s", d.frame)
	}
	d.send(tea.KeyMsg{Type: tea.KeyDown, Alt: true})
	if d.tab != runsTab || d.current != d.statuses[1].Path {
		t.Fatalf("after Esc and down:\n%s", d.frame)
	}
	d.press("esc [<0;35;4M") // a click, cut in two on its way
	if d.tab != runsTab || d.mouseOff || d.current != d.statuses[1].Path {
		t.Errorf("the rest of a click was taken for keys:\n%s", d.frame)
	}
}

// clickOn clicks where some text is.
func (d driver) clickOn(t *testing.T, words string) {
	t.Helper()
	for y, line := range strings.Split(d.frame, "\n") {
		if before, _, found := strings.Cut(line, words); found {
			d.send(tea.MouseMsg{X: len([]rune(before)), Y: y, Button: tea.MouseButtonLeft})
			return
		}
	}
	t.Fatalf("no %q in\n%s", words, d.frame)
}

func TestTheMousePicksRowsAndTabsAndScrolls(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.clickOn(t, "= paused")
	if d.current != d.statuses[1].Path {
		t.Fatalf("after a click on the second row:\n%s", d.frame)
	}
	d.send(tea.MouseMsg{Button: tea.MouseButtonWheelUp})
	d.clickOn(t, "✓ converged")
	d.expect(t, "[2 Chains]", "converged in")
	d.clickOn(t, "3 Par")
	d.clickOn(t, "gamma_post")
	d.expect(t, "[3 Param", "▸gamma_post")
	d.resize(140, 40)
	d.clickOn(t, "╭ R0")
	d.expect(t, "▸R0")
	d.press("n")
	d.clickOn(t, "1 Run")
	if d.form == nil {
		t.Error("a click on a tab lost the form")
	}
}

func TestResultsGoToNewFiles(t *testing.T) {
	d := newDriver(t, chart.Look{})
	const mine = "someone's own file"
	testkit.Must(t, os.WriteFile("ghatfit-runs.csv", []byte(mine), 0o600))
	for _, c := range []struct{ keys, file, holds string }{
		{"T", "ghatfit-runs-2.csv", "converged"},
		{"D", "Oum*-draws-simulated.csv", ".chain,.iteration,R0"},
		{"2 T", "Oum*-chains-simulated.csv", "gamma_post"},
		{"] T", "Oum*-chains-simulated-unconverged.csv", "gamma_post"},
		{"1 up space R", "ghatfit-report.html", "The fit converged."},
		{"", "ghatfit-runs.csv", mine},
	} {
		d.press(c.keys)
		files, err := filepath.Glob(c.file)
		if err != nil || len(files) != 1 {
			t.Fatalf("%s gave %v for %s:\n%s", c.keys, files, c.file, d.frame)
		}
		contents, err := os.ReadFile(files[0])
		testkit.Must(t, err)
		if !strings.Contains(string(contents), c.holds) {
			t.Errorf("%s lacks %q", files[0], c.holds)
		}
	}
}

func TestDeletingAsksAndSparesAFitInHand(t *testing.T) {
	d := newDriver(t, chart.Look{})
	first := d.current
	d.press("X enter esc")
	d.pollAs(state.Running)
	d.press("X y")
	if _, err := os.Stat(first); err != nil {
		t.Fatal(err)
	}
	d.tick()
	d.press("X y")
	d.expect(t, "deleted 1 fit", "2 fits")
	if _, err := os.Stat(first); err == nil || d.current != d.statuses[0].Path {
		t.Fatalf("the cursor is on %s, and the fit gives %v", d.current, err)
	}
	d.press("a X y")
	d.tick()
	d.expect(t, "No fits here yet")
}
