package tui

import (
	"slices"
	"strings"
	"unicode"

	"ghatfit/core/hat"
	"ghatfit/runs/gather"
	"ghatfit/runs/input"
	"ghatfit/runs/settings"
	"ghatfit/runs/text"
)

// fieldGroup is a part of the form. The fields of a group stand together.
type fieldGroup int

const (
	dataGroup fieldGroup = iota // what a stored fit has settled for good
	samplerGroup
	priorGroup
)

// formField is typed into or, if it has choices, cycled through. While it is empty it changes nothing.
type formField struct {
	name, about string
	group       fieldGroup
	give        func(r *input.Request, value string)

	hint    string                            // shown while it is empty
	kept    func(s *settings.Settings) string // or else this: the value that it would replace
	choices []string
	files   *fileKind // if it names a file

	field
	// The line of text cannot hold every name that a file may have, so the last path set is kept beside it.
	picked, pickedAs string
}

// The fields that the form treats in a way of their own.
const (
	dataField  = "data"
	areasField = "areas"
)

// formFields is the table of all that the form can set.
func formFields() []formField {
	all := []formField{
		{
			name: dataField, about: "yearly counts of screening and cases", hint: "pick a file, or type its name",
			files: &dataFiles, give: func(r *input.Request, path string) { r.Data = expandHome(path) },
		},
		{
			name: "settings", about: "a TOML file; the form wins over it", hint: "none",
			files: &settingsFiles, give: func(r *input.Request, path string) { r.Settings = expandHome(path) },
		},
		{name: areasField, about: "with semicolons between them", hint: "all; tab completes", give: giveAreas},
		{
			name: "sheet", about: "of a workbook", hint: "the first that matches",
			give: func(r *input.Request, sheet string) { r.Sheet = sheet },
		},
		{
			name: "map", about: "the areas' boundaries", hint: "none",
			files: &mapFiles, give: func(r *input.Request, path string) { r.Map = expandHome(path) },
		},
		{
			name: "rows are", about: "records are added up by the map", hint: "yearly counts",
			choices: []string{"", "records"}, give: func(r *input.Request, _ string) { r.Gather = &gather.Request{} },
		},
		settingField(dataGroup, "population", "in place of the data's").hinting("from the data"),
		settingField(dataGroup, "preset", "the defaults to start from", settings.PresetNames()...),
		settingField(samplerGroup, "model", "the model's form", "deterministic", "stochastic"),
		settingField(samplerGroup, "sampler", "fitted, or the paper's", "paper", "fitted"),
		settingField(samplerGroup, "filter", "the particle filter", "bootstrap", "guided", "auto"),
		settingField(samplerGroup, "particles", "a count, or auto"),
		settingField(samplerGroup, "chains", "independent chains"),
		settingField(samplerGroup, "ESS", "effective sample size to reach"),
		settingField(samplerGroup, "seed", "the same seed, the same draws"),
	}
	for _, parameter := range hat.ParamFields {
		all = append(all, priorField(parameter.Name))
	}
	for i := range all {
		all[i].field = newField("")
	}
	return all
}

func giveAreas(r *input.Request, names string) {
	for area := range strings.SplitSeq(names, ";") {
		area = strings.TrimSpace(area)
		if area != "" {
			r.Areas = append(r.Areas, area)
		}
	}
}

// settingField gives the setting whose key is its name in small letters, with underscores for spaces.
func settingField(group fieldGroup, name, about string, choices ...string) formField {
	key := strings.ReplaceAll(strings.ToLower(name), " ", "_")
	f := formField{name: name, about: about, group: group}
	f.kept = func(s *settings.Settings) string { return s.Value(key) }
	f.give = func(r *input.Request, value string) {
		r.Flags = append(r.Flags, settings.Flag{Key: key, Value: value})
	}
	if len(choices) > 0 {
		f.choices = slices.Concat([]string{""}, choices)
	}
	return f
}

func (f formField) hinting(hint string) formField {
	f.hint = hint
	return f
}

func priorField(name string) formField {
	return formField{
		name: name, group: priorGroup,
		kept: func(s *settings.Settings) string { return s.PriorText(name) },
		give: func(r *input.Request, prior string) { r.Priors = append(r.Priors, name+"="+prior) },
	}
}

// setPath enters a path exactly, whatever is in its name.
func (f *formField) setPath(path string) {
	f.set(strings.ReplaceAll(text.Safe(path), string(unicode.ReplacementChar), "?"))
	f.picked, f.pickedAs = path, f.Value()
}

// entered returns what the field gives.
func (f *formField) entered() string {
	if rest, is := strings.CutPrefix(f.Value(), f.pickedAs); is && f.picked != "" {
		return f.picked + strings.TrimRight(rest, " ")
	}
	return strings.TrimSpace(f.Value())
}

// standsFor returns what the field means while it is empty, given the settings of each area.
func (f *formField) standsFor(areas []*settings.Settings) string {
	switch {
	case f.hint != "":
		return f.hint
	case f.differsAmong(areas):
		return "differs by area"
	}
	return f.kept(areas[0])
}

func (f *formField) differsAmong(areas []*settings.Settings) bool {
	first := f.kept(areas[0])
	return slices.ContainsFunc(areas[1:], func(s *settings.Settings) bool { return f.kept(s) != first })
}
