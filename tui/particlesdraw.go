package tui

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/core/smc"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/report"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// The rows that the parts of the view need. The table comes first, then the years, then the curves.
const (
	leastTableRows  = 10
	leastYearsRows  = 5
	leastCurvesRows = 10
)

func (v *particlesView) draw(p chart.Pane) {
	if v.fit.snapshot == nil {
		v.fit.drawAbsence(p)
		return
	}
	c := v.shown
	_, rest := p.Top(drawParticleAdvice(p.Sub(0, 0, p.W, max(p.H/4, 3)).Padded(), c))
	if len(c.rows) == 0 {
		rest.Box("particles").Message(chart.Faint, c.waiting)
		return
	}
	row := c.rows[v.cursor]
	table, curves, years := divideParticles(rest, c, row.Years != nil)
	drawCounts(table, c, v.cursor, v.fit.status, curves.H == 0)
	if curves.H > 0 {
		drawCountCurves(curves, c, row)
	}
	if years.H > 0 {
		drawNoisyYears(years, row)
	}
}

// divideParticles gives no rows to a part that has nothing to show, or no room.
func divideParticles(p chart.Pane, c calibration, hasYears bool) (table, curves, years chart.Pane) {
	const mostYearsRows, wide = 12, 170
	tableRows, yearsRows := countRows(c), 0
	if hasYears && p.H >= min(tableRows, leastTableRows)+leastYearsRows {
		yearsRows = leastYearsRows
	}
	if p.H < tableRows+yearsRows+leastCurvesRows {
		if yearsRows > 0 {
			yearsRows = max(p.H-tableRows, yearsRows)
		}
		table, years = p.Bottom(yearsRows)
		return table, chart.Pane{}, years
	}
	below := leastCurvesRows + mostYearsRows
	if p.W >= wide {
		below = leastCurvesRows + leastYearsRows
	}
	if spaced := tableRows + len(c.rows); p.H >= spaced+below {
		tableRows = spaced
	}
	table, curves = p.Top(tableRows)
	switch {
	case hasYears && p.W >= wide:
		curves, years = curves.Right(p.W / 3)
	case hasYears:
		curves, years = curves.Bottom(min(max(curves.H*2/5, yearsRows), mostYearsRows, curves.H-leastCurvesRows))
	}
	return table, curves, years
}

// drawParticleAdvice writes as many whole sentences as fit, and returns the rows that they took.
func drawParticleAdvice(p chart.Pane, c calibration) (rows int) {
	var first, second chart.Label
	var more []string
	switch {
	case c.problem != "":
		first = chart.Label{Text: "The filter could not be calibrated:", Ink: chart.Red}
		more = []string{c.problem}
	case c.trials && c.exact:
		first.Text = "This fit is deterministic, so it has no particles."
		more = []string{"Its draws can show how many a stochastic fit would need."}
	case c.trials && len(c.rows) > 0:
		first.Text = "These are the sampler's own short trials."
		more = []string{"A calibration fills in by itself, slowly while fits run; c hurries it."}
	case c.trials:
		first.Text = "The filter has not been tried yet."
	case !complete(c.Calibration):
		first = chart.Label{Text: "Calibrating: these numbers will still move.", Ink: chart.Cyan}
		if !c.asked {
			more = []string{"It goes slowly while fits run, so as not to hold them up; c hurries it."}
		}
	default:
		first, second, more = adviceOn(c)
	}
	x := p.Text(0, 0, first.Ink, first.Text)
	if x+1+p.Width(second.Text) <= p.W {
		p.Text(x+1, 0, second.Ink, second.Text)
	} else if second.Text != "" {
		more = append([]string{second.Text}, more...)
	}
	rows = 1
	for _, sentence := range more {
		if rows+len(p.Wrap(sentence)) <= p.H {
			rows = p.Paragraph(rows, chart.Plain, sentence)
		}
	}
	return rows
}

func adviceOn(c calibration) (first, second chart.Label, more []string) {
	advice := report.AdviseOnParticles(c.Calibration)
	first, second = chart.Label{Text: advice.Recommended, Ink: chart.Green}, chart.Label{Text: advice.Fastest}
	if c.Recommended() == 0 {
		first.Ink, second.Text = chart.Yellow, "Press e."
	}
	switch {
	case c.exact:
		more = append(more, "This fit is deterministic, and has none: these are for a stochastic one.")
	case c.Fit == nil:
		more = append(more, "Press c to add each count's speed, and the years behind its noise.")
	case advice.InUse != "":
		more = append(more, advice.InUse)
	}
	if complete(c.Other) {
		more = append(more, advice.Other)
	}
	return first, second, more
}

func filterInk(filter hat.FilterKind) chart.Ink {
	if filter == hat.Guided {
		return chart.Cyan
	}
	return chart.Magenta
}

func filterMark(filter hat.FilterKind) rune {
	if filter == hat.Guided {
		return '●'
	}
	return '○'
}

