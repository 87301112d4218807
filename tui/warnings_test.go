package tui

import (
	"strings"
	"testing"

	"ghatfit/runs/store"
	"ghatfit/tui/chart"
)

func TestWarningsCanBeReadInEveryView(t *testing.T) {
	d := newDriver(t, chart.Look{})
	m := d.manifests[d.current]
	m.Zone, m.Members = "North", []store.Place{{Name: "Upper"}, {Name: "Lower"}}
	m.Warnings = append(m.Warnings, strings.Repeat("a long \x1b]0;x\a warning ", 150)+"ends here")
	d.manifests[d.current] = m
	for tab := range "1234567" {
		d.press("esc " + "1234567"[tab:tab+1])
		if !strings.Contains(d.frame, "! 2 warnings") {
			t.Errorf("view %d does not count the warnings:\n%s", tab+1, d.frame)
		}
		d.press("!")
		if !strings.Contains(d.frame, "only 4 data points") || strings.Contains(d.frame, "\x1b]") {
			t.Errorf("view %d does not show them:\n%q", tab+1, d.frame)
		}
		d.press("G")
		if !strings.Contains(d.frame, "here") || !strings.Contains(d.frame, "zone North; the sum of Upper, Lower") {
			t.Errorf("view %d does not scroll to their end:\n%s", tab+1, d.frame)
		}
	}
}
