package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"ghatfit/runs/input"
	"ghatfit/runs/maps"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// MapSource is a fit to put on a map, or an area of a data file.
type MapSource struct {
	Status   state.Status
	Manifest store.Manifest
	// Withheld keeps its draws off the map, as if it had none yet.
	Withheld bool

	data *areaData // of an area that has no directory
}

// Unfitted is the state of a data file's area that has enough data to be fitted.
const Unfitted state.State = "ready to fit"

// FitSources returns some fits as the sources of a map. Manifest gives a fit's, as [state.ReadManifest] does.
func FitSources(fits []state.Status, manifest func(path string) store.Manifest) []MapSource {
	sources := make([]MapSource, len(fits))
	for i, s := range fits {
		m := manifest(s.Path)
		m.Area, m.Model = cmp.Or(s.Area, s.Path), s.Model // known even if the manifest is not
		sources[i] = MapSource{Status: s, Manifest: m}
	}
	return sources
}

// DataSources returns a data file's areas as the sources of a map.
func DataSources(in *input.Input) []MapSource {
	sources := make([]MapSource, len(in.Areas))
	for i, a := range in.Areas {
		m := in.Manifest(a)
		status := state.NewStatus("", m)
		status.State = Unfitted
		if a.Skip != "" {
			status.State, status.Reason = state.Skipped, a.Skip
		}
		sources[i] = MapSource{Status: status, Manifest: m, data: &areaData{a.Rows, &a.Settings.Setup}}
	}
	return sources
}

// Atlas is some fits laid on a map. It reads no file, and nothing changes it.
type Atlas struct {
	Map *maps.Map
	// Level is that of the units if they add up smaller places, and otherwise empty.
	Level     store.Level
	Units     []MapUnit
	UnitOf    []int // of each region
	Unmatched []Unmatched
	Simulated bool

	sources []MapSource
	set     *fitSet
}

// MapUnit is what takes one colour: a region, or the regions of a zone or province.
type MapUnit struct {
	maps.Place
	Regions []int

	places []int    // in the coverage
	vacant []string // the names of its regions that no place matches, if it has several
	terms  unitTerms
}

// Unmatched is a place of the data that is not on the map.
type Unmatched struct {
	store.Place
	Reason string `json:"reason"`
}

// NewAtlas matches the places of some sources to a map's regions. By, if not empty, joins the regions into zones
// or provinces.
func NewAtlas(m *maps.Map, sources []MapSource, by store.Level) (*Atlas, error) {
	a := &Atlas{Map: m, sources: sources, set: &fitSet{}}
	manifests := make([]store.Manifest, len(sources))
	for i, s := range sources {
		manifests[i] = s.Manifest
		a.set.fits = append(a.set.fits, storedArea{path: s.Status.Path, Manifest: s.Manifest})
		a.Simulated = a.Simulated || s.Manifest.Simulated
	}
	a.set.coverage = newCoverage(manifests)
	level := a.regionLevel()
	if by == store.ZoneLevel && level == store.ProvinceLevel {
		return nil, text.Invalid("the regions of " + m.Name + " are provinces, so it cannot show zones")
	}
	regions := a.matchPlaces(level)
	if by == "" || by == level {
		a.Level = level
		a.keepRegions(regions)
	} else {
		a.Level = by
		if err := a.joinRegions(regions); err != nil {
			return nil, err
		}
	}
	a.chooseTerms()
	return a, nil
}

// regionLevel tells whether the regions are the places' zones, their provinces, or else the places themselves.
func (a *Atlas) regionLevel() store.Level {
	places := make([]maps.Place, len(a.set.Places))
	named, inNamedProvince, zones := 0, 0, 0
	for at, p := range a.set.Places {
		places[at] = maps.Place(p)
		if len(a.Map.Named(places[at])) > 0 {
			named++
		}
		if store.Level(a.set.Level(at)) == store.ZoneLevel {
			zones++
		}
		if p.Province != "" && !a.Map.HasProvince(p.Province) && len(a.Map.Named(maps.Place{Name: p.Province})) > 0 {
			inNamedProvince++
		}
	}
	switch {
	case a.Map.OfZones(places):
		return store.ZoneLevel
	case 2*inNamedProvince > len(places) && 2*named < inNamedProvince && a.Map.Fields.Zone == "":
		return store.ProvinceLevel
	case zones > 0 && zones == len(places) && a.Map.Fields.Zone == "":
		return store.ZoneLevel
	}
	return ""
}

// matchPlaces returns the regions of each place, and lists the places that have none.
func (a *Atlas) matchPlaces(level store.Level) [][]int {
	regions := make([][]int, len(a.set.Places))
	matches := map[maps.Place]maps.Match{}
	hasZones := slices.ContainsFunc(a.set.Places, func(p store.Place) bool { return p.Zone != "" })
	for at, p := range a.set.Places {
		if regions[at] = a.regionsWithin(at); len(regions[at]) > 0 {
			continue
		}
		sought := maps.Place(p)
		switch {
		case level == store.ZoneLevel && hasZones && p.Zone == "" && a.set.Level(at) == "":
			// An area may have the name of a distant zone.
			a.Unmatched = append(a.Unmatched, Unmatched{p, text.Quote(p.Name) + " is in no zone"})
			continue
		case level == store.ZoneLevel:
			sought = maps.Place{Name: cmp.Or(p.Zone, p.Name), Province: p.Province}
		case level == store.ProvinceLevel:
			sought = maps.Place{Name: cmp.Or(p.Province, p.Name)}
		}
		match, known := matches[sought]
		if !known {
			match = a.Map.Match(sought)
			matches[sought] = match
		}
		if match.Region < 0 {
			a.Unmatched = append(a.Unmatched, Unmatched{p, match.Why})
			continue
		}
		regions[at] = []int{match.Region}
	}
	return regions
}

