package settings

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/posterior"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// Limits on what a fit may ask for.
const (
	MaxParticles = 100_000
	maxChains    = 64
	MaxESS       = 100_000
	MaxIteration = 1_000_000_000
)

// Settings are everything about one area's fit except its data.
type Settings struct {
	Preset     string
	Simulated  bool // the data are simulated, and results must say so
	Population int  // stands in for the data's, unless it is 0
	BlankCases BlankCases
	Setup      hat.Setup
	Priors     posterior.Priors
	Selection

	Model         hat.Form
	Sampler       mcmc.Method
	Filter        hat.FilterKind // as asked for, or ""; see FitFilter
	Particles     int            // 0 for auto
	Chains        int
	ESS           int
	MaxIterations int
	Seed          int

	control control
}

// BlankCases says what a blank count of cases, or a year with no row, means.
type BlankCases string

// The meanings of a blank.
const (
	BlankIsUnknown BlankCases = "unknown"
	BlankIsZero    BlankCases = "zero"
)

// Source holds what the user asked for, before it is resolved for an area.
type Source struct {
	Columns map[string]string
	Merges  []Merge

	general, flags []entry
	byArea         map[string][]entry // by folded name
	areaNames      []string
	shared         *Settings // of every area that has no settings of its own
}

// Merge makes one area by adding up others, or all of them if it names none.
type Merge struct {
	Name, Place string
	Members     []string
}

// Flag is a setting given on the command line, by its key in a file.
type Flag struct{ Key, Value string }

// Read gathers settings files, of which later ones win, and flags.
func Read(files []text.File, flags []Flag) (*Source, error) {
	s := &Source{Columns: map[string]string{}, byArea: map[string][]entry{}}
	var problems text.Problems
	for _, file := range files {
		entries, err := readEntries(file)
		if err != nil {
			return nil, err
		}
		for _, e := range entries {
			if err := s.sort(e); err != nil {
				problems.Add(e.fault(err.Error()))
			}
		}
	}
	for _, f := range flags {
		s.flags = append(s.flags, entry{path: []string{f.Key}, place: "--" + strings.ReplaceAll(f.Key, "_", "-"),
			text: f.Value})
	}
	// Try every entry once here, so that all faults show together, used or not.
	all := slices.Concat(s.general, s.flags)
	for _, name := range s.areaNames {
		all = append(all, s.byArea[text.Fold(name)]...)
	}
	scratch := defaults()
	for _, e := range all {
		if err := scratch.apply(e); err != nil {
			problems.Add(e.fault(err.Error()))
		}
	}
	return s, problems.Err()
}

func (s *Source) sort(e entry) error {
	switch {
	case e.path[0] == "columns" && len(e.path) == 2:
		if names := table.ColumnNames(); !slices.Contains(names, e.path[1]) {
			return errors.New(`write the column's meaning on the left and your heading on the right, ` +
				`as in screened = "Pop vue"` + text.Suggest(e.path[1], names))
		}
		s.Columns[e.path[1]] = e.text
	case e.path[0] == "merge" && len(e.path) == 2:
		if len(e.items) == 0 && e.text != "all" {
			return errors.New(`give a list of areas, or "all"`)
		}
		s.Merges = append(s.Merges, Merge{Name: e.path[1], Place: e.place, Members: e.items})
	default:
		s.sortByArea(e)
	}
	return nil
}

// sortByArea files an entry under its area, if it has one, and returns it without that part of its key.
func (s *Source) sortByArea(e entry) entry {
	if e.path[0] != "areas" || len(e.path) <= 2 {
		s.general = append(s.general, e)
		return e
	}
	folded := text.Fold(e.path[1])
	if s.byArea[folded] == nil {
		s.areaNames = append(s.areaNames, e.path[1])
	}
	e.path = e.path[2:]
	s.byArea[folded] = append(s.byArea[folded], e)
	return e
}

// RenameAreas files each area's own settings under the name that rename gives for the one written.
func (s *Source) RenameAreas(rename func(written string) (string, error)) error {
	var problems text.Problems
	var names []string
	byArea := map[string][]entry{}
	for _, written := range s.areaNames {
		entries := s.byArea[text.Fold(written)]
		name, err := rename(written)
		if err != nil {
			problems.Add(entries[0].fault(err.Error()))
		}
		folded := text.Fold(name)
		if byArea[folded] == nil {
			names = append(names, name)
		}
		byArea[folded] = append(byArea[folded], entries...)
	}
	s.areaNames, s.byArea = names, byArea
	return problems.Err()
}

// Sets reports whether an area's own settings give a key.
func (s *Source) Sets(area, key string) bool {
	return slices.ContainsFunc(s.byArea[text.Fold(area)], func(e entry) bool { return e.path[0] == key })
}

