package maps

import (
	"fmt"
	"sync"

	"ghatfit/core/geo"
	"ghatfit/runs/example"
	"ghatfit/runs/text"
)

// The limits of a map.
const (
	MaxBytes   = 200_000_000 // of a file, and of all that is unpacked from an archive
	MaxRegions = 50_000
	MaxPoints  = 25_000_000
	maxFields  = 2_000
)

// Fields names the layer and the fields to use. What is empty is found by its name; [None] turns a field off.
type Fields struct {
	Layer      string `json:"layer,omitempty"`
	Name       string `json:"name,omitempty"`
	Zone       string `json:"zone,omitempty"`
	Province   string `json:"province,omitempty"`
	Population string `json:"population,omitempty"`
}

// None says, in [Fields], that the map has no such field.
const None = "none"

// Place is the names of an area, or of whatever else a map's regions are. Zone and Province may be empty.
type Place struct{ Name, Zone, Province string }

// String writes the place for a message.
func (p Place) String() string {
	switch {
	case p.Zone != "":
		return text.Quote(p.Name) + " in " + text.Quote(p.Zone)
	case p.Province != "":
		return text.Quote(p.Name) + " in " + text.Quote(p.Province)
	}
	return text.Quote(p.Name)
}

// Region is a named shape. No two regions of a map have the same Place. Its names are safe on a terminal.
type Region struct {
	Place
	OtherNames     []string
	Population     int // or 0 if the map gives none
	PopulationYear int // or 0 if the map does not say
	Shape          geo.Shape
}

// Map is the regions of a boundary file, in its order, in longitude and latitude. Several goroutines may use one
// at once, and none may change it.
type Map struct {
	Name      string // of the file, as messages show it
	Regions   []Region
	Fields    Fields // those that were used; empty where there is none
	Simulated bool
	Warnings  []string

	level level // what the name field says that the regions are
	index func() *geo.Index
	names func() *gazetteer
}

// Read reads the boundary file at a path, standard input for "-", or the bundled map for [example.Word]. Any
// file of a shapefile stands for all of them.
func Read(path string, fields Fields) (*Map, error) {
	if path == example.Word {
		return Parse(example.Boundaries(), fields)
	}
	name, layers, err := layersAt(path)
	if err != nil {
		return nil, err
	}
	return fromLayers(name, layers, fields)
}

// Parse reads a map that is all in one file: GeoJSON, TopoJSON, GeoPackage, or a zip archive.
func Parse(file text.File, fields Fields) (*Map, error) {
	layers, err := layersIn(file)
	if err != nil {
		return nil, err
	}
	return fromLayers(file.Name, layers, fields)
}

func fromLayers(name string, layers []source, fields Fields) (*Map, error) {
	l, err := chooseLayer(name, layers, fields.Layer)
	if err != nil {
		return nil, err
	}
	m := &Map{Name: name, Simulated: l.simulated}
	if err := l.unproject(); err != nil {
		return nil, invalid(name, err)
	}
	columns, err := l.chooseFields(fields)
	if err != nil {
		return nil, invalid(name, err)
	}
	m.Fields = columns.Fields
	m.Fields.Layer = fields.Layer
	m.level = columns.level
	m.Regions = l.regions(columns)
	for _, warning := range l.warnings {
		m.Warnings = append(m.Warnings, name+": "+text.Safe(warning))
	}
	m.index = sync.OnceValue(func() *geo.Index { return geo.NewIndex(m.Shapes()) })
	m.names = sync.OnceValue(func() *gazetteer { return newGazetteer(m.Regions) })
	return m, nil
}

// invalid names the file that a fault is in, unless the fault already does.
func invalid(name string, err error) error {
	if text.IsInput(err) {
		return err
	}
	return text.Invalid(fmt.Sprintf("%s: %s", name, text.Safe(err.Error())))
}

// Shapes returns the regions' shapes, in their order.
func (m *Map) Shapes() []geo.Shape {
	shapes := make([]geo.Shape, len(m.Regions))
	for i, r := range m.Regions {
		shapes[i] = r.Shape
	}
	return shapes
}

// Index returns the index of the regions' shapes, which is built when it is first asked for.
func (m *Map) Index() *geo.Index { return m.index() }
