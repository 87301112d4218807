package chart

import (
	"strings"
	"testing"

	"ghatfit/core/diag"
	"ghatfit/runs/figure/scale"
)

func fallingFan(look Look) *Plot {
	plot := NewPlot(NewScreen(40, 22, look).Pane(), Axes{X: scale.Of(0, 3), Y: scale.Of(0, 20), BareX: true})
	plot.Fan([]float64{0, 1, 2, 3}, []diag.Interval{
		{Q025: 8, Q25: 13, Median: 15, Q75: 17, Q975: 20}, {Q025: 1, Q25: 3, Median: 3, Q75: 3, Q975: 12}, {}, {},
	}, Cyan)
	return plot
}

func column(p *Plot, x int) string {
	var b strings.Builder
	for y := range p.H {
		if c := p.at(x, y); c.ink.background() != Plain {
			b.WriteRune('B')
		} else {
			b.WriteRune(max(c.r, ' '))
		}
	}
	return b.String()
}

func TestAMedianCutsNoHoleInItsBands(t *testing.T) {
	for look, first := range map[Look]string{
		{Colour: true}:              "░░░BBBBB░░░░░        ",
		{}:                          "░░░▒▒█▒▒░░░░░        ",
		{Colour: true, ASCII: true}: ":::==#==:::::        ",
	} {
		plot := fallingFan(look)
		if got := column(plot, 0); got != first {
			t.Errorf("with %+v the first column is %q, want %q", look, got, first)
		}
		for x := range plot.Column(1) + 1 {
			if got := strings.TrimSpace(column(plot, x)); strings.Trim(got, first[:len(first)-8]) != "" {
				t.Errorf("with %+v column %d is %q", look, x, got)
			}
		}
		if got := column(plot, plot.W-1); strings.TrimSpace(got) == "" || strings.ContainsAny(got, "B░▒█#") {
			t.Errorf("with %+v a band of no width is %q", look, got)
		}
	}
}

func TestALineShowsBehindBars(t *testing.T) {
	for look, want := range map[Look]string{{Colour: true}: "██B█", {}: "██⠒█"} {
		plot := NewPlot(NewScreen(6, 5, look).Pane(), Axes{Y: scale.Of(0, 4), BareX: true, HideY: true})
		line := plot.Series(Bold).Line([]float64{0, 1}, []float64{1.6, 1.6})
		plot.BarsBehind(line, []float64{4, 4, 4, 4, 0, 0}, Cyan)
		if got := column(plot, 3); got != want || plot.at(3, 2).r != '⠒' || column(plot, 5) != "  ⠒ " {
			t.Errorf("with %+v:\n%s", look, plot.screen)
		}
	}
}
