package geo

import (
	"math"
	"slices"
)

const (
	earthRadius = 6371.0088 // km, of the sphere that lengths and areas are measured on
	radian      = math.Pi / 180
	kmPerDegree = earthRadius * radian
)

// signedArea is in km², and positive for a ring that runs anticlockwise.
func (r Ring) signedArea() float64 {
	if len(r) == 0 {
		return 0
	}
	base := math.Sin(r[0].Lat * radian) // keeps the digits of a small ring
	sum := 0.0
	for a, b := range (Polygon{r}).edges() {
		sum += (a.Lon - b.Lon) * (math.Sin((a.Lat+b.Lat)/2*radian) - base)
	}
	return sum * radian * earthRadius * earthRadius
}

func (g Polygon) area() float64 {
	area := 0.0
	for i, ring := range g {
		if i == 0 {
			area = math.Abs(ring.signedArea())
		} else {
			area -= math.Abs(ring.signedArea())
		}
	}
	return max(area, 0)
}

// Area returns the area in km², without the holes.
func (s Shape) Area() float64 {
	area := 0.0
	for _, part := range s {
		area += part.area()
	}
	return area
}

// plane measures kilometres east and north of an origin. It holds for the distances within a province.
type plane struct {
	origin   Point
	kmPerLon float64
}

func planeAt(p Point) plane { return plane{p, kmPerDegree * max(math.Cos(p.Lat*radian), 1e-6)} }

func (f plane) offset(p Point) (east, north float64) {
	return (p.Lon - f.origin.Lon) * f.kmPerLon, (p.Lat - f.origin.Lat) * kmPerDegree
}

func (f plane) point(east, north float64) Point {
	return Point{f.origin.Lon + east/f.kmPerLon, f.origin.Lat + north/kmPerDegree}
}

// squareToEdge returns the square of the distance from the origin to the nearest point of an edge.
func (f plane) squareToEdge(a, b Point) float64 {
	x, y := f.offset(a)
	dx, dy := (b.Lon-a.Lon)*f.kmPerLon, (b.Lat-a.Lat)*kmPerDegree
	if square := dx*dx + dy*dy; square > 0 {
		along := min(max(-(x*dx+y*dy)/square, 0), 1)
		x += along * dx
		y += along * dy
	}
	return x*x + y*y
}

// ToBorder returns the distance in km from p, inside or outside, to the nearest edge.
func (s Shape) ToBorder(p Point) float64 {
	here := planeAt(p)
	least := math.Inf(1)
	for _, part := range s {
		for a, b := range part.edges() {
			least = min(least, here.squareToEdge(a, b))
		}
	}
	return math.Sqrt(least)
}

// LabelPoint returns a point well inside the largest part. A centroid may fall outside.
func (s Shape) LabelPoint() Point {
	var largest Polygon
	most := -1.0
	for _, part := range s {
		if area := part.area(); area > most {
			largest, most = part, area
		}
	}
	if len(largest) == 0 {
		return Point{}
	}
	box := largest[0].bounds()
	best := box.Centre()
	room := 0.0
	// Try the middle of the widest stretch of each of several latitudes, from the centre outwards.
	const linesEachSide, worthMoving = 7, 1.02
	for line := range 2*linesEachSide + 1 {
		steps := float64((line + 1) / 2 * (1 - 2*(line%2)))
		lat := box.Centre().Lat + steps*(box.Max.Lat-box.Min.Lat)/(2*linesEachSide+2)
		if p, found := largest.widestAt(lat); found {
			if d := (Shape{largest}).ToBorder(p); d > room*worthMoving {
				best, room = p, d
			}
		}
	}
	return best
}

// widestAt returns the middle of the longest stretch of a latitude that is inside.
func (g Polygon) widestAt(lat float64) (middle Point, found bool) {
	var lons []float64
	for a, b := range g.edges() {
		if lon, crosses := crossing(a, b, lat); crosses {
			lons = append(lons, lon)
		}
	}
	slices.Sort(lons)
	widest := 0.0
	for i := 0; i+1 < len(lons); i += 2 {
		if width := lons[i+1] - lons[i]; width > widest {
			middle, widest = Point{lons[i] + width/2, lat}, width
		}
	}
	return middle, widest > 0
}
