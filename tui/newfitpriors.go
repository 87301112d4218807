package tui

import (
	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/figure"
	"ghatfit/runs/settings"
	"ghatfit/runs/text"
)

// priorEditor judges the priors as they are typed, and holds the last that could be drawn. Its maps are by name.
type priorEditor struct {
	base       *settings.Settings // without the form's priors
	good       *settings.Settings // with them, as last they passed
	baseShapes map[string]figure.PriorShape
	shapes     map[string]figure.PriorShape // of good

	curves map[string]string // the last distribution typed, which stands in for a wrong prior
	faults map[string]string
	clash  string // a fault of several priors together
}

func priorShapes(s *settings.Settings) map[string]figure.PriorShape {
	shapes := map[string]figure.PriorShape{}
	for name := range s.Priors {
		shapes[name] = figure.NewPriorShape(s.Priors, name)
	}
	return shapes
}

func (e *priorEditor) rebase(base *settings.Settings, fields []formField) {
	if base == e.base {
		return
	}
	e.base, e.baseShapes = base, priorShapes(base)
	if e.good == nil {
		e.good, e.shapes = e.base, e.baseShapes
		e.curves = map[string]string{}
	}
	e.check(fields)
}

func (e *priorEditor) check(fields []formField) {
	e.faults, e.clash = map[string]string{}, ""
	var priors []string
	for i := range fields {
		if f := &fields[i]; f.group == priorGroup {
			if prior := e.drawable(f.name, f.entered()); prior != "" {
				priors = append(priors, f.name+"="+prior)
			}
		}
	}
	revised, err := e.base.With(nil, priors)
	if err != nil {
		e.clash = err.Error()
		return
	}
	e.good, e.shapes = revised, e.baseShapes
	if len(priors) > 0 {
		e.shapes = priorShapes(revised)
	}
}

// drawable returns a typed prior or, if that is wrong, the last good distribution. A number is never
// kept so, because "1 + exp(10)" passes through "1" on the way.
func (e *priorEditor) drawable(name, typed string) string {
	if typed == "" {
		delete(e.curves, name)
		return ""
	}
	prior, err := settings.ReadPrior(name, typed)
	if err != nil {
		e.faults[name] = err.Error()
		return e.curves[name]
	}
	if _, fixed := prior.Value(); !fixed {
		e.curves[name] = typed
	}
	return typed
}

// isChanged reports whether the prior that is drawn is another than the base's.
func (e *priorEditor) isChanged(name string) bool {
	return e.good.PriorText(name) != e.base.PriorText(name) || e.shapes[name].Interval != e.baseShapes[name].Interval
}

func (v *newFitView) priorBindings() []binding {
	f := v.focused()
	enter := func(prior string) tea.Cmd {
		f.set(prior)
		return v.changed()
	}
	copyIn := func() tea.Cmd {
		if prior, used := v.priors.base.Priors[f.name]; used {
			return enter(prior.String())
		}
		return nil
	}
	first := run("tab", "edit", "copy the prior into the field, to edit it", copyIn)
	if f.Value() != "" {
		first = run("ctrl+u", "undo", "go back to the prior as it was", func() tea.Cmd { return enter("") })
	}
	fix := func() tea.Cmd { return enter(v.middleValue(f.name)) }
	return []binding{
		first, run("ctrl+f", "fix", "fix it at the old posterior's median, or else the prior's", fix), v.pageBinding(),
	}
}

// middleValue writes the median of a parameter's old posterior, or else of its prior.
func (v *newFitView) middleValue(name string) string {
	shape := v.priors.shapes[name]
	interval := shape.Interval
	switch fitted := v.oldPosterior(name); {
	case !fitted.Empty():
		interval = fitted.Interval()
	case shape.Fixed:
		return v.priors.good.PriorText(name)
	case !shape.Used:
		return ""
	}
	return text.Estimate(interval.Median, roughSpread(interval))
}

func (v *newFitView) oldPosterior(name string) figure.Marginal {
	if v.old == nil {
		return figure.Marginal{}
	}
	return v.old.marginals[name]
}
