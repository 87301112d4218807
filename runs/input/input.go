package input

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs/example"
	"ghatfit/runs/maps"
	"ghatfit/runs/settings"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// Input is a data file as it was understood.
type Input struct {
	Source string // the file's own name
	Areas  []*Area
	Map    *maps.Map // or nil
	table.Remarks

	level     string            // of its places, as in [table.Data]
	baseNames *strings.Replacer // takes the folders out of the paths of its files
	origin    origin
}

// Area is one place, ready to be fitted.
type Area struct {
	Name           string
	Zone, Province string        // empty where the file has none
	Members        []store.Place // of a merged area
	Settings       *settings.Settings
	Rows           []hat.Row
	Model          *hat.Area // nil if it cannot be modelled
	// Skip says why a fit of the whole file leaves the area out, if it does.
	Skip string
	table.Remarks
	// HeldOut is the rows after the year HeldOutAfter, unless that is 0. They are in neither Rows nor Model.
	HeldOut      []hat.Row
	HeldOutAfter int

	earlier *earlierFit // to start from, or nil
	thin    string      // why it has too little data, if it is skipped for that
	isZone  bool        // it is the sum of a zone, beside that zone's areas
}

// Load reads and checks what a request names.
func Load(r Request) (*Input, error) { return loadInput(r, false) }

func loadInput(r Request, withZones bool) (*Input, error) {
	boundaries, err := r.readMap()
	if err != nil {
		return nil, err
	}
	data, source, err := r.read(boundaries)
	if err != nil {
		return nil, err
	}
	load := arrange
	if r.LastYear != 0 {
		load = arrangeHeldOut
	}
	in, err := load(r, data, source, withZones)
	if in != nil {
		in.Map = boundaries
	}
	return in, err
}

// arrange makes a file's areas ready to fit. It still returns them if its only error is that the model refuses some.
func arrange(r Request, data *table.Data, source *settings.Source, withZones bool) (*Input, error) {
	in := &Input{
		Source: filepath.Base(r.Data), Remarks: data.Remarks,
		level: data.Level, baseNames: baseNames(r.Data, r.Settings),
	}
	names := areaNames(data.Areas)
	file := extentOf(data)
	in.origin = origin{data.Areas, file, source}
	places := slices.Clone(data.Areas)
	for _, m := range source.Merges {
		places = append(places, table.Area{Name: m.Name})
	}
	if withZones {
		zones, err := zoneNames(data, places)
		if err != nil {
			return nil, err
		}
		names = append(names, zones...)
	}
	if err := source.RenameAreas(newGazetteer(places).fullName); err != nil {
		return nil, err
	}
	areas, members, err := merge(data.Areas, file, source)
	if err != nil {
		return nil, err
	}
	unmatched, err := source.CheckAreas(append(names, areaNames(areas)...))
	if err != nil {
		return nil, err
	}
	in.Warnings = append(in.Warnings, unmatched...)
	if areas, err = choose(areas, r.Areas, data.Name); err != nil {
		return nil, err
	}
	var problems text.Problems
	amongMany := len(r.Areas) == 0 && len(areas) > 1
	for _, a := range areas {
		s, err := source.For(a.Name)
		if err != nil {
			return nil, err
		}
		if data.Simulated && !s.Simulated {
			s = s.Clone()
			s.Simulated = true
		}
		if members[a.Name] == nil { // a sum's blanks were settled in its members
			a = file.settleBlanks(a, s.BlankCases)
		}
		area, err := newArea(a, s, amongMany)
		area.Members = members[a.Name]
		if err != nil {
			problems.Add(fmt.Sprintf("%s%s, area %s: %v", data.Name, a.FromLine(), text.Quote(a.Name), err))
		}
		in.Areas = append(in.Areas, area)
	}
	if withZones {
		if err := in.addZones(data.Simulated); err != nil {
			return nil, err
		}
	}
	// One area that cannot be modelled stops no other.
	if amongMany && slices.ContainsFunc(in.Areas, func(a *Area) bool { return a.Model != nil }) {
		return in, nil
	}
	return in, problems.Err()
}

func areaNames(areas []table.Area) []string {
	names := make([]string, len(areas))
	for i, a := range areas {
		names[i] = a.Name
	}
	return names
}

func choose(areas []table.Area, wanted []string, fileName string) ([]table.Area, error) {
	if len(wanted) == 0 {
		return areas, nil
	}
	var chosen []table.Area
	places := newGazetteer(areas)
	taken := map[int]bool{}
	for _, name := range wanted {
		at, err := places.find(name)
		if err != nil {
			return nil, text.Invalid(fileName + ": " + err.Error())
		}
		if !taken[at] {
			chosen, taken[at] = append(chosen, areas[at]), true
		}
	}
	return chosen, nil
}

// Only returns the input's one area, for commands that take no more.
func (in *Input) Only() (*Area, error) {
	if len(in.Areas) == 1 {
		return in.Areas[0], nil
	}
	names := make([]string, len(in.Areas))
	for i, a := range in.Areas {
		names[i] = text.Quote(a.Name)
	}
	return nil, text.Invalid(fmt.Sprintf("%s has %d areas (%s); pick one with --area", text.Safe(in.Source), len(names),
		text.List(names)))
}

// AllWarnings returns the warnings about the file and about each area.
func (in *Input) AllWarnings() []string {
	all := slices.Clone(in.Warnings)
	for _, a := range in.Areas {
		if a.isZone && a.Settings.Model == hat.Deterministic { // its twin has the same
			continue
		}
		for _, warning := range a.Warnings {
			all = append(all, text.Safe(a.Name)+": "+warning)
		}
	}
	return all
}

// Params reads a parameter file for the area. [example.Word] names the values
// that an area of the example was simulated from.
func (a *Area) Params(path string) (hat.Params, error) {
	file, bundled := example.Params(a.Name)
	if a.Model == nil {
		return hat.Params{}, text.Invalid(text.Quote(a.Name) + ": " + a.Skip)
	}
	if path != example.Word || !bundled {
		var err error
		if file, err = text.ReadFile(path); err != nil {
			return hat.Params{}, err
		}
	}
	return a.Settings.ReadParams(file, a.Model.Imputed)
}
