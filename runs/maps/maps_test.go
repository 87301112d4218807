package maps

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/geo"
	"ghatfit/core/testkit"
	"ghatfit/runs/text"
)

func mustRead(t testing.TB, path string, fields Fields) *Map {
	t.Helper()
	m, err := Read(path, fields)
	testkit.Must(t, err)
	return m
}

func fileBytes(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	testkit.Must(t, err)
	return data
}

// squares writes GeoJSON with a unit square, in a row, for each set of properties.
func squares(properties ...string) string {
	features := make([]string, len(properties))
	for i, p := range properties {
		features[i] = fmt.Sprintf(`{"type":"Feature","properties":{%s},"geometry":{"type":"Polygon","coordinates":`+
			`[[[%d,0],[%d,0],[%[3]d,1],[%[2]d,1],[%[2]d,0]]]}}`, p, i, i+1)
	}
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",\n") + `]}`
}

func parse(content string, fields Fields) (*Map, error) {
	return Parse(text.File{Name: "m", Data: []byte(content)}, fields)
}

func mustParse(t *testing.T, content string) *Map {
	t.Helper()
	m, err := parse(content, Fields{})
	testkit.Must(t, err)
	return m
}

func TestEveryFormatThatGDALWroteGivesTheSameRegions(t *testing.T) {
	want := mustRead(t, "testdata/shapes.geojson", Fields{})
	if r := want.Regions[0]; r.Place != (Place{"Étang", "Rivière", "Élan"}) || r.Population != 12500 ||
		r.PopulationYear != 2019 || len(want.Regions) != 12 {
		t.Fatalf("the first of %d regions is %v, with %d people", len(want.Regions), r.Place, r.Population)
	}
	for path, fields := range map[string]Fields{
		"shapes.geojson": {}, "areas.shp": {}, "areas.dbf": {}, "": {}, "shapefile-utm-cp850.zip": {},
		"geopackage.zip": {Layer: "Areas"},
	} {
		m := mustRead(t, filepath.Join("testdata", path), fields)
		if len(m.Regions) != len(want.Regions) || m.Warnings != nil {
			t.Fatalf("%s has %d regions and the warnings %q", path, len(m.Regions), m.Warnings)
		}
		for i, r := range m.Regions {
			w := want.Regions[i]
			if r.Place != w.Place || r.Population != w.Population || r.PopulationYear != w.PopulationYear {
				t.Errorf("%s: region %d is %v with %d people", path, i, r.Place, r.Population)
			}
			for _, p := range slices.Concat(slices.Concat(r.Shape...)...) {
				if mm := 1e6 * w.Shape.ToBorder(p); mm > 2 {
					t.Fatalf("%s: a point of %v is %.1f mm out", path, r.Place, mm)
				}
			}
		}
		for p, region := range map[geo.Point][]int{
			{Lon: 20.2, Lat: -5.5}: {0}, {Lon: 20.43, Lat: -5.5}: nil, {Lon: 20.5, Lat: -5.5}: {0},
			{Lon: 21.25, Lat: -4.95}: {1}, {Lon: 21.15, Lat: -4.95}: nil, {Lon: 22.95, Lat: -5.95}: {11},
		} {
			if got := m.Index().Containing(p, nil); !slices.Equal(got, region) {
				t.Errorf("%s: %v is in %v, want %v", path, p, got, region)
			}
		}
	}
}

func TestAColumnAddedToAGeoPackageHasItsDefault(t *testing.T) {
	m := mustRead(t, "testdata/geopackage.zip", Fields{Layer: "areas"})
	if got := m.Regions[3].OtherNames; !slices.Equal(got, []string{"l'autre"}) {
		t.Errorf("the other names are %q", got)
	}
}

const topology = `{"type":"Topology","transform":{"scale":[0.5,0.25],"translate":[10,-4]},
"arcs":[[[2,0],[0,4]],[[2,4],[-2,0],[0,-4],[2,0]],[[2,0],[2,0],[0,4],[-2,0]]],
"objects":{"towns":{"type":"Point","coordinates":[1,1]},"areas":{"type":"GeometryCollection","geometries":[
{"type":"Polygon","arcs":[[0,1]],"properties":{"name":"West"}},
{"type":"MultiPolygon","arcs":[[[2,-1]]],"properties":{"name":"East"}},{"type":null,"properties":{"name":"Lost"}}]}}}`

