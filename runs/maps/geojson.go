package maps

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"ghatfit/core/geo"
	"ghatfit/runs/text"
)

// object is a GeoJSON feature or geometry, or a TopoJSON geometry.
type object struct {
	Type        string
	ID          json.RawMessage
	Properties  json.RawMessage
	Geometry    *object
	Geometries  objects
	Coordinates json.RawMessage
	Arcs        json.RawMessage
	Rings       json.RawMessage // of Esri's JSON
}

// objects is a list that stops growing at the limit of regions.
type objects []object

func (list *objects) UnmarshalJSON(data []byte) error {
	const deepest = 20 // each level of collections reads all that is within it again
	if nesting(data) > deepest {
		return errors.New("its collections are nested too deeply")
	}
	return eachObject(json.NewDecoder(bytes.NewReader(data)), func(o *object) error {
		if len(*list) == MaxRegions {
			return errTooManyRegions
		}
		*list = append(*list, *o)
		return nil
	})
}

// nesting returns how deeply the objects of some valid JSON lie within each other.
func nesting(data []byte) int {
	depth, deepest := 0, 0
	inString := false
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == '\\':
			i++
		case c == '"':
			inString = !inString
		case c == '{' && !inString:
			depth++
			deepest = max(deepest, depth)
		case c == '}' && !inString:
			depth--
		}
	}
	return deepest
}

// eachObject decodes a list of objects one at a time.
func eachObject(d *json.Decoder, take func(*object) error) error {
	start, err := d.Token()
	if err != nil || start == nil {
		return err
	}
	if start != json.Delim('[') {
		return errors.New("its features or geometries are not in a list")
	}
	for d.More() {
		var o object
		if err := d.Decode(&o); err != nil {
			return err
		}
		if err := take(&o); err != nil {
			return err
		}
	}
	_, err = d.Token()
	return err
}

// document is the members of a file's outermost object, except its features.
type document struct {
	object
	Objects   map[string]object
	Transform *transform
	Simulated json.RawMessage
	CRS       *struct {
		Properties struct {
			Name string
			Code json.RawMessage
		}
	}
}

func (d *document) system() string {
	switch {
	case d.CRS == nil:
		return ""
	case d.CRS.Properties.Code != nil:
		return "EPSG:" + jsonValue(d.CRS.Properties.Code).text
	}
	return d.CRS.Properties.Name
}

// jsonLayers reads TopoJSON, or GeoJSON: a collection, one feature, or a feature on each line.
func jsonLayers(file text.File) ([]source, error) {
	data := bytes.TrimPrefix(file.Data, []byte("\ufeff"))
	if !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
		content, _, err := file.Decode()
		if err != nil && !bytes.HasPrefix(data, []byte("{")) {
			return nil, errFormat
		} else if err != nil {
			return nil, err
		}
		data = []byte(content)
	}
	if !bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		return nil, errFormat
	}
	l := &layer{}
	decoder := json.NewDecoder(bytes.NewReader(data))
	for decoder.More() {
		doc, err := l.readDocument(decoder)
		if err != nil {
			return nil, explainJSON(data, err)
		}
		l.system = doc.system()
		l.simulated = string(doc.Simulated) == "true"
		switch doc.Type {
		case "Topology":
			return topologyLayers(doc), nil
		case "Feature":
			err = l.addFeature(&doc.object)
		case "Polygon", "MultiPolygon", "GeometryCollection":
			err = errors.New("it holds outlines with no names; a map needs features with properties")
		case "":
			if l.seen == 0 {
				err = errFormat
			}
		}
		if err != nil {
			return nil, err
		}
	}
	stem, _ := splitName(file.Name[strings.LastIndexByte(file.Name, '/')+1:])
	return []source{{stem, func() (*layer, error) { return l, nil }}}, nil
}

// readDocument reads one outermost object. It adds features as they come, so that too many are refused at once.
func (l *layer) readDocument(d *json.Decoder) (*document, error) {
	if start, err := d.Token(); err != nil || start != json.Delim('{') {
		return nil, errors.Join(err, errFormat)
	}
	doc := &document{}
	var skipped json.RawMessage
	members := map[json.Token]any{
		"type": &doc.Type, "id": &doc.ID, "properties": &doc.Properties, "geometry": &doc.Geometry, "crs": &doc.CRS,
		"arcs": &doc.Arcs, "objects": &doc.Objects, "transform": &doc.Transform, "simulated": &doc.Simulated,
	}
	for d.More() {
		key, err := d.Token()
		if err != nil {
			return nil, err
		}
		if into, known := members[key]; known {
			err = d.Decode(into)
		} else if key == "features" {
			err = eachObject(d, l.addFeature)
		} else {
			err = d.Decode(&skipped)
		}
		if err != nil {
			return nil, err
		}
	}
	_, err := d.Token()
	return doc, err
}

