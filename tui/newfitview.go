package tui

import (
	"errors"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/example"
	"ghatfit/runs/input"
	"ghatfit/runs/settings"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// newFitView is the form that starts fits.
type newFitView struct {
	folder string // where they go
	fields []formField
	cursor int

	completions []string // being cycled through by tab
	edits       int
	reading     bool
	input       *input.Input
	problem     string
	starting    bool // once the reading is done

	preview []chart.Label
	scroll  int // the first line of it in view
}

// edition is a form as of some edit. It tells a result that is still wanted from an outdated one.
type edition struct {
	form  *newFitView
	edits int
}

// The form's own messages.
type (
	typingPaused struct{ edition }
	dataRead     struct {
		edition
		input *input.Input
		err   error
	}
	areasRead struct {
		edition
		input *input.Input
	}
)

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

func newForm(folder string) *newFitView {
	v := &newFitView{folder: folder, fields: []formField{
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
	return v
}

func (*newFitView) title() string { return "New fit" }

func (*newFitView) about() string {
	return "Name a data file, check how it was understood, and start. " +
		"A field left faint keeps the value of the settings file or preset. Separate areas with semicolons."
}

func (v *newFitView) typing() bool { return v.fields[v.cursor].choices == nil }

// bindings ends with the key that closes the form.
func (v *newFitView) bindings() []binding {
	steps := map[string]int{"up": -1, "down": 1, "shift+tab": -1}
	change := run("tab", "complete", "complete a path or an area; again for the next", v.complete)
	if !v.typing() {
		steps["k"], steps["j"], steps["tab"] = -1, 1, 1
		change = v.choiceBinding()
	}
	return []binding{
		mover("↑↓", "field", "pick a field", &v.cursor, len(v.fields), steps).then(v.forgetCompletions),
		change,
		bind("enter", "start", "start the fit", v.start),
		mover("pgdn", "scroll", "scroll the data", &v.scroll, len(v.preview), map[string]int{"pgup": -5, "pgdown": 5}),
		send("esc", "cancel", "close the form", formClosed{}),
	}
}

func (v *newFitView) choiceBinding() binding {
	f := &v.fields[v.cursor]
	at := slices.Index(f.choices, f.Value())
	return horizontal("choose", "choose a value", &at, len(f.choices)).then(func() outcome {
		f.set(f.choices[at])
		return outcome{work: v.changed()}
	})
}

func (v *newFitView) forgetCompletions() outcome {
	v.completions = nil
	return outcome{}
}

func (v *newFitView) edit(key tea.KeyMsg) tea.Cmd {
	f := &v.fields[v.cursor]
	before := f.Value()
	f.edit(key)
	if f.Value() == before {
		return nil
	}
	v.completions = nil
	return v.changed()
}

func (v *newFitView) value(field int) string { return strings.TrimSpace(v.fields[field].Value()) }

func (v *newFitView) request() input.Request {
	r := input.Request{
		Data: expandHome(v.value(dataField)), Settings: expandHome(v.value(settingsField)), Sheet: v.value(sheetField),
	}
	for area := range strings.SplitSeq(v.value(areasField), ";") {
		area = strings.TrimSpace(area)
		if area != "" {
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

func (v *newFitView) edition() edition { return edition{v, v.edits} }

// changed has the data read again once the typing has paused.
func (v *newFitView) changed() tea.Cmd {
	v.edits++
	v.starting = false
	v.scroll = 0
	v.reading = v.value(dataField) != ""
	if !v.reading {
		v.input, v.problem = nil, ""
		return nil
	}
	paused := typingPaused{v.edition()}
	return tea.Tick(150*time.Millisecond, func(time.Time) tea.Msg { return paused })
}

// receive takes one of the form's own messages, unless it has been edited since.
func (v *newFitView) receive(msg tea.Msg) outcome {
	switch msg := msg.(type) {
	case typingPaused:
		if msg.edition == v.edition() {
			return outcome{work: v.readData()}
		}
	case dataRead:
		if msg.edition == v.edition() {
			return v.takeData(msg)
		}
	case areasRead:
		if msg.edition == v.edition() && v.cursor == areasField {
			return outcome{work: v.completeArea(msg.input)}
		}
	}
	return outcome{}
}

func (v *newFitView) readData() tea.Cmd {
	asOf, request := v.edition(), v.request()
	return func() tea.Msg {
		in, err := loadFile(request)
		return dataRead{asOf, in, err}
	}
}

func (v *newFitView) takeData(read dataRead) outcome {
	v.reading = false
	v.input, v.problem = read.input, ""
	if read.err != nil {
		v.input, v.problem = nil, read.err.Error()
	}
	if v.starting {
		return v.start()
	}
	return outcome{}
}

// start accepts the form, as soon as its data have been read.
func (v *newFitView) start() outcome {
	v.starting = v.reading
	switch {
	case v.reading:
		return outcome{}
	case v.input == nil:
		return outcome{message: failed{errors.New("nothing can start until the data have been read without errors")}}
	}
	return outcome{message: formAccepted{v.input}}
}

func (v *newFitView) complete() tea.Cmd {
	f := &v.fields[v.cursor]
	if len(v.completions) < 2 {
		switch v.cursor {
		case dataField:
			v.completions = completePath(f.Value(), ".csv", ".tsv", ".txt", ".xlsx")
			if word := example.Word; strings.HasPrefix(word, f.Value()) {
				v.completions = append(v.completions, word)
			}
		case settingsField:
			v.completions = completePath(f.Value(), ".toml")
		case areasField:
			return v.readAreas()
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

// readAreas reads the whole file's names, since the form's own reading may have none or some.
func (v *newFitView) readAreas() tea.Cmd {
	asOf, request := v.edition(), v.request()
	request.Areas = nil
	return func() tea.Msg {
		in, err := loadFile(request)
		if err != nil {
			return failed{err}
		}
		return areasRead{asOf, in}
	}
}

// completeArea completes the name after the last semicolon.
func (v *newFitView) completeArea(whole *input.Input) tea.Cmd {
	typed := v.fields[areasField].Value()
	done := typed[:strings.LastIndex(typed, ";")+1]
	v.completions = nil
	for _, area := range whole.Areas {
		if strings.HasPrefix(text.Fold(area.Name), text.Fold(typed[len(done):])) {
			v.completions = append(v.completions, done+area.Name)
		}
	}
	return v.nextCompletion()
}
