package settings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// key is a setting outside any table. One list serves reading, writing and suggestions.
type key struct {
	name, meaning string
	read          func(s *Settings, value string) error
	write         func(s *Settings) string
}

func whole(name, meaning string, lo, hi int, in func(*Settings) *int) key {
	return key{name, meaning,
		func(s *Settings, value string) (err error) { *in(s), err = parseWhole(value, lo, hi); return err },
		func(s *Settings) string { return strconv.Itoa(*in(s)) }}
}

// optional is a whole number for which a word stands in for 0.
func optional(name, meaning, word string, lo, hi int, in func(*Settings) *int) key {
	number := whole(name, meaning, lo, hi, in)
	return key{name, meaning,
		func(s *Settings, value string) error {
			*in(s) = 0
			if value == word {
				return nil
			}
			if err := number.read(s, value); err != nil {
				return fmt.Errorf("%w; it may also be %q", err, word)
			}
			return nil
		},
		func(s *Settings) string {
			if *in(s) == 0 {
				return strconv.Quote(word)
			}
			return number.write(s)
		}}
}

func decimal(name, meaning string, allowed hat.Range, in func(*Settings) *float64) key {
	return key{name, meaning,
		func(s *Settings, value string) (err error) { *in(s), err = parseReal(value, allowed); return err },
		func(s *Settings) string { return text.Exact(*in(s)) }}
}

func choice[T ~string](name, meaning string, in func(*Settings) *T, options ...T) key {
	return key{name, meaning,
		func(s *Settings, value string) error {
			*in(s) = T(strings.ToLower(value))
			if !slices.Contains(options, *in(s)) {
				return fmt.Errorf("%s is not one of %s", text.Quote(value),
					strings.Trim(fmt.Sprintf("%q", options), "[]"))
			}
			return nil
		},
		func(s *Settings) string { return strconv.Quote(string(*in(s))) }}
}

func truth(name, meaning string, in func(*Settings) *bool) key {
	return key{name, meaning,
		func(s *Settings, value string) error {
			*in(s) = value == "true"
			if !*in(s) && value != "false" {
				return errors.New("write true or false")
			}
			return nil
		},
		func(s *Settings) string { return strconv.FormatBool(*in(s)) }}
}

var keys = []key{
	choice("preset", "the defaults that this file changes", func(s *Settings) *string { return &s.Preset },
		PresetNames()...),
	truth("simulated", "whether results must say that the data are simulated",
		func(s *Settings) *bool { return &s.Simulated }),
	choice("model", "stochastic or deterministic", func(s *Settings) *hat.Form { return &s.Model }, hat.Stochastic,
		hat.Deterministic),
	choice("sampler", "fitted or paper", func(s *Settings) *mcmc.Method { return &s.Sampler }, mcmc.Fitted, mcmc.Paper),
	{"filter", "guided or bootstrap; auto is the sampler's own",
		func(s *Settings, value string) (err error) { s.Filter, err = ParseFilter(value); return err },
		func(s *Settings) string { return strconv.Quote(string(cmp.Or(s.Filter, "auto"))) }},
	optional("particles", "of the filter", "auto", 1, MaxParticles, func(s *Settings) *int { return &s.Particles }),
	whole("chains", "independent chains", 1, maxChains, func(s *Settings) *int { return &s.Chains }),
	whole("ess", "effective sample size to reach", 10, MaxESS, func(s *Settings) *int { return &s.ESS }),
	whole("max_iterations", "per chain, all phases counted", 1, MaxIteration,
		func(s *Settings) *int { return &s.MaxIterations }),
	whole("seed", "the same seed gives the same draws", 0, math.MaxInt, func(s *Settings) *int { return &s.Seed }),
	optional("population", "people in population_year", "data", 2, hat.MaxPopulation,
		func(s *Settings) *int { return &s.Population }),
	choice("blank_cases", "a blank count, or a year with no row: unknown or zero",
		func(s *Settings) *BlankCases { return &s.BlankCases }, BlankIsUnknown, BlankIsZero),
	whole("min_data_points", "an area with fewer is skipped, unless it is named", 0, 1000,
		func(s *Settings) *int { return &s.MinDataPoints }),
	truth("fit_without_cases", "whether an area that never had a case is fitted",
		func(s *Settings) *bool { return &s.FitWithoutCases }),
	truth("no_transmission", "skips an area that is held to have none",
		func(s *Settings) *bool { return &s.NoTransmission }),
	whole("population_year", "the year whose population the model keeps", table.FirstYear, table.LastYear,
		func(s *Settings) *int { return &s.Setup.PopulationYear }),
	decimal("population_growth", "yearly; 0.03 is 3%", hat.Range{Lo: -0.2, Hi: 0.2},
		func(s *Settings) *float64 { return &s.Setup.Growth }),
	{"step_days", "of the stochastic form: 5 or 1",
		func(s *Settings, value string) (err error) {
			if s.Setup.StepDays, err = parseWhole(value, 1, 5); err != nil || 5%s.Setup.StepDays != 0 {
				return fmt.Errorf("%s is not 5 or 1", text.Quote(value))
			}
			return nil
		},
		func(s *Settings) string { return strconv.Itoa(s.Setup.StepDays) }},
	whole("screening_before_data", "years before the first row that screen as it does", 0, 300,
		func(s *Settings) *int { return &s.Setup.ScreeningBeforeData }),
	decimal("screening_capacity", "most of the population that one round reaches", hat.Range{Lo: 0.05, Hi: 1},
		func(s *Settings) *float64 { return &s.Setup.ScreeningCapacity }),
	optional("perfect_specificity_from", "first year with no false positives", "never", table.FirstYear, table.LastYear,
		func(s *Settings) *int { return &s.Setup.PerfectSpecificityFrom }),
	optional("msf_until", "last year of the MSF algorithm", "never", table.FirstYear, table.LastYear,
		func(s *Settings) *int { return &s.Setup.MSFUntil }),
	decimal("msf_sens", "its sensitivity", hat.Range{Lo: 0, Hi: 1},
		func(s *Settings) *float64 { return &s.Setup.MSFSens }),
	whole("impute_from_cases", "active cases from which a missing number screened is fitted", 1, hat.MaxPopulation,
		func(s *Settings) *int { return &s.Setup.ImputeFromCases }),
	decimal("mean_screened", "prior mean of such a number; 0 takes it from nearby years",
		hat.Range{Lo: 0, Hi: hat.MaxPopulation}, func(s *Settings) *float64 { return &s.Setup.MeanScreened }),
}

