package tui

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/mcmc"
	"ghatfit/core/testkit"
	"ghatfit/runs/figure"
	"ghatfit/runs/figure/scale"
	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

func TestPhaseNamesStayApart(t *testing.T) {
	trace := figure.Trace{Frame: figure.Frame{X: scale.Of(0, 400)}, Phases: []figure.PhaseSpan{
		{Phase: mcmc.Transient, To: 90},
		{Phase: mcmc.Adaptive, From: 90, To: 200},
		{Phase: mcmc.Sampling, From: 200, To: 400},
	}}
	axes := map[int]string{40: "trans────adaptive───sampling─", 45: "transient─adaptive────sampling─"}
	for width, want := range axes {
		screen := chart.NewScreen(width, 2, chart.Look{})
		markPhases(chart.NewPlot(screen.Pane(), chart.Axes{X: trace.X, BareX: true, HideY: true}), trace)
		if got := screen.String(); !strings.Contains(got, want) {
			t.Errorf("at a width of %d, want %s in\n%s", width, want, got)
		}
	}
}

func TestAnyKeyInAnyViewWithOrWithoutFits(t *testing.T) {
	const keys = "up down left right G g space a s v w m o 0 [ ] tab ? esc"
	tryAll := func(d driver, keys string) {
		d.press("/ nothing enter")
		for tab := range d.views {
			for key := range strings.FieldsSeq(keys) {
				d.press(fmt.Sprint("esc ", tab+1, " ", key))
				if !strings.Contains(d.frame, "ghatfit") {
					t.Fatalf("view %d after %s:\n%s", tab+1, key, d.frame)
				}
			}
		}
	}
	d := newDriver(t, chart.Look{})
	tryAll(d, keys)
	tryAll(drive(t, Options{Path: "nowhere", Queue: d.queue}), keys+" p r x c")
}

func TestKeysThatArriveInOnePieceAllCount(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.press("jj/pau")
	if d.current != d.statuses[2].Path || !strings.Contains(d.frame, "pau│") {
		t.Errorf("the current fit is %s, in\n%s", d.current, d.frame)
	}
}

func TestAnAnswerToAnOlderQuestionIsDropped(t *testing.T) {
	var c computed[int, int]
	ask := func(n int) answered[int, int] {
		work := c.want(t.Context(), n, func(context.Context) (*int, error) { return &n, nil })
		return work().(answered[int, int])
	}
	older, newer := ask(1), ask(2)
	c.receive(older)
	if c.answer != nil || !c.busy() {
		t.Fatal("the older answer was taken")
	}
	c.receive(newer)
	if *c.answer != 2 || c.answers != 2 || c.busy() {
		t.Errorf("the answer is %d, to %d", *c.answer, c.answers)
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
	if !strings.Contains(d.frame, "120 particles") || !strings.Contains(d.frame, "── Oumé, converged, 8 particles") {
		t.Errorf("after refitting:\n%s", d.frame)
	}
	d.queue.Close("")
}

func TestTheOtherFilterIsShownBesideAndCanBeChosen(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.particles.counts = []int{4, 12}
	d.press("4 f")
	if !regexp.MustCompile(`(?s)4 bootstrap.*4 guided.*12 bootstrap.*12 guided`).MatchString(d.frame) {
		t.Fatalf("after calibrating both filters:\n%s", d.frame)
	}
	d.press("G enter")
	d.queue.Wait()
	d.tick()
	d.press("2")
	if !strings.Contains(d.frame, "12 particles · guided filter") {
		t.Errorf("after refitting:\n%s", d.frame)
	}
	d.queue.Close("")
}

func TestFormShowsFaultsAndStartsNothing(t *testing.T) {
	d := newDriver(t, chart.Look{})
	testkit.Must(t, os.WriteFile("cases.csv", []byte("year,population,passive\n05,100,1\n"), 0o600))
	d.press("n ca tab enter")
	explained := strings.Contains(d.frame, "two digits") && strings.Contains(d.frame, "ghatfit fit cases.csv")
	if d.queue.Busy() > 0 || !explained {
		t.Errorf("%s", d.frame)
	}
}

// BenchmarkFrame draws the Chains view of a stored fit.
func BenchmarkFrame(b *testing.B) {
	d := newDriver(b, chart.Look{Colour: true})
	d.press("2")
	d.resize(120, 40)
	b.ReportAllocs()
	for b.Loop() {
		d.render()
	}
}

// BenchmarkRunsView handles a poll and a key among many fits.
func BenchmarkRunsView(b *testing.B) {
	for _, fits := range []int{1200, 12_000} {
		b.Run(fmt.Sprint(fits), func(b *testing.B) {
			d := newDriver(b, chart.Look{Colour: true})
			statuses := make([]state.Status, fits)
			for i := range statuses {
				statuses[i] = d.statuses[i%3]
				statuses[i].Path = fmt.Sprint("fit", i)
			}
			d.resize(120, 40)
			d.press("s")
			for b.Loop() {
				d.Update(polled{statuses: append([]state.Status{}, statuses...)})
				d.Update(tea.KeyMsg{Type: tea.KeyDown})
			}
		})
	}
}
