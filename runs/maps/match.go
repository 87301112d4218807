package maps

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"ghatfit/runs/text"
)

// gazetteer is a map's names, standardised by [text.Likeness].
type gazetteer struct {
	places      []Place // of each region
	byName      map[string][]int
	byOtherName map[string][]int
	zones       map[string][]int
	provinces   map[string]bool
}

// Standard returns the place with each of its names standardised.
func (p Place) Standard() Place {
	return Place{text.Likeness(p.Name), text.Likeness(p.Zone), text.Likeness(p.Province)}
}

func newGazetteer(regions []Region) *gazetteer {
	g := &gazetteer{
		byName: map[string][]int{}, byOtherName: map[string][]int{}, zones: map[string][]int{},
		provinces: map[string]bool{},
	}
	for i, r := range regions {
		p := r.Standard()
		g.places = append(g.places, p)
		g.byName[p.Name] = append(g.byName[p.Name], i)
		g.zones[p.Zone] = append(g.zones[p.Zone], i)
		g.provinces[p.Province] = true
		for _, other := range r.OtherNames {
			like := text.Likeness(other)
			if all := g.byOtherName[like]; len(all) == 0 || all[len(all)-1] != i {
				g.byOtherName[like] = append(all, i)
			}
		}
	}
	return g
}

// agrees reports whether a region may be in the zone and province of a standardised place. A province that the
// map does not know says nothing, since records often name a former one.
func (g *gazetteer) agrees(region int, p Place) bool {
	r := g.places[region]
	if p.Zone != "" && r.Zone != "" {
		return p.Zone == r.Zone
	}
	return p.Province == "" || r.Province == "" || p.Province == r.Province || !g.provinces[p.Province]
}

// narrowed keeps the regions that pass a test, unless none does.
func narrowed(regions []int, passes func(region int) bool) []int {
	if kept := those(regions, passes); len(kept) > 0 {
		return kept
	}
	return regions
}

func those(regions []int, passes func(region int) bool) []int {
	return slices.DeleteFunc(slices.Clone(regions), func(i int) bool { return !passes(i) })
}

// toldApart matches a name to which a data file's reader added its zone or province: "Kimputu (Kenge)".
var toldApart = regexp.MustCompile(`^(.+) \(([^()]+)\)'*$`)

// Named returns the regions that a place's standardised names could mean: one if they settle it. A region's
// own name comes before its other names, and the place's zone and province must not contradict the map's.
func (m *Map) Named(place Place) []int {
	g := m.names()
	p := place.Standard()
	agrees := func(i int) bool { return g.agrees(i, p) }
	found := those(g.byName[p.Name], agrees)
	if len(found) == 0 {
		found = those(g.byOtherName[p.Name], agrees)
	}
	if parts := toldApart.FindStringSubmatch(place.Name); parts != nil && len(found) == 0 {
		return those(m.Named(Place{parts[1], place.Zone, place.Province}), func(i int) bool {
			return g.isWithin(i, parts[2])
		})
	}
	if len(found) > 1 {
		found = narrowed(found, func(i int) bool { return p.Zone != "" && g.places[i].Zone == p.Zone })
		found = narrowed(found, func(i int) bool { return p.Province != "" && g.places[i].Province == p.Province })
		// The spelling may tell apart two regions of one zone, but says nothing about which zone is meant.
		within := g.places[found[0]]
		if !slices.ContainsFunc(found, func(i int) bool { return g.places[i] != within }) {
			found = narrowed(found, func(i int) bool { return m.Regions[i].Name == place.Name })
		}
	}
	return found
}

// isWithin reports whether each of a list of names is a region's zone or province.
func (g *gazetteer) isWithin(region int, list string) bool {
	r := g.places[region]
	return !slices.ContainsFunc(strings.Split(list, ", "), func(name string) bool {
		like := text.Likeness(name)
		return like != r.Zone && like != r.Province
	})
}

// Agrees reports whether a region may be in a place's zone and province.
func (m *Map) Agrees(region int, place Place) bool { return m.names().agrees(region, place.Standard()) }