// drawCountCurves plots the noise and the speed against the count, and points at the picked one.
func drawCountCurves(p chart.Pane, c calibration, picked figure.Count) {
	if frame, known := c.rows.Gains(); known {
		var right chart.Pane
		p, right = p.Left(p.W / 2)
		plot := newCountPlot(right, frame, c, figure.Count.Gain)
		markCounts(plot, c, picked, figure.Count.Gain)
		for _, count := range c.rows {
			if count.Fastest {
				plot.Mark(count.Place(), count.Gain(), '◆', chart.Green)
			}
		}
		right.Legend(frame.Title, chart.Label{Text: "◆ fastest", Ink: chart.Green})
	}
	frame := figure.Frame{Title: "noise by count", X: c.rows.Places(), Y: c.rows.Noise()}
	noise := func(count figure.Count) float64 { return count.Noise }
	plot := newCountPlot(p, frame, c, noise)
	for _, count := range c.rows {
		if lo, hi := count.NoiseLimits(); lo < hi && plot.Row(lo) > plot.Row(hi) {
			top := plot.Row(hi)
			plot.Sub(plot.Column(count.Place()), top, 1, plot.Row(lo)-top+1).Fill('│', filterInk(count.Filter))
		}
	}
	markCounts(plot, c, picked, noise)
	plot.Threshold(smc.NoiseLimit, chart.Yellow)
	var legend []chart.Label
	for one := c.Calibration; one != nil; one = one.Other {
		name := fmt.Sprintf("%c %s", filterMark(one.Filter), one.Filter)
		legend = append(legend, chart.Label{Text: name, Ink: filterInk(one.Filter)})
	}
	limit := chart.Label{Text: fmt.Sprint("╌ limit ", smc.NoiseLimit), Ink: chart.Yellow}
	p.Legend(frame.Title, append(legend, limit)...)
}

// newCountPlot draws a line through a value of each filter's counts, where that lies on the plot.
func newCountPlot(p chart.Pane, f figure.Frame, c calibration, value func(figure.Count) float64) *chart.Plot {
	const tickWidth = 6
	plot := chart.NewPlot(p.Box(f.Title), chart.Axes{X: f.X, Y: f.Y, BareX: true})
	for _, tick := range c.rows.PlaceTicks(plot.W / tickWidth) {
		x := min(max(plot.Column(tick.Place)-len(tick.Label)/2, 0), plot.W-len(tick.Label))
		plot.Below.Text(x, 0, chart.Faint, tick.Label)
	}
	var lines []*chart.Series
	for one := c.Calibration; one != nil; one = one.Other {
		line := c.rows.Of(one.Filter).Curve(func(count figure.Count) float64 {
			if value(count) > plot.Y.Hi {
				return math.NaN()
			}
			return value(count)
		})
		lines = append(lines, plot.Series(filterInk(one.Filter).Dim()).Line(line.X, line.Y))
	}
	plot.Draw(lines...)
	return plot
}

func markCounts(plot *chart.Plot, c calibration, picked figure.Count, value func(figure.Count) float64) {
	for _, count := range c.rows {
		mark := filterMark(count.Filter)
		if value(count) > plot.Y.Hi {
			mark = '↑'
		}
		plot.Mark(count.Place(), value(count), mark, filterInk(count.Filter))
	}
	plot.Divider(picked.Place(), chart.Faint)
}

// drawNoisyYears shows which years one count's noise comes from.
func drawNoisyYears(p chart.Pane, count figure.Count) {
	frame := count.YearsFrame()
	title := fmt.Sprintf("%s, %d %s", frame.Title, count.Particles, count.Filter)
	// With no y axis the bars start from the very foot, so even two rows keep them in proportion.
	labels, area := p.Box(title).Left(4)
	if perYear := area.W / len(count.Years); perYear > 0 { // so that the bars are evenly spaced
		area, _ = area.Left(perYear * len(count.Years))
	}
	plot := chart.NewPlot(area, chart.Axes{X: frame.X, Y: frame.Y, BareX: true, HideY: true})
	drawYearLabels(plot, count.Years)
	labels.TextBefore(3, plot.H-1, chart.Faint, "0")
	labels.TextBefore(3, 0, chart.Faint, text.Fixed(plot.Y.Hi, 0))
	chief := map[analysis.YearShare]bool{}
	var named []chart.Label
	for _, y := range count.Years.Chief() {
		chief[y] = true
		named = append(named, chart.Label{Text: report.NoisyYear(y), Ink: chart.Yellow})
	}
	for _, y := range count.Years {
		ink := filterInk(count.Filter)
		if chief[y] {
			ink = chart.Yellow
		}
		plot.Bar(float64(y.Year), max(100*y.Share, 0), ink)
	}
	if named == nil {
		named = []chart.Label{{Text: "no year stands out", Ink: chart.Faint}}
	}
	for len(named) > 1 && !legendFits(p, title, named) {
		named = named[:len(named)-1]
	}
	p.Legend(title, named...)
}

func drawYearLabels(plot *chart.Plot, years analysis.YearShares) {
	const digits, spacing = 4, 8
	every := max(int(text.RoundStep(float64(spacing*len(years))/float64(max(plot.W, 1)))), 1)
	for _, y := range years {
		if x := plot.Column(float64(y.Year)) - digits/2; y.Year%every == 0 && x >= 0 && x+digits <= plot.W {
			plot.Below.Text(x, 0, chart.Faint, strconv.Itoa(y.Year))
		}
	}
}

func legendFits(p chart.Pane, title string, labels []chart.Label) bool {
	const frame = 7 // the corners, and the spaces round the title and the legend
	words := []string{title}
	for _, l := range labels {
		words = append(words, l.Text)
	}
	return p.Width(strings.Join(words, " "))+frame <= p.W
}
