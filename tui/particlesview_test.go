package tui

import (
	"regexp"
	"strings"
	"testing"

	"ghatfit/tui/chart"
)

var particlesScreens = map[string]screen{
	"particles": {keys: "4", shows: []string{
		`Recommended: \d+ particles`, `particles +noise +failed +ms/run`,
		`▸ +\d+ .*┃.* \d\.\d\d +0\.0% +\d+\.\d\d +recommended`,
	}},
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
