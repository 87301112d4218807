package maps

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ghatfit/core/geo"
)

// geoPackageLayers finds the tables that may hold polygons.
func geoPackageLayers(data []byte) ([]source, error) {
	db, err := openDatabase(data)
	if err != nil {
		return nil, err
	}
	list, err := db.table("gpkg_geometry_columns")
	if err != nil {
		return nil, errors.New("this SQLite database is not a GeoPackage with features")
	}
	var sources []source
	err = db.scan(list, func(row map[string]value) error {
		kind := strings.ToUpper(row["geometry_type_name"].text)
		if !strings.Contains(kind, "POINT") && !strings.Contains(kind, "LINESTRING") {
			sources = append(sources, source{row["table_name"].text, func() (*layer, error) {
				return db.readFeatures(row["table_name"].text, row["column_name"].text, row["srs_id"].text)
			}})
		}
		return nil
	})
	return sources, err
}

// coordinateSystem returns the definition of one of the file's systems, or "" if it is undefined.
func (db *database) coordinateSystem(id string) (string, error) {
	systems, err := db.table("gpkg_spatial_ref_sys")
	if err != nil {
		return "", err
	}
	system := ""
	err = db.scan(systems, func(row map[string]value) error {
		if row["srs_id"].text != id {
			return nil
		}
		if strings.EqualFold(row["organization"].text, "EPSG") {
			system = "EPSG:" + row["organization_coordsys_id"].text
		}
		for _, column := range []string{"definition_12_063", "definition"} {
			if definition := row[column].text; strings.Contains(definition, "[") {
				system = definition
			}
		}
		return nil
	})
	return system, err
}

func (db *database) readFeatures(name, geometryColumn, systemID string) (*layer, error) {
	t, err := db.table(name)
	if err != nil {
		return nil, err
	}
	l := &layer{}
	if l.system, err = db.coordinateSystem(systemID); err != nil {
		return nil, err
	}
	at := slices.IndexFunc(t.columns, func(column string) bool { return strings.EqualFold(column, geometryColumn) })
	if at < 0 {
		return nil, errDatabase
	}
	l.fields = slices.Delete(slices.Clone(t.columns), at, at+1)
	return l, db.scan(t, func(row map[string]value) error {
		shape, err := l.readGeometryBlob([]byte(row[t.columns[at]].text))
		if err != nil {
			return fmt.Errorf("feature %d: %w", l.seen+1, err)
		}
		delete(row, t.columns[at])
		return l.add(row, shape)
	})
}

var errGeometry = errors.New("its geometry is damaged")

// readGeometryBlob reads a GeoPackage's header, and the well-known binary after it.
func (l *layer) readGeometryBlob(blob []byte) (geo.Shape, error) {
	if len(blob) == 0 {
		return nil, nil
	}
	c := &cursor{data: blob}
	mark := string(c.take(2))
	c.uint8() // the version
	envelope := c.uint8() >> 1 & 7
	envelopeSizes := []int{0, 32, 48, 48, 64}
	if mark != "GP" || envelope >= len(envelopeSizes) {
		return nil, errGeometry
	}
	c.take(4 + envelopeSizes[envelope]) // with the id of the coordinate system
	return l.readWellKnown(c, 0)
}

// The types of well-known binary.
const (
	wkbPoint        = 1
	wkbLine         = 2
	wkbPolygon      = 3
	wkbCollection   = 7 // those from wkbPolygon to here are lists of geometries too
	wkbMultiSurface = 12
)

// readWellKnown returns the polygons of a geometry.
func (l *layer) readWellKnown(c *cursor, depth int) (geo.Shape, error) {
	const deepest = 8
	c.order = binary.LittleEndian
	if c.uint8() == 0 {
		c.order = binary.BigEndian
	}
	// Heights and measures are marked by thousands or, in an older way, by the highest bits.
	code := c.uint32()
	thousands := code & 0xffff / 1000
	dimensions := 2 + (thousands+1)/2 + code>>31&1 + code>>30&1
	var shape geo.Shape
	switch kind := code & 0xffff % 1000; {
	case c.short, depth > deepest, thousands > 3, kind == 0:
		return nil, errGeometry
	case kind == wkbPoint:
		c.ring(1, dimensions)
	case kind == wkbLine:
		c.ring(c.uint32(), dimensions)
	case kind == wkbPolygon:
		var rings []geo.Ring
		for n := c.uint32(); n > 0 && !c.short; n-- {
			ring := c.ring(c.uint32(), dimensions)
			if err := l.reserve(len(ring) + 1); err != nil {
				return nil, err
			}
			rings = append(rings, ring)
		}
		shape = polygonOf(rings)
	case kind <= wkbCollection, kind == wkbMultiSurface:
		for range c.uint32() {
			parts, err := l.readWellKnown(c, depth+1)
			if err != nil {
				return nil, err
			}
			shape = append(shape, parts...)
		}
	default:
		return nil, errors.New("it is drawn with curves or surfaces; save the layer as plain polygons")
	}
	if c.short {
		return nil, errGeometry
	}
	return shape, nil
}
