package maps

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"ghatfit/core/geo"
	"ghatfit/runs/text"
)

// system is a coordinate system that can be read: longitude and latitude, or UTM.
type system struct {
	utm      *geo.UTM
	oldDatum string // the name of a datum that is not WGS 84 to within metres
}

const reproject = "save it in longitude and latitude (EPSG:4326) with QGIS or ogr2ogr -t_srs EPSG:4326"

func refuseProjection(name string) error {
	return fmt.Errorf("its coordinates are in %s, and only longitude and latitude or UTM can be read; %s", name,
		reproject)
}

// unproject turns the layer's coordinates into longitude and latitude, and then makes shapes of its rings.
func (l *layer) unproject() error {
	s, err := systemOf(l.system)
	if err != nil {
		return err
	}
	if s.oldDatum != "" {
		l.warn(fmt.Sprintf("its datum, %s, was taken as WGS 84, so borders may be out by some hundreds of metres; %s",
			text.Quote(s.oldDatum), reproject))
	}
	for i := range l.features {
		f := &l.features[i]
		for _, rings := range f.shape {
			for _, ring := range rings {
				if err := s.unproject(ring); err != nil {
					return fmt.Errorf("feature %d: %w", f.number, err)
				}
			}
		}
		f.shape = l.assemble(f.shape)
	}
	return nil
}

func (s system) unproject(ring geo.Ring) error {
	const (
		rounding    = 1e-6 // degrees past the date line or a pole
		widestUTM   = 3e6  // metres from the central meridian; whole countries are drawn in one zone
		middleOfUTM = 5e5
		tallestUTM  = 2e7
	)
	for i, p := range ring {
		if s.utm == nil {
			if !(math.Abs(p.Lon) <= 180+rounding && math.Abs(p.Lat) <= 90+rounding) {
				return fmt.Errorf("%s, %s is not a longitude and latitude, and the file names no projection "+
					"(a shapefile does so in its .prj); %s", text.Exact(p.Lon), text.Exact(p.Lat), reproject)
			}
			continue
		}
		if !(math.Abs(p.Lon-middleOfUTM) < widestUTM && math.Abs(p.Lat) < tallestUTM) || (p.OnEarth() && p.Lon != 0) {
			return fmt.Errorf("%s, %s is not in UTM zone %d, which the file says that it is in",
				text.Exact(p.Lon), text.Exact(p.Lat), s.utm.Zone)
		}
		ring[i] = s.utm.Point(p.Lon, p.Lat)
	}
	return nil
}

var (
	epsgCode  = regexp.MustCompile(`(?i)EPSG\b.*?(\d+)$`)
	wktStart  = regexp.MustCompile(`(?i)\b(PROJCR?S|GEOGCR?S|GEODCRS|GEOCCS|LOCAL_CS|ENGCRS)\s*\[\s*"([^"]*)"`)
	wktDatum  = regexp.MustCompile(`(?i)\b(?:DATUM|ENSEMBLE)\s*\[\s*"([^"]*)"`)
	wktMethod = regexp.MustCompile(`(?i)\b(?:PROJECTION|METHOD)\s*\[\s*"([^"]*)"`)
	wktNumber = regexp.MustCompile(`(?i)\b(PARAMETER|PRIMEM|\w*UNIT)\s*\[\s*"([^"]*)"\s*,\s*([-+.\deE]+)`)
	// Datums on these ellipsoids are within metres of WGS 84.
	wktModern = regexp.MustCompile(`(?i)\b(SPHEROID|ELLIPSOID)\s*\[\s*"[^"]*"\s*,\s*637813[57]\b`)
)

func systemOf(definition string) (system, error) {
	if definition == "" || strings.HasSuffix(definition, "CRS84") {
		return system{}, nil
	}
	if start := wktStart.FindStringSubmatch(definition); start != nil {
		return systemOfText(definition, strings.ToUpper(start[1]), start[2])
	}
	if code := epsgCode.FindStringSubmatch(definition); code != nil {
		n, _ := strconv.Atoi(code[1]) // too many digits are no code that is known
		return systemOfCode(n)
	}
	return system{}, refuseProjection(text.Quote(definition))
}

