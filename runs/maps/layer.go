package maps

import (
	"errors"
	"fmt"
	"slices"

	"ghatfit/core/geo"
	"ghatfit/runs/text"
)

// source is a layer that has not been read yet.
type source struct {
	name string
	read func() (*layer, error)
}

// layer is what every format is read into. Its shapes are in the file's own coordinates until they are unprojected.
type layer struct {
	features  []feature
	fields    []string
	system    string // of coordinates, as well-known text or a code; empty if the file does not say
	simulated bool
	// byDirection says that a ring's direction tells whether it is a hole.
	byDirection bool
	warnings    []string

	seen      int // features, with those that have no outline
	points    int
	shapeless []feature
	isField   map[string]bool
}

type feature struct {
	number int // from 1
	values map[string]value
	shape  geo.Shape
}

// value is an attribute of a feature.
type value struct {
	text     string
	isNumber bool // by the file's own types, so that a point in it marks decimals
}

var (
	errTooManyRegions = fmt.Errorf("it is over the limit of %s regions", text.Grouped(MaxRegions))
	errTooManyPoints  = fmt.Errorf("it is over the limit of %s points; simplify it", text.Grouped(MaxPoints))
	errTooManyFields  = fmt.Errorf("it is over the limit of %s fields", text.Grouped(maxFields))
	errNoOutlines     = errors.New("it holds no polygons; a map needs the outlines of regions, not points or lines")
)

func (l *layer) warn(warning string) { l.warnings = append(l.warnings, warning) }

// addField notes a field, in the order in which they are first met.
func (l *layer) addField(name string) error {
	if l.isField[name] {
		return nil
	}
	if len(l.fields) == maxFields {
		return errTooManyFields
	}
	if l.isField == nil {
		l.isField = map[string]bool{}
	}
	l.isField[name] = true
	l.fields = append(l.fields, name)
	return nil
}

// reserve counts points before room is made for them.
func (l *layer) reserve(points int) error {
	l.points += points
	if l.points > MaxPoints {
		return errTooManyPoints
	}
	return nil
}

// add takes in the next feature.
func (l *layer) add(values map[string]value, shape geo.Shape) error {
	l.seen++
	if l.seen > MaxRegions {
		return errTooManyRegions
	}
	f := feature{number: l.seen, values: values, shape: shape}
	if len(shape) == 0 {
		l.shapeless = append(l.shapeless, f)
	} else {
		l.features = append(l.features, f)
	}
	return nil
}

// enclosing drops the rings that enclose nothing, and the last point of those that repeat their first.
func enclosing(rings []geo.Ring) []geo.Ring {
	var kept []geo.Ring
	for _, ring := range rings {
		if len(ring) > 1 && ring[0] == ring[len(ring)-1] {
			ring = ring[:len(ring)-1]
		}
		if len(ring) >= 3 {
			kept = append(kept, ring)
		}
	}
	return kept
}

// polygonOf takes the rings of one polygon as the file has them; [layer.assemble] sorts them out.
func polygonOf(rings []geo.Ring) geo.Shape {
	if rings = enclosing(rings); len(rings) == 0 {
		return nil
	}
	return geo.Shape{rings}
}

// assemble tells outer rings from holes, once they are in degrees. The largest is outer, wherever it stands and
// whichever way it runs, since programs get both wrong.
func (l *layer) assemble(polygons geo.Shape) geo.Shape {
	var shape geo.Shape
	for _, rings := range polygons {
		largest := 0
		most := 0.0
		for i := 0; i < len(rings) && len(rings) > 1; i++ {
			if area := (geo.Shape{rings[i : i+1]}).Area(); area > most {
				largest, most = i, area
			}
		}
		var outer, holes []geo.Ring
		outerDirection := l.byDirection && rings[largest].Clockwise()
		for i, ring := range rings {
			if i == largest || (l.byDirection && ring.Clockwise() == outerDirection) {
				outer = append(outer, ring)
			} else {
				holes = append(holes, ring)
			}
		}
		shape = append(shape, geo.Assemble(outer, holes)...)
	}
	return shape
}

// chooseLayer reads the layer that is wanted, or the only one with polygons.
func chooseLayer(file string, sources []source, wanted string) (*layer, error) {
	names := make([]string, len(sources))
	for i, s := range sources {
		names[i] = s.name
	}
	if wanted != "" {
		i := slices.Index(names, wanted)
		if i < 0 {
			i = slices.IndexFunc(names, func(name string) bool { return text.Fold(name) == text.Fold(wanted) })
		}
		if i < 0 {
			return nil, invalid(file, fmt.Errorf("there is no layer %s; it has %s", text.Quote(wanted), quoted(names)))
		}
		sources = sources[i : i+1]
	}
	switch len(sources) {
	case 0:
		return nil, invalid(file, errNoOutlines)
	case 1:
	default:
		return nil, invalid(file, fmt.Errorf("it has several layers of polygons: %s; choose one with --layer",
			quoted(names)))
	}
	l, err := sources[0].read()
	if err == nil && len(l.features) == 0 {
		err = errNoOutlines
	}
	if err != nil {
		return nil, invalid(file, err)
	}
	return l, nil
}

func quoted(names []string) string {
	all := make([]string, len(names))
	for i, name := range names {
		all[i] = text.Quote(name)
	}
	return text.List(all)
}
