package tui

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs"
	"ghatfit/runs/figure"
	"ghatfit/runs/input"
	"ghatfit/runs/settings"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// newFitView is the form that starts fits, from a data file or from a stored fit.
type newFitView struct {
	folder string  // where they go
	old    *oldFit // if the form fits one again
	ascii  bool    // the screen cannot show every name as it is

	fields []formField
	cursor int
	left   int // the field on the other page that ctrl+p goes back to

	picker      filePicker
	priors      priorEditor
	completions []string // of an area, being cycled through by tab

	edits    int
	reading  bool
	read     formReading
	starting bool // once the reading is done

	preview      []chart.Label
	scroll       int  // the first line of it in view
	wholeCommand bool // is shown, however many rows that takes
	longCommand  bool // it needs more rows than it usually has
}

// oldFit is the fit that a form starts from.
type oldFit struct {
	*runs.Original
	path, label string
	snapshot    *runs.Snapshot             // nil if it has not begun
	marginals   map[string]figure.Marginal // by parameter
}

func newForm(folder string) *newFitView {
	v := &newFitView{folder: folder, fields: formFields()}
	v.left = v.firstPrior()
	v.takeBase(baseSettings{areas: []*settings.Settings{settings.Default()}})
	v.picker.follow(v.focused())
	return v
}

// againForm opens on the priors, which are what is most often changed.
func againForm(old *oldFit) *newFitView {
	v := &newFitView{old: old}
	v.fields = slices.DeleteFunc(formFields(), func(f formField) bool {
		return f.group == dataGroup || f.name == "b_spec" && old.Settings.Setup.MSFUntil == 0
	})
	v.cursor = v.firstPrior()
	v.take(old.revise(input.Request{}))
	return v
}

func (v *newFitView) title() string {
	if v.old != nil {
		return "Fit again"
	}
	return "New fit"
}

func (v *newFitView) about() string {
	const priors = " Under priors, a number fixes a parameter, and a distribution is drawn as you type it."
	if v.old != nil {
		return "Change some priors or settings, and start another fit of the same stored rows. " +
			"All that you leave faint carries over, and the old fit stays as it is." + priors
	}
	return "Pick a data file, check how it was understood, and start. " +
		"A field left faint keeps the value of the settings file or preset." + priors
}

func (v *newFitView) focused() *formField { return &v.fields[v.cursor] }

func (v *newFitView) typing() bool { return v.focused().choices == nil }

func (v *newFitView) onPriors() bool { return v.focused().group == priorGroup }

func (v *newFitView) firstPrior() int {
	return slices.IndexFunc(v.fields, func(f formField) bool { return f.group == priorGroup })
}

// bindings ends with the key that closes the form.
func (v *newFitView) bindings() []binding {
	if v.picker.open {
		return v.pickerBindings()
	}
	steps := map[string]int{"up": -1, "down": 1, "shift+tab": -1}
	var own []binding
	switch f := v.focused(); {
	case f.choices != nil:
		steps["k"], steps["j"], steps["tab"] = -1, 1, 1
		own = []binding{v.choiceBinding(), v.initialBinding(), v.pageBinding()}
	case f.group == priorGroup:
		own = v.priorBindings()
	case f.files != nil:
		own = []binding{run("tab", "files", "pick a file from a list", v.browse), v.pageBinding()}
	case f.name == areasField:
		own = []binding{run("tab", "complete", "complete an area; again for the next", v.completeArea), v.pageBinding()}
	default:
		steps["tab"] = 1
		own = []binding{v.pageBinding()}
	}
	first := []binding{
		mover("↑↓", "field", "pick a field", &v.cursor, len(v.fields), steps).then(v.moved),
		bind("enter", "start", "start the fit", v.start),
	}
	if v.longCommand {
		toggle := func() { v.wholeCommand = !v.wholeCommand }
		own = append(own, on("ctrl+x", "", "show the whole command, or fold it", toggle))
	}
	return slices.Concat(first, own, []binding{
		mover("pgdn", "scroll", "scroll the data", &v.scroll, len(v.preview), map[string]int{"pgup": -5, "pgdown": 5}),
		send("esc", "cancel", "close the form", formClosed{}),
	})
}

func (v *newFitView) pageBinding() binding {
	other := "priors"
	if v.onPriors() {
		other = "settings"
	}
	return bind("ctrl+p", other, "go between the settings and the priors", func() outcome {
		wasOnPriors := v.onPriors()
		v.cursor, v.left = v.left, v.cursor
		if v.onPriors() == wasOnPriors { // the arrows have crossed over since
			v.cursor = v.firstPrior()
			if wasOnPriors {
				v.cursor = 0
			}
		}
		return v.moved()
	})
}

func (v *newFitView) choiceBinding() binding {
	f := v.focused()
	at := slices.Index(f.choices, f.Value())
	return horizontal("choose", "choose a value", &at, len(f.choices)).then(func() outcome {
		f.set(f.choices[at])
		return outcome{work: v.changed()}
	})
}

// initialBinding goes to the next choice that starts with a letter. It also takes the letters and digits
// that have none, which were meant for some field, and would otherwise pause a fit or close the form.
func (v *newFitView) initialBinding() binding {
	f := v.focused()
	b := binding{keys: strings.Split("abcdefgimnoprstuvwxyzN0123456789", "")}
	b.do = func(key string) outcome {
		at := slices.Index(f.choices, f.Value())
		for _, choice := range slices.Concat(f.choices[at+1:], f.choices[:at]) {
			if strings.HasPrefix(choice, key) {
				f.set(choice)
				return outcome{work: v.changed()}
			}
		}
		return outcome{}
	}
	return b
}

func (v *newFitView) moved() outcome {
	v.completions = nil
	v.picker.follow(v.focused())
	return outcome{}
}

func (v *newFitView) edit(key tea.KeyMsg) tea.Cmd {
	f := v.focused()
	before := f.Value()
	f.edit(key)
	if f.Value() == before {
		return nil
	}
	v.moved()
	return v.changed()
}

// request returns what the fields give. For a stored fit, only its flags and priors are set.
func (v *newFitView) request() input.Request {
	var r input.Request
	for i := range v.fields {
		if f := &v.fields[i]; f.entered() != "" {
			f.give(&r, f.entered())
		}
	}
	return r
}

// completeArea goes to the next completion, or first reads the whole file's names, since the
// form's own reading may have none or some.
func (v *newFitView) completeArea() tea.Cmd {
	if len(v.completions) > 1 {
		return v.nextArea()
	}
	asOf, request := v.edition(), v.request()
	request.Areas, request.Priors = nil, nil
	return func() tea.Msg {
		in, err := loadFile(request)
		if err != nil {
			return failed{err}
		}
		return areasRead{asOf, in}
	}
}

// takeAreas completes the name after the last semicolon.
func (v *newFitView) takeAreas(whole *input.Input) tea.Cmd {
	typed := v.focused().Value()
	done := typed[:strings.LastIndex(typed, ";")+1]
	v.completions = nil
	for _, area := range whole.Areas {
		if strings.HasPrefix(text.Fold(area.Name), text.Fold(typed[len(done):])) {
			v.completions = append(v.completions, done+area.Name)
		}
	}
	return v.nextArea()
}

func (v *newFitView) nextArea() tea.Cmd {
	if f := v.focused(); len(v.completions) > 0 {
		f.set(v.completions[(slices.Index(v.completions, f.Value())+1)%len(v.completions)])
	}
	return v.changed()
}
