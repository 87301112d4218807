package tui

import (
	"slices"
	"strconv"

	"ghatfit/runs/figure"
	"ghatfit/tui/chart"
)

// drawCountsInBrief shows the counts of the fit's own filter that lie round the one in use, if any, and marks that.
func drawCountsInBrief(p chart.Pane, c calibration, inUse *int) {
	const title = "particles"
	inside := p.Box(title)
	counts := c.rows.Of(c.Filter)
	switch {
	case c.exact:
		inside.Padded().Message(chart.Faint, "none: this fit is deterministic")
		return
	case len(counts) == 0:
		inside.Padded().Message(chart.Faint, c.waiting)
		return
	}
	used := slices.IndexFunc(counts, func(count figure.Count) bool { return inUse != nil && count.Particles == *inUse })
	centre := used
	if used < 0 {
		centre = counts.Suggested(c.Filter)
	}
	p.Legend(title, briefVerdict(c, counts))

	// In a low panel the axis gives way to the counts.
	const leastWithAxis = 5
	rows := inside.H - 1
	if inside.H < leastWithAxis && len(counts) > rows {
		rows = inside.H
	}
	first := min(max(centre-rows/2, 0), max(len(counts)-rows, 0))
	counts = counts[first:min(len(counts), first+max(rows, 0))]
	labels, rest := inside.Left(6)
	var gains chart.Pane
	if _, timed := counts.Gains(); timed && inside.W >= 46 {
		rest, gains = rest.Right(9)
	}
	area, noise := rest.Right(11)
	plot := &chart.Plot{Pane: area, X: counts.Spread().Usable()}
	if rows < inside.H {
		plot = chart.NewPlot(area, chart.Axes{X: counts.Spread(), HideY: true})
	}
	spacing := min(max(rows/max(len(counts), 1), 1), 2)
	top := (rows - spacing*(len(counts)-1) - 1) / 2
	for i, count := range counts {
		y := top + i*spacing
		if first+i == used {
			labels.Set(0, y, '▸', chart.Bold)
		}
		labels.TextBefore(5, y, chart.Plain, strconv.Itoa(count.Particles))
		plot.Boxplot(y, count.Spread, countInk(count))
		noise.Text(noise.Text(1, y, chart.Faint, "noise "), y, countInk(count), noiseText(count.Noise, 1))
		if gains.W > 0 {
			gains.TextBefore(gains.W-1, y, itemInk(count.Fastest), gainText(count)+gainUnit(count))
		}
	}
}

func gainUnit(count figure.Count) string {
	if count.DrawsPerSecond >= 0 {
		return "/s"
	}
	return ""
}

func briefVerdict(c calibration, counts figure.Counts) chart.Label {
	suggested := counts[counts.Suggested(c.Filter)]
	switch {
	case c.trials:
		return chart.Label{Text: "short trials", Ink: chart.Faint}
	case !complete(c.Calibration):
		return chart.Label{Text: "measuring", Ink: chart.Faint}
	case suggested.Fastest:
		return chart.Label{Text: "fastest " + strconv.Itoa(suggested.Particles), Ink: chart.Green}
	case suggested.Recommended:
		return chart.Label{Text: "at least " + strconv.Itoa(suggested.Particles), Ink: chart.Green}
	}
	return chart.Label{Text: "needs more", Ink: chart.Yellow}
}
