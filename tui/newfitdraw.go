package tui

import (
	"slices"

	"ghatfit/runs/input"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// formLayout is the parts of the form. Those that a window has no room for, or the cursor no use for, are empty.
type formLayout struct {
	settings chart.Pane // all but the priors, in two columns
	groups   [priorGroup + 1]chart.Pane
	forms    chart.Pane

	files, prior, allPriors, preview chart.Pane

	foot      chart.Pane
	footLines []chart.Label
}

// previewWidth is that of a box around the table of an area's rows.
const previewWidth = 78

func (v *newFitView) divide(p chart.Pane) formLayout {
	const wide, tall = 118, 30
	none := p.Sub(0, 0, 0, 0)
	l := formLayout{settings: none, forms: none, files: none, prior: none, allPriors: none, preview: none}
	l.groups = [...]chart.Pane{none, none, none}
	roomy := p.W >= wide && p.H >= tall
	l.footLines, _ = v.foot(p)
	p, l.foot = p.Bottom(max(len(l.footLines), 1))
	switch {
	case roomy:
		column, rest := p.Left(min(max(p.W-previewWidth, 42), 50))
		v.divideColumn(column, &l)
		v.divideDetail(rest, &l)
	case v.onPriors():
		l.groups[priorGroup], l.prior = p.Left(min(p.W*9/20, 50))
	case v.picker.open:
		l.settings, l.files = p.Top(min(v.settingRows()+2, max(p.H-9, 3)))
	default:
		l.settings, l.preview = p.Top(min(v.settingRows()+2, max(p.H-5, 3)))
	}
	return l
}

func (v *newFitView) settingRows() int { return v.firstPrior()/2 + 1 }

func (v *newFitView) divideColumn(p chart.Pane, l *formLayout) {
	for group := range l.groups {
		if from, to := v.span(fieldGroup(group)); to > from {
			l.groups[group], p = p.Top(to - from + 2)
		}
	}
	if p.H >= len(priorForms)+2 {
		l.forms = p
		return
	}
	l.groups[priorGroup].H += p.H
}

func (v *newFitView) divideDetail(p chart.Pane, l *formLayout) {
	const leastThird = 60
	l.preview = p
	detail, rest := p, &l.preview
	if p.W >= previewWidth+leastThird {
		l.preview, detail = p.Left(previewWidth)
		l.allPriors, rest = detail, &l.allPriors
	}
	switch {
	case v.picker.open:
		l.files, l.preview = l.preview, p.Sub(0, 0, 0, 0)
	case v.onPriors() && rest == &l.allPriors:
		l.prior, *rest = detail.Top(detail.H * 9 / 20)
	case v.onPriors():
		l.prior, *rest = detail.Top(detail.H * 3 / 5)
	}
}

// span returns the positions of a group's fields.
func (v *newFitView) span(group fieldGroup) (from, to int) {
	for _, f := range v.fields {
		if f.group < group {
			from++
		}
		if f.group <= group {
			to++
		}
	}
	return from, to
}

var lineInks = map[input.LineKind]chart.Ink{
	input.Heading: chart.Bold, input.Warning: chart.Yellow, input.Note: chart.Faint,
}

// layOut wraps the preview for a pane like the one that the form will be drawn on.
func (v *newFitView) layOut(body chart.Pane) {
	_, v.longCommand = v.foot(body)
	if v.picker.open {
		v.picker.narrow(v.picker.listed())
	}
	v.preview = nil
	inside := v.divide(body).preview.Box("").Padded()
	if inside.W == 0 {
		return
	}
	add := func(ink chart.Ink, s string) { v.preview = append(v.preview, wrapLabels(inside, ink, s)...) }
	if len(v.completions) > 1 {
		add(chart.Cyan, "tab: "+text.List(v.completions))
	}
	if v.read.problem != "" {
		add(chart.Red, v.read.problem)
	}
	if revision := v.read.revision; revision != nil {
		for _, change := range revision.Changes {
			add(chart.Cyan, change.String())
		}
		add(chart.Faint, "All else is kept from "+v.old.label+", which stays as it is.\n")
	}
	for _, line := range v.read.lines {
		if line.Kind == input.TableRow {
			v.preview = append(v.preview, chart.Label{Text: line.Text})
		} else {
			add(lineInks[line.Kind], line.Text)
		}
	}
	switch {
	case len(v.preview) > 0:
	case v.reading:
		add(chart.Faint, "reading…")
	default:
		add(chart.Faint, "Pick a data file, and this shows how it was understood.")
	}
	v.scroll = keepFull(v.scroll, len(v.preview), inside.H)
}

func (v *newFitView) draw(p chart.Pane) {
	l := v.divide(p)
	drawLines(l.foot, l.footLines)
	v.drawSettings(l.settings)
	for group, pane := range l.groups {
		v.drawGroup(pane, fieldGroup(group), l.groups[samplerGroup].H == 0)
	}
	drawPriorForms(l.forms)
	previewTitle := "the data as understood"
	if v.old != nil {
		previewTitle = "what differs, and the stored data"
	}
	drawLines(l.preview.Box(previewTitle).Padded(), v.preview[min(v.scroll, len(v.preview)):])
	if l.files.H > 0 {
		v.picker.draw(l.files)
	}
	if l.prior.H > 0 {
		v.drawPrior(l.prior)
	}
	if l.allPriors.H > 0 {
		v.drawAllPriors(l.allPriors)
	}
}

func (v *newFitView) heading() string {
	if v.old != nil {
		return v.title() + ": " + v.old.label
	}
	return v.title()
}

// drawSettings shows all but the priors, and a row that leads to them.
func (v *newFitView) drawSettings(p chart.Pane) {
	if p.H == 0 {
		return
	}
	left, right := p.Box(v.heading()).Right(30 - max(70-p.W, 0)/5)
	p.Legend(v.heading(), chart.Label{Text: v.focused().about, Ink: chart.Faint})
	half := v.firstPrior() / 2
	v.drawFields(left, 0, half)
	v.drawFields(right, half, v.firstPrior())
	edited := 0
	for _, f := range v.fields[v.firstPrior():] {
		if f.Value() != "" {
			edited++
		}
	}
	name, value := left.Sub(0, half, left.W, 1).Left(fieldNameWidth)
	name.Text(1, 0, chart.Faint, "priors")
	if edited > 0 {
		value.Text(0, 0, chart.Cyan, text.Count(edited, "edit")+"; ctrl+p")
	} else {
		value.Text(0, 0, chart.Faint, "ctrl+p")
	}
}

// drawGroup shows a group's fields. The first box on screen carries the form's name.
func (v *newFitView) drawGroup(p chart.Pane, group fieldGroup, alone bool) {
	if p.H == 0 {
		return
	}
	from, to := v.span(group)
	title := [...]string{"data", "sampler", "priors"}[group]
	if from == 0 || alone {
		title = v.heading()
	}
	v.drawFields(p.Box(title), from, to)
	if f := v.focused(); f.group == group && group != priorGroup {
		p.Legend(title, chart.Label{Text: f.about, Ink: chart.Faint})
	}
}

const fieldNameWidth = 13

// drawFields shows a run of fields, scrolled to the cursor if it is among them.
func (v *newFitView) drawFields(p chart.Pane, from, to int) {
	if v.cursor >= from && v.cursor < to {
		from += scroll(v.cursor-from, to-from, p.H)
	}
	for i := from; i < min(to, from+p.H); i++ {
		v.drawField(p.Sub(0, i-from, p.W, 1), &v.fields[i], i == v.cursor)
	}
}

// nameInk tells the fields that are wrong, and those that change something, from the rest.
func (v *newFitView) nameInk(f *formField) chart.Ink {
	switch {
	case v.priors.faults[f.name] != "":
		return chart.Red
	case f.Value() != "":
		return chart.Cyan
	}
	return chart.Plain
}

func (v *newFitView) drawField(row chart.Pane, f *formField, selected bool) {
	name, value := row.Left(fieldNameWidth)
	drawItem(name, 0, f.name, selected)
	if ink := v.nameInk(f); !selected && ink != chart.Plain {
		name.Text(1, 0, ink, f.name)
		mark := '*'
		if ink == chart.Red {
			mark = '✗'
		}
		name.Set(0, 0, mark, ink)
	}
	if selected && f.choices != nil {
		at := slices.Index(f.choices, f.Value())
		value = drawChoiceArrows(row, value, at > 0, at < len(f.choices)-1)
	}
	typing := selected && f.choices == nil
	kept := f.standsFor(v.read.base.areas)
	if f.group == priorGroup && v.priors.baseShapes[f.name].Used && !v.priors.shapes[f.name].Used {
		kept = v.priors.good.PriorText(f.name) // another prior has taken its place
	}
	switch {
	case f.Value() != "" && (typing || f.files != nil): // of a path, the end matters most
		f.draw(value, typing)
		if value.Width(string([]rune(f.Value())[:f.Position()])) >= value.W-1 { // its start has scrolled away
			value.Set(0, 0, '…', chart.Faint)
		}
	case f.Value() != "":
		value.Text(0, 0, chart.Plain, f.Value())
	case typing:
		f.draw(value, true)
		value.Text(1, 0, chart.Faint, kept)
	default:
		value.Text(0, 0, chart.Faint, kept)
	}
}

// drawChoiceArrows marks the ways in which there are more choices, and returns the room between them.
func drawChoiceArrows(row, value chart.Pane, before, after bool) chart.Pane {
	const widest = 17
	value, _ = value.Left(min(value.W-1, widest))
	if before {
		row.Set(fieldNameWidth-2, 0, '←', chart.Faint)
	}
	if after {
		row.Set(fieldNameWidth+value.W, 0, '→', chart.Faint)
	}
	return value
}
