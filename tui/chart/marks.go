package chart

import (
	"math"

	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"ghatfit/core/diag"
)

// Bars draws heights as bars of equal width across the whole plot, from its foot.
func (p *Plot) Bars(heights []float64, ink func(bar int) Ink) {
	for x := 0; x < p.W && len(heights) > 0; x++ {
		bar := x * len(heights) / p.W
		if !math.IsNaN(heights[bar]) {
			p.bar(x, heights[bar], ink(bar))
		}
	}
}

func (p *Plot) bar(x int, height float64, ink Ink) {
	if height == 0 || math.IsNaN(height) { // the foot of the plot may be half a row below zero
		return
	}
	rowsLeft := p.Y.Share(height) * float64(p.H)
	for y := p.H - 1; y >= 0 && rowsLeft > 1.0/16; y-- {
		p.Set(x, y, runes.LowerBlockElementFromFloat64(min(max(rowsLeft, 0.125), 1)), ink)
		rowsLeft--
	}
}

// span returns the columns of a mark at a whole x: all that are its own, less a gap.
func (p *Plot) span(x float64) (from, to int) {
	width := min(max(int(float64(p.W)/(p.X.Hi-p.X.Lo)-1.25), 1)|1, 5) // odd, so that a mark can sit in the middle
	from = p.Column(x) - (width-1)/2
	return from, from + width
}

// Bar draws one bar at a whole x.
func (p *Plot) Bar(x, height float64, ink Ink) {
	for column, to := p.span(x); column < to && !math.IsNaN(height); column++ {
		p.bar(column, height, ink)
	}
}

// Band draws an upright interval at a whole x: light for 95%, and dark for 50%.
func (p *Plot) Band(x float64, v diag.Interval, ink Ink) {
	for column, to := p.span(x); column < to; column++ {
		p.Strip(column, v, ink)
	}
}

// Strip draws an upright interval in one column.
func (p *Plot) Strip(column int, v diag.Interval, ink Ink) {
	if !math.IsNaN(v.Q025 + v.Q25 + v.Q75 + v.Q975) {
		p.Sub(column, p.Row(v.Q975), 1, p.Row(v.Q025)-p.Row(v.Q975)+1).Fill('░', ink)
		p.Sub(column, p.Row(v.Q75), 1, p.Row(v.Q25)-p.Row(v.Q75)+1).Fill('▓', ink)
	}
}

// Mark draws one character at a point.
func (p *Plot) Mark(x, y float64, r rune, ink Ink) {
	if !math.IsNaN(x) && !math.IsNaN(y) {
		p.Set(p.Column(x), p.Row(y), r, ink)
	}
}

// Boxplot draws a level box on one row, with whiskers to its 95% limits.
func (p *Plot) Boxplot(row int, v diag.Interval, ink Ink) {
	if math.IsNaN(v.Q025 + v.Q25 + v.Median + v.Q75 + v.Q975) {
		return
	}
	lo, hi := p.Column(v.Q025), p.Column(v.Q975)
	p.Sub(lo, row, hi-lo, 1).Fill('─', ink)
	p.Set(lo, row, '├', ink)
	p.Set(hi, row, '┤', ink)
	if v.Q975 > p.X.Hi {
		p.Set(hi, row, '→', ink)
	}
	p.Sub(p.Column(v.Q25), row, p.Column(v.Q75)-p.Column(v.Q25)+1, 1).Fill('▇', ink) // apart from the row above
	p.Set(p.Column(v.Median), row, '┃', Bold)
}