func (s *Settings) apply(e entry) error {
	name := e.path[len(e.path)-1]
	switch strings.Join(e.path[:len(e.path)-1], ".") {
	case "":
		if at := slices.IndexFunc(keys, func(k key) bool { return k.name == name }); at >= 0 {
			return keys[at].read(s, e.text)
		}
	case "priors":
		if field, known := fieldNamed(hat.ParamFields, name); known {
			return s.setPrior(field, e.text)
		}
	case "constants":
		if field, known := fieldNamed(hat.ConstantFields, name); known {
			var err error
			*field.In(&s.Setup.Constants), err = parseReal(e.text, field.Range)
			return err
		}
	case "vector_control":
		if slices.Contains(controlKeys, name) {
			return s.control.apply(name, e)
		}
	}
	return unknownKey(e.path)
}

func fieldNamed[T hat.Constants | hat.Params](fields []hat.Field[T], name string) (hat.Field[T], bool) {
	if at := slices.IndexFunc(fields, func(f hat.Field[T]) bool { return f.Name == name }); at >= 0 {
		return fields[at], true
	}
	return hat.Field[T]{}, false
}

// unknownKey suggests the key that was meant, and where it belongs.
func unknownKey(path []string) error {
	tables := map[string]string{}
	var names []string
	add := func(table, name string) { tables[name], names = table, append(names, name) }
	for _, k := range keys {
		add("", k.name)
	}
	for _, f := range hat.ParamFields {
		add("priors", f.Name)
	}
	for _, f := range hat.ConstantFields {
		add("constants", f.Name)
	}
	for _, name := range controlKeys {
		add("vector_control", name)
	}
	name := path[len(path)-1]
	table := strings.Join(path[:len(path)-1], ".")
	sections := []string{"priors", "constants", "vector_control", "columns", "merge", "areas"}
	if table != "" && !slices.Contains(sections, path[0]) {
		return errors.New("there is no table " + text.Quote(path[0]) + text.Suggest(path[0], sections))
	}
	nearest, _ := text.Nearest(name, names)
	switch home := tables[nearest]; home {
	case table:
		return fmt.Errorf("there is no such setting; did you mean %q?", nearest)
	case "":
		return fmt.Errorf("there is no such setting here; did you mean %q, above the first [table]?", nearest)
	default:
		return fmt.Errorf("there is no such setting here; did you mean %q under [%s]?", nearest, home)
	}
}

func (s *Settings) setPrior(field hat.Field[hat.Params], value string) error {
	prior, err := dist.ParsePrior(value)
	if err != nil {
		return fmt.Errorf("%s is not a prior: %w", text.Quote(value), err)
	}
	// A fit leaves out what lies beyond a parameter's range, so that must be next to nothing.
	const negligible = 1e-4
	if fixed, is := prior.Value(); is && !field.Range.Holds(fixed) {
		return fmt.Errorf("%s is impossible; it must be %s", text.Exact(fixed), describe(field.Range))
	} else if !is {
		if outside := prior.CDF(field.Range.Lo) + 1 - prior.CDF(field.Range.Hi); outside > negligible {
			return fmt.Errorf("%s of this prior is impossible: %s must be %s (gamma takes a scale, and exp a rate)",
				text.Percent(outside, 2), field.Name, describe(field.Range))
		}
	}
	s.Priors[field.Name] = prior
	switch field.Name { // these two say the same thing
	case "gamma_pre":
		delete(s.Priors, "b_gamma_pre")
	case "b_gamma_pre":
		delete(s.Priors, "gamma_pre")
	}
	return nil
}

// Value returns a setting outside any table, as a flag would give it.
func (s *Settings) Value(name string) string {
	at := slices.IndexFunc(keys, func(k key) bool { return k.name == name })
	return strings.Trim(keys[at].write(s), `"`)
}

// ParseFilter reads the name of a particle filter. For "auto" it returns "".
func ParseFilter(value string) (hat.FilterKind, error) {
	switch kind := hat.FilterKind(strings.ToLower(value)); kind {
	case hat.Guided, hat.Bootstrap:
		return kind, nil
	case "auto":
		return "", nil
	}
	return "", fmt.Errorf(`%s is not one of "guided" "bootstrap" "auto"`, text.Quote(value))
}

// ParseCounts reads particle counts with commas or spaces between them.
func ParseCounts(list string) ([]int, error) {
	const mostCounts = 50
	var counts []int
	for field := range strings.FieldsSeq(strings.ReplaceAll(list, ",", " ")) {
		count, err := parseWhole(field, 1, MaxParticles)
		if err != nil {
			return nil, err
		}
		counts = append(counts, count)
	}
	if len(counts) == 0 || len(counts) > mostCounts {
		return nil, fmt.Errorf("give from 1 to %d counts, such as 20,50,100", mostCounts)
	}
	return counts, nil
}
