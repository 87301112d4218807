package settings

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/posterior"
	"ghatfit/runs/text"
)

// notUsed stands for the prior of a parameter that the model does without.
const notUsed = "not used"

// priorEntries reads priors that are written NAME=PRIOR, as --prior takes them.
func priorEntries(priors []string) ([]entry, error) {
	var entries []entry
	var problems text.Problems
	given := map[string]bool{}
	for _, written := range priors {
		name, value, paired := strings.Cut(written, "=")
		if !paired {
			problems.Add("--prior " + text.Quote(written) + `: write NAME=PRIOR, as in "u=beta(20, 40)" or u=0.3`)
			continue
		}
		name = strings.TrimSpace(name)
		e := entry{path: []string{"priors", name}, place: "--prior " + text.Safe(name), text: value}
		if _, err := ReadPrior(name, value); err != nil {
			problems.Add(e.fault(err.Error()))
		}
		given[name] = true
		entries = append(entries, e)
	}
	if given["gamma_pre"] && given["b_gamma_pre"] {
		problems.Add("give a prior for gamma_pre or for b_gamma_pre, not both")
	}
	return entries, problems.Err()
}

// ReadPrior reads a parameter's prior, and checks it as far as one can be checked alone.
func ReadPrior(name, prior string) (dist.Prior, error) {
	field, known := fieldNamed(hat.ParamFields, name)
	if !known {
		return dist.Prior{}, errors.New("there is no such parameter" + text.Suggest(name, parameterNames()))
	}
	scratch := Settings{Priors: posterior.Priors{}}
	err := scratch.setPrior(field, prior)
	return scratch.Priors[name], err
}

func parameterNames() []string {
	var names []string
	for _, field := range hat.ParamFields {
		names = append(names, field.Name)
	}
	return names
}

// SetPriors adds priors that are written NAME=PRIOR. Like flags, they hold for every area, whatever the files say.
// It must come before [Source.For].
func (s *Source) SetPriors(priors []string) error {
	entries, err := priorEntries(priors)
	s.flags = append(s.flags, entries...)
	return err
}

// With returns a copy of the settings with some changed, under the checks of a settings file.
// Priors are written NAME=PRIOR.
func (s *Settings) With(flags []Flag, priors []string) (*Settings, error) {
	entries, err := priorEntries(priors)
	if err != nil {
		return nil, err
	}
	for _, f := range flags {
		if f.Key == "preset" {
			return nil, text.Invalid("a preset gives only defaults, so it cannot change settings that are complete")
		}
		entries = append(entries, entry{path: []string{f.Key}, place: f.Key, text: f.Value})
	}
	revised := s.Clone()
	if campaigns := s.Setup.Campaigns; len(campaigns) > 0 { // so that f_max is not solved for again
		revised.control = control{given: true, campaign: campaigns[0], strength: "f_max"}
	}
	for _, e := range entries {
		if err := revised.apply(e); err != nil {
			return nil, text.Invalid(e.fault(err.Error()))
		}
	}
	if _, err := revised.finish(); err != nil {
		return nil, text.Invalid(err.Error())
	}
	return revised, nil
}

// PriorText returns a parameter's prior as it was written, or words that say that it has none.
func (s *Settings) PriorText(name string) string {
	if prior, used := s.Priors[name]; used {
		return prior.String()
	}
	return notUsed
}

// Change is a setting or a prior that differs between two fits.
type Change struct{ Name, From, To string }

func (c Change) String() string { return fmt.Sprintf("%s: %s → %s", c.Name, c.From, c.To) }

// ChangesTo lists what [Settings.With] has changed.
func (s *Settings) ChangesTo(revised *Settings) []Change {
	var all []Change
	for _, name := range parameterNames() {
		all = append(all, Change{name, s.PriorText(name), revised.PriorText(name)})
	}
	for _, k := range keys {
		c := Change{k.name, s.Value(k.name), revised.Value(k.name)}
		if k.name == "filter" {
			c.From, c.To = string(s.FitFilter()), string(revised.FitFilter())
		}
		all = append(all, c)
	}
	return slices.DeleteFunc(all, func(c Change) bool {
		return strings.ReplaceAll(c.From, " ", "") == strings.ReplaceAll(c.To, " ", "")
	})
}
