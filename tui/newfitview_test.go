package tui

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/testkit"
	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

var newFitScreens = map[string]screen{
	"new-fit": {keys: "n example down down Low", shows: []string{
		`▸areas +Low│`, `model +stochastic`, `╭ the data as understood`, `\$ ghatfit fit example --area Low`,
	}},
	"new-fit-files": {keys: "n", shows: []string{
		`▸data +│pick a file`, `▸example +four simulated areas`, `ghatfit-runs/`, `\.\./`,
	}},
	"fit-again": {keys: "N down down down down exp(200)", shows: []string{
		`╭ Fit again: Oumé`, `▸gamma_post +exp\(200\)│`, `median 0\.003`, `1 change · gamma_post: gamma`,
	}},
}

func (d driver) hit(keys ...tea.KeyType) {
	for _, key := range keys {
		d.send(tea.KeyMsg{Type: key})
	}
}

// goToField moves the form's cursor with the arrow keys.
func (d driver) goToField(name string) {
	to := slices.IndexFunc(d.form.fields, func(f formField) bool { return f.name == name })
	for range max(to-d.form.cursor, 0) {
		d.press("down")
	}
	for range max(d.form.cursor-to, 0) {
		d.press("up")
	}
}

func (d driver) fill(name, keys string) {
	d.goToField(name)
	d.hit(tea.KeyCtrlU)
	d.press(keys)
}

func (d driver) mustShow(t *testing.T, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(d.frame) {
			t.Fatalf("the frame lacks %s:\n%s", pattern, d.frame)
		}
	}
}

const smallData = "year,population,screened,active,passive\n2000,900,500,3,1\n2001,900,400,1,2\n"

func writeTestFile(t *testing.T, path, content string) {
	t.Helper()
	testkit.Must(t, os.MkdirAll(filepath.Dir(path), 0o700))
	testkit.Must(t, os.WriteFile(path, []byte(content), 0o600))
}

func TestFormShowsFaultsAndStartsNothing(t *testing.T) {
	d := newDriver(t, chart.Look{})
	writeTestFile(t, "cases.csv", "year,population,passive\n05,100,1\n")
	d.press("n ca tab enter")
	d.mustShow(t, "two digits", "ghatfit fit cases.csv", "nothing can start")
	if d.queue.Busy() > 0 {
		t.Error("a fit started")
	}
}

func TestPriorsAreJudgedAsTheyAreTyped(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.press("n example")
	d.hit(tea.KeyCtrlP)
	// The median of exp(2) is ln 2 / 2, and its 97.5% point ln 40 / 2.
	d.press("1+exp(2)")
	d.mustShow(t, `median 1\.35, 95% 1\.01 to 2\.84`, `was 1 \+ exp\(10\)`, `--prior 'R0=1\+exp\(2\)'`)
	d.hit(tea.KeyBackspace)
	d.mustShow(t, `unfinished`, `exp\(rate\)`, `median 1\.35`)
	d.press("enter")
	d.mustShow(t, "nothing can start: the prior of R0 is wrong")

	d.fill("R0", "1+")
	d.mustShow(t, `✗`, `── 1 \+ exp\(10\)`) // not fixed at the 1 that was typed on the way
	d.fill("R0", "")
	d.fill("k1", "normal(0.9,0.1)")
	d.mustShow(t, `15\.87% of this prior is impossible`)
	d.fill("k1", "")
	d.fill("u", "0.3")
	d.mustShow(t, `fixed at 0\.3`)
	d.goToField("b_gamma_pre") // what is left of it is uniform from 0.7 to 1
	d.mustShow(t, `median 0\.850`, `removes 70%`)
	d.press("0.5 enter")
	d.mustShow(t, `✗ b_gamma_pre must be at least 1 - u`, `nothing can start`)
	if d.queue.Busy() > 0 {
		t.Error("a fit started")
	}
}

func TestTheFormsPriorsAndSettingsWinOverAFiles(t *testing.T) {
	d := newDriver(t, chart.Look{})
	writeTestFile(t, "s.toml", "max_iterations = 1\n[areas.Low]\nchains = 3\npriors.k1 = 0.8\n")
	d.press("n example down s tab")
	d.mustShow(t, `chains +differs by area`)
	d.fill("areas", "Low")
	d.mustShow(t, `chains +3`)
	d.fill("chains", "1")
	d.goToField("filter")
	d.press("3 b")
	d.fill("particles", "4")
	d.fill("k1", "beta(9,2)")
	d.press("enter")
	d.queue.Close("")
	run, err := state.Open(d.current)
	testkit.Must(t, err)
	s := run.Settings
	if run.Area != "Low" || s.Chains != 1 || s.Filter != "bootstrap" || s.PriorText("k1") != "beta(9,2)" {
		t.Errorf("%s has the settings\n%s", run.Area, s.Encode())
	}
}

func TestAFormComesBackIfItsFitsCannotBeMade(t *testing.T) {
	d := newDriver(t, chart.Look{})
	writeTestFile(t, "blocked", "")
	d.folder = "blocked"
	d.press("n example down down Low enter")
	d.mustShow(t, `▸areas +Low│`, `cannot make a run directory`)
}

func TestAShellReadsAWrappedCommandBack(t *testing.T) {
	shell, err := exec.LookPath("sh")
	if err != nil {
		t.Skip("there is no shell")
	}
	words := []string{
		"printf", `%s\n`, strings.Repeat("it's  a/long $path/保健", 9), "--area", "a  b",
		"--prior", "spec=0.998 + 0.002 * beta(7.23, 2.41)", "--settings", strings.Repeat("x", 130),
	}
	for _, width := range []int{60, 61, 80, 200} {
		pane := chart.NewScreen(width, 1, chart.Look{}).Pane()
		lines := wrapCommand(pane, words)
		got, err := exec.Command(shell, "-c", strings.TrimPrefix(strings.Join(lines, "\n"), " $")).Output()
		testkit.Must(t, err)
		tooWide := slices.ContainsFunc(lines, func(line string) bool { return pane.Width(line) > width })
		if tooWide || string(got) != strings.Join(words[2:], "\n")+"\n" {
			t.Errorf("in %d columns,\n%s\ngives\n%s", width, strings.Join(lines, "\n"), got)
		}
	}
}

func TestACommandIsShownWholeOrNotAtAll(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.resize(leastWidth, leastHeight)
	d.press("n example")
	for _, name := range []string{"r", "eta_amp", "gamma_amp", "d_steep"} {
		d.fill(name, "1+gamma(3.5,1.25)")
	}
	d.mustShow(t, "ctrl.x shows it")
	if strings.Contains(d.frame, "ghatfit fit") {
		t.Error(d.frame)
	}
	d.hit(tea.KeyCtrlX)
	d.mustShow(t, `(?s)ghatfit fit example.*'r=.*'eta_amp=.*'gamma_amp=.*'d_steep=1\+gamma\(3\.5,1\.25\)'`)
}
