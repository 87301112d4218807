package tui

import (
	"cmp"
	"slices"
	"strings"

	"ghatfit/core/diag"
	"ghatfit/core/mcmc"
	"ghatfit/runs/figure"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// The inks of a prior's plot. The old fit has the one that it will have as an overlay.
const (
	editedInk   = chart.Yellow
	replacedInk = chart.Faint
	oldFitInk   = chart.Magenta
)

// roughSpread stands in for a standard deviation, to choose how many digits to write.
func roughSpread(v diag.Interval) float64 { return (v.Q975 - v.Q025) / 4 }

func describeSpread(v diag.Interval) string {
	at := func(x float64) string { return text.Estimate(x, roughSpread(v)) }
	return "median " + at(v.Median) + ", 95% " + at(v.Q025) + " to " + at(v.Q975)
}

func wrapLabels(p chart.Pane, ink chart.Ink, s string) []chart.Label {
	var lines []chart.Label
	for _, line := range p.Wrap(s) {
		lines = append(lines, chart.Label{Text: line, Ink: ink})
	}
	return lines
}

// leastCut is the share of a prior from which its cut is worth a word.
const leastCut = 0.005

// tallPrior is the height in which each curve can have two lines of words, and a fault has rows kept for it.
const tallPrior = 14

// drawPrior shows the prior under the cursor. The words above the plot give way to it, and a fault to nothing.
func (v *newFitView) drawPrior(p chart.Pane) {
	const leastPlot = 4
	f := v.focused()
	inside := p.Box("prior of " + f.name).Padded()
	advice := v.priorAdvice(inside, f)
	if inside.H < tallPrior && advice[0].Ink == chart.Faint && v.priors.shapes[f.name].Used {
		advice = nil
	}
	rest, below := inside.Bottom(min(max(len(advice), inside.H/tallPrior*2), inside.H-2))
	drawLines(below, advice)

	var words []chart.Label
	for i, entry := range v.priorWords(inside, f) {
		if i == 0 || len(words)+len(entry) <= rest.H-leastPlot { // half of an interval would mislead
			words = append(words, entry...)
		}
	}
	above, plot := rest.Top(len(words))
	drawLines(above, words)
	if plot.H >= 3 {
		v.plotPrior(plot, f.name)
	}
}

// priorWords returns the meaning and the key to the plot, the most needed first. Each entry is some lines.
func (v *newFitView) priorWords(p chart.Pane, f *formField) [][]chart.Label {
	e := &v.priors
	entries := [][]chart.Label{wrapLabels(p, chart.Plain, figure.Meaning(f.name))}
	add := func(ink chart.Ink, mark, what, numbers string) {
		var entry []chart.Label
		for _, line := range keyEntry(p, what, numbers) {
			entry = append(entry, chart.Label{Text: mark + line, Ink: ink})
			mark = keyIndent
		}
		entries = append(entries, entry)
	}
	switch shape := e.shapes[f.name]; {
	case shape.Fixed:
		add(editedInk, "┃  ", "fixed at "+e.good.PriorText(f.name), "")
	case shape.Cut >= leastCut:
		add(editedInk, "── ", e.good.PriorText(f.name)+", cut", describeSpread(shape.Interval))
	case shape.Used:
		add(editedInk, "── ", e.good.PriorText(f.name), describeSpread(shape.Interval))
	}
	if fitted := v.oldPosterior(f.name); !fitted.Empty() {
		add(oldFitInk, "█  ", v.old.standing(), describeSpread(fitted.Interval()))
	}
	if was := e.base.PriorText(f.name); e.isChanged(f.name) && e.baseShapes[f.name].Used {
		if was == e.good.PriorText(f.name) {
			was = "cut otherwise"
		}
		add(replacedInk, "·· ", "was "+was, "")
	}
	return entries
}

// keyIndent is as wide as the marks of the key.
const keyIndent = "   "

// keyEntry lays out what a curve is, and its numbers. In a low pane the numbers stand alone.
func keyEntry(p chart.Pane, what, numbers string) []string {
	room := p.W - len(keyIndent)
	switch whole := what + ": " + numbers; {
	case numbers == "":
		return []string{what}
	case p.Width(whole) <= room:
		return []string{whole}
	}
	lines := []string{numbers}
	if p.Width(numbers) > room {
		lines = strings.SplitAfter(numbers, ", ")
	}
	if p.H >= tallPrior {
		return slices.Insert(lines, 0, what)
	}
	return lines
}

// standing says what the old fit's states are worth.
func (old *oldFit) standing() string {
	switch {
	case old.snapshot.Phase != mcmc.Sampling:
		return "old fit's states, no posterior yet"
	case old.snapshot.Provisional():
		return "old posterior, not converged"
	}
	return "old posterior"
}

// priorAdvice returns what is wrong, or else what one most needs to know.
func (v *newFitView) priorAdvice(p chart.Pane, f *formField) []chart.Label {
	e := &v.priors
	shape := e.shapes[f.name]
	switch fault := cmp.Or(e.faults[f.name], e.clash); {
	case fault != "":
		return wrapLabels(p, chart.Red, "✗ "+fault)
	case !shape.Used && f.name == "b_spec":
		return wrapLabels(p, chart.Yellow, "Not used unless the settings give msf_until.")
	case !shape.Used:
		return wrapLabels(p, chart.Faint, "Not used: gamma_pre and b_gamma_pre say the same, so a prior here "+
			"replaces the other.")
	case f.differsAmong(v.read.base.areas):
		return wrapLabels(p, chart.Yellow,
			"Areas differ; this is for "+v.read.base.first+". A prior typed here holds for all.")
	case shape.Cut >= leastCut:
		return wrapLabels(p, chart.Faint, "Shown after the cut u + b_gamma_pre >= 1, which removes "+
			text.Percent(shape.Cut, 0)+".")
	}
	return wrapLabels(p, chart.Faint, "Type a prior; a number fixes it.")
}

func (v *newFitView) plotPrior(p chart.Pane, name string) {
	e := &v.priors
	shape, fitted := e.shapes[name], v.oldPosterior(name)
	var replaced figure.PriorShape
	if e.isChanged(name) {
		replaced = e.baseShapes[name]
	}
	if !shape.Used && !replaced.Used {
		return
	}
	edit := figure.NewPriorEdit(shape, replaced, fitted, 2*p.W, p.W/(1+p.W/36))
	plot := chart.NewPlot(p, chart.Axes{X: edit.X, Y: edit.Y, HideY: true})
	dots := plot.Series(replacedInk)
	for i := 0; i < len(edit.Replaced.X); i += 2 {
		dots.Dot(edit.Replaced.X[i], edit.Replaced.Y[i])
	}
	plot.Draw(dots)
	heights := make([]float64, plot.W)
	for x := 0; x < plot.W && len(edit.Posterior.Y) > 0; x++ {
		heights[x] = edit.Posterior.Y[x*len(edit.Posterior.Y)/plot.W]
	}
	plot.BarsBehind(plot.Series(editedInk).Line(edit.Prior.X, edit.Prior.Y), heights, oldFitInk)
	if replaced.Fixed {
		plot.Divider(replaced.Interval.Median, replacedInk)
	}
	if shape.Fixed {
		plot.Sub(plot.Column(shape.Interval.Median), 0, 1, plot.H).Fill('┃', editedInk)
	}
}

// drawAllPriors draws a small plot of each prior that is fitted.
func (v *newFitView) drawAllPriors(p chart.Pane) {
	const leastWidth, leastHeight = 22, 5
	shown := slices.DeleteFunc(slices.Clone(v.fields), func(f formField) bool {
		return f.group != priorGroup || !v.priors.shapes[f.name].Used
	})
	inside := p.Box("every prior")
	columns := max(inside.W/leastWidth, 1)
	rows := min((len(shown)+columns-1)/columns, inside.H/leastHeight)
	for i, f := range shown[:min(len(shown), columns*rows)] {
		name, plot := inside.Cell(i, columns, rows).Padded().Top(1)
		name.Text(0, 0, v.nameInk(&f), f.name)
		v.plotPrior(plot, f.name)
	}
}

var priorForms = []keyLine{
	{"beta(a, b)", "from 0 to 1"},
	{"gamma(shape, scale)", "mean shape×scale"},
	{"exp(rate)", "mean 1 / rate"},
	{"uniform(low, high)", ""},
	{"normal(mean, sd)", ""},
	{"lognormal(meanlog, sdlog)", ""},
	{"1 + 2 * beta(5, 6)", "shifted, scaled"},
}

func drawPriorForms(p chart.Pane) {
	inside := p.Box("a prior is a number, or").Padded()
	for y, form := range priorForms {
		inside.Text(0, y, chart.Plain, form.key)
		inside.Text(22, y, chart.Faint, form.text)
	}
}
