package input

import (
	"slices"

	"ghatfit/core/geo"
	"ghatfit/runs/maps"
	"ghatfit/runs/text"
)

// Neighbours gives, for the name of each area of a file that is on a map, those of the areas that it borders.
type Neighbours map[string][]string

// NeighboursOn finds the file's areas on a map, and warns of those that it does not have.
func (in *Input) NeighboursOn(m *maps.Map) (_ Neighbours, warnings []string, _ error) {
	places := make([]maps.Place, len(in.origin.areas))
	for i, a := range in.origin.areas {
		places[i] = maps.Place{Name: placeOf(a).OwnName(), Zone: a.Zone, Province: a.Province}
		if in.level != "" { // its zone is itself
			places[i].Zone = ""
		}
	}
	if in.level == "" && m.OfZones(places) {
		return nil, nil, text.Invalid(text.Safe(m.Name) + " is a map of zones, so it does not show which areas adjoin")
	}
	var names []string
	var shapes []geo.Shape
	for i, place := range places {
		match := m.Match(place)
		if match.Region < 0 {
			warnings = append(warnings, match.Why)
			continue
		}
		names = append(names, in.origin.areas[i].Name)
		shapes = append(shapes, m.Regions[match.Region].Shape)
	}
	if len(names) == 0 {
		return nil, nil, text.Invalid(text.Safe(m.Name) + " has none of the data's areas; for one, " + warnings[0])
	}
	neighbours := Neighbours{}
	for i, beside := range geo.NewIndex(shapes).Neighbours() {
		for _, other := range beside {
			neighbours[names[i]] = append(neighbours[names[i]], names[other.Shape])
		}
	}
	return neighbours, slices.Concat(m.Warnings, warnings), nil
}
