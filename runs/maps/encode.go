package maps

import (
	"encoding/json"
	"slices"
	"strconv"

	"ghatfit/core/geo"
)

// Encode writes the map as one GeoJSON file, from which [Parse] gives the same regions with no [Fields].
func (m *Map) Encode() []byte {
	type properties struct {
		Area           string   `json:"health_area,omitempty"`
		Name           string   `json:"name,omitempty"`
		Zone           string   `json:"zone,omitempty"`
		Province       string   `json:"province,omitempty"`
		OtherNames     []string `json:"other_names,omitempty"`
		Population     int      `json:"population,omitempty"`
		PopulationYear int      `json:"population_year,omitempty"`
	}
	out := []byte(`{"type":"FeatureCollection",`)
	if m.Simulated {
		out = append(out, `"simulated":true,`...)
	}
	out = append(out, `"features":[`...)
	for i, r := range m.Regions {
		p := properties{
			Zone: r.Zone, Province: r.Province, OtherNames: r.OtherNames,
			Population: r.Population, PopulationYear: r.PopulationYear,
		}
		switch {
		case m.level == areaLevel:
			p.Area = r.Name
		case m.level == zoneLevel && m.Fields.Zone == "":
			p.Zone = r.Name
		default:
			p.Name = r.Name
		}
		encoded, _ := json.Marshal(p) // strings and whole numbers cannot fail
		out = append(separated(out, i), "\n"+`{"type":"Feature","properties":`...)
		out = append(append(out, encoded...), `,"geometry":`...)
		out = append(AppendGeometry(out, r.Shape), '}')
	}
	return append(out, "\n]}\n"...)
}

func separated(out []byte, index int) []byte {
	if index > 0 {
		return append(out, ',')
	}
	return out
}

// AppendGeometry appends a shape as a GeoJSON MultiPolygon, with its rings closed and wound as RFC 7946 asks.
func AppendGeometry(out []byte, shape geo.Shape) []byte {
	out = append(out, `{"type":"MultiPolygon","coordinates":[`...)
	for i, part := range shape {
		out = append(separated(out, i), '[')
		for j, ring := range part {
			closed := slices.Concat(ring, ring[:min(1, len(ring))])
			if isHole := j > 0; ring.Clockwise() != isHole {
				slices.Reverse(closed)
			}
			out = append(separated(out, j), '[')
			for k, p := range closed {
				out = strconv.AppendFloat(append(separated(out, k), '['), p.Lon, 'f', -1, 64)
				out = append(strconv.AppendFloat(append(out, ','), p.Lat, 'f', -1, 64), ']')
			}
			out = append(out, ']')
		}
		out = append(out, ']')
	}
	return append(out, "]}"...)
}
