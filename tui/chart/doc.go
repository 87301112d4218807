// Package chart draws text, boxes and plots on a grid of terminal cells. It knows
// no epidemiology. Everything is clipped to its pane, any number may be NaN or
// infinite, and no control character gets through.
//
// Read screen.go (the cells), ink.go (their colours), glyphs.go (their characters, and those
// in ASCII), pane.go (rectangles and text), region.go (what a click hits), plot.go (axes and
// braille series), marks.go (bars and boxes) and bands.go (lines over filled areas).
// Ranges and ticks come from package scale.
package chart
