package settings

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// StrategyFile says what changes after the data, for all areas or some.
type StrategyFile struct{ source Source }

// ReadStrategy reads a strategy file.
func ReadStrategy(file text.File) (*StrategyFile, error) {
	entries, err := readEntries(file)
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return nil, text.Invalid(file.Name + " changes nothing; give [screening], [passive] or [vector_control]")
	}
	f := &StrategyFile{Source{byArea: map[string][]entry{}}}
	var problems text.Problems
	var scratch strategy
	for _, e := range entries {
		if err := scratch.apply(f.source.sortByArea(e)); err != nil {
			problems.Add(e.fault(err.Error()))
		}
	}
	return f, problems.Err()
}

// CheckAreas is [Source.CheckAreas] for the areas that the strategy names.
func (f *StrategyFile) CheckAreas(names []string) ([]string, error) {
	return f.source.CheckAreas(names)
}

// RenameAreas is [Source.RenameAreas] for the areas that the strategy names.
func (f *StrategyFile) RenameAreas(rename func(written string) (string, error)) error {
	return f.source.RenameAreas(rename)
}

// For returns the strategy of an area.
func (f *StrategyFile) For(name string, area *hat.Area) (outlook.Strategy, error) {
	var s strategy
	entries := slices.Concat(f.source.general, f.source.byArea[text.Fold(name)])
	for _, e := range entries {
		_ = s.apply(e) // ReadStrategy has tried each
	}
	result, err := s.build(area)
	if err != nil {
		file, _, _ := strings.Cut(entries[0].place, " line ")
		return result, text.Invalid(fmt.Sprintf("%s, for %s: %v", file, text.Quote(name), err))
	}
	return result, nil
}

// strategy is what was asked for, before it is laid over an area.
type strategy struct {
	from                         int
	screening, highRisk, passive lever
	stopAfter                    int // empty years, or WHORule
	control                      control
}

// WHORule stands for the WHO's rule, in place of the empty years after which screening stops.
const WHORule = -1

// lever is a value that holds from some year on. With no year of its own, it takes the strategy's.
type lever struct {
	from  int
	value float64
	given bool
}

func (l *lever) set(value float64) {
	l.value = value
	l.given = true
}

func (l lever) change(usualFrom int) outlook.Change {
	if !l.given {
		return outlook.Change{}
	}
	return outlook.Change{From: cmp.Or(l.from, usualFrom), Value: l.value}
}

// mostCoverage bounds a strategy's tests per person and year.
const mostCoverage = 4

func (s *strategy) apply(e entry) (err error) {
	year := func(into *int) { *into, err = parseWhole(e.text, table.FirstYear, table.LastYear) }
	key := strings.Join(e.path, ".")
	switch key {
	case "from":
		year(&s.from)
	case "screening.from":
		year(&s.screening.from)
	case "passive.from":
		year(&s.passive.from)
	case "screening.coverage":
		coverage, err := parseReal(e.text, hat.Range{Lo: 0, Hi: mostCoverage})
		if err != nil {
			return fmt.Errorf("%w; it is a share, so 60%% is 0.6", err)
		}
		s.screening.set(coverage)
	case "screening.high_risk":
		share, err := parseReal(e.text, hat.Range{Lo: 0, Hi: 1})
		if err != nil {
			return fmt.Errorf("%w; it is a share, so 60%% is 0.6", err)
		}
		s.highRisk.set(share)
	case "screening.stop_after":
		const longest = 50
		if strings.EqualFold(e.text, "who") {
			s.stopAfter = WHORule
		} else if s.stopAfter, err = parseWhole(e.text, 0, longest); err != nil {
			return fmt.Errorf(`%w; give the empty years, "who" for the WHO's rule, or 0 for never`, err)
		}
	case "passive.factor":
		factor, err := parseReal(e.text, hat.Range{Lo: 0, Hi: 100})
		if err != nil {
			return err
		}
		s.passive.set(factor)
	default:
		if name, is := strings.CutPrefix(key, "vector_control."); is && slices.Contains(controlKeys, name) {
			return s.control.apply(name, e)
		}
		known := []string{
			"from", "screening.from", "screening.coverage", "screening.high_risk", "screening.stop_after",
			"passive.from", "passive.factor",
		}
		for _, name := range controlKeys {
			known = append(known, "vector_control."+name)
		}
		return errors.New("a strategy has no such key" + text.Suggest(key, known))
	}
	return err
}

// build lays the strategy over an area. It is the one maker of strategies, for files and dials alike.
func (s strategy) build(area *hat.Area) (outlook.Strategy, error) {
	from := cmp.Or(s.from, area.Last+1)
	screeningFrom := cmp.Or(s.screening.from, from)
	result := outlook.Strategy{
		Screening: s.screening.change(from), HighRisk: s.highRisk.change(screeningFrom), Passive: s.passive.change(from),
	}
	if s.stopAfter == WHORule {
		result.Stop = outlook.WHOCessation(screeningFrom)
	} else if s.stopAfter > 0 {
		result.Stop = outlook.Cessation{From: screeningFrom, After: s.stopAfter}
	}
	switch {
	case s.screening.from != 0 && !s.screening.given && !s.highRisk.given && s.stopAfter == 0:
		return result, errors.New("[screening] has a year but no coverage")
	case s.passive.from != 0 && !s.passive.given:
		return result, errors.New("[passive] has a year but no factor")
	}
	if c := s.control.campaign; s.control.strength == "" && c.End != 0 && c.Start == 0 && c.Dates == nil {
		result.Control = &hat.Campaign{Start: c.End, PerYear: UsualDeployments} // an end alone is that of the fit's own
		return result, result.Check(area)
	}
	if c := &s.control.campaign; c.Dates == nil {
		c.Start = cmp.Or(c.Start, float64(from))
		c.PerYear = cmp.Or(c.PerYear, UsualDeployments)
	}
	campaigns, err := s.control.campaigns(&area.Setup.Constants)
	if err != nil {
		return result, err
	}
	if len(campaigns) > 0 {
		result.Control = &campaigns[0]
	}
	return result, result.Check(area)
}

// UsualDeployments is how often a year a strategy deploys targets unless it says otherwise.
const UsualDeployments = 2

// ParseTimes reads dates or decimal years with commas between them.
func ParseTimes(list string) ([]float64, error) {
	var times []float64
	for field := range strings.FieldsSeq(strings.ReplaceAll(list, ",", " ")) {
		t, err := parseTime(field)
		if err != nil {
			return nil, fmt.Errorf("%w; write a date as 2016-02-01", err)
		}
		times = append(times, t)
	}
	return times, nil
}
