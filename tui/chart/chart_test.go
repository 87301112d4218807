package chart

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"ghatfit/core/diag"
	"ghatfit/runs/figure/scale"
)

func TestPlotsTakeAnyNumbersAtAnySize(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, values := range [][]float64{
		nil, {3}, {0, 0}, {2007, 2007}, {nan}, {inf, -inf}, {1, nan, 2, inf, 3},
		{1e300, -1e300}, {1, 2, 1e300}, {math.MaxFloat64, -math.MaxFloat64}, {5e-324, 0}, {1, 1 + 1e-15},
	} {
		for _, size := range [][2]int{{0, 0}, {1, 1}, {2, 9}, {9, 2}, {5, 3}, {40, 10}} {
			screen := NewScreen(size[0], size[1], Look{Colour: true})
			span := scale.Of(values...)
			plot := NewPlot(screen.Pane().Box("title"), Axes{X: span, Y: span})
			dots := plot.Series(Cyan).Line(values, values)
			interval := diag.IntervalOf(append([]float64{}, values...))
			for _, x := range values {
				dots.Block(x, x, -x, x)
				plot.Band(x, interval, Red)
				plot.Bar(x, x, Red)
				plot.Mark(x, x, '●', Bold)
				plot.Threshold(x, Faint)
				plot.Divider(x, Faint)
			}
			plot.Draw(dots)
			plot.Fan(values, slices.Repeat([]diag.Interval{interval}, len(values)), Cyan)
			plot.Beads(values, values, '○', Red)
			lane := plot.Lane(1, 2)
			lane.BarsBehind(lane.Series(Bold).Line(values, values), values, Cyan)
			plot.Boxplot(0, interval, Green)
			plot.Bars(span.Density(values, plot.W), func(int) Ink { return Blue })
			lines := strings.Split(screen.String(), "\n")
			for _, line := range lines {
				if ansi.StringWidth(line) > size[0] || len(lines) > max(size[1], 1) || strings.Contains(line, "n/a") {
					t.Fatalf("%v at %v:\n%s", values, size, screen)
				}
			}
		}
	}
}

func TestAxesTellCloseAndTinyValuesApart(t *testing.T) {
	for want, span := range map[[2]string]scale.Range{
		{"0.99925", "0.99930"}: scale.Of(0.99921, 0.99934),
		{"1.0e-4", "1.2e-4"}:   scale.Of(0.9e-4, 1.5e-4),
	} {
		screen := NewScreen(30, 10, Look{})
		NewPlot(screen.Pane(), Axes{Y: span})
		if !strings.Contains(screen.String(), want[0]) || !strings.Contains(screen.String(), want[1]) {
			t.Errorf("want %v in\n%s", want, screen)
		}
	}
}

func TestTextKeepsColumnsAndHoldsNoControls(t *testing.T) {
	for _, look := range []Look{{}, {ASCII: true}} {
		for _, name := range []string{"Oumé", "Oume\u0301", "保健区保健区保健区", "a\x1b[2Jb\r\n\u009b\u202e", "👩‍⚕️"} {
			screen := NewScreen(12, 1, look)
			screen.Pane().Sub(0, 0, 9, 1).Text(0, 0, Plain, name)
			screen.Pane().Text(11, 0, Plain, "|")
			line := screen.String()
			eightBit := strings.ContainsFunc(line, func(r rune) bool { return r > '~' })
			controls := strings.ContainsAny(line, "\x1b\r\n\u009b\u202e")
			if ansi.StringWidth(line) != 12 || controls || (look.ASCII && eightBit) {
				t.Errorf("%q is drawn as %q", name, line)
			}
		}
	}
}
