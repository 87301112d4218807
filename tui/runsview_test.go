package tui

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/testkit"
	"ghatfit/runs"
	"ghatfit/runs/example"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

// pollAs delivers a poll in which the fits are in some states.
func (d driver) pollAs(states ...state.State) {
	statuses := slices.Clone(d.statuses)
	for i, s := range states {
		statuses[i].State = s
	}
	d.send(tea.BatchMsg{d.handle(polled{statuses: statuses, manifests: d.manifests})})
	d.resize(d.width, d.height)
}

func (d driver) expect(t *testing.T, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(d.frame, phrase) {
			t.Fatalf("no %q in\n%s", phrase, d.frame)
		}
	}
}

func TestTheCursorFollowsRunningFitsUntilItIsMoved(t *testing.T) {
	d := newDriver(t, chart.Look{})
	for _, step := range []struct {
		keys   string
		states []state.State
		want   int
	}{
		{"", []state.State{state.Queued, state.Running, state.Running}, 1},
		{"", []state.State{state.Running, state.Running, state.Running}, 1},
		{"", []state.State{state.Converged, state.Converged, state.Running}, 2},
		{"2", []state.State{state.Running, state.Converged, state.Converged}, 2}, // not while one is studied
		{"1", []state.State{state.Running, state.Converged, state.Converged}, 0},
		{"down", []state.State{state.Running, state.Converged, state.Converged}, 1},
	} {
		d.press(step.keys)
		d.pollAs(step.states...)
		if at := indexOf(d.statuses, d.current); at != step.want {
			t.Fatalf("with %v after %q the cursor is on row %d", step.states, step.keys, at)
		}
	}
}

func TestAFitThatHasNotBegunShowsWhyAndItsData(t *testing.T) {
	in, err := input.Load(input.Request{Data: example.Word, Areas: []string{"Low"}})
	testkit.Must(t, err)
	folder := t.TempDir()
	_, err = in.Create(folder, in.Areas, func() {})
	testkit.Must(t, err)
	d := drive(t, Options{Path: folder, Queue: runs.NewQueue(1)})
	for _, tab := range []string{"1", "2", "3", "4", "5"} {
		d.press(tab)
		d.expect(t, "before it began. r starts it", "╭ active cases", "╭ passive cases", "█")
	}
}

func TestTheBellRingsForAFailureAndForTheLastFit(t *testing.T) {
	const running, queued, converged = state.Running, state.Queued, state.Converged
	for _, c := range []struct {
		after []state.State
		news  string
	}{
		{[]state.State{converged, running, converged}, ""},
		{[]state.State{state.Paused, state.Paused, converged}, ""},
		{[]state.State{converged, converged, converged}, "The last fit has ended: 3 converged"},
		{[]state.State{state.Failed, running, converged}, "has failed"},
		{[]state.State{state.NotConverged, running, converged}, "without converging"},
	} {
		t.Run(c.news, func(t *testing.T) {
			d := newDriver(t, chart.Look{})
			var rung strings.Builder
			d.bell = &rung
			d.pollAs(running, queued, converged)
			d.pollAs(c.after...)
			d.pollAs(c.after...)
			d.expect(t, c.news)
			if want := strings.Repeat("\a", min(len(c.news), 1)); rung.String() != want {
				t.Errorf("after %v it wrote %q", c.after, rung.String())
			}
		})
	}
}

func TestTheListIsGroupedByZoneOrProvince(t *testing.T) {
	d := newDriver(t, chart.Look{})
	d.manifests = maps.Clone(d.manifests)
	for i, zone := range []string{"West", "East", "West"} {
		m := d.manifests[d.statuses[i].Path]
		m.Zone, m.Province = zone, "Coast"
		d.manifests[d.statuses[i].Path] = m
	}
	d.resize(80, 40)
	d.press("z")
	if !regexp.MustCompile(`(?s)East  1 paused.*West  1 paused, 1 converged *│\n│▸`).MatchString(d.frame) {
		t.Fatalf("by zone:\n%s", d.frame)
	}
	d.press("up")
	if d.current != d.statuses[1].Path {
		t.Errorf("up from West's first fit is %s", d.current)
	}
	d.press("z")
	d.expect(t, "Coast  2 paused, 1 converged")
	d.press("/ west enter")
	d.expect(t, "2 fits", "Coast  1 paused, 1 converged")
}