// HasZone reports whether any region is in a zone of this name.
func (m *Map) HasZone(name string) bool {
	return name != "" && m.names().zones[text.Likeness(name)] != nil
}

// HasProvince reports whether any region is in a province of this name.
func (m *Map) HasProvince(name string) bool {
	return name != "" && m.names().provinces[text.Likeness(name)]
}

// Match is what a place's names come to.
type Match struct {
	Region int    // or -1
	Near   []int  // with no Region: a few that may be meant, likeliest first, to propose and never to apply
	Why    string // with no Region: the reason, with those proposals
}

// Match finds the one region that a place names, or says why there is none.
func (m *Map) Match(place Place) Match {
	const mostProposed = 3
	found := m.Named(place)
	if len(found) == 1 {
		return Match{Region: found[0]}
	}
	match := Match{Region: -1, Near: found[:min(len(found), mostProposed)]}
	if len(found) > 1 {
		match.Why = fmt.Sprintf("%s could be any of %d regions: %s", place, len(found), m.list(found))
		return match
	}
	match.Near = m.near(place.Standard())
	match.Near = match.Near[:min(len(match.Near), mostProposed)]
	match.Why = fmt.Sprintf("the map has no %s", place)
	if len(match.Near) > 0 {
		match.Why += "; did you mean " + m.list(match.Near) + "?"
	}
	return match
}

func (m *Map) list(regions []int) string {
	names := make([]string, len(regions))
	for i, region := range regions {
		names[i] = m.Regions[region].String()
	}
	if len(names) > 3 {
		return text.List(names)
	}
	return strings.Join(names, " or ")
}

// Slips returns how many letters must change to turn one standardised name into another, and whether those
// are few enough to be another spelling of it.
func Slips(a, b string) (slips int, isNear bool) {
	const longest = 100 // the distance takes quadratic time
	allowed := min(max(len(a), len(b))/4, 3)
	if max(len(a)-len(b), len(b)-len(a)) > allowed || len(a) > longest {
		return 0, false
	}
	slips = levenshtein.ComputeDistance(a, b)
	return slips, slips <= allowed
}

// near returns the regions whose names are nearest: of like names within the zone, or of the same name elsewhere.
func (m *Map) near(p Place) []int {
	g := m.names()
	type miss struct{ region, slips int }
	var misses []miss
	zoneIsKnown := g.zones[p.Zone] != nil
	for i, r := range g.places {
		if zoneIsKnown && r.Name != p.Name && !g.agrees(i, p) {
			continue
		}
		slips, isNear := Slips(p.Name, r.Name)
		if !isNear {
			continue
		}
		if !g.agrees(i, p) {
			const elsewhere = 4 // after any other spelling within the zone
			zoneSlips, zoneIsNear := Slips(p.Zone, r.Zone)
			if !zoneIsNear {
				zoneSlips = elsewhere
			}
			slips += zoneSlips
		}
		misses = append(misses, miss{i, slips})
	}
	slices.SortStableFunc(misses, func(a, b miss) int { return cmp.Compare(a.slips, b.slips) })
	var regions []int
	for _, miss := range misses {
		if miss.slips == misses[0].slips {
			regions = append(regions, miss.region)
		}
	}
	return regions
}

// OfZones reports whether the regions are the zones of some places, and not the places themselves. If so, match
// each by its zone alone: an area may have the name of a distant zone. Where the name field does not tell,
// it is so if most of the zones are found on the map, and a far smaller share of the places.
func (m *Map) OfZones(places []Place) bool {
	if m.level != unknownLevel || m.Fields.Zone != "" {
		return m.level == zoneLevel
	}
	names, zones := map[string]bool{}, map[string]bool{}
	for _, p := range places {
		names[p.Name] = true
		zones[p.Zone] = true
	}
	zoneShare := m.shareFound(zones)
	return zoneShare > 0.5 && m.shareFound(names) < zoneShare/2
}

func (m *Map) shareFound(names map[string]bool) float64 {
	delete(names, "")
	found := 0
	for name := range names {
		if len(m.Named(Place{Name: name})) > 0 {
			found++
		}
	}
	return float64(found) / float64(max(len(names), 1))
}
