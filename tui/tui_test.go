package tui

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"ghatfit/core/mcmc"
	"ghatfit/core/testkit"
	"ghatfit/runs"
	"ghatfit/tui/chart"
)

var update = flag.Bool("update", false, "write the golden frames anew")

// driver runs the monitor without a terminal or a clock: each step does its background work at once.
type driver struct{ *app }

// newDriver opens the stored fits that package runs keeps for ever.
func newDriver(t testing.TB, look chart.Look) driver {
	t.Helper()
	folder := t.TempDir()
	testkit.Must(t, os.CopyFS(filepath.Join(folder, runs.DefaultFolder), os.DirFS("../runs/testdata/format-1")))
	t.Chdir(folder)
	d := driver{newApp(t.Context(), Options{Path: runs.DefaultFolder, Queue: runs.NewQueue(2), Look: look})}
	d.width, d.height = 80, 24
	d.tick()
	d.tick()
	return d
}

func (d driver) tick() { d.receive(d.poll(0)().(polled)) }

func (d driver) do(cmd tea.Cmd) {
	if cmd == nil {
		return
	}
	switch msg := cmd().(type) {
	case tea.BatchMsg:
		for _, cmd := range msg {
			d.do(cmd)
		}
	case change:
		_, cmd = d.Update(msg)
		d.do(cmd)
	}
}

func (d driver) press(keys string) {
	named := map[string]tea.KeyType{"up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight, "enter": tea.KeyEnter, "esc": tea.KeyEsc, "tab": tea.KeyTab, "space": tea.KeySpace}
	for key := range strings.FieldsSeq(keys) {
		msg := tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(key)}
		if kind, is := named[key]; is {
			msg = tea.KeyMsg{Type: kind}
		}
		_, cmd := d.Update(msg)
		d.do(cmd)
	}
}

// screens gives the keys that lead to each screen from the start.
var screens = map[string]string{
	"runs": "space", "chains": "2 down", "chains-paused": "down down 2 right a", "parameters": "3", "pair": "3 right", "overlay": "3 o",
	"particles": "4", "fit": "5", "fit-infections": "5 down left", "outlook": "6 down down right right right right right",
	"villages": "7 left down right", "new-fit": "n example down down Low", "help": "2 ?", "warnings": "!", "prompt": "/ xyz",
}

func TestGoldenFrames(t *testing.T) {
	golden, err := filepath.Abs("testdata")
	testkit.Must(t, err)
	for name, keys := range screens {
		t.Run(name, func(t *testing.T) {
			d, frames := newDriver(t, chart.Look{}), ""
			if d.press(keys); name == "outlook" || name == "villages" {
				// Their numbers are simulated afresh, and the last bit of a logarithm differs between processors.
				if runtime.GOARCH != "amd64" {
					t.Skip("the frame was drawn on amd64")
				}
			}
			for _, size := range [][2]int{{80, 24}, {140, 40}} {
				d.width, d.height = size[0], size[1]
				frames += d.render() + "\n"
			}
			file := filepath.Join(golden, name+".txt")
			if *update {
				testkit.Must(t, os.WriteFile(file, []byte(frames), 0o600))
			}
			want, err := os.ReadFile(file)
			testkit.Must(t, err)
			if frames != string(want) {
				t.Errorf("the frame differs from %s; look at it, and if it is right run with -update:\n%s", file, frames)
			}
		})
	}
}

func TestEveryViewFitsEverySize(t *testing.T) {
	for name, keys := range screens {
		t.Run(name, func(t *testing.T) {
			d := newDriver(t, chart.Look{Colour: true})
			d.press(keys)
			d.statuses[0].Area = "Aire très longue 保健区 \x1b]0;x\a" + strings.Repeat("é", 80)
			// Every width and every height occurs; -long pairs each with many more of the other.
			for i := range testkit.Size(301, 4000) {
				d.width, d.height, d.look.ASCII = i%301, i*37%101, i%5 == 0
				frame := d.render()
				lines := strings.Split(frame, "\n")
				for _, line := range lines {
					if ansi.StringWidth(line) > d.width || len(lines) > max(d.height, 1) {
						t.Fatalf("at %dx%d there are %d lines, with %q", d.width, d.height, len(lines), line)
					}
				}
				if strings.Contains(frame, "\x1b]") || (d.look.ASCII && strings.ContainsFunc(frame, func(r rune) bool { return r > '~' })) {
					t.Fatalf("at %dx%d:\n%q", d.width, d.height, frame)
				}
				if small := d.width < leastWidth || d.height < leastHeight; d.width > 30 && d.height > 3 && small != strings.Contains(frame, "too small") {
					t.Fatalf("at %dx%d:\n%s", d.width, d.height, frame)
				}
			}
		})
	}
}

