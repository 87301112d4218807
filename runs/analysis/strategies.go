package analysis

import (
	"cmp"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
)

// Strategy is a named way of going on after the data.
type Strategy struct {
	Name string
	For  func(name string, area *hat.Area) (outlook.Strategy, error)
}

// AsBefore names the default strategy.
const AsBefore = "as before"

// Alternative is the projection of some fits under one strategy.
type Alternative struct {
	Name string
	*Projection
}

// compareStrategies projects a request as before and then under each strategy, on the same random paths.
func compareStrategies(
	r ProjectionRequest, strategies []Strategy, project func(ProjectionRequest) (*Projection, error),
) ([]Alternative, error) {
	var all []Alternative
	progress := r.Progress
	for i, s := range slices.Concat([]Strategy{{Name: AsBefore}}, strategies) {
		r.Strategy, r.AgainstDefault = s.For, s.For != nil
		if progress != nil {
			r.Progress = func(share float64) { progress((float64(i) + share) / float64(len(strategies)+1)) }
		}
		p, err := project(r)
		if err != nil {
			return nil, err
		}
		all = append(all, Alternative{s.Name, p})
	}
	return all, nil
}

// Whole returns the total by the most faithful route, and whether there is one.
func (p *Projection) Whole() (Projected, bool) {
	if len(p.Totals) == 0 {
		return Projected{}, false
	}
	return p.Totals[len(p.Totals)-1], true
}

// Gain is what following a strategy in one area alone adds to the PEoT of the whole that it is in.
type Gain struct {
	Within string  `json:"within"` // the total, or a zone or province
	Area   string  `json:"area"`
	Before float64 `json:"peot_before"` // the area's own
	After  float64 `json:"peot_after"`
	Adds   float64 `json:"adds"`
}

// RankAreas orders the areas of each zone or province, or else of the total, by their gain by a year.
// Where several areas hold the whole at zero, their own gains decide.
func RankAreas(usual, changed *Projection, year int) []Gain {
	var wholes []Projected
	for _, g := range usual.Groups {
		if g.Sum != nil {
			wholes = append(wholes, *g.Sum)
			wholes[len(wholes)-1].Name = g.Name
		}
	}
	if whole, has := usual.Whole(); has && len(usual.Groups) == 0 {
		wholes = append(wholes, whole)
	}
	all := []Gain{}
	for _, whole := range wholes {
		var gains []Gain
		for i, area := range usual.Areas {
			isTerm := slices.Contains(whole.Fits, area.Path) && (whole.Mixed || area.Route == whole.Route)
			if isTerm && area.PEoT(year).Known() {
				gains = append(gains, Gain{
					Within: whole.Name, Area: area.Name,
					Before: float64(area.PEoT(year)), After: float64(changed.Areas[i].PEoT(year)),
				})
			}
		}
		if len(gains) > 1 {
			all = append(all, ranked(gains)...)
		}
	}
	return all
}

func ranked(gains []Gain) []Gain {
	for i := range gains {
		gains[i].Adds = gains[i].After - gains[i].Before
		for j, other := range gains {
			if j != i {
				gains[i].Adds *= other.Before
			}
		}
	}
	slices.SortStableFunc(gains, func(a, b Gain) int {
		return cmp.Or(cmp.Compare(b.Adds, a.Adds), cmp.Compare(b.After-b.Before, a.After-a.Before))
	})
	return gains
}

// IndicatorYear returns the first year from which the WHO's indicator is at least as likely as not to be
// met in every year shown, or 0.
func (p Projected) IndicatorYear() (year int) {
	for _, y := range slices.Backward(p.Years) {
		if !(y.MeetsIndicator >= 0.5) {
			break
		}
		year = y.Year
	}
	return year
}
