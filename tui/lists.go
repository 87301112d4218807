package tui

import "ghatfit/tui/chart"

// within returns the nearest index into n items, or 0 if there are none.
func within(i, n int) int { return max(min(i, n-1), 0) }

// scroll returns the first of n items to show in so many rows, with the cursor in view.
func scroll(cursor, n, rows int) int { return max(min(cursor-rows/2, n-rows), 0) }

// keepFull returns the first of n lines to show that is nearest to top, and leaves none of so many rows empty.
func keepFull(top, n, rows int) int { return within(top, n-max(rows, 0)+1) }

func itemInk(selected bool) chart.Ink {
	if selected {
		return chart.Selected
	}
	return chart.Plain
}

// drawCursor marks a row of a list, if it is the selected one, and lets the mouse pick it.
func drawCursor(p chart.Pane, y int, selected bool) {
	kind := rowRegion
	if selected {
		kind = cursorRegion
		p.Set(0, y, '▸', chart.Bold)
	}
	p.Sub(0, y, p.W, 1).Region(chart.Region{Kind: kind})
}

// drawItem writes the name of a list's row, after the place of the cursor.
func drawItem(p chart.Pane, y int, name string, selected bool) {
	drawCursor(p, y, selected)
	p.Text(1, y, itemInk(selected), name)
}

// drawLines writes as many lines as fit.
func drawLines(p chart.Pane, lines []chart.Label) {
	for y, line := range lines[:min(len(lines), p.H)] {
		p.Text(0, y, line.Ink, line.Text)
	}
}

// keyLine says what a key does. Without a key it is plain text.
type keyLine struct{ key, text string }

func drawKeyLines(p chart.Pane, keyWidth int, lines []keyLine) {
	for y, line := range lines {
		x := 0
		if line.key != "" {
			x = max(p.Text(0, y, chart.Bold, line.key), keyWidth)
		}
		p.Text(x, y, chart.Plain, line.text)
	}
}

// dial is a value that the arrow keys turn.
type dial struct{ name, value string }

func drawDials(p chart.Pane, cursor int, dials []dial) {
	const nameWidth = 20
	for y, d := range dials {
		drawItem(p, y, d.name, y == cursor)
		p.Text(nameWidth+2, y, chart.Plain, d.value)
		if y == cursor {
			p.Set(nameWidth, y, '←', chart.Faint)
			p.Set(nameWidth+3+p.Width(d.value), y, '→', chart.Faint)
		}
	}
}
