package maps

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"

	"ghatfit/core/geo"
)

// transform turns the whole numbers of a quantised topology into coordinates.
type transform struct{ Scale, Translate [2]float64 }

func topologyLayers(doc *document) []source {
	var sources []source
	for _, name := range slices.Sorted(maps.Keys(doc.Objects)) {
		if o := doc.Objects[name]; o.hasPolygons() {
			sources = append(sources, source{name, func() (*layer, error) { return readTopology(doc, o) }})
		}
	}
	return sources
}

func (o object) hasPolygons() bool {
	return o.Type == "Polygon" || o.Type == "MultiPolygon" || slices.ContainsFunc(o.Geometries, object.hasPolygons)
}

func readTopology(doc *document, collection object) (*layer, error) {
	arcs, err := readArcs(doc)
	if err != nil {
		return nil, err
	}
	l := &layer{system: doc.system()}
	features := collection.Geometries
	if collection.Type != "GeometryCollection" {
		features = objects{collection}
	}
	for _, o := range features {
		shape, err := o.shape(func(o *object) json.RawMessage { return o.Arcs },
			func(in *lists) (geo.Ring, error) { return l.joinArcs(in, arcs) })
		if err != nil {
			return nil, fmt.Errorf("feature %d: %w", l.seen+1, err)
		}
		if err := l.addObject(&o, shape); err != nil {
			return nil, err
		}
	}
	return l, nil
}

func readArcs(doc *document) ([]geo.Ring, error) {
	var arcs []geo.Ring
	var counter layer
	in := &lists{data: doc.Arcs}
	err := in.each(func() error {
		arc, err := counter.readRing(in)
		if t := doc.Transform; t != nil {
			var x, y float64 // each position is a step from the last
			for i, step := range arc {
				x += step.Lon
				y += step.Lat
				arc[i] = geo.Point{Lon: x*t.Scale[0] + t.Translate[0], Lat: y*t.Scale[1] + t.Translate[1]}
			}
		}
		arcs = append(arcs, arc)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("arc %d: %w", max(len(arcs)-1, 0), err)
	}
	return arcs, nil
}

// joinArcs reads a ring as a list of arcs, in which -1 is arc 0 backwards.
func (l *layer) joinArcs(in *lists, arcs []geo.Ring) (geo.Ring, error) {
	var ring geo.Ring
	err := in.each(func() error {
		number, err := in.number()
		if err != nil {
			return err
		}
		index := max(number, -number-1)
		if index >= float64(len(arcs)) || index != math.Trunc(index) {
			return fmt.Errorf("it uses arc %g, and the file has %d", index, len(arcs))
		}
		arc := arcs[int(index)]
		if err := l.reserve(len(arc)); err != nil || len(arc) == 0 {
			return err
		}
		start := max(len(ring)-1, 0) // an arc starts where the last one ended
		ring = append(ring[:start], arc...)
		if number < 0 {
			slices.Reverse(ring[start:])
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return ring, l.reserve(1)
}
