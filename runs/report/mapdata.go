package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/maps"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Map is the JSON of a map.
type Map struct {
	Title     string               `json:"title"`
	Show      analysis.MapShow     `json:"show"`
	By        store.Level          `json:"by"`
	Years     []int                `json:"years"` // the first and the last, or none
	Simulated bool                 `json:"simulated"`
	Regions   []MapRegion          `json:"regions"`
	Unmatched []string             `json:"unmatched"`
	Reasons   []analysis.Unmatched `json:"unmatched_reasons"`
}

// MapRegion is one region, or one zone or province of them.
type MapRegion struct {
	Name      string      `json:"name"`
	Zone      string      `json:"zone"`
	Province  string      `json:"province"`
	Value     MapValue    `json:"value"`
	Shown     string      `json:"shown"`
	State     state.State `json:"state"`
	Converged bool        `json:"converged"`
	Partial   bool        `json:"partial"`
	Note      string      `json:"note"`
	Fits      []string    `json:"fits,omitempty"`
}

// MapValue is a number or, on a map of states, a word. With neither it is null.
type MapValue struct {
	Number text.Number
	Word   string
}

// MarshalJSON implements [json.Marshaler].
func (v MapValue) MarshalJSON() ([]byte, error) {
	if v.Word != "" {
		return json.Marshal(v.Word)
	}
	return v.Number.MarshalJSON()
}

// UnmarshalJSON implements [json.Unmarshaler].
func (v *MapValue) UnmarshalJSON(data []byte) error {
	if bytes.HasPrefix(data, []byte(`"`)) {
		v.Number = text.Missing()
		return json.Unmarshal(data, &v.Word)
	}
	return v.Number.UnmarshalJSON(data)
}

// NewMap returns the JSON of a map.
func NewMap(m *figure.Map) Map {
	out := Map{
		Title: m.Title, Show: m.Show, By: m.Level, Years: []int{}, Simulated: m.Simulated, Unmatched: []string{},
		Reasons: append([]analysis.Unmatched{}, m.Unmatched...),
	}
	if m.Years.To != 0 {
		out.Years = []int{m.Years.From, m.Years.To}
	}
	for _, u := range m.Unmatched {
		out.Unmatched = append(out.Unmatched, u.Name)
	}
	for u, unit := range m.Units {
		v := m.Values[u]
		r := MapRegion{
			Name: unit.Name, Zone: unit.Zone, Province: unit.Province, Value: MapValue{Number: v.Value}, Shown: v.Shown,
			State: v.State, Converged: v.State == state.Converged, Partial: v.Partial,
			Note: strings.Join(v.Notes, "; "), Fits: v.Fits,
		}
		if m.Show == analysis.ShowState {
			r.Value.Word = string(v.State)
		} else if !m.Show.OfData() {
			r.Converged = v.Absence == "" && !v.Unconverged
		}
		out.Regions = append(out.Regions, r)
	}
	return out
}

// MapTable lists a map's values, and then the places that are not on it.
func MapTable(m *figure.Map) *Table {
	t := NewTable("name", "zone", "province", m.Title, "state", "note")
	for u, r := range NewMap(m).Regions {
		value := Shown(r.Value.Number, r.Shown)
		switch v := m.Values[u]; {
		case v.Absence != "":
			value.Exact = ""
		case !v.Value.Known():
			value = Words(v.Shown)
		}
		notes := m.Values[u].Notes
		if m.Simulated {
			notes = append(slices.Clone(notes), m.SimulatedNote())
		}
		t.Add(Words(r.Name), Words(r.Zone), Words(r.Province), value,
			Words(string(r.State)), Words(strings.Join(notes, "; ")))
	}
	for _, u := range m.Unmatched {
		t.Add(Words(u.Name), Words(u.Zone), Words(u.Province), Cell{}, Words(""), Words(u.Reason))
	}
	return t
}

// MapGeoJSON returns a feature for each region, in full detail. Those of one zone or province share its values.
func MapGeoJSON(m *figure.Map) []byte {
	type properties struct {
		MapRegion
		Region    string `json:"region"`
		Class     string `json:"class"`
		Fill      string `json:"fill"`
		Simulated bool   `json:"simulated"`
	}
	all := NewMap(m)
	title, _ := json.Marshal(all.Title) // strings, and numbers that write themselves, cannot fail
	unmatched, _ := json.Marshal(all.Unmatched)
	out := fmt.Appendf(nil, `{"type":"FeatureCollection","generator":%q,"description":%s,`, mapMark, title)
	out = fmt.Appendf(out, `"simulated":%t,"unmatched":%s,"features":[`, m.SimulatedNote() != "", unmatched)
	for i, region := range m.Map.Regions {
		class := m.Classes[m.ClassOf[m.UnitOf[i]]]
		p := properties{all.Regions[m.UnitOf[i]], region.Name, class.Label, class.Colour, m.Simulated}
		p.Fits = nil
		encoded, _ := json.Marshal(p)
		if i > 0 {
			out = append(out, ',')
		}
		out = fmt.Appendf(out, "\n"+`{"type":"Feature","properties":%s,"geometry":`, encoded)
		out = append(maps.AppendGeometry(out, region.Shape), '}')
	}
	return append(out, "\n]}\n"...)
}

// IsMap reports whether a file that starts so was written by [MapSVG] or [MapGeoJSON].
func IsMap(start []byte) bool { return bytes.Contains(start, []byte(`"`+mapMark+`"`)) }

// mapsSource is the part of the page's template that shows its maps.
const mapsSource = `{{define "maps"}}{{with .Problem}}<p class="alert">There are no maps: {{.}}</p>{{end}}
{{- range .Leading}}{{template "figure" .}}
{{end}}{{with .Others}}<details><summary>More maps: the data, and the state of the analysis</summary>
{{range .}}{{template "figure" .}}
{{end}}</details>{{end}}
{{- with .Unmatched}}<div class="assumed"><strong>Areas that are not on the maps</strong>
<ul>{{range .}}<li>{{.Name}}: {{.Reason}}</li>{{end}}</ul></div>{{end}}
{{- if .Values.Table}}<details><summary>The first map, as a table</summary>{{template "table" .Values}}</details>
{{end}}{{end}}`

// mapsPart is the maps of a page.
type mapsPart struct {
	Leading, Others []image
	Unmatched       []analysis.Unmatched
	Values          shownTable
	Problem         string
}

func newMapsPart(all analysis.Maps) mapsPart {
	part := mapsPart{Problem: all.Problem}
	var sheet *mapSheet
	for _, layer := range all.Layers {
		m := figure.NewMap(layer)
		if layer.Show.IsParameter() {
			m = figure.NewDrawsMap(layer)
		}
		isFirst := sheet == nil
		if isFirst {
			sheet = newMapSheet(m)
			part.Unmatched, part.Values = m.Unmatched, offer(MapTable(m), "map")
		}
		caption := strings.Join(append([]string{m.Meaning}, m.Caveats(text.List)...), " ")
		drawn := image{template.HTML(sheet.draw(m, nil)), caption}
		// The first holds the outlines, so it must not be folded away.
		if isFirst || layer.Show.IsProjected() || layer.Show.IsParameter() {
			part.Leading = append(part.Leading, drawn)
		} else {
			part.Others = append(part.Others, drawn)
		}
	}
	return part
}
