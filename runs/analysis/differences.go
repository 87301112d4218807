package analysis

import (
	"fmt"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// settingsDifferences returns, for each fit, those of its model's settings that are not the same for all.
func settingsDifferences(fits []*state.Run) [][]string {
	all := make([][]string, len(fits))
	for i, fit := range fits {
		all[i] = modelSettings(fit.Settings)
	}
	differences := make([][]string, len(fits))
	for i, own := range all {
		differences[i] = slices.DeleteFunc(slices.Clone(own), func(setting string) bool {
			return !slices.ContainsFunc(all, func(other []string) bool { return !slices.Contains(other, setting) })
		})
	}
	return differences
}

// modelSettings writes out the settings that bear on the evidence, which those of the sampler do not.
func modelSettings(s *settings.Settings) []string {
	setup := s.Setup
	lines := []string{
		string(s.Model),
		"preset " + s.Preset,
		fmt.Sprint("population_year = ", setup.PopulationYear),
		fmt.Sprint("growth = ", setup.Growth),
		fmt.Sprint("step_days = ", setup.StepDays),
		fmt.Sprint("screening_before_data = ", setup.ScreeningBeforeData),
		fmt.Sprint("screening_capacity = ", setup.ScreeningCapacity),
		fmt.Sprint("perfect_specificity_from = ", setup.PerfectSpecificityFrom),
		fmt.Sprint("msf_until = ", setup.MSFUntil),
		fmt.Sprint("msf_sens = ", setup.MSFSens),
		fmt.Sprint("mean_screened = ", setup.MeanScreened),
	}
	for _, field := range hat.ParamFields {
		if prior, given := s.Priors[field.Name]; given {
			lines = append(lines, field.Name+" = "+prior.String())
		}
	}
	for _, field := range hat.ConstantFields {
		lines = append(lines, field.Name+" = "+text.Exact(*field.In(&setup.Constants)))
	}
	for _, c := range setup.Campaigns {
		lines = append(lines, fmt.Sprintf("vector control from %.6g with f_max %.3g", c.First(), c.FMax))
	}
	return lines
}