func TestTopoJSON(t *testing.T) {
	m := mustParse(t, topology)
	east := geo.Shape{{{{Lon: 11, Lat: -4}, {Lon: 12, Lat: -4}, {Lon: 12, Lat: -3}, {Lon: 11, Lat: -3}}}}
	if len(m.Regions) != 2 || !reflect.DeepEqual(m.Regions[1].Shape, east) ||
		!strings.Contains(m.Warnings[0], `no outline, and were left out: feature 3 "Lost"`) {
		t.Errorf("got %v and %q", m.Regions, m.Warnings)
	}
}

func TestFieldsAreFoundByName(t *testing.T) {
	for properties, want := range map[string]Fields{
		`"province":"P","zonesante":"Z","airesante":"A","asnom_alt":"B"`: {
			Name: "airesante", Zone: "zonesante", Province: "province",
		},
		`"Area":12.5,"Nom":"Z","PROVINCE":"P","Population":9`: {
			Name: "Nom", Province: "PROVINCE", Population: "Population",
		},
		`"zone_id":"x","zone_name":"Z","source_zs":"Z"`: {
			Name: "zone_name",
		},
		`"NAME_0":"C","NAME_1":"P","NAME_2":"D"`: {
			Name: "NAME_2", Province: "NAME_1",
		},
		`"AS_":"A","ZS":"Z","pop_2010":5,"pop_2020":7,"pop_km2":1`: {
			Name: "AS_", Zone: "ZS", Population: "pop_2020",
		},
	} {
		if m := mustParse(t, squares(properties)); m.Fields != want {
			t.Errorf("%s gave %+v", properties, m.Fields)
		}
	}
}

func TestPopulationsAreNeverGuessed(t *testing.T) {
	m := mustParse(t, squares(`"name":"A","pop":12.345`, `"name":"B","pop":"12.345"`, `"name":"C","pop":"12 345"`,
		`"name":"D","pop":-9999`))
	for i, want := range []int{12, 0, 12345, 0} {
		if got := m.Regions[i].Population; got != want {
			t.Errorf("region %d has %d people, want %d", i, got, want)
		}
	}
	if len(m.Warnings) != 1 || !strings.Contains(m.Warnings[0], `"B" ("12.345")`) {
		t.Errorf("the warnings are %q", m.Warnings)
	}
}

