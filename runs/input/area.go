package input

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/runs/settings"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// newArea lays an area out for the model, and writes down every assumption made.
// If that fails, the area still comes back, with the reason to skip it.
func newArea(data table.Area, s *settings.Settings, amongMany bool) (*Area, error) {
	a := &Area{Name: data.Name, Zone: data.Zone, Province: data.Province, Settings: s.WithoutSelection()}
	rows, warnings, err := withPopulation(data.Rows, s)
	a.Rows = rows
	a.Notes = slices.Clone(data.Notes)
	a.Warnings = slices.Concat(data.Warnings, warnings)
	if err == nil {
		a.Model, err = hat.NewArea(a.Rows, s.Setup)
	}
	if err != nil {
		a.Skip = err.Error()
		a.Warnings = append(a.Warnings, err.Error())
		if s.NoTransmission && amongMany {
			a.Skip = NoTransmission
		}
		return a, err
	}
	a.describePopulation()
	a.describeYears()

	switch {
	case s.NoTransmission && amongMany:
		a.Skip = NoTransmission
		return a, nil
	case s.NoTransmission:
		a.Warnings = append(a.Warnings, "no_transmission is set, but the area is taken since it is the one asked for")
	}
	if s.Priors.AllFixed() && len(a.Model.Imputed) == 0 {
		a.Skip = "nothing to fit, since the settings fix every parameter"
		return a, nil
	}
	thin := tooLittleData(a.Rows, s.Selection)
	// A laxer setting lets an area in, but gives it no more data.
	if doubt := cmp.Or(thin, tooLittleData(a.Rows, papersSelection)); doubt != "" {
		a.Warnings = append(a.Warnings, doubt+"; a fit will rest mostly on the priors")
	}
	if thin != "" && amongMany {
		a.thin = thin
		a.Skip = thin + "; name it with --area to fit it anyway"
	}
	return a, nil
}

var papersSelection = settings.Selection{MinDataPoints: hat.EnoughDataPoints}

// tooLittleData says why some rows are not worth a fit, if they are not.
func tooLittleData(rows []hat.Row, s settings.Selection) string {
	points := hat.DataPoints(rows)
	switch active, passive := hat.CaseTotals(rows); {
	case active+passive == 0 && !s.FitWithoutCases:
		return "no case at all"
	case points >= s.MinDataPoints:
		return ""
	case s.MinDataPoints == hat.EnoughDataPoints:
		return fmt.Sprintf("only %s, and the papers ask for %d", text.Count(points, "data point"), s.MinDataPoints)
	}
	return fmt.Sprintf("only %s, and min_data_points is %d", text.Count(points, "data point"), s.MinDataPoints)
}

// withPopulation applies the settings' population, and makes sure that there is one.
func withPopulation(rows []hat.Row, s *settings.Settings) (_ []hat.Row, warnings []string, _ error) {
	if s.Population == 0 {
		if !slices.ContainsFunc(rows, func(r hat.Row) bool { return r.Population != hat.Blank }) {
			return rows, nil, errors.New(
				`there is no population; give it in a column "population", in the settings, or with --population`)
		}
		return rows, nil, nil
	}
	rows = slices.Clone(rows)
	for i, r := range rows {
		if r.Population != hat.Blank && r.Population != s.Population {
			warnings = []string{
				fmt.Sprintf("the population is %s as set, not %s as in the file", text.Grouped(s.Population),
					text.Grouped(r.Population)),
			}
		}
		rows[i].Population = s.Population
	}
	return rows, warnings, nil
}

func (a *Area) describePopulation() {
	m, setup := a.Model, &a.Settings.Setup
	note := fmt.Sprintf("%s people in %d, growing by %s a year", text.Grouped(m.People), setup.PopulationYear,
		text.Percent(setup.Growth, 1))
	if m.PopulationVaries() {
		note += " outside the years that give a population"
	}
	a.Notes = append(a.Notes, note)
	for year := m.First + 1; year <= m.Last; year++ {
		if ratio := m.Growth(year) / m.Growth(year-1); ratio > 1.5 || ratio < 1/1.5 {
			a.Warnings = append(a.Warnings,
				fmt.Sprintf("the population changes by a factor of %.2g from %d to %d", ratio, year-1, year))
		}
	}
	a.Notes = append(a.Notes, fmt.Sprintf("the model starts at its endemic equilibrium in %d", m.Start))
	from := max(m.Start, m.First-setup.ScreeningBeforeData)
	if from < m.First && (a.Rows[0].Screened > 0 || a.Rows[0].ScreenedIsMissing()) {
		a.Notes = append(a.Notes, fmt.Sprintf("from %d, as many people are screened each year as in %d", from, m.First))
	}
	if year := setup.PerfectSpecificityFrom; year != 0 {
		a.Notes = append(a.Notes, fmt.Sprintf("screening has no false positives from %d", year))
	}
	for _, c := range setup.Campaigns {
		a.Notes = append(a.Notes, fmt.Sprintf("vector control from %.6g with f_max %.3g", c.First(), c.FMax))
	}
}

func (a *Area) describeYears() {
	m := a.Model
	tell := func(to *[]string, what string, applies func(r hat.Row) bool) {
		*to = withYears(*to, what, yearsWhere(a.Rows, applies))
	}
	imputed := func(r hat.Row) bool {
		return slices.ContainsFunc(m.Imputed, func(i hat.Imputed) bool { return i.Year == r.Year })
	}
	tell(&a.Warnings, "the number screened is blank with no active case, so no one was screened", func(r hat.Row) bool {
		return r.Screened == hat.Blank && !r.ScreenedIsMissing()
	})
	tell(&a.Notes, "screening takes more than one round", func(r hat.Row) bool {
		return m.Setup.Rounds(float64(r.Screened)/m.Growth(r.Year)/float64(m.People)) > 1
	})
	tell(&a.Warnings, "the number screened is blank or below the active cases, so it will be fitted", imputed)
	tell(&a.Warnings, "the number screened is blank or below the active cases, so it is set to them, "+
		"which few particles survive", func(r hat.Row) bool {
		return r.ScreenedIsMissing() && !imputed(r)
	})
	tell(&a.Warnings, "more people were screened than live there", func(r hat.Row) bool {
		return float64(r.Screened) > m.Growth(r.Year)*float64(m.People)
	})
	tell(&a.Warnings, "the model finds no passive stage 1 case before 1998, so it cannot fit", func(r hat.Row) bool {
		return r.Year < 1998 && r.Passive.Stage1 > 0
	})
}

// Key returns the root of the area's random streams.
func (a *Area) Key() dist.Key { return a.Settings.RandomKey(a.Name) }