// explainJSON puts a fault of the JSON in a user's words, with its line.
func explainJSON(data []byte, err error) error {
	var syntax *json.SyntaxError
	var mismatch *json.UnmarshalTypeError
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the file is cut short")
	case errors.As(err, &syntax):
		// A decoder's offsets skip what it gave as tokens, so the fault is found again.
		if errors.As(json.Unmarshal(data, &struct{}{}), &syntax) {
			before := data[:min(int(syntax.Offset), len(data))]
			return fmt.Errorf("line %d, character %d: this is not valid JSON: %w", 1+bytes.Count(before, []byte("\n")),
				len(before)-bytes.LastIndexByte(before, '\n')-1, syntax)
		}
	case errors.As(err, &mismatch):
		return fmt.Errorf("this is not valid GeoJSON or TopoJSON: a JSON %s is out of place at %s",
			mismatch.Value, text.Quote(strings.ToLower(mismatch.Field)))
	}
	return err
}

func (l *layer) addFeature(o *object) error {
	shape, err := l.geometry(o.Geometry)
	if err != nil {
		return fmt.Errorf("feature %d: %w", l.seen+1, err)
	}
	return l.addObject(o, shape)
}

func (l *layer) addObject(o *object, shape geo.Shape) error {
	var properties map[string]json.RawMessage
	if bytes.HasPrefix(o.Properties, []byte("{")) { // PHP writes an empty list for none
		if err := json.Unmarshal(o.Properties, &properties); err != nil {
			return err
		}
	}
	values := make(map[string]value, len(properties))
	for _, name := range slices.Sorted(maps.Keys(properties)) {
		if err := l.addField(name); err != nil {
			return err
		}
		values[name] = jsonValue(properties[name])
	}
	if _, has := values["id"]; !has && o.ID != nil {
		values["id"] = jsonValue(o.ID)
		if err := l.addField("id"); err != nil {
			return err
		}
	}
	return l.add(values, shape)
}

// jsonValue reads a string, a number, or a list of strings, which it joins with semicolons.
func jsonValue(raw json.RawMessage) value {
	var one string
	var several []string
	switch {
	case len(raw) == 0:
	case raw[0] == '-' || (raw[0] >= '0' && raw[0] <= '9'):
		return value{text: string(raw), isNumber: true}
	case raw[0] == '"' && json.Unmarshal(raw, &one) == nil:
		return value{text: one}
	case raw[0] == '[' && json.Unmarshal(raw, &several) == nil:
		return value{text: strings.Join(several, ";")}
	}
	return value{}
}

// geometry returns the polygons of a GeoJSON geometry.
func (l *layer) geometry(o *object) (geo.Shape, error) {
	if o == nil {
		return nil, nil
	}
	if o.Rings != nil {
		return nil, errors.New("this is Esri's JSON; export it as GeoJSON")
	}
	return o.shape(func(o *object) json.RawMessage { return o.Coordinates }, l.readRing)
}

// shape returns the polygons of a geometry of either format. They differ in where they keep the rings, and in how
// a ring is written.
func (o *object) shape(
	rings func(*object) json.RawMessage, readRing func(*lists) (geo.Ring, error),
) (geo.Shape, error) {
	var shape geo.Shape
	in := &lists{data: rings(o)}
	polygon := func() error {
		var all []geo.Ring
		err := in.each(func() error {
			ring, err := readRing(in)
			all = append(all, ring)
			return err
		})
		shape = append(shape, polygonOf(all)...)
		return err
	}
	var err error
	switch o.Type {
	case "Polygon":
		err = polygon()
	case "MultiPolygon":
		err = in.each(polygon)
	case "GeometryCollection":
		for i := 0; i < len(o.Geometries) && err == nil; i++ {
			var parts geo.Shape
			parts, err = o.Geometries[i].shape(rings, readRing)
			shape = append(shape, parts...)
		}
	}
	return shape, err
}
