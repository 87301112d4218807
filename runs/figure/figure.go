package figure

import "ghatfit/runs/figure/scale"

// Frame is what every figure has: a title, and the ranges that its axes must cover.
// Its marks may lie beyond them, where showing all would flatten what matters.
type Frame struct {
	Title string
	X, Y  scale.Range
}

// Line is a series of points, in order.
type Line struct{ X, Y []float64 }

func (l *Line) add(x, y float64) {
	l.X = append(l.X, x)
	l.Y = append(l.Y, y)
}
