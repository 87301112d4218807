package analysis

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// MapShow is what a map shows: one of the constants, or the name of a parameter.
type MapShow string

// What a map can show besides parameters.
const (
	ShowState       MapShow = "state"
	ShowPopulation  MapShow = "population"
	ShowScreening   MapShow = "screening"
	ShowCases       MapShow = "cases"
	ShowPEoT        MapShow = "peot"
	ShowElimination MapShow = "elimination"
)

// MapShows lists them.
var MapShows = []MapShow{ShowState, ShowPopulation, ShowScreening, ShowCases, ShowPEoT, ShowElimination}

// OfData reports whether it needs no fit.
func (s MapShow) OfData() bool { return s == ShowPopulation || s == ShowScreening || s == ShowCases }

// IsProjected reports whether it comes from projections.
func (s MapShow) IsProjected() bool { return s == ShowPEoT || s == ShowElimination }

// IsParameter reports whether it is a parameter's median.
func (s MapShow) IsParameter() bool { return !slices.Contains(MapShows, s) }

// ParseMapShow reads what a user asks to see, in any case.
func ParseMapShow(typed string) (MapShow, error) {
	var known []string
	for _, show := range MapShows {
		known = append(known, string(show))
	}
	for _, field := range hat.ParamFields {
		known = append(known, field.Name)
	}
	if at := slices.IndexFunc(known, func(name string) bool { return strings.EqualFold(name, typed) }); at >= 0 {
		return MapShow(known[at]), nil
	}
	if strings.HasPrefix(typed, "screened_") {
		return MapShow(text.Safe(typed)), nil
	}
	return "", text.Invalid(text.Quote(typed) + " is not one of " + strings.Join(known, ", "))
}

// Period is a first and a last year. All at zero stands for the usual ones.
type Period struct{ From, To int }

// ParsePeriod reads a year, or two with a dash between them.
func ParsePeriod(typed string) (Period, error) {
	first, last, isRange := strings.Cut(strings.ReplaceAll(typed, "–", "-"), "-")
	if !isRange {
		last = first
	}
	from, errFrom := strconv.Atoi(strings.TrimSpace(first))
	to, errTo := strconv.Atoi(strings.TrimSpace(last))
	if errFrom != nil || errTo != nil || from < table.FirstYear || to > table.LastYear || to < from {
		return Period{}, text.Invalid(fmt.Sprintf("%s is not a year from %d to %d, or a period such as 2012-2016",
			text.Quote(typed), table.FirstYear, table.LastYear))
	}
	return Period{from, to}, nil
}

// String writes the period.
func (p Period) String() string {
	if p.From == p.To {
		return strconv.Itoa(p.To)
	}
	return fmt.Sprintf("%d-%d", p.From, p.To)
}

// MapQuestion is what is asked of an atlas.
type MapQuestion struct {
	Show  MapShow
	Years Period
}

// Check refuses years that mean nothing for what is shown.
func (q MapQuestion) Check() error {
	switch {
	case q.Years == Period{} || q.Show == ShowCases || q.Show == ShowScreening:
		return nil
	case q.Show != ShowPopulation && q.Show != ShowPEoT:
		return text.Invalid("a map of " + string(q.Show) + " is of no one year")
	case q.Years.From != q.Years.To:
		return text.Invalid("a map of " + string(q.Show) + " is of one year, not of a period")
	}
	return nil
}

// usualYears are the goal's year for PEoT, the data's last for population, and their last five for the rest.
func (s MapShow) usualYears(data Period) Period {
	const recent = 5
	switch {
	case s == ShowPEoT:
		return Period{GoalYear, GoalYear}
	case s == ShowPopulation:
		return Period{data.To, data.To}
	case s.OfData():
		return Period{max(data.From, data.To-recent+1), data.To}
	}
	return Period{}
}
