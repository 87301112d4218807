package tui

import (
	"context"
	"fmt"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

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
