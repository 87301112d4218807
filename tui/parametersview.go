package tui

import (
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// parametersView shows the posteriors under their priors.
type parametersView struct {
	cursor, partner int
	detail          int // which plot a small window shows
}

func (*parametersView) title() string { return "Parameters" }

func (*parametersView) about() string {
	return "Bars are the posterior, bright within its 95% interval, and the dots behind them the prior. Bars that follow the dots mean that the data say little. " +
		"The priors of u and b_gamma_pre are drawn before the cut that keeps their sum at 1 or more."
}

func (v *parametersView) bindings(a *app) []binding {
	n := 0
	if s := a.fits[a.current]; s != nil {
		n = len(s.Parameters)
	}
	return []binding{
		vertical("parameter", "pick a parameter", &v.cursor, n),
		horizontal("pair", "pick its partner in the pair plot", &v.partner, n).then(func() tea.Cmd { v.detail = 1; return nil }),
		on("v", "plot", "in a small window: histogram, pair plot or autocorrelation", func() { v.detail = (v.detail + 1) % 3 }),
		run("o", "overlay", "overlay each marked fit, or else each other fit, in turn", a.nextOverlay),
	}
}

func (a *app) nextOverlay() tea.Cmd {
	current, _ := a.status()
	var marked, sameArea, rest []string
	for _, s := range a.statuses {
		switch {
		case s.Path == a.current || s.Iterations == 0:
		case a.marked[s.Path]:
			marked = append(marked, s.Path)
		case s.Area == current.Area:
			sameArea = append(sameArea, s.Path)
		default:
			rest = append(rest, s.Path)
		}
	}
	if len(marked) == 0 {
		marked = slices.Concat(sameArea, rest)
	}
	if len(marked) == 0 {
		return tell("there is no other fit to overlay")(a)
	}
	a.overlay = append(marked, "")[slices.Index(marked, a.overlay)+1]
	return a.fetch(a.overlay)
}

func (v *parametersView) draw(a *app, p chart.Pane) {
	s := a.snapshot(p)
	if s == nil {
		return
	}
	if len(s.Sample) == 0 {
		p.Message(chart.Faint, "There are no states to show yet.")
		return
	}
	n, other := len(s.Parameters), a.fits[a.overlay]
	v.cursor, v.partner = within(v.cursor, n), within(v.partner, n)
	top, rest := p.Top(1)
	v.drawKey(a, top.Padded(), s, other)
	partner := v.partner
	if partner == v.cursor {
		partner = (partner + 1) % n
	}
	details := []func(chart.Pane){
		func(p chart.Pane) { drawPosterior(p, s, other, v.cursor, true) },
		func(p chart.Pane) { drawPair(p, s, v.cursor, partner) },
		func(p chart.Pane) { drawAutocorrelation(p, s, v.cursor) },
	}
	if p.W < 110 || p.H < 30 {
		list, detail := rest.Left(26)
		v.drawList(list, s)
		details[v.detail](detail)
		return
	}
	grid, side := rest.Right(p.W / 3)
	for i, draw := range details {
		draw(side.Cell(i, 1, len(details)))
	}
	columns := min(max(grid.W/26, 1), 4)
	rows := min((n+columns-1)/columns, grid.H/6)
	first := columns * scroll(v.cursor/columns, (n+columns-1)/columns, rows)
	for i := first; i < min(n, first+columns*rows); i++ {
		cell := grid.Cell(i-first, columns, rows)
		if drawPosterior(cell, s, other, i, false); i == v.cursor {
			cell.Text(1, 0, chart.Selected, "▸"+s.Parameters[i].Name+" ")
		}
	}
}

func (*parametersView) drawKey(a *app, p chart.Pane, s, other *runs.Snapshot) {
	what := "posterior"
	if s.Phase != mcmc.Sampling {
		what = "latest states, not yet the posterior"
	} else if s.Provisional() {
		what = "posterior so far"
	}
	x := p.Text(p.Text(0, 0, chart.Cyan, map[bool]string{true: "█ ", false: "── "}[other == nil]+what)+3, 0, chart.Yellow, "··· prior")
	if status, known := a.statusOf(a.overlay); known && other != nil {
		p.Text(x+3, 0, chart.Magenta, strings.TrimSuffix("── "+status.Label()+", "+string(status.State)+", "+describeParticles(status), ", "))
	}
}

func (v *parametersView) drawList(p chart.Pane, s *runs.Snapshot) {
	inside := p.Box("medians")
	first := scroll(v.cursor, len(s.Parameters), inside.H)
	for y, parameter := range s.Parameters[first:] {
		ink := chart.Plain
		if first+y == v.cursor {
			inside.Set(0, y, '▸', chart.Bold)
			ink = chart.Selected
		}
		inside.Text(1, y, ink, parameter.Name)
		inside.TextBefore(inside.W, y, chart.Plain, text.Estimate(parameter.Median, parameter.SD))
	}
}

func sortedSample(s *runs.Snapshot, name string) []float64 {
	if s == nil || len(s.Sample) == 0 {
		return nil
	}
	at := slices.IndexFunc(s.Parameters, func(p runs.ParameterView) bool { return p.Name == name })
	if at < 0 {
		return nil
	}
	values := slices.Concat(s.Sample[at]...)
	slices.Sort(values)
	return values
}

func bulk(r chart.Range, sorted []float64) chart.Range {
	return r.With(diag.Quantile(sorted, 0.002), diag.Quantile(sorted, 0.995))
}

func drawPosterior(p chart.Pane, s, other *runs.Snapshot, i int, caption bool) {
	parameter := s.Parameters[i]
	own, others := sortedSample(s, parameter.Name), sortedSample(other, parameter.Name)
	inside := p.Box(parameter.Name)
	lo, hi := diag.Quantile(own, 0.025), diag.Quantile(own, 0.975)
	if caption {
		var words chart.Pane
		words, inside = inside.Top(2 + min(len(others), 1))
		describe := func(y int, ink chart.Ink, sorted []float64) {
			at := func(q float64) string { return text.Estimate(diag.Quantile(sorted, q), (hi-lo)/4) }
			words.Text(1, y, ink, "median "+at(0.5)+", 95% from "+at(0.025)+" to "+at(0.975))
		}
		if describe(0, chart.Cyan, own); len(others) > 0 {
			describe(1, chart.Magenta, others)
		}
		words.Text(1, words.H-1, chart.Yellow, "prior "+parameter.Prior)
	}
	span := bulk(bulk(chart.Empty(), own), others)
	bins := inside.W / (1 + inside.W/45)
	if len(others) > 0 { // two outlines, which need smoother bins than bars do
		bins = min(bins, 14)
	}
	heights, overlaid := chart.Density(own, span, bins), chart.Density(others, span, bins)
	plot := chart.NewPlot(inside, chart.Axes{X: span, Y: chart.Empty().With(0).With(heights...).With(overlaid...), HideY: true})
	middle := func(bin, bins int) float64 { return plot.X.Lo + (float64(bin)+0.5)/float64(bins)*(plot.X.Hi-plot.X.Lo) }
	if prior, err := dist.ParsePrior(parameter.Prior); err == nil {
		dots, width := plot.Series(chart.Yellow), (plot.X.Hi-plot.X.Lo)/float64(plot.W)
		for column := range plot.W {
			x := middle(column, plot.W)
			dots.Dot(x, (prior.CDF(x+width/2)-prior.CDF(x-width/2))/width)
		}
		plot.Draw(dots)
	}
	if len(others) > 0 {
		xs := make([]float64, bins)
		for bin := range xs {
			xs[bin] = middle(bin, bins)
		}
		plot.Draw(plot.Series(chart.Cyan).Line(xs, heights), plot.Series(chart.Magenta).Line(xs, overlaid))
		return
	}
	plot.Bars(heights, func(bin int) chart.Ink {
		if x := middle(bin, bins); x < lo || x > hi {
			return chart.Faint
		}
		return chart.Cyan
	})
}

func drawPair(p chart.Pane, s *runs.Snapshot, i, j int) {
	x, y := s.Parameters[i].Name, s.Parameters[j].Name
	plot := chart.NewPlot(p.Box(y+" against "+x), chart.Axes{
		X: chart.Empty().With(slices.Concat(s.Sample[i]...)...), Y: chart.Empty().With(slices.Concat(s.Sample[j]...)...),
	})
	var all []*chart.Series
	for chain, xs := range s.Sample[i] {
		dots := plot.Series(chart.SeriesInk(chain))
		for n := 0; n < len(xs); n += 1 + len(xs)*len(s.Sample[i])/max(2*plot.W*plot.H, 1) { // more would be a blot
			dots.Dot(xs[n], s.Sample[j][chain][n])
		}
		all = append(all, dots)
	}
	plot.Draw(all...)
}

func drawAutocorrelation(p chart.Pane, s *runs.Snapshot, i int) {
	const lags = 20
	title := "autocorrelation of " + s.Parameters[i].Name
	inside := p.Box(title)
	p.Legend(title, chart.Label{Text: "thinned by " + strconv.Itoa(s.Thin), Ink: chart.Faint})
	plot := chart.NewPlot(inside, chart.Axes{X: chart.Range{Lo: -0.5, Hi: lags + 0.5}, Y: chart.Range{Lo: -0.2, Hi: 1}, WholeX: true})
	stems := plot.Series(chart.Cyan)
	for lag, value := range diag.Autocorrelation(s.Sample[i], lags+1) {
		stems.Block(float64(lag)-0.25, float64(lag)+0.25, min(value, 0), max(value, 0))
	}
	plot.Draw(stems)
}
