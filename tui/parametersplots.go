package tui

import (
	"fmt"
	"math"
	"strconv"

	"ghatfit/runs/figure"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// estimateOf writes a value of a parameter to the digits that its spread justifies.
func estimateOf(m figure.Marginal, x float64) string {
	v := m.Interval()
	return text.Estimate(x, (v.Q975-v.Q025)/4)
}

// describeMarginal returns a line for the posterior and one for the prior, as far as there are any.
// The first is shortened to fit a width.
func describeMarginal(m figure.Marginal, ink chart.Ink, width int) []chart.Label {
	if value, fixed := m.Fixed(); fixed {
		return []chart.Label{{Text: "fixed at " + text.Exact(value), Ink: ink}}
	}
	if m.Prior == "" {
		return []chart.Label{{Text: "not fitted", Ink: ink}}
	}
	prior := chart.Label{Text: "prior " + m.Prior}
	if m.Empty() {
		return []chart.Label{prior}
	}
	v := m.Interval()
	limits := text.Between(estimateOf(m, v.Q025), estimateOf(m, v.Q975))
	words := "median " + estimateOf(m, v.Median) + ", 95% from " + limits
	if len(words) > width {
		words = estimateOf(m, v.Median) + " (" + limits + ")"
	}
	return []chart.Label{{Text: words, Ink: ink}, prior}
}

// drawSummaries puts a parameter in words, and returns the pane below them. The lines that
// matter least come last, and are left out if the plot would be too low.
func drawSummaries(p chart.Pane, own, other figure.Marginal, overlaid bool) chart.Pane {
	const leastPlot = 7
	words := p.Padded()
	var lines []chart.Label
	for _, line := range words.Wrap(figure.Meaning(own.Name)) {
		lines = append(lines, chart.Label{Text: line, Ink: chart.Bold})
	}
	if overlaid {
		lines = append(lines, compareMarginals(own, other, words.W)...)
	} else {
		lines = append(lines, describeMarginal(own, chart.Cyan, words.W)...)
	}
	if se := own.MedianError(); !overlaid && se > 0 && p.H-len(lines) > leastPlot {
		line := "Monte Carlo error of the median ±" + text.Resolved(se, se)
		if ess := ", ESS " + text.Fixed(own.ESS, 0); words.Width(line+ess) <= words.W {
			line += ess
		}
		lines = append(lines, chart.Label{Text: line})
	}
	drawLines(words, lines)
	_, rest := p.Top(len(lines))
	return rest
}

// compareMarginals describes a parameter in two fits, each line under an arrow to its plot.
// A prior that they share is given once.
func compareMarginals(own, other figure.Marginal, width int) (lines []chart.Label) {
	above, below := describeMarginal(own, chart.Cyan, width-2), describeMarginal(other, chart.Magenta, width-2)
	shared := len(above) > 1 && len(below) > 1 && own.Prior == other.Prior
	if shared {
		above = above[:1]
	}
	for _, line := range above {
		lines = append(lines, chart.Label{Text: "▲ " + line.Text, Ink: chart.Cyan})
	}
	for _, line := range below {
		lines = append(lines, chart.Label{Text: "▼ " + line.Text, Ink: chart.Magenta})
	}
	if shared {
		lines[len(lines)-1] = chart.Label{Text: "same prior " + own.Prior}
	}
	return lines
}

// drawHistogram draws a posterior under its prior. An overlaid fit's go below them, on the same scales.
func drawHistogram(p chart.Pane, own, other figure.Marginal, overlaid bool) {
	const mostBins = 24
	plot := chart.NewPlot(p, chart.Axes{X: figure.SpanOf(own, other), HideY: true})
	columnsPerBin := 1 + (plot.W-1)/mostBins
	// The last bin may run past the edge, so that all are as wide.
	bins := (plot.W + columnsPerBin - 1) / max(columnsPerBin, 1)
	span := plot.X
	span.Hi = span.Lo + (span.Hi-span.Lo)*float64(bins*columnsPerBin)/float64(max(plot.W, 1))
	h := figure.HistogramOver(span, own, other, bins)
	plot.Y = h.Y.Usable()
	draw := func(lane *chart.Plot, m figure.Marginal, density, prior figure.Line, ink chart.Ink) {
		heights := make([]float64, lane.W)
		for x := 0; x < lane.W && len(density.Y) > 0; x++ {
			heights[x] = density.Y[x/columnsPerBin]
		}
		lane.BarsBehind(priorSeries(lane, prior), heights, ink)
		drawUnfitted(lane, m, ink)
	}
	steps := 2 * bins * columnsPerBin // one for each dot
	if !overlaid {
		draw(plot, own, h.Bins, h.Prior(steps), chart.Cyan)
		return
	}
	draw(plot.Lane(0, 2), own, h.Bins, h.Prior(steps), chart.Cyan)
	draw(plot.Lane(1, 2), other, h.Overlaid, h.OverlaidPrior(steps), chart.Magenta)
}

// priorSeries leaves out what runs off the plot, which would seem to level off at its edge.
func priorSeries(plot *chart.Plot, prior figure.Line) *chart.Series {
	dots := plot.Series(chart.Bold)
	for i, x := range prior.X {
		y := prior.Y[i]
		if y > 0 && y <= 1.05*plot.Y.Hi && x <= plot.X.Hi {
			dots.Dot(x, y)
		}
	}
	return dots
}

// drawUnfitted marks the value of a fixed parameter, or says that a fit has no such parameter.
func drawUnfitted(plot *chart.Plot, m figure.Marginal, ink chart.Ink) {
	value, fixed := m.Fixed()
	switch column := plot.Column(value); {
	case m.Prior == "":
		plot.Message(ink, "not fitted")
	case fixed && column < plot.W/2:
		plot.Text(column+2, plot.H/2, ink, "fixed")
	case fixed:
		plot.TextBefore(column-1, plot.H/2, ink, "fixed")
	}
	if fixed {
		plot.Sub(plot.Column(value), 0, 1, plot.H).Fill('┃', ink)
	}
}

func drawPair(p chart.Pane, pair figure.Pair) {
	plot := chart.NewPlot(p.Box(pair.Title), chart.Axes{X: pair.X, Y: pair.Y})
	if !math.IsNaN(pair.Correlation) {
		p.Legend(pair.Title, chart.Label{Text: fmt.Sprintf("correlation %+.2f", pair.Correlation)})
	}
	mostDots := max(2*plot.W*plot.H, 1) // more would be a blot
	dots := plot.Series(chart.Cyan)
	for _, states := range pair.Chains {
		for n := 0; n < len(states.X); n += 1 + len(states.X)*len(pair.Chains)/mostDots {
			dots.Dot(states.X[n], states.Y[n])
		}
	}
	plot.Draw(dots)
}

func drawAutocorrelation(p chart.Pane, a figure.Autocorrelation) {
	plot := chart.NewPlot(p.Box(a.Title), chart.Axes{X: a.X, Y: a.Y, WholeX: true})
	p.Legend(a.Title, chart.Label{Text: "thinned by " + strconv.Itoa(a.Thin), Ink: chart.Faint})
	stems := plot.Series(chart.Cyan)
	for lag, value := range a.ByLag {
		stems.Block(float64(lag), float64(lag), min(value, 0), max(value, 0))
	}
	plot.Draw(stems)
}
