package store

import (
	"cmp"
	"slices"

	"ghatfit/runs/text"
)

// Level is a kind of place that holds areas.
type Level string

// The levels above the area.
const (
	ZoneLevel     Level = "zone"
	ProvinceLevel Level = "province"
)

// Group is a zone or a province. Fits that lie in none, and those that span several, have a group each.
type Group struct {
	// Name tells it from every other group: a zone has its province in brackets if another has its name.
	Name           string
	Zone, Province string
	// Placed is false for the fits that lie in no one zone or province.
	Placed bool
	// Positions are those of its fits among all, in order.
	Positions []int
}

// ZoneFitName returns the name under which the sum of a zone's areas is fitted beside them.
func (g Group) ZoneFitName() string { return g.Zone + zoneSuffix + g.Name[len(g.Zone):] }

const zoneSuffix = " zone"

// IsZoneSum reports whether the fit is of the sum of a zone's areas, under the zone's name.
func (m Manifest) IsZoneSum() bool {
	return len(m.Members) > 0 && m.Zone != "" && m.Place().OwnName() == m.Zone+zoneSuffix
}

// spans reports whether a fit covers more than one place of a level.
func (m Manifest) spans(level Level) bool {
	if level == ZoneLevel && Level(m.Level) == ProvinceLevel {
		return true
	}
	return slices.ContainsFunc(m.Members, func(p Place) bool {
		first := m.Members[0]
		if level == ProvinceLevel {
			return p.Province != first.Province
		}
		return p.Zone != first.Zone || (p.Zone != "" && p.Province != first.Province)
	})
}

// groupKey is a group's names, as written or folded.
type groupKey struct {
	province, zone string
	spans          bool
}

func (m Manifest) groupKey(level Level) groupKey {
	switch {
	case m.spans(level):
		return groupKey{spans: true}
	case level == ProvinceLevel:
		return groupKey{province: m.Province}
	case m.Zone == "":
		return groupKey{}
	}
	return groupKey{province: m.Province, zone: m.Zone}
}

// GroupBy sorts n fits into zones or provinces, in order of province and zone, with those that have none last.
// Case, accents and spacing do not count. A zone's name in two provinces is two zones, and a zone that gives
// no province is its namesake that does, if there is only one.
func GroupBy(level Level, n int, manifest func(i int) Manifest) []Group {
	// A country has few zones, so all but this loop is cheap.
	var written []groupKey
	positions := map[groupKey][]int{}
	for i := range n {
		key := manifest(i).groupKey(level)
		if positions[key] == nil {
			written = append(written, key)
		}
		positions[key] = append(positions[key], i)
	}
	provinces := map[string][]string{} // of each zone's name, all folded
	for _, w := range written {
		zone, province := text.Fold(w.zone), text.Fold(w.province)
		if zone != "" && province != "" && !slices.Contains(provinces[zone], province) {
			provinces[zone] = append(provinces[zone], province)
		}
	}
	var keys []groupKey
	groups := map[groupKey]*Group{}
	for _, w := range written {
		key := groupKey{text.Fold(w.province), text.Fold(w.zone), w.spans}
		if known := provinces[key.zone]; len(known) == 1 {
			key.province = known[0]
		}
		if groups[key] == nil {
			keys = append(keys, key)
			groups[key] = &Group{Zone: w.zone, Placed: w.zone != "" || w.province != ""}
		}
		g := groups[key]
		g.Province = cmp.Or(g.Province, w.province)
		g.Positions = append(g.Positions, positions[w]...)
	}
	slices.SortFunc(keys, compareGroups)
	all := make([]Group, len(keys))
	for i, key := range keys {
		all[i] = *groups[key]
		all[i].Name = all[i].name(level, key.spans, len(provinces[key.zone]) > 1)
		slices.Sort(all[i].Positions)
	}
	return all
}

func compareGroups(a, b groupKey) int {
	rank := func(k groupKey) int {
		switch k {
		case groupKey{spans: true}:
			return 1
		case groupKey{}:
			return 2
		}
		return 0
	}
	return cmp.Or(rank(a)-rank(b), cmp.Compare(a.province, b.province), cmp.Compare(a.zone, b.zone))
}

func (g Group) name(level Level, spans, hasNamesake bool) string {
	switch {
	case spans:
		return "across " + string(level) + "s"
	case !g.Placed:
		return "no " + string(level)
	case hasNamesake && g.Province != "":
		return g.Zone + " (" + g.Province + ")"
	}
	return cmp.Or(g.Zone, g.Province)
}
