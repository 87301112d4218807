package tui

import (
	"slices"
	"strconv"

	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// zooms names the stretches that a trace can show. The first three start at the phase of their index.
var zooms = []string{"", "after the transient", "sampling", "latest"}

// stretches returns the traces to draw, and the name of the zoom that they amount to.
func (v *chainsView) stretches(s *runs.Snapshot) ([]runs.Trace, string) {
	if v.zoom == len(zooms)-1 {
		return []runs.Trace{s.Latest}, zooms[v.zoom]
	}
	from := min(mcmc.Phase(v.zoom), s.Phase)
	return slices.DeleteFunc(slices.Clone(s.Traces[from:s.Phase+1]), func(t runs.Trace) bool { return t.Buckets() == 0 }), zooms[from]
}

func (v *chainsView) shows(chain int) bool { return v.alone == 0 || v.alone == chain+1 }

// each calls do with the iterations and the range of every bucket of one chain.
func each(t *runs.Trace, chain, series int, do func(from, to, lo, hi float64)) {
	for bucket := range t.Buckets() {
		from := t.First + bucket*t.Width
		if lo, hi := t.At(bucket, chain, series); lo <= hi {
			do(float64(from-1), float64(min(from+t.Width-1, t.Last)), lo, hi)
		}
	}
}

func (v *chainsView) extent(traces []runs.Trace, series int) chart.Range {
	r := chart.Empty()
	for i := range traces {
		for chain := range traces[i].Chains {
			if v.shows(chain) {
				each(&traces[i], chain, series, func(_, _, lo, hi float64) { r = r.With(lo, hi) })
			}
		}
	}
	return r
}

func (v *chainsView) drawTrace(p chart.Pane, s *runs.Snapshot, series int) {
	title := "negative log posterior"
	if series > 0 {
		title = s.Parameters[series-1].Name
	}
	traces, zoom := v.stretches(s)
	if zoom != "" {
		title += ", " + zoom
	}
	inside := p.Box(title)
	if len(traces) == 0 || traces[0].Buckets() == 0 {
		inside.Message(chart.Faint, "no iterations yet")
		return
	}
	values := v.extent(traces, series)
	if v.zoom == 0 && len(traces) > 1 && s.PhaseStart[mcmc.Adaptive] > 0 {
		// The way in from the prior may run off the edge, so as not to flatten the rest.
		later := v.extent(traces[1:], series)
		room := (later.Hi - later.Lo) / 2
		values = chart.Range{Lo: max(values.Lo, later.Lo-room), Hi: min(values.Hi, later.Hi+room)}
	}
	first, last := traces[0].First-1, traces[len(traces)-1].Last
	plot := chart.NewPlot(inside, chart.Axes{X: chart.Range{Lo: float64(first), Hi: float64(last)}, Y: values, BareX: true, Gutter: 3 + 3*(p.W/70)})

	var all []*chart.Series
	var legend []chart.Label
	for chain := range s.Config.Chains {
		if !v.shows(chain) {
			continue
		}
		dots, before := plot.Series(chart.SeriesInk(chain)), chart.Empty()
		for i := range traces {
			each(&traces[i], chain, series, func(from, to, lo, hi float64) {
				dots.Block(from, to, lo, hi)
				if before.Lo <= before.Hi { // join it to the bucket before
					dots.Block(from, from, min(lo, before.Hi), max(hi, before.Lo))
				}
				before = chart.Range{Lo: lo, Hi: hi}
			})
		}
		all, legend = append(all, dots), append(legend, chart.Label{Text: strconv.Itoa(chain + 1), Ink: chart.SeriesInk(chain)})
	}
	plot.Draw(all...)
	p.Legend(title, append([]chart.Label{{Text: "chain", Ink: chart.Faint}}, legend...)...)
	markPhases(plot, s, first, last)
}

// markPhases names the phases along the x axis, and ends it with the last iteration.
func markPhases(plot *chart.Plot, s *runs.Snapshot, first, last int) {
	end := plot.Below.TextBefore(plot.W, 0, chart.Faint, " "+text.Grouped(last))
	for phase := s.Phase; phase >= mcmc.Transient; phase-- {
		start := max(s.PhaseStart[phase], first)
		x, ink := plot.Column(float64(start)), phaseInks[phase]
		if start > first {
			plot.Divider(float64(start), ink)
		}
		if span := plot.Below.Sub(x, 0, end-x, 1); span.W > 0 {
			span.Fill('─', ink)
			name := phase.String()
			if len(name) >= span.W { // a name that filled its span would run into the next
				name = name[:map[bool]int{true: 5, false: 1}[span.W > 5]]
			}
			span.Text(0, 0, ink, name)
			end = x
		}
		if start == first {
			return
		}
	}
}