// regionsWithin returns the regions that make up a place which is a zone or a province, if the map says so.
func (a *Atlas) regionsWithin(at int) (regions []int) {
	p, level := a.set.Places[at], store.Level(a.set.Level(at))
	name := p.OwnName()
	isZone := level == store.ZoneLevel && a.Map.HasZone(name)
	isProvince := level == store.ProvinceLevel && a.Map.HasProvince(name)
	if !isZone && !isProvince {
		return nil
	}
	like := text.Likeness(name)
	for i, r := range a.Map.Regions {
		outer := r.Zone
		if level == store.ProvinceLevel {
			outer = r.Province
		}
		if text.Likeness(outer) == like && a.Map.Agrees(i, maps.Place{Province: p.Province}) {
			regions = append(regions, i)
		}
	}
	return regions
}

// completed returns each region's names, with the zone and province of its places where the map has none.
func (a *Atlas) completed(regions [][]int) []maps.Place {
	names := make([]maps.Place, len(a.Map.Regions))
	for i, r := range a.Map.Regions {
		names[i] = r.Place
	}
	for at, p := range a.set.Places {
		for _, i := range regions[at] {
			names[i].Zone = cmp.Or(names[i].Zone, text.Safe(p.Zone))
			names[i].Province = cmp.Or(names[i].Province, text.Safe(p.Province))
		}
	}
	return names
}

// keepRegions makes a unit of each region.
func (a *Atlas) keepRegions(regions [][]int) {
	for i, names := range a.completed(regions) {
		if a.Level != "" {
			names.Zone = ""
		}
		a.UnitOf = append(a.UnitOf, i)
		a.Units = append(a.Units, MapUnit{Place: names, Regions: []int{i}})
	}
	for at, own := range regions {
		for _, i := range own {
			a.Units[i].places = append(a.Units[i].places, at)
		}
	}
}

// joinRegions makes a unit of each zone or province. A region that lies in none is a unit with nothing in it.
// A place that matches no region still counts in its zone.
func (a *Atlas) joinRegions(regions [][]int) error {
	names := a.completed(regions)
	for _, p := range a.set.Places {
		names = append(names, maps.Place(p))
	}
	groups := store.GroupBy(a.Level, len(names), func(i int) store.Manifest {
		return store.Manifest{Zone: names[i].Zone, Province: names[i].Province}
	})
	a.UnitOf = make([]int, len(a.Map.Regions))
	var loose []int
	for _, g := range groups {
		count, _ := slices.BinarySearch(g.Positions, len(a.Map.Regions))
		if !g.Placed {
			loose = append(loose, g.Positions[:count]...)
		}
		if !g.Placed || count == 0 {
			continue
		}
		unit := MapUnit{Place: maps.Place{Name: text.Safe(g.Name)}, Regions: g.Positions[:count]}
		if a.Level == store.ZoneLevel {
			unit.Province = text.Safe(g.Province)
		}
		for _, position := range g.Positions[count:] {
			if at := position - len(a.Map.Regions); len(regions[at]) == 0 {
				unit.places = append(unit.places, at)
			}
		}
		a.Units = append(a.Units, unit)
	}
	if len(a.Units) == 0 {
		return text.Invalid(fmt.Sprintf("neither %s nor the data say which %s any region is in", a.Map.Name, a.Level))
	}
	placed := len(a.Units)
	for _, i := range loose {
		a.Units = append(a.Units, MapUnit{Place: a.Map.Regions[i].Place, Regions: []int{i}})
	}
	for u, unit := range a.Units {
		for _, i := range unit.Regions {
			a.UnitOf[i] = u
		}
	}
	a.fillUnits(regions, placed)
	return nil
}

// fillUnits gives the places to the first so many units, which are those that are zones or provinces.
func (a *Atlas) fillUnits(regions [][]int, placed int) {
	matched := make([]bool, len(a.Map.Regions))
	for at, own := range regions {
		for _, i := range own {
			matched[i] = true
			unit := &a.Units[a.UnitOf[i]]
			if a.UnitOf[i] >= placed {
				p := a.set.Places[at]
				a.Unmatched = append(a.Unmatched, Unmatched{p, text.Quote(p.Name) + " is in no " + string(a.Level)})
			} else if !slices.Contains(unit.places, at) {
				unit.places = append(unit.places, at)
			}
		}
	}
	for i, r := range a.Map.Regions {
		if unit := &a.Units[a.UnitOf[i]]; !matched[i] {
			unit.vacant = append(unit.vacant, r.Name)
		}
	}
}

// Matched reports whether any place is in a unit.
func (u MapUnit) Matched() bool { return len(u.places) > 0 }
