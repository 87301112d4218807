package settings

import (
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// Selection says whether a fit of a whole file takes an area in. It changes no fit.
type Selection struct {
	MinDataPoints   int
	FitWithoutCases bool // an area is fitted though it never had a case
	NoTransmission  bool // the user holds that there is none, as where there are no tsetse
}

var defaultSelection = Selection{MinDataPoints: hat.EnoughDataPoints}

// WithoutSelection returns the settings that a fit keeps, so that one made under another threshold is the same fit.
func (s *Settings) WithoutSelection() *Settings {
	if s.Selection == defaultSelection {
		return s
	}
	clone := s.Clone()
	clone.Selection = defaultSelection
	return clone
}

// NotInherited returns the keys and tables of an area's own settings that a sum of it with others does not take over.
func (s *Source) NotInherited(member, sum string) []string {
	settledInMember := []string{"population", "blank_cases", "min_data_points", "fit_without_cases", "no_transmission"}
	var names []string
	for _, e := range s.byArea[text.Fold(member)] {
		name := e.path[0]
		if !slices.Contains(settledInMember, name) && !slices.Contains(names, name) && !s.Sets(sum, name) {
			names = append(names, name)
		}
	}
	return names
}
