package tui

import (
	"math"
	"slices"
	"strconv"

	"ghatfit/core/smc"
	"ghatfit/runs/figure"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// countColumns are the parts of the table of counts, from the left. One for which there is no room has no width.
type countColumns struct{ label, boxes, noiseBars, noise, failed, cost, gainBar, gain, note chart.Pane }

func divideCounts(p chart.Pane, c calibration, noiseBars bool) countColumns {
	var columns countColumns
	width := p.W
	_, timed := c.rows.Gains()
	cut := func(column *chart.Pane, columns int, shown bool) {
		if shown {
			p, *column = p.Right(columns)
		}
	}
	cut(&columns.note, 13, true)
	cut(&columns.gain, 8, timed)
	cut(&columns.gainBar, width/12, timed && width >= 72)
	cut(&columns.cost, 8, !c.trials && (width >= 108 || !timed))
	cut(&columns.failed, 8, width >= 96 || !timed)
	cut(&columns.noise, 11, true)
	columns.label, p = p.Left(8)
	cut(&columns.noiseBars, p.W*2/5, noiseBars && p.W >= 28)
	columns.boxes, _ = p.Right(1)
	return columns
}

// countRows returns the height at which the table of counts needs no scrolling.
func countRows(c calibration) int {
	const border, headingAndAxis = 2, 2
	rows := len(c.rows) + border + headingAndAxis
	if c.Other != nil {
		rows++ // for its name
	}
	return rows
}

// drawCounts gives each particle count a row, with its box and its numbers.
func drawCounts(p chart.Pane, c calibration, cursor int, fit state.Status, noiseBars bool) {
	title := "particles, " + string(c.Filter) + " filter"
	inside := p.Box(title)
	p.Legend(title, chart.Label{Text: c.basis(), Ink: c.basisInk()})
	heading, body := inside.Top(1)
	drawCountHeadings(divideCounts(heading, c, noiseBars), c)

	columns := divideCounts(body, c, noiseBars)
	boxes := chart.NewPlot(columns.boxes, chart.Axes{X: c.rows.Spread(), HideY: true})
	var noise *chart.Plot
	if columns.noiseBars.W > 0 {
		noise = chart.NewPlot(columns.noiseBars, chart.Axes{X: c.rows.Noise(), HideY: true})
	}
	gains, _ := c.rows.Gains()
	lines := countLines(c, boxes.H)
	first := scroll(slices.Index(lines, cursor), len(lines), boxes.H)
	for y, at := range lines[first:min(len(lines), first+boxes.H)] {
		switch at {
		case blankLine:
		case otherFiltersName:
			body.Text(1, y, chart.Bold, string(c.Other.Filter)+" filter")
		default:
			count := c.rows[at]
			drawCursor(body, y, at == cursor)
			columns.label.TextBefore(6, y, itemInk(at == cursor), strconv.Itoa(count.Particles))
			if fit.Particles != nil && *fit.Particles == count.Particles && fit.Filter == string(count.Filter) {
				columns.label.Set(6, y, '●', chart.Cyan)
			}
			boxes.Boxplot(y, count.Spread, countInk(count))
			if noise != nil {
				drawNoiseBar(noise, y, count)
			}
			drawCountNumbers(columns, y, count, count.Gain()/gains.Y.Hi, c.trials)
		}
	}
	if noise != nil {
		noise.Divider(smc.NoiseLimit, chart.Yellow)
	}
	if hidden := lines[min(len(lines), first+boxes.H):]; len(hidden) > 0 {
		body.TextBefore(body.W-1, boxes.H, chart.Faint, "↓ more")
	}
}

func (c calibration) basisInk() chart.Ink {
	if c.measuring != "" && (c.asked || c.done > 0) {
		return chart.Cyan
	}
	return chart.Faint
}

// The lines of the table that are no count's.
const (
	blankLine = -1 - iota
	otherFiltersName
)

// countLines returns the index of the count on each line of the table. They are spaced out if there is room.
func countLines(c calibration, room int) []int {
	var lines []int
	for at, count := range c.rows {
		if at > 0 && count.Filter != c.rows[at-1].Filter {
			lines = append(lines, otherFiltersName)
		}
		lines = append(lines, at)
	}
	if len(lines)+len(c.rows) > room {
		return lines
	}
	var spaced []int
	for _, at := range lines {
		spaced = append(spaced, at)
		if at != otherFiltersName {
			spaced = append(spaced, blankLine)
		}
	}
	return spaced
}

func drawCountHeadings(columns countColumns, c calibration) {
	right := func(p chart.Pane, s string) {
		if p.W > 0 {
			p.TextBefore(p.W, 0, chart.Faint, s)
		}
	}
	columns.label.TextBefore(6, 0, chart.Faint, "count")
	columns.boxes.Text(0, 0, chart.Faint, "-log posterior")
	if limit := "┊ limit 1.2"; columns.noiseBars.W >= len([]rune(limit)) {
		columns.noiseBars.Text(0, 0, chart.Faint, limit)
	}
	columns.noise.Text(2, 0, chart.Faint, "noise")
	right(columns.failed, "failed")
	right(columns.cost, "ms/run")
	if slices.ContainsFunc(c.rows, func(count figure.Count) bool { return !math.IsNaN(count.DrawsPerSecond) }) {
		right(columns.gain, "draws/s")
	} else {
		right(columns.gain, "speed")
	}
}

func drawCountNumbers(columns countColumns, y int, count figure.Count, gainShare float64, trials bool) {
	right := func(p chart.Pane, s string) {
		if p.W > 0 {
			p.TextBefore(p.W, y, chart.Plain, s)
		}
	}
	x := columns.noise.TextBefore(6, y, chart.Plain, noiseText(count.Noise, 2))
	if x > 0 && count.NoiseError > 0 && count.Noise < twoDigits {
		columns.noise.Text(6, y, chart.Faint, "±"+noiseText(count.NoiseError, 2))
	}
	right(columns.failed, text.Percent(count.Failed, 1))
	right(columns.cost, text.Fixed(1000*count.Seconds, 2))
	right(columns.gain, gainText(count))
	if bar := columns.gainBar; bar.W > 0 {
		bar.Sub(1, y, bar.W-1, 1).ThinBar(gainShare, countInk(count))
	}
	note := count.Note()
	if trials {
		note = string(count.Verdict)
	}
	columns.note.Text(2, y, countInk(count), note)
}

// twoDigits is the noise from which it is written as a whole number.
const twoDigits = 9.95

// noiseText keeps to four cells, up to a noise of 9,999.
func noiseText(noise float64, decimals int) string {
	if noise >= twoDigits {
		decimals = 0
	}
	return text.Fixed(noise, decimals)
}

// gainText gives the expected draws per second or, until those are known, the speed against the fastest count's.
func gainText(count figure.Count) string {
	if math.IsNaN(count.DrawsPerSecond) && !math.IsNaN(count.Speed) {
		return text.Fixed(10*math.Round(10*count.Speed), 0) + "%"
	}
	return report.Roughly(count.DrawsPerSecond)
}

// drawNoiseBar draws a count's noise on one row, with its error.
func drawNoiseBar(plot *chart.Plot, y int, count figure.Count) {
	if math.IsNaN(count.Noise) {
		return
	}
	lo, hi := count.NoiseLimits()
	plot.Sub(plot.Column(lo), y, plot.Column(hi)-plot.Column(lo)+1, 1).Fill('─', countInk(count))
	mark := '●'
	if count.Noise > plot.X.Hi {
		mark = '→'
	}
	plot.Set(plot.Column(count.Noise), y, mark, countInk(count))
}

func countInk(c figure.Count) chart.Ink {
	if c.Verdict == figure.Enough {
		return chart.Green
	}
	return chart.Yellow
}