// CheckAreas compares the areas that have settings of their own with those of the
// data. A name that is nearly one of them is an error, and any other a warning.
func (s *Source) CheckAreas(names []string) (warnings []string, err error) {
	present := map[string]bool{}
	for _, name := range names {
		present[text.Fold(name)] = true
	}
	var problems text.Problems
	// An area with settings of its own is no one's slip of the hand.
	unclaimed := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return s.byArea[text.Fold(name)] != nil
	})
	for _, name := range s.areaNames {
		if present[text.Fold(name)] {
			continue
		}
		message := s.byArea[text.Fold(name)][0].fault("the data have no area " + text.Quote(name))
		if _, isClose := text.Nearest(name, unclaimed[:min(len(unclaimed), 2000)]); isClose {
			problems.Add(message + text.Suggest(name, unclaimed))
		} else {
			warnings = append(warnings, message+", so its settings were not used")
		}
	}
	return warnings, problems.Err()
}

// For returns an area's settings, which the caller must not change.
func (s *Source) For(area string) (*Settings, error) {
	own := s.byArea[text.Fold(area)]
	if own == nil && s.shared != nil {
		return s.shared, nil
	}
	entries := slices.Concat(s.general, own, s.flags)
	preset := ""
	for _, e := range entries {
		if e.path[0] == "preset" {
			preset = e.text
		}
	}
	base, err := presetEntries(cmp.Or(preset, defaultPreset))
	if err != nil {
		return nil, text.Invalid(err.Error())
	}
	settings := defaults()
	places := map[string]string{}
	for _, e := range slices.Concat(base, entries) {
		if err := settings.apply(e); err != nil {
			return nil, text.Invalid(e.fault(err.Error()))
		}
		places[e.path[0]], places[strings.Join(e.path, ".")] = e.place, e.place
	}
	if keys, err := settings.finish(); err != nil {
		place := "the settings"
		for _, key := range keys {
			place = cmp.Or(places[key], place)
		}
		return nil, text.Invalid(place + ": " + err.Error())
	}
	if own == nil {
		s.shared = settings
	}
	return settings, nil
}

const unset = -1

func defaults() *Settings {
	return &Settings{
		Preset: defaultPreset, BlankCases: BlankIsUnknown, Setup: hat.DefaultSetup(), Priors: posterior.DefaultPriors(),
		Model: hat.Stochastic, Sampler: mcmc.Fitted, Particles: unset, Chains: 2, ESS: 1000, MaxIterations: 600_000,
		Seed: 1, Selection: defaultSelection,
	}
}

// finish settles what depends on several keys. With a fault it returns those keys.
func (s *Settings) finish() ([]string, error) {
	if s.Particles == unset {
		s.Particles = s.Sampler.DefaultParticles()
	}
	if _, given := s.Priors["b_spec"]; s.Setup.MSFUntil == 0 {
		delete(s.Priors, "b_spec")
	} else if !given {
		return []string{"msf_until"}, errors.New("the MSF algorithm needs b_spec under [priors]")
	}
	if b, cut := s.Priors["b_gamma_pre"]; cut && b.Quantile(0.999)+s.Priors["u"].Quantile(0.999) < 1-1e-12 {
		return []string{"priors.u", "priors.b_gamma_pre"}, errors.New(
			"b_gamma_pre must be at least 1 - u, since stage 2 cannot be left more slowly than people die of it")
	}
	c := &s.Setup.Constants
	if c.BV <= c.LeastBirthRate() {
		return []string{"constants.p_s", "constants.mu_v", "constants.b_v"},
			fmt.Errorf("b_v must be above mu_v / p_s = %.4g, or the flies die out unaided", c.LeastBirthRate())
	}
	campaigns, err := s.control.campaigns(c)
	if err != nil {
		return []string{"vector_control"}, err
	}
	s.Setup.Campaigns = campaigns
	if err := s.Setup.CheckStep(); err != nil {
		return []string{"constants", "vector_control"}, err
	}
	return nil, nil
}

// FitFilter returns the filter that a fit uses: the one asked for, or else its sampler's own.
func (s *Settings) FitFilter() hat.FilterKind {
	switch {
	case s.Filter != "":
		return s.Filter
	case s.Sampler.Guided():
		return hat.Guided
	}
	return hat.Bootstrap
}

// Clone returns settings that can be changed.
func (s *Settings) Clone() *Settings {
	clone := *s
	clone.Priors = maps.Clone(s.Priors)
	return &clone
}

// Default returns the settings of a fit for which nothing is set.
func Default() *Settings {
	s := defaults()
	_, _ = s.finish() // the defaults agree with each other
	return s
}

// ReadPlain returns the settings that a file gives for no area in particular, or
// the defaults for an empty path.
func ReadPlain(path string) (*Settings, error) {
	source, err := readPath(path)
	if err != nil {
		return nil, err
	}
	return source.For("")
}

// ReadColumns returns the [columns] of a settings file, or none for an empty path.
func ReadColumns(path string) (map[string]string, error) {
	source, err := readPath(path)
	if err != nil {
		return nil, err
	}
	return source.Columns, nil
}

func readPath(path string) (*Source, error) {
	if path == "" {
		return Read(nil, nil)
	}
	file, err := text.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Read([]text.File{file}, nil)
}

// RandomKey returns the root of an area's random streams. It depends on the seed and the
// area's name, and on no other area.
func (s *Settings) RandomKey(area string) dist.Key { return dist.Key(s.Seed).Named(area) }
