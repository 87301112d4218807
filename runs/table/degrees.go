package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"ghatfit/core/geo"
	"ghatfit/runs/text"
)

// axis is the coordinate that an angle's hemisphere shows it to be.
type axis int

const (
	eitherAxis axis = iota
	latitudeAxis
	longitudeAxis
)

type angle struct {
	degrees float64
	axis    axis
}

const (
	anglePart      = `(\d+(?:[.,]\d+)?)`
	hemisphereWord = `(north|south|east|west|nord|sud|est|ouest|[nsewo])`
)

var (
	angleMarks = strings.NewReplacer("º", "°", "˚", "°", "deg", "°", "′", "'", "’", "'", "‘", "'", "´", "'", "″", `"`,
		"”", `"`, "“", `"`, "−", "-", "–", "-", "\u00a0", " ", "\u202f", " ")
	writtenAngle = regexp.MustCompile(`^` + hemisphereWord + `? *([-+])? *` + anglePart +
		`(?:[°d: ]+` + anglePart + `(?:['m: ]+` + anglePart + `)?)?[°'"m ]*` + hemisphereWord + `?$`)
)

// parseAngle reads decimal degrees, or degrees with minutes and perhaps seconds, with a sign or a hemisphere.
// A comma can only be a decimal mark.
func parseAngle(cell string) (angle, bool) {
	const longest = 60
	if len(cell) > longest {
		return angle{}, false
	}
	if x, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64); err == nil {
		return angle{degrees: x}, !math.IsNaN(x)
	}
	written := strings.ToLower(angleMarks.Replace(text.FromCell(cell)))
	if quoted, isFormula := strings.CutPrefix(written, `="`); isFormula {
		written = strings.TrimSuffix(quoted, `"`)
	}
	m := writtenAngle.FindStringSubmatch(strings.TrimPrefix(written, "'"))
	if m == nil || (m[1] != "" && m[6] != "") {
		return angle{}, false
	}
	var a angle
	unit := 1.0
	for i, part := range m[3:6] {
		if part == "" {
			break
		}
		x, _ := strconv.ParseFloat(strings.Replace(part, ",", ".", 1), 64) // the pattern is that of a number
		if i > 0 && (x > 60 || strings.ContainsAny(m[2+i], ".,")) {
			return angle{}, false
		}
		a.degrees += x / unit
		unit *= 60
	}
	isNegative := m[2] == "-"
	if hemisphere := m[1] + m[6]; hemisphere != "" {
		a.axis = longitudeAxis
		if hemisphere[0] == 'n' || hemisphere[0] == 's' {
			a.axis = latitudeAxis
		}
		southOrWest := strings.ContainsAny(hemisphere[:1], "swo")
		if isNegative && !southOrWest {
			return angle{}, false
		}
		isNegative = southOrWest
	}
	if isNegative {
		a.degrees = -a.degrees
	}
	return a, true
}

// parsePoint reads a latitude and a longitude. Hemispheres that show them to be the other way round are believed.
func parsePoint(latitude, longitude string) (geo.Point, bool) {
	lat, hasLat := parseAngle(latitude)
	lon, hasLon := parseAngle(longitude)
	if lat.axis == longitudeAxis && lon.axis == latitudeAxis {
		lat, lon = lon, lat
	}
	// A latitude may be out of range only because the two are swapped, which the map will show.
	return geo.Point{Lon: lon.degrees, Lat: lat.degrees}, hasLat && hasLon && lat.axis != longitudeAxis &&
		lon.axis != latitudeAxis && math.Abs(lat.degrees) <= 180 && math.Abs(lon.degrees) <= 180
}

// The ways to write both in one cell. Well-known text and DHIS2 put the longitude first; people, and the forms
// on phones, put the latitude first.
var (
	longitudeFirst = regexp.MustCompile(`(?i)^(?:point ?z? ?\(|\[) *([-+\d.]+)[ ,]+([-+\d.]+)[ ,\d.-]*[\])]$`)
	latitudeFirst  = []*regexp.Regexp{
		regexp.MustCompile(`^\(?([-+]?\d+\.\d+|0)°?[ ,;/]+([-+]?\d+\.\d+|0)°?(?: [-\d. ]+)?\)?$`),
		regexp.MustCompile(`^([-+]?\d+,\d+)°?(?:, |[ ;/]+)([-+]?\d+,\d+)°?$`),
		regexp.MustCompile(`^(\d[^NSEWO]*[NSEWO])[ ,;/]*(\d[^NSEWO]*[NSEWO])$`),
		regexp.MustCompile(`^([NSEWO][^NSEWO]*?)[ ,;/]*([NSEWO][^NSEWO]*)$`),
	}
)

// parsePair reads a cell that holds both coordinates.
func parsePair(cell string) (geo.Point, bool) {
	cell = text.FromCell(cell)
	if m := longitudeFirst.FindStringSubmatch(cell); m != nil {
		return parsePoint(m[2], m[1])
	}
	for _, pattern := range latitudeFirst {
		if m := pattern.FindStringSubmatch(cell); m != nil {
			return parsePoint(m[1], m[2])
		}
	}
	return geo.Point{}, false
}
