package chart

import (
	"math"
	"math/bits"

	"ghatfit/runs/figure/scale"
)

// Lane is a bare plot of one chain, in braille dots. It has a faint layer behind its main one.
// Values beyond its ranges are drawn at the edge, and those that are NaN not at all.
type Lane struct {
	Pane
	X, Y        scale.Range
	main, faint []uint8 // each cell's dots
}

// NewLane starts a lane, which shows once [Lane.Draw] is called.
func NewLane(p Pane, x, y scale.Range) *Lane {
	return &Lane{p, x.Usable(), y.Usable(), make([]uint8, p.W*p.H), make([]uint8, p.W*p.H)}
}

// laneDots are the bits of a braille character, by column and then row.
var laneDots = [2][4]uint8{{0x01, 0x02, 0x04, 0x40}, {0x08, 0x10, 0x20, 0x80}}

func (l *Lane) across(x float64) int { return max(min(int(l.X.Share(x)*float64(2*l.W)), 2*l.W-1), 0) }
func (l *Lane) down(y float64) int   { return max(min(int((1-l.Y.Share(y))*float64(4*l.H)), 4*l.H-1), 0) }

// Column returns the column of a value on the x axis.
func (l *Lane) Column(x float64) int { return l.across(x) / 2 }

// Row returns the row of a value on the y axis.
func (l *Lane) Row(y float64) int { return l.down(y) / 4 }

// upright sets the dots of one column from one row to another, either way round.
func (l *Lane) upright(layer []uint8, x, from, to int) {
	for y := min(from, to); y <= max(from, to) && len(layer) > 0; y++ {
		layer[y/4*l.W+x/2] |= laneDots[x%2][y%4]
	}
}

// Span fills one column of dots between two values.
func (l *Lane) Span(x, lo, hi float64) {
	if !math.IsNaN(x + lo + hi) {
		l.upright(l.main, l.across(x), l.down(lo), l.down(hi))
	}
}

// FaintDot adds a point to the faint layer.
func (l *Lane) FaintDot(x, y float64) {
	if !math.IsNaN(x + y) {
		l.upright(l.faint, l.across(x), l.down(y), l.down(y))
	}
}

// Steps joins points as a chain moves: level while it stays, and upright when it jumps.
func (l *Lane) Steps(xs, ys []float64) {
	for i, x := range xs {
		if math.IsNaN(x + ys[i]) {
			continue
		}
		to, y := l.across(x), l.down(ys[i])
		from, before := to, y
		if i > 0 && !math.IsNaN(xs[i-1]+ys[i-1]) {
			from, before = l.across(xs[i-1]), l.down(ys[i-1])
		}
		for column := from + 1; column < to; column++ {
			l.upright(l.main, column, before, before)
		}
		// The column before has the dot that the jump starts from, so the line stays one dot thick.
		l.upright(l.main, to, before+min(max(y-before, -1), 1), y)
	}
}

// Draw shows the lane. The faint layer shows only in the cells that the main one leaves empty.
func (l *Lane) Draw(ink Ink) {
	for at, dots := range l.main {
		x, y := at%l.W, at/l.W
		switch {
		case dots != 0:
			l.Set(x, y, l.glyph(dots), ink)
		case l.faint[at] != 0 && !l.Look().ASCII:
			l.Set(x, y, l.glyph(l.faint[at]), Faint)
		}
	}
}

func (l *Lane) glyph(dots uint8) rune {
	const braille, upperHalf = 0x2800, 0x1b
	if !l.Look().ASCII {
		return braille + rune(dots)
	}
	switch count := bits.OnesCount8(dots); {
	case count > 5:
		return '#'
	case dots&upperHalf == 0:
		return []rune("..,oo")[count]
	case dots&^upperHalf == 0:
		return []rune(`'''""`)[count]
	}
	return ':'
}

// Histogram fills the lane with bars of equal width, from its foot.
func (l *Lane) Histogram(heights []float64, ink Ink) {
	eighths := []rune("▁▂▃▄▅▆▇█")
	for x := 0; x < l.W && len(heights) > 0; x++ {
		height := heights[x*len(heights)/l.W]
		if math.IsNaN(height) {
			continue
		}
		left := int(math.Round(l.Y.Share(height) * float64(8*l.H)))
		for y := l.H - 1; left > 0; y-- {
			l.Set(x, y, eighths[min(left, 8)-1], ink)
			left -= 8
		}
	}
}
