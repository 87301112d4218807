package tui

import (
	"strconv"

	"ghatfit/runs/figure"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// drawCounts gives each particle count a row, with its box and its numbers.
func drawCounts(p chart.Pane, c calibration, cursor int) {
	labelWidth := 9
	if c.Other != nil {
		labelWidth = 18
	}
	heading, rows := p.Top(1)
	heading.Text(0, 0, chart.Faint, "particles")
	drawCountNumbers(heading, chart.Faint, "noise", "failed", "ms/run")
	spacing := min(max((rows.H-1)/len(c.rows), 1), 4)
	first := scroll(cursor, len(c.rows), (rows.H-1)/spacing)
	labels, rest := rows.Sub(0, 0, rows.W, spacing*len(c.rows)+1).Left(labelWidth)
	boxes, numbers := rest.Right(37)
	plot := chart.NewPlot(boxes, chart.Axes{X: c.rows.Spread(), HideY: true})
	for i, count := range c.rows[first:min(len(c.rows), first+plot.H/spacing)] {
		y := i*spacing + (spacing-1)/2
		drawCursor(labels, y, first+i == cursor)
		labels.TextBefore(7, y, itemInk(first+i == cursor), strconv.Itoa(count.Particles))
		if c.Other != nil {
			labels.Text(8, y, chart.Faint, string(count.Filter))
		}
		plot.Boxplot(y, count.Spread, countInk(count))

		cost := ""
		if text.Number(count.Seconds).Known() {
			cost = text.Fixed(1000*count.Seconds, 2)
		}
		verdict := string(count.Verdict)
		if count.Recommended && !c.trials {
			verdict = "recommended"
		}
		row := numbers.Sub(0, y, numbers.W, 1)
		drawCountNumbers(row, chart.Plain, text.Fixed(count.Noise, 2), text.Percent(count.Failed, 1), cost)
		row.Text(row.W-12, 0, countInk(count), verdict)
	}
}

func drawCountNumbers(row chart.Pane, ink chart.Ink, noise, failed, cost string) {
	row.TextBefore(row.W-30, 0, ink, noise)
	row.TextBefore(row.W-22, 0, ink, failed)
	row.TextBefore(row.W-14, 0, ink, cost)
}

func countInk(c figure.Count) chart.Ink {
	if c.Verdict == figure.Enough {
		return chart.Green
	}
	return chart.Yellow
}

// drawCountsInBrief shows the largest counts of the fit's own filter, and marks the one in use, if any.
func drawCountsInBrief(p chart.Pane, c calibration, inUse *int) {
	inside := p.Box("particles")
	counts := c.rows.Of(c.Filter)
	if len(counts) == 0 {
		inside.Message(chart.Faint, "not calibrated yet: press c")
		return
	}
	counts = counts[within(len(counts)-inside.H+1, len(counts)):]
	labels, rest := inside.Left(7)
	area, noise := rest.Right(11)
	plot := chart.NewPlot(area, chart.Axes{X: counts.Spread(), HideY: true})
	spacing := max((inside.H-1)/len(counts), 1)
	for i, count := range counts {
		y := i*spacing + (spacing-1)/2
		drawCursor(labels, y, inUse != nil && count.Particles == *inUse)
		labels.TextBefore(6, y, chart.Plain, strconv.Itoa(count.Particles))
		plot.Boxplot(y, count.Spread, countInk(count))
		noise.TextBefore(noise.W, y, chart.Plain, "noise "+text.Fixed(count.Noise, 1))
	}
}