func TestNamesakesAreJoinedOnlyWithinAZone(t *testing.T) {
	m := mustParse(t, squares(`"name":"A","zone":"Z","pop":5`, `"name":"A","zone":"Z","pop":5`, `"name":"B"`,
		`"name":"B"`,
		`"name":"C\u001b[2J","zone":"Z","pop":2`, `"name":"C\u001b[2J","zone":"Z","pop":4`))
	var got []string
	for _, r := range m.Regions {
		got = append(got, fmt.Sprint(r.Name, " ", len(r.Shape), r.Population))
	}
	if want := []string{"A 2 5", "B (feature 3) 1 0", "B (feature 4) 1 0", "C\ufffd[2J 2 6"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if match := m.Match(Place{Name: "B"}); match.Region >= 0 || len(m.Warnings) != 2 {
		t.Errorf("B matched %+v, with the warnings %q", match, m.Warnings)
	}
}

func TestRingsInAnyOrder(t *testing.T) {
	m := mustParse(t, `{"type":"Feature","properties":{"name":"A"},"geometry":{"type":"Polygon","coordinates":[`+
		`[[1,1],[2,1],[2,2],[1,2]], [[0,0,9],[3,0,9],[3,3,null],[0,3,9]], [[5,1],[6,1],[6,2],[5,2]], [[7,7],[7,7]]]}}`)
	for lon, want := range map[float64]bool{0.5: true, 1.5: false, 4: false, 5.5: true} {
		if m.Regions[0].Shape.Contains(geo.Point{Lon: lon, Lat: 1.5}) != want {
			t.Errorf("at longitude %g, inside is not %t", lon, want)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	one := squares(`"name":"A"`)
	tooMany := `{"features":[` + strings.Repeat("{},", MaxRegions+1) + "not reached"
	twoLayers := string(fileBytes(t, "geopackage.zip"))
	withCRS := func(code string) string {
		return `{"crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::` + code + `"}},` + one[1:]
	}
	for content, want := range map[string]string{
		withCRS("3857"):  "Web Mercator (EPSG:3857)",
		withCRS("2154"):  "are in EPSG:2154",
		withCRS("32734"): "is not in UTM zone 34",
		strings.ReplaceAll(one, ",1]", ",9400000]"): "feature 1: 1, 9400000 is not a longitude and latitude",
		one[:len(one)-20]:     "cut short",
		"{\n\"features\": [}": "line 2, character 14",
		"<kml>":               "this is not GeoJSON",
		strings.Replace(one, "Polygon", "Point", 1): "no polygons",
		strings.Replace(one, "[0,0]", `["a",0]`, 1): "feature 1: its coordinates",
		squares(`"a":"x","b":"y"`):                  `--name-field; its fields are a ("x"), b ("y")`,
		strings.Replace(topology, "-1]", "-9]", 1):  "it uses arc 8",
		tooMany:          "limit of 50,000 regions",
		twoLayers:        `several layers of polygons: "areas", "mercator"`,
		twoLayers[:2000]: "damaged or cut short",
	} {
		if _, err := parse(content, Fields{}); !text.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	_, err := Read("testdata/geopackage.zip", Fields{Layer: "mercator"})
	if err == nil || !strings.Contains(err.Error(), `"WGS 84 / Pseudo-Mercator"`) {
		t.Errorf("got %v", err)
	}
}

func TestLargeFilesAreRefusedUnread(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.geojson")
	testkit.Must(t, os.WriteFile(path, nil, 0o644))
	testkit.Must(t, os.Truncate(path, MaxBytes+1))
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "large.gpkg", UncompressedSize64: MaxBytes + 1})
	testkit.Must(t, err)
	testkit.Must(t, w.Close())
	_, loose := Read(path, Fields{})
	_, zipped := parse(b.String(), Fields{})
	for _, err := range []error{loose, zipped} {
		if err == nil || !strings.Contains(err.Error(), "over the limit of 200 MB") {
			t.Errorf("got %v", err)
		}
	}
}

func TestAShapefileNeedsOnlyItsShapesAndNames(t *testing.T) {
	dbf := bytes.Replace(fileBytes(t, "areas.dbf"), []byte("Étang"), []byte("\xc9tang "), 1)
	dir := t.TempDir()
	testkit.Must(t, os.WriteFile(filepath.Join(dir, "A.SHP"), fileBytes(t, "areas.shp"), 0o644))
	if _, err := Read(filepath.Join(dir, "A.SHP"), Fields{}); err == nil ||
		!strings.Contains(err.Error(), `"A.dbf" is missing`) {
		t.Errorf("got %v", err)
	}
	testkit.Must(t, os.WriteFile(filepath.Join(dir, "A.DBF"), dbf, 0o644))
	if m := mustRead(t, filepath.Join(dir, "A.SHP"), Fields{}); m.Regions[0].Name != "Étang" {
		t.Errorf("in Windows-1252, the first name is %q", m.Regions[0].Name)
	}
}

func TestEncodeKeepsEveryRegion(t *testing.T) {
	for _, path := range []string{"example", "testdata/shapes.geojson"} {
		m := mustRead(t, path, Fields{})
		again := mustParse(t, string(m.Encode()))
		if !reflect.DeepEqual(again.Regions, m.Regions) || again.Simulated != (path == "example") ||
			again.level != m.level {
			t.Errorf("%s changed", path)
		}
	}
}

func TestMatch(t *testing.T) {
	m := mustParse(t, squares(
		`"name":"Yasa-Bonga","zone":"Nord","province":"Kwilu"`, `"name":"Kinzamba I","zone":"Nord","province":"Kwilu"`,
		`"name":"Kinzamba II","zone":"Nord","province":"Kwilu"`, `"name":"Kimputu","zone":"Nord","province":"Kwilu"`,
		`"name":"Kimputu","zone":"Sud","province":"Kwango","asnom_alt":"Marché; Yasa Bonga"`))
	for place, want := range map[Place]string{
		{Name: "YASA BONGA"}: "0", {Name: "kl Yasa-bonga Aire de Santé", Zone: "kl Nord Zone de Santé"}: "0",
		{Name: "Kinzamba Ii"}: "2", {Name: "AS Kinzamba 01"}: "1", {Name: "marche"}: "4",
		{Name: "Yasa Bonga", Zone: "Sud"}: "4", {Name: "Kimputu", Zone: "ZS Sud"}: "4", {Name: "Kimputu (Sud)"}: "4",
		{Name: "Kimputu", Province: "Kwilu"}: "3", {Name: "Kinzamba I", Province: "Bandundu"}: "1",
		{Name: "Kimputu"}:                        "any of 2 regions",
		{Name: "Yassa Bonga"}:                    `did you mean "Yasa-Bonga" in "Nord"?`,
		{Name: "Kinzamba III"}:                   `"Kinzamba I" in "Nord" or "Kinzamba II" in "Nord"?`,
		{Name: "Kinzamba I", Zone: "Sud"}:        `did you mean "Kinzamba I" in "Nord"?`,
		{Name: "Kinzamba I", Province: "Kwango"}: `did you mean "Kinzamba I" in "Nord"?`,
	} {
		match := m.Match(place)
		if len(want) == 1 && fmt.Sprint(match.Region) != want || len(want) > 1 && (match.Region >= 0 ||
			!strings.Contains(match.Why, want)) {
			t.Errorf("%+v gave %+v, want %s", place, match, want)
		}
	}
}

func TestOfZones(t *testing.T) {
	places := []Place{{Name: "A", Zone: "A"}, {Name: "B", Zone: "A"}, {Name: "C", Zone: "A"}, {Name: "D", Zone: "Z"},
		{Name: "E", Zone: "Z"}}
	if !mustParse(t, squares(`"name":"A"`, `"name":"Z"`)).OfZones(places) ||
		mustParse(t, squares(`"name":"A"`, `"name":"B"`, `"name":"C"`)).OfZones(places[:3]) {
		t.Error("a map of zones is not told from a map of areas")
	}
}

// exercise checks that a map is refused as a fault of the input, or else can be used.
func exercise(t *testing.T, m *Map, err error) {
	if err != nil {
		if !text.IsInput(err) || text.Safe(err.Error()) != err.Error() {
			t.Fatalf("the error is %q", err)
		}
		return
	}
	seen := map[Place]bool{}
	for _, r := range m.Regions {
		m.Index().Containing(r.Shape.LabelPoint(), nil)
		m.Match(r.Place)
		if seen[r.Place] || r.Name == "" || len(r.Shape) == 0 {
			t.Fatalf("the region %v is there twice, or lacks a name or a shape", r.Place)
		}
		seen[r.Place] = true
	}
}

func FuzzJSON(f *testing.F) {
	f.Add(topology)
	f.Add(squares(`"name":"A","zone":"Z","pop":5`, `"name":"B"`))
	f.Fuzz(func(t *testing.T, content string) {
		m, err := parse(content, Fields{})
		exercise(t, m, err)
	})
}

func FuzzShapefile(f *testing.F) {
	f.Add(fileBytes(f, "areas.shp"), fileBytes(f, "areas.shx"), fileBytes(f, "areas.dbf"), fileBytes(f, "areas.prj"))
	f.Fuzz(func(t *testing.T, shp, shx, dbf, prj []byte) {
		read := func() (*layer, error) {
			return readShapefile(map[string][]byte{".shp": shp, ".shx": shx, ".dbf": dbf, ".prj": prj})
		}
		m, err := fromLayers("m", []source{{"m", read}}, Fields{})
		exercise(t, m, err)
	})
}

// FuzzGeoPackage overwrites a few bytes of a good file, since few changes to a whole one would reach its tables.
func FuzzGeoPackage(f *testing.F) {
	archive, err := zip.OpenReader("testdata/geopackage.zip")
	testkit.Must(f, err)
	file, err := archive.Open("utm.gpkg")
	testkit.Must(f, err)
	good, err := io.ReadAll(file)
	testkit.Must(f, err)
	testkit.Must(f, archive.Close())
	f.Add(uint8(0), uint16(16), []byte{0, 1})
	f.Add(uint8(9), uint16(3), []byte{0xff, 0xff})
	f.Fuzz(func(t *testing.T, page uint8, offset uint16, patch []byte) {
		const pageSize = 512
		data := slices.Clone(good)
		copy(data[(int(page)*pageSize+int(offset)%pageSize)%len(data):], patch)
		m, err := parse(string(data), Fields{Layer: "areas"})
		exercise(t, m, err)
	})
}