func TestPhaseNamesStayApart(t *testing.T) {
	s := &runs.Snapshot{Phase: mcmc.Sampling, PhaseStart: [mcmc.Phases]int{0, 90, 200}}
	for width, want := range map[int]string{40: "trans────adaptive───sampling─", 45: "transient─adaptive────sampling─"} {
		screen := chart.NewScreen(width, 2, chart.Look{})
		markPhases(chart.NewPlot(screen.Pane(), chart.Axes{X: chart.Range{Hi: 400}, BareX: true, HideY: true}), s, 0, 400)
		if got := screen.String(); !strings.Contains(got, want) {
			t.Errorf("at a width of %d, want %s in\n%s", width, want, got)
		}
	}
}

func TestAnyKeyInAnyViewWithOrWithoutFits(t *testing.T) {
	keys := "up down left right G g space a s v w m o 0 [ ] tab ? esc"
	d := newDriver(t, chart.Look{})
	for _, empty := range []bool{false, true} {
		if empty {
			d.app = newApp(t.Context(), Options{Path: "nowhere", Queue: d.queue})
			d.width, d.height = 80, 24
			d.tick()
			keys += " p r x c"
		}
		d.press("/ nothing enter")
		for tab := range d.views {
			for key := range strings.FieldsSeq(keys) {
				if d.press(fmt.Sprint("esc ", tab+1, " ", key)); !strings.Contains(d.frame, "ghatfit") {
					t.Fatalf("view %d after %s:\n%s", tab+1, key, d.frame)
				}
			}
		}
	}
}

func TestTuningLoop(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.press("4 e")
	d.dialog.(*prompt).field.set("3, 120")
	if d.press("enter"); !strings.Contains(d.frame, "Recommended: 120 particles") {
		t.Fatalf("after calibrating:\n%s", d.frame)
	}
	d.press("enter")
	d.queue.Wait()
	d.tick()
	if d.press("3"); !strings.Contains(d.frame, "120 particles") || !strings.Contains(d.frame, "── Oumé, converged, 8 particles") {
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
	if d.press("2"); !strings.Contains(d.frame, "12 particles · guided filter") {
		t.Errorf("after refitting:\n%s", d.frame)
	}
	d.queue.Close("")
}

func TestFormShowsFaultsAndStartsNothing(t *testing.T) {
	d := newDriver(t, chart.Look{})
	testkit.Must(t, os.WriteFile("cases.csv", []byte("year,population,passive\n05,100,1\n"), 0o600))
	if d.press("n ca tab enter"); d.queue.Busy() > 0 || !strings.Contains(d.frame, "two digits") || !strings.Contains(d.frame, "ghatfit fit cases.csv") {
		t.Errorf("%s", d.frame)
	}
}

// BenchmarkFrame draws the Chains view of a fit of ten thousand iterations, and of a million.
func BenchmarkFrame(b *testing.B) {
	for _, iterations := range []int{10_000, 1_000_000} {
		b.Run(fmt.Sprint(iterations), func(b *testing.B) {
			d := newDriver(b, chart.Look{Colour: true})
			d.press("2")
			s := d.fits[d.current]
			trace := &s.Traces[mcmc.Sampling]
			trace.Width = iterations / trace.Buckets() // a longer run has wider buckets, and no more of them
			trace.Last = trace.First + trace.Width*trace.Buckets() - 1
			d.width, d.height = 120, 40
			b.ReportAllocs()
			for b.Loop() {
				d.render()
			}
		})
	}
}

// BenchmarkRunsView handles a poll and a key among many fits.
func BenchmarkRunsView(b *testing.B) {
	for _, fits := range []int{1200, 12_000} {
		b.Run(fmt.Sprint(fits), func(b *testing.B) {
			d := newDriver(b, chart.Look{Colour: true})
			statuses := make([]runs.Status, fits)
			for i := range statuses {
				statuses[i] = d.statuses[i%3]
				statuses[i].Path = fmt.Sprint("fit", i)
			}
			d.width, d.height = 120, 40
			d.press("s")
			for b.Loop() {
				d.receive(polled{statuses: append([]runs.Status{}, statuses...)})
				d.Update(tea.KeyMsg{Type: tea.KeyDown})
			}
		})
	}
}
