package input

import (
	"fmt"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs/settings"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// LoadWithZones is [Load], with two more areas after the rest for each zone of those asked for: the sum of all
// its areas in the file, in either form of the model (Davis 2023, Fig 6).
func LoadWithZones(r Request) (*Input, error) { return loadInput(r, true) }

// origin is what an input was made from, and what further sums of its areas need.
type origin struct {
	areas  []table.Area // as in the file
	extent extent
	source *settings.Source
}

// zonesOf sorts areas into their zones.
func zonesOf(areas []table.Area) []store.Group {
	return store.GroupBy(store.ZoneLevel, len(areas), func(i int) store.Manifest {
		return store.Manifest{Zone: areas[i].Zone, Province: areas[i].Province}
	})
}

// zoneNames returns the names that the file's zones are fitted under, if it has any zones above its areas.
func zoneNames(data *table.Data, taken []table.Area) ([]string, error) {
	if data.Level != "" {
		return nil, text.Invalid(fmt.Sprintf(
			"--with-zones: %s names no place smaller than a %s, so it has no areas to add", data.Name, data.Level))
	}
	var names []string
	places := newGazetteer(taken)
	for _, zone := range zonesOf(data.Areas) {
		if !zone.Placed {
			continue
		}
		name := zone.ZoneFitName()
		if places.folded[text.Fold(name)] != nil {
			return nil, text.Invalid(fmt.Sprintf(
				"--with-zones: a zone would be fitted as %s, which names an area or a merge already; rename that",
				text.Quote(name)))
		}
		names = append(names, name)
	}
	if len(names) == 0 {
		return nil, text.Invalid("--with-zones: " + data.Name + ` gives no area's zone; add a column "zone"`)
	}
	return names, nil
}

// addZones adds the fits of the zones that the input's areas lie in.
func (in *Input) addZones(simulated bool) error {
	wanted := map[string]bool{}
	for _, a := range in.Areas {
		for _, name := range a.memberNames() {
			wanted[name] = true
		}
	}
	var alone []string
	for _, zone := range zonesOf(in.origin.areas) {
		members, err := in.origin.withTransmission(zone)
		switch {
		case err != nil:
			return err
		case !slices.ContainsFunc(members, func(a table.Area) bool { return wanted[a.Name] }):
		case !zone.Placed:
			for _, a := range in.Areas {
				if a.Zone == "" && len(a.Members) == 0 {
					a.Warnings = append(a.Warnings, "the data give it no zone, so it is in no zone's fit")
				}
			}
		case len(members) == 1:
			alone = append(alone, zone.Name)
		default:
			if err := in.addZone(zone, members, simulated); err != nil {
				return err
			}
		}
	}
	if len(alone) > 0 {
		in.Notes = append(in.Notes, "a zone of one area gets no fit of its own: "+text.Safe(text.List(alone)))
	}
	return nil
}

// memberNames returns the names in the file of the areas that make this one up.
func (a *Area) memberNames() []string {
	if len(a.Members) == 0 {
		return []string{a.Name}
	}
	names := make([]string, len(a.Members))
	for i, member := range a.Members {
		names[i] = member.Name
	}
	return names
}

// withTransmission returns a zone's areas, less those that are set to have no transmission.
func (o origin) withTransmission(zone store.Group) (members []table.Area, _ error) {
	for _, at := range zone.Positions {
		s, err := o.source.For(o.areas[at].Name)
		if err != nil {
			return nil, err
		}
		if !s.NoTransmission {
			members = append(members, o.areas[at])
		}
	}
	return members, nil
}

func (in *Input) addZone(zone store.Group, members []table.Area, simulated bool) error {
	name := zone.ZoneFitName()
	s, err := in.origin.source.For(name)
	if err != nil {
		return err
	}
	if s.Population != 0 && !in.origin.source.Sets(name, "population") { // it is that of each area, not of their sum
		s = s.Clone()
		s.Population = 0
	}
	merge := settings.Merge{Name: name, Place: "the zone " + text.Quote(zone.Name) + " gets no fit of its own"}
	sum, err := mergeAreas(merge, members, in.origin.extent, in.origin.source)
	if err != nil { // a member has no population, which stops no other fit
		in.Warnings = append(in.Warnings, err.Error())
		return nil
	}
	sum.Zone, sum.Province = zone.Zone, zone.Province
	for _, form := range []hat.Form{hat.Stochastic, hat.Deterministic} {
		s = s.Clone()
		s.Model = form
		s.Simulated = s.Simulated || simulated
		area, _ := newArea(sum, s, true) // one that cannot be modelled is skipped, with the reason
		if area.thin != "" {
			area.Skip = area.thin // no --area names a zone
		}
		area.isZone = true
		for _, member := range members {
			area.Members = append(area.Members, placeOf(member))
		}
		in.Areas = append(in.Areas, area)
	}
	return nil
}
