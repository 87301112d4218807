package gather

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"ghatfit/core/geo"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// placement is a record's region or, if it has a reason, why it has none.
type placement struct {
	region  int
	byNames bool
	cause   cause
	reason  string
}

// nearReach is how far outside a region, in km, coordinates may be and still agree with its name.
const nearReach = 5.0

// placer places records: by coordinates first, and then by names.
type placer struct {
	*gathering
	names *naming
	index *geo.Index
	areas []float64 // of the regions, in km²
	// located holds the region of each record whose coordinates settle it, or -1, and how they did.
	located []location
	found   []int
	// zonesOf holds, for a map that lacks zones, the zones of the records that were placed in a region by name.
	zonesOf map[int][]*namedPlace
}

type location struct {
	region              int32
	overlapped, snapped bool
}

// newPlacer locates every record that it can, and learns the names of those.
func newPlacer(g *gathering, names *naming) *placer {
	p := &placer{gathering: g, names: names, index: g.m.Index(), zonesOf: map[int][]*namedPlace{}}
	p.areas = make([]float64, len(g.m.Regions))
	p.located = make([]location, len(g.register.Records))
	lastLearnt := make([]int32, len(names.places)) // plus 1; it spares most records the look-up
	for i := range g.register.Records {
		r := &g.register.Records[i]
		place := &names.places[r.Names]
		p.located[i] = p.locate(r, place)
		region := p.located[i].region
		if region < 0 && len(place.regions) == 1 && r.Position != table.KnownPosition {
			region = int32(place.regions[0])
		}
		if region >= 0 && lastLearnt[r.Names] != region+1 && names.agreesWith(place, int(region)) {
			names.learn(place, int(region))
			lastLearnt[r.Names] = region + 1
		}
	}
	return p
}

func hasPoint(r *table.Located) bool {
	return r.Position == table.KnownPosition && r.Point != geo.Point{}
}

func (p *placer) containing(point geo.Point) []int {
	p.found = p.index.Containing(point, p.found[:0])
	return p.found
}

func (p *placer) locate(r *table.Located, place *namedPlace) location {
	if !hasPoint(r) {
		return location{region: -1}
	}
	found := p.containing(r.Point)
	switch {
	case len(found) == 1:
		return location{region: int32(found[0])}
	case len(found) == 0 && p.Within > 0:
		region, _ := p.index.NearestBorder(r.Point, float64(p.Within)/1000)
		return location{region: int32(region), snapped: true}
	case len(found) == 0:
		return location{region: -1}
	}
	for _, region := range found {
		if len(place.regions) > 0 && p.names.agreesWith(place, region) {
			return location{region: int32(region)}
		}
	}
	// A town is often drawn on top of the region around it, with no hole.
	smallest := slices.MinFunc(found, func(a, b int) int { return cmp.Compare(p.area(a), p.area(b)) })
	return location{region: int32(smallest), overlapped: true}
}

func (p *placer) area(region int) float64 {
	if p.areas[region] == 0 {
		p.areas[region] = p.m.Regions[region].Shape.Area()
	}
	return p.areas[region]
}

func (p *placer) nameOf(region int) string { return text.Quote(p.m.Regions[region].Name) }

// place returns the region of one of the register's records, and notes what is doubtful about it.
func (p *placer) place(record int) placement {
	r := &p.register.Records[record]
	place := &p.names.places[r.Names]
	at := p.located[record]
	if at.region < 0 {
		return p.placeByNames(r, place)
	}
	region := int(at.region)
	chosen := func() string { return p.nameOf(region) }
	if at.snapped {
		p.doubts.add(snapped, r, chosen)
	} else if at.overlapped {
		p.doubts.add(overlapped, r, chosen)
	}
	if !p.names.agreesWith(place, region) {
		p.doubts.add(contradicted, r, func() string {
			named := place.onMap
			named.Name = cmp.Or(named.Name, place.Village)
			words := fmt.Sprintf("%v lies in %v", named, p.m.Regions[region].Place)
			if s, found := p.findSlip(r.Point, place.regions); found && slices.Contains(place.regions, s.region) {
				words += ", but " + s.describe(p)
			}
			return words
		})
	}
	return placement{region: region}
}

// slip is a mistake in some coordinates, without which they would be in a region.
type slip struct {
	cause  cause
	region int
}

func (s slip) describe(p *placer) string {
	if s.cause == swapped {
		return "with latitude and longitude swapped it would be in " + p.nameOf(s.region)
	}
	return "with a sign changed it would be in " + p.nameOf(s.region)
}

