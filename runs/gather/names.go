package gather

import (
	"cmp"
	"fmt"
	"slices"

	"ghatfit/runs/maps"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// naming places records by their names: those on the map, and those of records that are placed already.
type naming struct {
	m *maps.Map
	// ofZones is set if the map's regions are zones.
	ofZones bool
	places  []namedPlace // of each of the records' names
	// areas and villages hold where each standardised name has been seen.
	areas, villages map[string][]sighting
	seen            map[sighting]bool
}

// namedPlace is the names of some records, after their aliases.
type namedPlace struct {
	table.Names
	standard table.Names
	// onMap is the place as the map would name it, and regions are those that it could be.
	onMap   maps.Place
	regions []int
	// byNames is where the names alone put it, once that is asked.
	byNames  *placement
	isLearnt bool
	agrees   map[int]bool // with each region that its coordinates have been in
}

// sighting says that a record of some standardised names lies in a region.
type sighting struct {
	names  table.Names
	region int
}

func newNaming(m *maps.Map, a aliases, written []table.Names) *naming {
	n := &naming{m: m, areas: map[string][]sighting{}, villages: map[string][]sighting{}, seen: map[sighting]bool{}}
	all := make([]maps.Place, len(written))
	for i, names := range written {
		all[i] = maps.Place{Name: a.meant(names.Area, names.Zone), Zone: a.meant(names.Zone, "")}
	}
	n.ofZones = m.OfZones(all)
	areasAreZones := n.ofZones && n.areasAreZones(all)
	for _, names := range written {
		if areasAreZones {
			names.Zone, names.Area = names.Area, ""
		}
		n.places = append(n.places, n.resolve(names, a))
	}
	return n
}

// areasAreZones reports whether the records have no zones but those in their column of areas.
func (n *naming) areasAreZones(all []maps.Place) bool {
	isOnMap := map[string]bool{}
	found := 0
	for _, p := range all {
		if p.Zone != "" {
			return false
		}
		if _, seen := isOnMap[p.Name]; !seen && p.Name != "" {
			isOnMap[p.Name] = len(n.m.Named(p)) > 0
			if isOnMap[p.Name] {
				found++
			}
		}
	}
	return 2*found >= len(isOnMap)
}

// resolve applies the aliases to some names, and looks them up on the map. An alias for all zones gives way
// where it leads nowhere and the name as written is on the map.
func (n *naming) resolve(written table.Names, a aliases) namedPlace {
	zone := written.Zone
	if meant := a.meant(zone, ""); n.m.HasZone(meant) || !n.m.HasZone(zone) {
		zone = meant
	}
	within := func(name string) string {
		if meant := a.meant(name, written.Zone); meant != name {
			return meant
		}
		return a.meant(name, zone)
	}
	p := n.lookUp(table.Names{
		Province: a.meant(written.Province, ""), Zone: zone, Area: within(written.Area),
		Village: within(written.Village),
	})
	if len(p.regions) == 0 && p.Names != written {
		plain := written
		plain.Village = p.Village
		if !n.ofZones {
			plain.Zone = zone
		}
		if other := n.lookUp(plain); len(other.regions) > 0 {
			return other
		}
	}
	return p
}

func (n *naming) lookUp(names table.Names) namedPlace {
	p := namedPlace{Names: names, onMap: maps.Place{Name: names.Area, Zone: names.Zone, Province: names.Province}}
	p.standard = table.Names{
		Province: text.Likeness(names.Province), Zone: text.Likeness(names.Zone), Area: text.Likeness(names.Area),
		Village: text.Likeness(names.Village),
	}
	if n.ofZones {
		p.onMap = maps.Place{Name: names.Zone, Province: names.Province}
	}
	if p.onMap.Name != "" {
		p.regions = n.m.Named(p.onMap)
	}
	return p
}

// agreesWith reports whether a place's names allow it to be in a region. A name that the map lacks says nothing.
func (n *naming) agreesWith(p *namedPlace, region int) bool {
	if len(p.regions) > 0 {
		return slices.Contains(p.regions, region)
	}
	if p.onMap.Zone == "" && p.onMap.Province == "" {
		return true
	}
	agrees, seen := p.agrees[region]
	if !seen {
		known := p.onMap
		if !n.m.HasZone(known.Zone) {
			known.Zone = ""
		}
		agrees = n.m.Agrees(region, known)
		if p.agrees == nil {
			p.agrees = map[int]bool{}
		}
		p.agrees[region] = agrees
	}
	return agrees
}

// learn notes that a place's area and village lie in a region.
func (n *naming) learn(p *namedPlace, region int) {
	if p.Area == "" && p.Village == "" {
		return
	}
	for _, kind := range []struct {
		name    string
		village string
		known   map[string][]sighting
	}{{p.standard.Area, "", n.areas}, {p.standard.Village, p.standard.Village, n.villages}} {
		s := sighting{p.standard, region}
		s.names.Village = kind.village
		if kind.name != "" && !n.seen[s] {
			n.seen[s] = true
			kind.known[kind.name] = append(kind.known[kind.name], s)
		}
	}
}

// sighted returns the regions in which a name has been seen, within a place's zone and province. If it has been
// seen within the place's area too, those alone count; if only in areas of quite other names, none does.
func (n *naming) sighted(p *namedPlace, sightings []sighting) []int {
	var sameArea, possible, all []int
	for _, s := range sightings {
		sameZone := p.Zone != "" && s.names.Zone == p.standard.Zone
		otherZone := p.Zone != "" && s.names.Zone != "" && !sameZone
		mapAllows := n.m.Agrees(s.region, p.onMap)
		mapConfirms := mapAllows && n.m.Regions[s.region].Zone != ""
		switch {
		case !n.agreesWith(p, s.region), otherZone && !mapConfirms, !sameZone && !mapAllows:
		case p.Area != "" && s.names.Area == p.standard.Area:
			sameArea = appendNew(sameArea, s.region)
		case p.Area == "" || s.names.Area == "" || isNear(p.standard.Area, s.names.Area):
			possible = appendNew(possible, s.region)
			all = appendNew(all, s.region)
		default:
			all = appendNew(all, s.region)
		}
	}
	if len(sameArea) > 0 || len(possible) == 0 {
		return sameArea
	}
	return all
}

func isNear(a, b string) bool {
	_, near := maps.Slips(a, b)
	return near
}

func appendNew(regions []int, region int) []int {
	if slices.Contains(regions, region) {
		return regions
	}
	return append(regions, region)
}

// place puts a place where its names alone say. Everything must have been learnt before it is first called.
func (n *naming) place(p *namedPlace) placement {
	if p.byNames == nil {
		found := n.find(p)
		found.byNames = true
		p.byNames = &found
	}
	return *p.byNames
}

func (n *naming) find(p *namedPlace) placement {
	if len(p.regions) == 1 {
		return placement{region: p.regions[0]}
	}
	inAreas := n.sighted(p, n.areas[p.standard.Area])
	inVillages := n.sighted(p, n.villages[p.standard.Village])
	for _, regions := range [][]int{inVillages, inAreas} {
		// That one namesake has located records does not make it the one that is meant.
		if len(regions) == 1 && (len(p.regions) == 0 || len(inVillages) == 1) {
			p.isLearnt = true
			return placement{region: regions[0]}
		}
	}
	asRegion := p.onMap
	if asRegion.Name == "" && !n.ofZones && len(inVillages) == 0 {
		asRegion.Name = p.Village // a column of places may well hold the names of areas
	}
	failure := placement{cause: unknownName}
	switch scattered := cmp.Or(len(inVillages), len(inAreas)); {
	case scattered > 1 && len(p.regions) == 0:
		name, regions := p.Village, inVillages
		if len(inVillages) == 0 {
			name, regions = p.Area, inAreas
		}
		failure.reason = fmt.Sprintf("other records put %s in several regions: %s", text.Quote(name), n.list(regions))
	case asRegion.Name != "":
		match := n.m.Match(asRegion)
		if match.Region >= 0 {
			return placement{region: match.Region}
		}
		failure.reason = match.Why
		if len(match.Near) == 0 {
			failure.reason += n.suggestVillage(p)
		}
	case p.Area != "" || p.Village != "":
		failure.reason = fmt.Sprintf("it names no zone, and no placed record has %s%s",
			text.Quote(cmp.Or(p.Village, p.Area)), n.suggestVillage(p))
	case p.Zone != "" || p.Province != "":
		failure = placement{cause: noPlace, reason: "it names nothing smaller than " + text.Quote(cmp.Or(p.Zone,
			p.Province))}
	default:
		failure = placement{cause: noPlace, reason: "it names no place"}
	}
	return failure
}

// suggestVillage proposes the village of a placed record whose name is nearest to a place's.
func (n *naming) suggestVillage(p *namedPlace) string {
	const mostSearched = 20_000 // the search takes this long for every name that fails
	if p.Village == "" || len(n.places) > mostSearched {
		return ""
	}
	suggestion := ""
	least := 0
	for i := range n.places {
		other := &n.places[i]
		if p.Zone != "" && other.Zone != "" && other.standard.Zone != p.standard.Zone {
			continue
		}
		slips, near := maps.Slips(p.standard.Village, other.standard.Village)
		if !near || slips == 0 || (suggestion != "" && slips >= least) {
			continue
		}
		if regions := n.sighted(p, n.villages[other.standard.Village]); len(regions) == 1 {
			least = slips
			suggestion = fmt.Sprintf("; did you mean the village %s, in %s?", text.Quote(other.Village),
				n.list(regions))
		}
	}
	return suggestion
}

func (n *naming) list(regions []int) string {
	names := make([]string, len(regions))
	for i, region := range regions {
		names[i] = text.Quote(n.m.Regions[region].Name)
	}
	return text.List(names)
}