// codes are the runs of EPSG codes that can be read, for files that give nothing else.
var codes = []struct {
	first, last int
	firstZone   int // or 0 for longitude and latitude
	south       bool
	oldDatum    string
}{
	{first: 4326, last: 4326}, {first: 4979, last: 4979}, {first: 4258, last: 4258}, {first: 4269, last: 4269},
	{first: 4046, last: 4046}, // RGRDC 2005
	{first: 4201, last: 4201, oldDatum: "Adindan"},
	{first: 4209, last: 4209, oldDatum: "Arc 1950"},
	{first: 4210, last: 4210, oldDatum: "Arc 1960"},
	{first: 32601, last: 32660, firstZone: 1},
	{first: 32701, last: 32760, firstZone: 1, south: true},
	{first: 4061, last: 4063, firstZone: 33, south: true}, // RGRDC 2005
	{first: 25828, last: 25838, firstZone: 28},            // ETRS89
	{first: 26901, last: 26923, firstZone: 1},             // NAD83
	{first: 21035, last: 21037, firstZone: 35, south: true, oldDatum: "Arc 1960"},
	{first: 21095, last: 21097, firstZone: 35, oldDatum: "Arc 1960"},
}

var refusedCodes = map[int]string{3857: "Web Mercator", 900913: "Web Mercator", 3395: "World Mercator"}

func systemOfCode(code int) (system, error) {
	for _, run := range codes {
		if code < run.first || code > run.last {
			continue
		}
		s := system{oldDatum: run.oldDatum}
		if run.firstZone > 0 {
			s.utm = &geo.UTM{Zone: run.firstZone + code - run.first, South: run.south}
		}
		return s, nil
	}
	if name, known := refusedCodes[code]; known {
		return system{}, refuseProjection(fmt.Sprintf("%s (EPSG:%d)", name, code))
	}
	return system{}, refuseProjection(fmt.Sprintf("EPSG:%d", code))
}

// systemOfText reads well-known text, of either version or Esri's. It tells UTM by its numbers, whatever its name.
func systemOfText(definition, kind, name string) (system, error) {
	var s system
	if datum := wktDatum.FindStringSubmatch(definition); datum != nil && !wktModern.MatchString(definition) {
		s.oldDatum = datum[1]
	}
	refusal := refuseProjection(text.Quote(name))
	numbers := map[string]float64{}
	for _, n := range wktNumber.FindAllStringSubmatch(definition, -1) {
		x, _ := strconv.ParseFloat(n[3], 64) // what is no number matches nothing below
		keyword := strings.ToUpper(n[1])
		const degree = math.Pi / 180
		isUnit := strings.HasSuffix(keyword, "UNIT")
		if (keyword == "PRIMEM" && x != 0) || (isUnit && x != 1 && math.Abs(x-degree) > 1e-9) {
			return s, refusal // from Paris, or in grads or feet
		}
		numbers[fieldKey(n[2])] = x
	}
	method := wktMethod.FindStringSubmatch(definition)
	switch {
	case strings.HasPrefix(kind, "GEOG"), kind == "GEODCRS", strings.HasPrefix(name, "Undefined"):
		return s, nil
	case method == nil || fieldKey(method[1]) != "transversemercator":
		return s, refusal
	}
	zone := (numbers["centralmeridian"] + numbers["longitudeofnaturalorigin"] + 183) / 6
	northing := numbers["falsenorthing"]
	isUTM := zone == math.Trunc(zone) && zone >= 1 && zone <= 60 &&
		numbers["scalefactor"]+numbers["scalefactoratnaturalorigin"] == 0.9996 &&
		numbers["latitudeoforigin"]+numbers["latitudeofnaturalorigin"] == 0 &&
		numbers["falseeasting"] == 500_000 && (northing == 0 || northing == 10_000_000)
	if !isUTM {
		return s, refusal
	}
	s.utm = &geo.UTM{Zone: int(zone), South: northing > 0}
	return s, nil
}