// findSlip tries the usual mistakes. One that leads to a region of the record's name comes first.
func (p *placer) findSlip(at geo.Point, named []int) (first slip, found bool) {
	for _, try := range [...]struct {
		cause cause
		point geo.Point
	}{
		{swapped, geo.Point{Lon: at.Lat, Lat: at.Lon}},
		{wrongSign, geo.Point{Lon: at.Lon, Lat: -at.Lat}},
		{wrongSign, geo.Point{Lon: -at.Lon, Lat: at.Lat}},
	} {
		for _, region := range p.containing(try.point) {
			if slices.Contains(named, region) {
				return slip{try.cause, region}, true
			}
			if !found {
				first, found = slip{try.cause, region}, true
			}
		}
	}
	return first, found
}

// placeByNames deals with a record whose coordinates are missing, or are in no region.
func (p *placer) placeByNames(r *table.Located, place *namedPlace) placement {
	named := p.names.place(place)
	about := "" // the coordinates
	switch {
	case r.Position == table.UnreadPosition:
		about = "its coordinates cannot be read"
		p.doubts.add(unreadCoordinates, r, r.Coordinates)
	case r.Position == table.KnownPosition && !hasPoint(r):
		about = "its coordinates are 0, 0"
		p.doubts.add(nullIsland, r, nil)
	case r.Position == table.KnownPosition:
		named = p.judgeStray(r, place, named)
	}
	switch {
	case named.reason != "" && about != "":
		named.reason = about + ", and " + named.reason
	case named.reason == "" && place.isLearnt && place.onMap.Name != "":
		p.doubts.add(learnt, r, func() string { return fmt.Sprintf("%v in %s", place.onMap, p.nameOf(named.region)) })
	}
	if named.reason == "" && place.Zone != "" && !p.names.ofZones && p.m.Regions[named.region].Zone == "" {
		sameZone := func(other *namedPlace) bool { return other.standard.Zone == place.standard.Zone }
		if !slices.ContainsFunc(p.zonesOf[named.region], sameZone) {
			p.zonesOf[named.region] = append(p.zonesOf[named.region], place)
		}
	}
	return named
}

// judgeStray decides whether names may place a record whose coordinates are in no region. They may if the
// coordinates are a slip or a near thing, or if the map has the record's zone too. Otherwise it may well be of a
// namesake beyond the map.
func (p *placer) judgeStray(r *table.Located, place *namedPlace, named placement) placement {
	hasName := named.reason == ""
	var regions []int
	if hasName {
		regions = []int{named.region}
	}
	reason := "its coordinates are in no region"
	s, isSlip := p.findSlip(r.Point, regions)
	nearest, km := p.index.NearestBorder(r.Point, nearReach)
	// In a country that spans the equator, many a point abroad has a mirror image on the map.
	isSlip = isSlip && (s.cause == swapped || (hasName && s.region == named.region) || nearest < 0)
	if isSlip {
		reason += "; " + s.describe(p)
		p.doubts.add(s.cause, r, func() string { return r.Coordinates() + ": " + s.describe(p) })
	} else if nearest >= 0 {
		reason = fmt.Sprintf("its coordinates are %s m outside %s (see --within)",
			text.Grouped(int(math.Ceil(1000*km))), p.nameOf(nearest))
	}
	if !hasName {
		if named.cause == unknownName {
			reason += ", and " + named.reason
		}
		return placement{cause: offMap, reason: reason}
	}
	region := p.m.Regions[named.region]
	zoneConfirms := place.Zone != "" && (p.names.ofZones || region.Zone != "")
	switch {
	case isSlip && s.region == named.region:
	case zoneConfirms || nearest == named.region || (nearest >= 0 && region.Shape.ToBorder(r.Point) < nearReach):
		p.doubts.add(nearlyIn, r, func() string { return r.Coordinates() + " for " + p.nameOf(named.region) })
	default:
		return placement{cause: offMap, reason: reason + ", though its name is that of " + p.nameOf(named.region)}
	}
	return named
}

// warnOfSharedRegions warns where a map with no zones may have taken in namesakes from different zones.
func (p *placer) warnOfSharedRegions() {
	var shared []string
	for region := range p.m.Regions {
		if places := p.zonesOf[region]; len(places) > 1 {
			shared = append(shared, fmt.Sprintf("%s (%s and %s)", p.nameOf(region), text.Quote(places[0].Zone),
				text.Quote(places[1].Zone)))
		}
	}
	if len(shared) > 0 {
		p.warn("the map has no zones (see --zone-field), so records of one name in different zones went to " +
			"one region: " + text.List(shared))
	}
}
