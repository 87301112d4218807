package settings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// ReadParams reads a file with one value for each parameter that the settings do
// not fix, and for each number screened that the area lacks. It may override fixed ones.
func (s *Settings) ReadParams(file text.File, imputed []hat.Imputed) (hat.Params, error) {
	p := hat.Params{Screened: make([]float64, len(imputed))}
	entries, err := readEntries(file)
	if err != nil {
		return p, err
	}
	var problems text.Problems
	given := map[string]string{}
	for _, e := range entries {
		name := strings.Join(e.path, ".")
		given[name] = e.place
		if err := setParam(&p, name, e.text, imputed); err != nil {
			problems.Add(e.fault(err.Error()))
		}
	}
	if given["gamma_pre"] != "" && given["b_gamma_pre"] != "" {
		problems.Add(given["gamma_pre"] + ": give gamma_pre or b_gamma_pre, not both")
	}
	var missing []string
	for _, field := range hat.ParamFields {
		prior, needed := s.Priors[field.Name]
		if strings.HasSuffix(field.Name, "gamma_pre") && cmp.Or(given["gamma_pre"], given["b_gamma_pre"]) != "" {
			continue
		}
		if value, fixed := prior.Value(); needed && given[field.Name] == "" && fixed {
			*field.In(&p) = value
		} else if needed && given[field.Name] == "" {
			missing = append(missing, field.Name)
		}
	}
	for _, year := range imputed {
		if given[year.Name()] == "" {
			missing = append(missing, year.Name())
		}
	}
	if len(missing) > 0 {
		problems.Add(fmt.Sprintf("%s gives no value for %s", file.Name, strings.Join(missing, ", ")))
	}
	if err := problems.Err(); err != nil {
		return p, err
	}
	return p, checkCut(p, cmp.Or(given["b_gamma_pre"], given["u"], file.Name))
}

// checkCut holds given values to the cut that a fit puts on its prior.
func checkCut(p hat.Params, place string) error {
	const rounding = 1e-12
	if p.GammaPre > 0 || p.BGammaPre+p.U >= 1-rounding {
		return nil
	}
	return text.Invalid(fmt.Sprintf(
		"%s: b_gamma_pre must be at least 1 - u = %.6g, not %s, "+
			"since stage 2 cannot be left more slowly than people die of it",
		place, 1-p.U, text.Exact(p.BGammaPre)))
}

func setParam(p *hat.Params, name, value string, imputed []hat.Imputed) (err error) {
	if field, known := fieldNamed(hat.ParamFields, name); known {
		*field.In(p), err = parseReal(value, field.Range)
		return err
	}
	if at := slices.IndexFunc(imputed, func(year hat.Imputed) bool { return year.Name() == name }); at >= 0 {
		least := imputed[at].Cases
		most := cmp.Or(imputed[at].Most, hat.MaxPopulation)
		p.Screened[at], err = parseReal(value, hat.Range{Lo: float64(least), Hi: float64(most)})
		return err
	}
	var names []string
	for _, field := range hat.ParamFields {
		names = append(names, field.Name)
	}
	return fmt.Errorf("there is no such parameter%s", text.Suggest(name, names))
}
