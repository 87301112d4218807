package chart

import (
	"math"
	"sort"

	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"ghatfit/core/diag"
)

// Fan draws a median through its 50% and 95% bands, at xs that ascend. The 50% band is a
// background, so that the median cuts no hole in it. Without colour all three are shades.
// Where the bands are too thin to show, there is only a line.
func (p *Plot) Fan(xs []float64, bands []diag.Interval, ink Ink) {
	medians := make([]float64, len(bands))
	for i, band := range bands {
		medians[i] = band.Median
	}
	line := p.Series(ink).Line(xs, medians)
	onLine := line.cells()
	p.Draw(line)
	for x := 0; x < p.W && len(xs) > 0; x++ {
		if x < p.Column(xs[0]) || x > p.Column(xs[len(xs)-1]) {
			continue
		}
		v := p.bandIn(x, xs, bands)
		if math.IsNaN(v.Q025+v.Q25+v.Median+v.Q75+v.Q975) || p.Row(v.Q025) == p.Row(v.Q975) {
			continue
		}
		for y := p.Row(v.Q975); y <= p.Row(v.Q025); y++ {
			switch central := onLine(x, y) || (y >= p.Row(v.Q75) && y <= p.Row(v.Q25)); {
			case !central:
				p.Set(x, y, '░', ink)
			case p.Look().hasBackgrounds():
				p.Sub(x, y, 1, 1).Tint(ink)
			case y == p.Row(v.Median):
				p.Set(x, y, '█', ink)
			default:
				p.Set(x, y, '▒', ink)
			}
		}
	}
}

// hasBackgrounds reports whether fine lines can be drawn over a filled area.
func (l Look) hasBackgrounds() bool { return l.Colour && !l.ASCII }

// FanKey explains the marks of [Plot.Fan].
func (l Look) FanKey(ink Ink) []Label {
	if l.hasBackgrounds() {
		return []Label{{"⠤⠤ median", ink}, {"█ 50%", ink}, {"░ 95%", ink}}
	}
	return []Label{{"█ median", ink}, {"▒ 50%", ink}, {"░ 95%", ink}}
}

// bandIn returns the band of a column: that of the point in it, or else between those on either side.
func (p *Plot) bandIn(column int, xs []float64, bands []diag.Interval) diag.Interval {
	next := min(sort.Search(len(xs), func(i int) bool { return p.Column(xs[i]) >= column }), len(xs)-1)
	if next == 0 || p.Column(xs[next]) == column {
		return bands[next]
	}
	share := (p.X.Middle(column, p.W) - xs[next-1]) / (xs[next] - xs[next-1])
	between := func(a, b float64) float64 { return a + share*(b-a) }
	a, b := bands[next-1], bands[next]
	return diag.Interval{
		Q025: between(a.Q025, b.Q025), Q25: between(a.Q25, b.Q25), Median: between(a.Median, b.Median),
		Q75: between(a.Q75, b.Q75), Q975: between(a.Q975, b.Q975),
	}
}

// BarsBehind draws a bar in each column, and a series over them. A cell cannot show both a dot
// and the top of a bar, so there the two take turns. So they do inside the bars, if there is no colour.
func (p *Plot) BarsBehind(front *Series, heights []float64, ink Ink) {
	const turn = 3 // columns
	patterns := front.grid.BraillePatterns()
	for x, height := range heights[:min(len(heights), p.W)] {
		p.bar(x, height, ink)
		for y := range p.H {
			filled := p.Y.Share(height)*float64(p.H) - float64(p.H-1-y) // the share of the cell
			behind := p.Look().Colour && filled > 0.8
			if patterns[y][x] <= runes.BrailleBlockOffset || (!behind && !p.isBlank(x, y) && x%turn != 0) {
				continue
			}
			if p.Look().Colour && filled > 0.5 {
				p.Sub(x, y, 1, 1).Tint(ink)
			}
			p.Set(x, y, patterns[y][x], front.ink)
		}
	}
}

// SeriesMark returns the mark of the nth series of a plot, which tells it apart without colour.
func SeriesMark(n int) rune { return [...]rune{'○', '×', '◆', '▲', '■', '+'}[n%6] }

// Beads marks points along a line, and leaves out those that would crowd the last.
func (p *Plot) Beads(xs, ys []float64, r rune, ink Ink) {
	const leastGap = 3
	last := -leastGap
	for i, x := range xs {
		if math.IsNaN(x+ys[i]) || p.Column(x) < last+leastGap || p.W == 0 || p.H == 0 {
			continue
		}
		last = p.Column(x)
		if p.at(last, p.Row(ys[i])).ink.background() != Plain { // one colour is hard to see on another
			p.Mark(x, ys[i], r, Plain)
		} else {
			p.Mark(x, ys[i], r, ink)
		}
	}
}

// Lane returns one of some equal strips of the plot, counted from the top. Each has the whole of both ranges.
func (p *Plot) Lane(i, of int) *Plot {
	lane, rows := *p, p.H/of
	lane.Pane = p.Sub(0, p.H-(of-i)*rows, p.W, rows)
	return &lane
}
