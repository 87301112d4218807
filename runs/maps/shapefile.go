package maps

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"path"
	"strings"

	"ghatfit/core/geo"
	"ghatfit/runs/text"
)

const (
	shapefileMark   = "\x00\x00\x27\x0a"
	shapefileHeader = 100 // bytes, of both .shp and .shx
	shapeTypeAt     = 32
)

// isPolygonType reports whether a shape type is Polygon, PolygonZ or PolygonM.
func isPolygonType(shapeType int) bool { return shapeType == 5 || shapeType == 15 || shapeType == 25 }

// shapefilesAmong finds the shapefiles among some files, and passes over those of points or lines.
func shapefilesAmong(members []member) []source {
	parts := map[string]map[string]member{} // by stem, then extension
	var stems []string
	bases := map[string]int{}
	for _, m := range members {
		stem, extension := splitName(m.name)
		if parts[stem] == nil {
			parts[stem] = map[string]member{}
		}
		parts[stem][extension] = m
		if extension != ".shp" {
			continue
		}
		head, err := m.head(shapefileHeader)
		if err != nil || len(head) < shapefileHeader || !bytes.HasPrefix(head, []byte(shapefileMark)) ||
			isPolygonType(int(binary.LittleEndian.Uint32(head[shapeTypeAt:]))) {
			stems = append(stems, stem) // a fault is reported if the layer is chosen
			bases[path.Base(stem)]++
		}
	}
	var sources []source
	for _, stem := range stems {
		name := path.Base(stem)
		if bases[name] > 1 {
			name = stem
		}
		sources = append(sources, source{name, func() (*layer, error) { return readShapefileParts(stem, parts[stem]) }})
	}
	return sources
}

func readShapefileParts(stem string, parts map[string]member) (*layer, error) {
	if _, found := parts[".dbf"]; !found {
		return nil, fmt.Errorf("%s is missing; it holds the names of the regions, and must be beside the .shp",
			text.Quote(stem+".dbf"))
	}
	data := map[string][]byte{}
	for _, extension := range shapefileParts {
		if m, found := parts[extension]; found {
			var err error
			if data[extension], err = m.read(); err != nil {
				return nil, err
			}
		}
	}
	return readShapefile(data)
}

// readShapefile reads the files of a shapefile, given by their extensions.
func readShapefile(files map[string][]byte) (*layer, error) {
	l := &layer{byDirection: true}
	l.system = strings.TrimSpace(strings.TrimPrefix(string(files[".prj"]), "\ufeff"))
	records, err := shapeRecords(files[".shp"], files[".shx"])
	if err != nil {
		return nil, err
	}
	rows, err := l.readDBase(files[".dbf"], string(files[".cpg"]))
	if err != nil {
		return nil, err
	}
	if len(rows) != len(records) {
		return nil, fmt.Errorf("the .shp has %s and the .dbf %s, so they do not belong together",
			text.Count(len(records), "shape"), text.Count(len(rows), "row"))
	}
	for i, record := range records {
		if rows[i] == nil {
			continue // deleted
		}
		shape, err := l.readShape(record)
		if err != nil {
			return nil, fmt.Errorf("feature %d: %w", i+1, err)
		}
		if err := l.add(rows[i], shape); err != nil {
			return nil, err
		}
	}
	return l, nil
}

var errShapes = errors.New("the .shp is damaged or cut short")

// shapeRecords cuts a .shp into its records. An edited file may hold them out of order, which only the .shx shows.
func shapeRecords(shp, shx []byte) ([][]byte, error) {
	if len(shp) < shapefileHeader || !bytes.HasPrefix(shp, []byte(shapefileMark)) {
		return nil, errShapes
	}
	const word = 2 // offsets and lengths are in 16-bit words
	indexed := len(shx) > shapefileHeader
	index := cursor{data: shx[min(len(shx), shapefileHeader):], order: binary.BigEndian}
	c := cursor{data: shp[shapefileHeader:], order: binary.BigEndian}
	var records [][]byte
	for (indexed && len(index.data) > 0) || (!indexed && len(c.data) > 0) {
		if indexed {
			c.data = shp
			c.take(word * index.uint32())
			index.uint32()
		}
		c.uint32() // the record's number
		records = append(records, c.take(word*c.uint32()))
		if c.short || index.short {
			return nil, errShapes
		}
		if len(records) > MaxRegions {
			return nil, errTooManyRegions
		}
	}
	return records, nil
}

// readShape reads a record of a .shp.
func (l *layer) readShape(record []byte) (geo.Shape, error) {
	c := cursor{data: record, order: binary.LittleEndian}
	if !isPolygonType(c.uint32()) {
		return nil, nil
	}
	const boundingBox = 4 * 8
	c.take(boundingBox)
	parts := c.uint32()
	count := c.uint32()
	starts := cursor{data: c.take(4 * parts), order: binary.LittleEndian}
	points := c.ring(count, 2)
	if c.short {
		return nil, errShapes
	}
	if err := l.reserve(count + parts); err != nil {
		return nil, err
	}
	var rings []geo.Ring
	from := starts.uint32()
	for part := range parts {
		to := count
		if part < parts-1 {
			to = starts.uint32()
		}
		if from > to || to > count {
			return nil, errShapes
		}
		rings = append(rings, points[from:to:to])
		from = to
	}
	return polygonOf(rings), nil
}
