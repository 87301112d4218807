package tui

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs"
	"ghatfit/runs/input"
	"ghatfit/runs/settings"
	"ghatfit/runs/text"
)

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
		formReading
	}
	areasRead struct {
		edition
		input *input.Input
	}
)

// formReading is what the fields come to: an input, a revision or a problem.
type formReading struct {
	input    *input.Input
	revision *runs.Revision
	problem  string

	lines []input.Line // the data as understood
	base  baseSettings
}

// baseSettings are those that hold before the form's priors.
type baseSettings struct {
	areas []*settings.Settings // each that some area has; never none
	first string               // the area that has the first, if known
}

func (v *newFitView) edition() edition { return edition{v, v.edits} }

// changed redraws the priors at once, and has the data read again once the typing has paused.
func (v *newFitView) changed() tea.Cmd {
	v.edits++
	v.starting = false
	v.scroll = 0
	if v.onPriors() {
		v.priors.check(v.fields)
	}
	if v.old != nil { // there is no file to wait for
		v.take(v.old.revise(v.request()))
		return nil
	}
	v.reading = true
	paused := typingPaused{v.edition()}
	return tea.Tick(150*time.Millisecond, func(time.Time) tea.Msg { return paused })
}

// receive takes one of the form's own messages, unless it has been edited since.
func (v *newFitView) receive(msg tea.Msg) outcome {
	switch msg := msg.(type) {
	case typingPaused:
		if msg.edition == v.edition() {
			request := v.request()
			return outcome{work: func() tea.Msg { return dataRead{msg.edition, readRequest(request)} }}
		}
	case dataRead:
		if msg.edition == v.edition() {
			v.take(msg.formReading)
			if v.starting {
				return v.start()
			}
		}
	case areasRead:
		if msg.edition == v.edition() && v.focused().name == areasField {
			return outcome{work: v.takeAreas(msg.input)}
		}
	}
	return outcome{}
}

func (v *newFitView) take(read formReading) {
	v.reading = false
	v.read = read
	v.takeBase(read.base)
}

func (v *newFitView) takeBase(base baseSettings) {
	v.read.base = base
	v.priors.rebase(base.areas[0], v.fields)
}

// readRequest reads a request just as its command would.
func readRequest(r input.Request) formReading {
	const mostAreas = 40
	var read formReading
	if r.Data != "" {
		in, err := loadFile(r)
		if err != nil {
			read.problem = err.Error()
		} else {
			read.input = in
		}
	}
	plain := read.input
	if r.Data != "" && len(r.Priors) > 0 {
		r.Priors = nil
		if in, err := loadFile(r); err == nil {
			plain = in
		}
	}
	// The data stay in view while a prior is half typed.
	if shown := cmp.Or(read.input, plain); shown != nil {
		read.lines = shown.Describe(mostAreas)
	}
	read.base = baseOf(r, plain)
	return read
}

// baseOf returns an input's settings or, without one, as much of a request's as can be read.
func baseOf(r input.Request, in *input.Input) baseSettings {
	if in != nil {
		base := baseSettings{first: in.Areas[0].Name}
		seen := map[*settings.Settings]bool{}
		for _, a := range in.Areas {
			if !seen[a.Settings] {
				seen[a.Settings] = true
				base.areas = append(base.areas, a.Settings)
			}
		}
		return base
	}
	r.Priors = nil
	if ordinaryFiles(r.Settings) == nil {
		if s, err := r.General(); err == nil {
			return baseSettings{areas: []*settings.Settings{s}}
		}
	}
	return baseSettings{areas: []*settings.Settings{settings.Default()}}
}

func (old *oldFit) revise(r input.Request) formReading {
	read := formReading{lines: old.Describe(), base: baseSettings{areas: []*settings.Settings{old.Settings}}}
	var err error
	if read.revision, err = old.Revise(r.Flags, r.Priors); err != nil {
		read.problem = strings.ReplaceAll(err.Error(), "--prior ", "") // there is no command
	}
	return read
}

// start accepts the form, as soon as its data have been read.
func (v *newFitView) start() outcome {
	v.starting = v.reading
	if v.reading {
		return outcome{}
	}
	if obstacle := v.obstacle(); obstacle != "" {
		return outcome{message: failed{errors.New("nothing can start: " + obstacle)}}
	}
	return outcome{message: formAccepted{v}}
}

// obstacle says why the form cannot be accepted, if it cannot.
func (v *newFitView) obstacle() string {
	for _, f := range v.fields {
		if v.priors.faults[f.name] != "" {
			return "the prior of " + f.name + " is wrong"
		}
	}
	fitted := func(a *input.Area) bool { return a.Skip == "" }
	switch read := v.read; {
	case read.problem != "":
		return read.problem
	case read.revision != nil && len(read.revision.Changes) == 0:
		return "nothing differs; to repeat the fit, change the seed"
	case read.revision != nil:
	case read.input == nil:
		return "there is no data file"
	case !slices.ContainsFunc(read.input.Areas, fitted):
		first := read.input.Areas[0]
		return "every area would be skipped; " + text.Quote(first.Name) + " has " + first.Skip
	}
	return ""
}
