package analysis

import (
	"fmt"
	"slices"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// CarriedPrior is one line of the priors that a fit hands on.
type CarriedPrior struct {
	Name    string `json:"name"`
	Prior   string `json:"prior"`
	Fixed   bool   `json:"fixed"`
	Matched bool   `json:"matched"` // to the posterior; or else it is as the fit had it
	// Misfit is the greatest gap between a matched prior's distribution function and the draws'.
	Misfit  text.Number `json:"misfit"`
	Meaning string      `json:"-"`
}

// CarriedPriors is a fit's posterior, as priors for other fits.
type CarriedPriors struct {
	Checked
	Priors   []CarriedPrior `json:"priors"`
	Warnings []string       `json:"warnings"`
}

// CarryPriors matches the posteriors of some fitted parameters, or of all if none is named.
// The others keep the fit's own priors and values.
func CarryPriors(run *state.Run, result state.Result, only []string) (*CarriedPriors, error) {
	var fitted []string
	for _, field := range hat.ParamFields {
		if _, fixed := run.Settings.Priors[field.Name].Value(); !fixed {
			fitted = append(fitted, field.Name)
		}
	}
	if len(fitted) == 0 {
		return nil, text.Invalid(text.Safe(run.Path) + " fixes every parameter, so it has no posterior to hand on")
	}
	for _, name := range only {
		if !slices.Contains(fitted, name) {
			return nil, text.Invalid(fmt.Sprintf("%s did not fit %s; it fitted %s",
				text.Safe(run.Path), text.Quote(name), strings.Join(fitted, ", ")))
		}
	}
	if len(only) == 0 {
		only = fitted
	}
	priors, misfits, err := run.Posterior.AsPriors(slices.Concat(result.Draws...), only)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", text.Safe(run.Path), err)
	}
	c := &CarriedPriors{Checked: newChecked(run, result), Warnings: []string{}}
	for _, field := range hat.ParamFields {
		prior, given := priors[field.Name]
		if !given {
			continue
		}
		line := CarriedPrior{Name: field.Name, Prior: prior.String(), Misfit: text.Missing(), Meaning: field.Meaning}
		_, line.Fixed = prior.Value()
		if misfit, matched := misfits[field.Name]; matched {
			line.Matched, line.Misfit = true, text.Number(misfit)
		}
		const poorMatch = 0.1
		if line.Misfit > poorMatch {
			c.Warnings = append(c.Warnings, fmt.Sprintf("%s matches the posterior of %s poorly: their "+
				"distribution functions differ by up to %.2f", prior, field.Name, line.Misfit))
		}
		c.Priors = append(c.Priors, line)
	}
	return c, nil
}
