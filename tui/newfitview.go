package tui

import (
	"fmt"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs"
	"ghatfit/runs/example"
	"ghatfit/runs/settings"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// newFitView is the form that starts fits.
type newFitView struct {
	fields []formField
	cursor int
	scroll int

	completions []string // being cycled through by tab
	edits       int      // tells a reading's result from that of an older form
	reading     bool
	input       *runs.Input
	problem     string
	starting    bool
}

// formField is typed into or, if it has choices, cycled through.
type formField struct {
	name    string
	key     string // of the setting that it gives
	hint    string // shown while it is empty
	choices []string
	field
}

// The fields that are not settings.
const (
	dataField = iota
	settingsField
	areasField
	sheetField
)

func (a *app) openForm() tea.Cmd {
	v := &newFitView{fields: []formField{
		{name: "data", hint: "a CSV or .xlsx file; tab completes"}, {name: "settings", hint: "none"},
		{name: "areas", hint: "all; tab completes"}, {name: "sheet", hint: "the first that matches"},
		{name: "population", key: "population", hint: "from the data"},
		{name: "preset", key: "preset", choices: append([]string{""}, settings.PresetNames()...)},
		{name: "model", key: "model", choices: []string{"", "deterministic", "stochastic"}},
		{name: "sampler", key: "sampler", choices: []string{"", "paper", "fitted"}},
		{name: "particles", key: "particles"}, {name: "ESS", key: "ess"}, {name: "seed", key: "seed"},
	}}
	for i := range v.fields {
		v.fields[i].field = newField("")
	}
	a.form = v
	return v.changed()
}

func (*newFitView) title() string { return "New fit" }

func (*newFitView) about() string {
	return "Name a data file, check how it was understood, and start. A field left faint keeps the value of the settings file or preset. Separate areas with semicolons."
}

func (v *newFitView) typing() bool { return v.fields[v.cursor].choices == nil }

func (v *newFitView) bindings(a *app) []binding {
	steps := map[string]int{"up": -1, "down": 1, "shift+tab": -1}
	if !v.typing() {
		steps["k"], steps["j"] = -1, 1
	}
	all := []binding{
		mover("↑↓", "field", "pick a field", &v.cursor, len(v.fields), steps).then(func() tea.Cmd { v.completions = nil; return nil }),
		run("tab", "complete", "complete a path or an area; again for the next", v.complete),
		run("enter", "start", "start the fit", func() tea.Cmd { v.starting = true; return v.startIfReady(a) }),
		mover("pgdn", "scroll", "scroll the data", &v.scroll, 1000, map[string]int{"pgup": -5, "pgdown": 5}),
		on("esc", "cancel", "close the form", func() { a.form = nil }),
	}
	if f := &v.fields[v.cursor]; !v.typing() {
		at := slices.Index(f.choices, f.Value())
		all[1] = horizontal("choose", "choose a value", &at, len(f.choices)).then(func() tea.Cmd { f.set(f.choices[at]); return v.changed() })
		all = append(all, mover("", "", "", &v.cursor, len(v.fields), map[string]int{"tab": 1}))
	}
	return all
}

func (v *newFitView) edit(_ *app, key tea.KeyMsg) tea.Cmd {
	f := &v.fields[v.cursor]
	before := f.Value()
	if f.edit(key); f.Value() == before {
		return nil
	}
	v.completions = nil
	return v.changed()
}

func (v *newFitView) value(field int) string { return strings.TrimSpace(v.fields[field].Value()) }

func (v *newFitView) request() runs.Request {
	r := runs.Request{Data: expandHome(v.value(dataField)), Settings: expandHome(v.value(settingsField)), Sheet: v.value(sheetField)}
	for area := range strings.SplitSeq(v.value(areasField), ";") {
		if area = strings.TrimSpace(area); area != "" {
			r.Areas = append(r.Areas, area)
		}
	}
	for i, f := range v.fields {
		if f.key != "" && v.value(i) != "" {
			r.Flags = append(r.Flags, settings.Flag{Key: f.key, Value: v.value(i)})
		}
	}
	return r
}

// changed reads the data again once the typing has paused.
func (v *newFitView) changed() tea.Cmd {
	v.edits++
	v.starting, v.scroll = false, 0
	edits, request := v.edits, v.request()
	if v.reading = request.Data != ""; !v.reading {
		v.input, v.problem = nil, ""
		return nil
	}
	read := func() tea.Msg {
		in, err := loadFile(request)
		return change(func(a *app) tea.Cmd {
			if edits != v.edits || a.form != v {
				return nil
			}
			if v.reading, v.input, v.problem = false, in, ""; err != nil {
				v.input, v.problem = nil, err.Error()
			}
			return v.startIfReady(a)
		})
	}
	return tea.Tick(150*time.Millisecond, func(time.Time) tea.Msg {
		return change(func(*app) tea.Cmd { return map[bool]tea.Cmd{true: read}[edits == v.edits] })
	})
}

func (v *newFitView) startIfReady(a *app) tea.Cmd {
	if !v.starting || v.reading {
		return nil
	}
	if v.starting = false; v.input == nil {
		a.notice = chart.Label{Text: "nothing can start until the data have been read without errors", Ink: chart.Red}
		return nil
	}
	a.form = nil // so that a second enter starts no second fit
	return a.start(v.input)
}

func (v *newFitView) complete() tea.Cmd {
	f := &v.fields[v.cursor]
	if len(v.completions) < 2 {
		switch v.cursor {
		case dataField:
			v.completions = completePath(f.Value(), ".csv", ".tsv", ".txt", ".xlsx")
			if word := example.Word; strings.HasPrefix(word, f.Value()) {
				v.completions = append(v.completions, example.Word)
			}
		case settingsField:
			v.completions = completePath(f.Value(), ".toml")
		case areasField:
			return v.completeArea()
		default:
			v.cursor = within(v.cursor+1, len(v.fields))
			return nil
		}
	}
	return v.nextCompletion()
}

func (v *newFitView) nextCompletion() tea.Cmd {
	if f := &v.fields[v.cursor]; len(v.completions) > 0 {
		f.set(v.completions[(slices.Index(v.completions, f.Value())+1)%len(v.completions)])
	}
	return v.changed()
}

// completeArea reads the whole file's names, since the form's own reading may have none or some.
func (v *newFitView) completeArea() tea.Cmd {
	typed, request, edits := v.fields[areasField].Value(), v.request(), v.edits
	request.Areas = nil
	done := typed[:strings.LastIndex(typed, ";")+1]
	return background(func() (change, error) {
		in, err := loadFile(request)
		return func(*app) tea.Cmd {
			if edits != v.edits || v.cursor != areasField {
				return nil
			}
			v.completions = nil
			for _, area := range in.Areas {
				if strings.HasPrefix(text.Fold(area.Name), text.Fold(typed[len(done):])) {
					v.completions = append(v.completions, done+area.Name)
				}
			}
			return v.nextCompletion()
		}, err
	})
}

func (v *newFitView) draw(a *app, p chart.Pane) {
	command := p.Padded().Wrap("$ " + v.request().CommandLine(a.folder))
	rest, bottom := p.Bottom(min(len(command), 3))
	if v.value(dataField) != "" {
		bottom.Padded().Paragraph(0, chart.Faint, strings.Join(command, "\n"))
	}
	if p.W >= 130 {
		form, preview := rest.Left(48)
		v.drawFields(form.Box("New fit"), 1)
		v.drawPreview(preview)
		return
	}
	form, preview := rest.Top(8)
	v.drawFields(form.Box("New fit"), 2)
	v.drawPreview(preview)
}

func (v *newFitView) drawFields(p chart.Pane, columns int) {
	perColumn := (len(v.fields) + columns - 1) / columns
	for i := range v.fields {
		f, row := &v.fields[i], p.Sub(0, i, p.W, 1)
		if left, right := p.Right(28); columns > 1 && i < len(v.fields)-perColumn {
			row = left.Sub(0, i, left.W, 1)
		} else if columns > 1 {
			row = right.Sub(0, i-len(v.fields)+perColumn, right.W, 1)
		}
		name, value := row.Left(13)
		ink := chart.Plain
		if i == v.cursor {
			name.Set(0, 0, '▸', chart.Bold)
			ink = chart.Selected
		}
		name.Text(1, 0, ink, f.name)
		if f.draw(value, i == v.cursor && v.typing()); f.Value() == "" {
			value.Text(map[bool]int{true: 1}[i == v.cursor && v.typing()], 0, chart.Faint, v.hint(f))
		}
	}
}

// hint returns what an empty field stands for.
func (v *newFitView) hint(f *formField) string {
	if f.hint != "" {
		return f.hint
	}
	s := settings.Default()
	if v.input != nil {
		s = v.input.Areas[0].Settings
	}
	return s.Value(f.key)
}

func (v *newFitView) drawPreview(p chart.Pane) {
	inside := p.Box("the data as understood").Padded()
	var lines []chart.Label
	add := func(ink chart.Ink, s string) {
		for _, line := range inside.Wrap(s) {
			lines = append(lines, chart.Label{Text: line, Ink: ink})
		}
	}
	if len(v.completions) > 1 {
		add(chart.Cyan, "tab: "+text.List(v.completions))
	}
	switch {
	case v.problem != "":
		add(chart.Red, v.problem)
	case v.input != nil:
		for _, line := range v.input.Describe(40) {
			if ink := map[runs.LineKind]chart.Ink{runs.Heading: chart.Bold, runs.Warning: chart.Yellow, runs.Note: chart.Faint}[line.Kind]; line.Kind == runs.TableRow {
				lines = append(lines, chart.Label{Text: line.Text})
			} else {
				add(ink, line.Text)
			}
		}
	case v.reading:
		add(chart.Faint, "reading…")
	default:
		add(chart.Faint, fmt.Sprintf("Type a file's name, or press tab to go through those in this folder. The word %q gives four simulated areas.", example.Word))
	}
	v.scroll = within(v.scroll, len(lines)-inside.H+1)
	for y, line := range lines[v.scroll:min(len(lines), v.scroll+inside.H)] {
		inside.Text(0, y, line.Ink, line.Text)
	}
}
