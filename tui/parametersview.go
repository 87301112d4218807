package tui

import (
	"context"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/mcmc"
	"ghatfit/core/posterior"
	"ghatfit/runs"
	"ghatfit/runs/figure"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

// parametersView shows the posteriors under their priors.
type parametersView struct {
	fit, overlay shownFit
	sorted       [2]sortedSample // of those two

	cursor, partner int
	detail          int // which plot a small window shows

	// priors has those of the two fits, whose snapshots leave out the values that are fixed.
	priors computed[[2]string, [2]posterior.Priors]
}

// sortedSample keeps a fit's marginals, since sorting them for every frame would slow the fits.
type sortedSample struct {
	of     *runs.Snapshot
	byName map[string]figure.Marginal
}

func (c *sortedSample) renew(s *runs.Snapshot) {
	if s == c.of || shareSample(s, c.of) {
		return
	}
	*c = sortedSample{s, map[string]figure.Marginal{}}
	if s != nil {
		for _, p := range s.Parameters {
			c.byName[p.Name] = figure.MarginalOf(s, p.Name)
		}
	}
}

// shareSample reports whether two snapshots have the very same sample, as a running fit's do for some seconds.
func shareSample(a, b *runs.Snapshot) bool {
	if a == nil || b == nil || len(a.Sample) == 0 || len(b.Sample) == 0 {
		return false
	}
	return &a.Sample[0] == &b.Sample[0] && a.Status.State == b.Status.State
}

// The plots of the selected parameter.
const (
	histogramDetail = iota
	pairDetail
	autocorrelationDetail
	details
)

func (*parametersView) title() string { return "Parameters" }

func (*parametersView) about() string {
	return "Bars are the posterior and the dotted line is the prior. Bars that follow the line mean that " +
		"the data say little. An overlaid fit is drawn below on the same scales, with its own prior. " +
		figure.PriorNote
}

func (v *parametersView) show(fit, overlay shownFit) {
	v.fit, v.overlay = fit, overlay
	v.sorted[0].renew(fit.snapshot)
	v.sorted[1].renew(overlay.snapshot)
	if fit.snapshot != nil {
		v.cursor, v.partner = within(v.cursor, v.count()), within(v.partner, v.count())
	}
}

func (v *parametersView) overlaid() bool { return v.overlay.snapshot != nil }

// names returns the fit's parameters, and then those that only the overlaid one has.
func (v *parametersView) names() (names []string) {
	for _, s := range []*runs.Snapshot{v.fit.snapshot, v.overlay.snapshot} {
		if s == nil {
			break
		}
		for _, p := range s.Parameters {
			if !slices.Contains(names, p.Name) {
				names = append(names, p.Name)
			}
		}
	}
	return names
}

func (v *parametersView) count() int { return len(v.names()) }

func (v *parametersView) paths() [2]string { return [2]string{v.fit.path, v.overlay.path} }

func (v *parametersView) refresh() tea.Cmd {
	if !v.overlaid() {
		return nil
	}
	paths := v.paths()
	return v.priors.want(context.Background(), paths, func(context.Context) (*[2]posterior.Priors, error) {
		var priors [2]posterior.Priors
		for i, path := range paths {
			run, err := state.Open(path)
			if err != nil {
				return nil, err
			}
			priors[i] = run.Settings.Priors
		}
		return &priors, nil
	})
}

// marginals returns a parameter's in the fit, and in the overlaid one.
func (v *parametersView) marginals(name string) (own, other figure.Marginal) {
	both := [2]figure.Marginal{v.sorted[0].byName[name], v.sorted[1].byName[name]}
	for i := range both {
		both[i].Name = name
		if both[i].Prior == "" && v.overlaid() && v.priors.answer != nil && v.priors.answers == v.paths() {
			both[i].Prior = v.priors.answer[i][name].String()
		}
	}
	return both[0], both[1]
}

// table returns each parameter's prior and posterior, in the fit and in any overlaid one.
func (v *parametersView) table() *report.Table {
	if v.fit.snapshot == nil || len(v.fit.snapshot.Sample) == 0 {
		return nil
	}
	t := report.NewMarginalTable()
	for _, name := range v.names() {
		own, other := v.marginals(name)
		report.AddMarginal(t, v.fit.status, v.fit.snapshot.Phase, own)
		if v.overlaid() {
			report.AddMarginal(t, v.overlay.status, v.overlay.snapshot.Phase, other)
		}
	}
	return t
}

func (v *parametersView) bindings() []binding {
	showPair := func() outcome {
		v.detail = pairDetail
		return outcome{}
	}
	nextDetail := func() { v.detail = (v.detail + 1) % details }
	return []binding{
		vertical("parameter", "pick a parameter", &v.cursor, v.count()),
		horizontal("pair", "pick its partner in the pair plot", &v.partner, v.count()).then(showPair),
		on("v", "plot", "in a small window: histogram, pair plot or autocorrelation", nextDetail),
		send("o", "overlay", "overlay each marked fit, or else each other fit, in turn", overlayTurned{}),
	}
}

func (v *parametersView) draw(p chart.Pane) {
	if v.fit.snapshot == nil {
		v.fit.drawAbsence(p)
		return
	}
	if v.count() == 0 {
		p.Message(chart.Plain, "Every parameter of this fit is fixed.")
		return
	}
	top, rest := p.Top(1)
	v.drawKey(top.Padded())
	if p.W < 110 || p.H < 30 {
		list, detail := rest.Left(min(p.W/3+2, 26))
		v.drawList(list)
		v.drawDetail(detail, v.detail)
		return
	}
	grid, side := rest.Right(max(p.W/3, 50))
	v.drawGrid(grid)
	histogram, side := side.Top(side.H * 9 / 20)
	pair, autocorrelation := side.Top(side.H * 3 / 5)
	v.drawDetail(histogram, histogramDetail)
	v.drawDetail(pair, pairDetail)
	v.drawDetail(autocorrelation, autocorrelationDetail)
}

// whatIsDrawn says how far a fit's states may be taken for its posterior.
func whatIsDrawn(s *runs.Snapshot) string {
	switch {
	case len(s.Sample) == 0:
		return "no states yet"
	case s.Phase != mcmc.Sampling:
		return "latest states, not yet the posterior"
	case s.Provisional():
		return "posterior so far"
	}
	return "posterior"
}

func (v *parametersView) drawKey(p chart.Pane) {
	own := "█ " + whatIsDrawn(v.fit.snapshot)
	if v.overlaid() {
		own += ", above"
	}
	x := p.Text(0, 0, chart.Cyan, own)
	x = p.Text(x+3, 0, chart.Plain, "··· prior")
	if other := v.overlay.status; v.overlaid() {
		name := other.Label() + ", " + string(other.State)
		if v.overlay.snapshot.Phase != mcmc.Sampling {
			name = other.Label() + ", " + whatIsDrawn(v.overlay.snapshot)
		}
		if other.Particles != nil {
			name += ", " + describeParticles(other)
		}
		p.Text(x+3, 0, chart.Magenta, "█ below: "+name)
	}
}

func (v *parametersView) drawList(p chart.Pane) {
	inside := p.Box("medians")
	names := v.names()
	first := scroll(v.cursor, len(names), inside.H)
	for y, name := range names[first:min(first+inside.H, len(names))] {
		own, _ := v.marginals(name)
		median := ""
		if _, fixed := own.Fixed(); fixed {
			median = "fixed"
		} else if !own.Empty() {
			median = estimateOf(own, own.Interval().Median)
		}
		end := inside.TextBefore(inside.W, y, chart.Plain, median)
		drawItem(inside.Sub(0, 0, end-1, inside.H), y, name, first+y == v.cursor)
	}
}

func (v *parametersView) drawGrid(p chart.Pane) {
	const narrowest, lowest, tallest = 22, 7, 18
	names := v.names()
	columns := min(max(p.W/narrowest, 1), 4, len(names))
	allRows := (len(names) + columns - 1) / columns
	if allRows == 1 && p.H > tallest { // a few wide plots are better than tall thin ones
		columns, allRows = 1, len(names)
	}
	rows := min(allRows, p.H/lowest)
	first := columns * scroll(v.cursor/columns, allRows, rows)
	for i := first; i < min(len(names), first+columns*rows); i++ {
		cell := p.Cell(i-first, columns, rows)
		own, other := v.marginals(names[i])
		drawHistogram(cell.Box(names[i]), own, other, v.overlaid())
		cell.Region(chart.Region{Kind: stepsRegion, Index: i - v.cursor})
		if i == v.cursor {
			cell.Text(1, 0, chart.Selected, "▸"+names[i]+" ")
		}
	}
}

func (v *parametersView) drawDetail(p chart.Pane, detail int) {
	s, names := v.fit.snapshot, v.names()
	name := names[v.cursor]
	partner := v.partner
	if partner == v.cursor {
		partner = (partner + 1) % len(names)
	}
	switch fitted := len(s.Parameters); {
	case detail == histogramDetail:
		own, other := v.marginals(name)
		drawHistogram(drawSummaries(p.Box(name), own, other, v.overlaid()), own, other, v.overlaid())
	case len(s.Sample) == 0:
		p.Box(name).Padded().Message(chart.Plain, "This plot needs the chains' states, which come in a moment.")
	case v.cursor >= fitted:
		p.Box(name).Padded().Message(chart.Plain, "Only the overlaid fit has draws of "+name+".")
	case detail == autocorrelationDetail:
		drawAutocorrelation(p, figure.NewAutocorrelation(s, v.cursor))
	case partner >= fitted:
		p.Box(name).Padded().Message(chart.Plain, "Only the overlaid fit has draws of "+names[partner]+".")
	default:
		drawPair(p, figure.NewPair(s, v.cursor, partner))
	}
}
