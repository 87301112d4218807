package tui

import (
	"slices"
	"strconv"

	"ghatfit/runs/figure"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

func drawTrace(p chart.Pane, trace figure.Trace) {
	inside := p.Box(trace.Title)
	if len(trace.Chains) == 0 {
		inside.Message(chart.Faint, "no iterations yet")
		return
	}
	plot := chart.NewPlot(inside, chart.Axes{X: trace.X, Y: trace.Y, BareX: true, Gutter: 3 + 3*(p.W/70)})
	var all []*chart.Series
	legend := []chart.Label{{Text: "chain", Ink: chart.Faint}}
	for _, chain := range trace.Chains {
		ink := chart.SeriesInk(chain.Index)
		dots := plot.Series(ink)
		for i, b := range chain.Buckets {
			dots.Block(b.From, b.To, b.Lo, b.Hi)
			if i > 0 { // join it to the bucket before
				before := chain.Buckets[i-1]
				dots.Block(b.From, b.From, min(b.Lo, before.Hi), max(b.Hi, before.Lo))
			}
		}
		all = append(all, dots)
		legend = append(legend, chart.Label{Text: strconv.Itoa(chain.Index + 1), Ink: ink})
	}
	plot.Draw(all...)
	p.Legend(trace.Title, legend...)
	markPhases(plot, trace)
}

// markPhases names the phases along the x axis, and ends it with the last iteration.
func markPhases(plot *chart.Plot, trace figure.Trace) {
	end := plot.Below.TextBefore(plot.W, 0, chart.Faint, " "+text.Grouped(int(trace.X.Hi)))
	for _, span := range slices.Backward(trace.Phases) {
		ink := phaseInks[span.Phase]
		if span.From > trace.X.Lo {
			plot.Divider(span.From, ink)
		}
		x := plot.Column(span.From)
		if room := plot.Below.Sub(x, 0, end-x, 1); room.W > 0 {
			room.Fill('─', ink)
			room.Text(0, 0, ink, shorten(span.Phase.String(), room.W))
			end = x
		}
	}
}

// shorten cuts the name of a phase that would fill its room, and so run into the next.
func shorten(name string, room int) string {
	const short = 5
	switch {
	case len(name) < room:
		return name
	case short < room:
		return name[:short]
	}
	return name[:1]
}

// drawDiagnostic plots R-hat or ESS under its latest value and its limit.
func drawDiagnostic(p chart.Pane, d figure.Diagnostic, latest, limit string) {
	title := d.Title + " " + latest
	inside := p.Box(title)
	if x := p.Width(title) + 3; x+len(limit)+2 <= p.W {
		p.Text(x, 0, chart.Yellow, limit+" ")
	}
	plot := chart.NewPlot(inside, chart.Axes{X: d.X, Y: d.Y, WholeX: true, BareX: len(d.Reviews.X) < 2})
	plot.Draw(plot.Series(phaseInks[d.Phase]).Line(d.Reviews.X, d.Reviews.Y))
	plot.Threshold(d.Limit, chart.Yellow)
}
