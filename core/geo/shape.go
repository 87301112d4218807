package geo

import (
	"iter"
	"math"
)

// Point is a position in degrees.
type Point struct{ Lon, Lat float64 }

// OnEarth reports whether the longitude and latitude are within their ranges.
func (p Point) OnEarth() bool { return math.Abs(p.Lon) <= 180 && math.Abs(p.Lat) <= 90 }

// Ring is a closed line, in either direction. Its last point joins its first, which it need not repeat.
type Ring []Point

// Polygon is an outer ring and then its holes.
type Polygon []Ring

// Shape is a region in one or more parts.
type Shape []Polygon

// Box is a range of longitudes and latitudes. It is empty if Min exceeds Max.
type Box struct{ Min, Max Point }

// EmptyBox returns the box that holds nothing, from which a [Box.Union] starts.
func EmptyBox() Box {
	return Box{Min: Point{math.Inf(1), math.Inf(1)}, Max: Point{math.Inf(-1), math.Inf(-1)}}
}

// Union returns the least box that holds both.
func (b Box) Union(other Box) Box {
	return Box{
		Min: Point{min(b.Min.Lon, other.Min.Lon), min(b.Min.Lat, other.Min.Lat)},
		Max: Point{max(b.Max.Lon, other.Max.Lon), max(b.Max.Lat, other.Max.Lat)},
	}
}

// Contains reports whether p is in the box or on its edge.
func (b Box) Contains(p Point) bool { return b.meets(Box{p, p}) }

func (b Box) meets(other Box) bool {
	return b.Min.Lon <= other.Max.Lon && other.Min.Lon <= b.Max.Lon &&
		b.Min.Lat <= other.Max.Lat && other.Min.Lat <= b.Max.Lat
}

// Centre returns the middle of the box.
func (b Box) Centre() Point { return Point{(b.Min.Lon + b.Max.Lon) / 2, (b.Min.Lat + b.Max.Lat) / 2} }

func (r Ring) bounds() Box {
	box := EmptyBox()
	for _, p := range r {
		box = box.Union(Box{p, p})
	}
	return box
}

// Bounds returns the least box that holds the shape.
func (s Shape) Bounds() Box {
	box := EmptyBox()
	for _, part := range s {
		for _, ring := range part {
			box = box.Union(ring.bounds())
		}
	}
	return box
}

// edges yields the two ends of every edge of every ring.
func (g Polygon) edges() iter.Seq2[Point, Point] {
	return func(yield func(Point, Point) bool) {
		for _, ring := range g {
			from := len(ring) - 1
			for to := range ring {
				if !yield(ring[from], ring[to]) {
					return
				}
				from = to
			}
		}
	}
}

// crossing returns the longitude at which an edge crosses a latitude. An edge owns its southern end only, and the
// answer does not depend on its direction, so a point on a shared border is in exactly one of the two shapes.
func crossing(a, b Point, lat float64) (lon float64, crosses bool) {
	if (a.Lat > lat) == (b.Lat > lat) {
		return 0, false
	}
	if a.Lat > b.Lat {
		a, b = b, a
	}
	return a.Lon + (lat-a.Lat)/(b.Lat-a.Lat)*(b.Lon-a.Lon), true
}

// contains applies the even-odd rule, which gives rings that cross themselves a meaning too.
func (g Polygon) contains(p Point) bool {
	inside := false
	for a, b := range g.edges() {
		if lon, crosses := crossing(a, b, p.Lat); crosses && lon > p.Lon {
			inside = !inside
		}
	}
	return inside
}

// Contains reports whether any part holds p. It visits every edge; for many points, use an [Index].
func (s Shape) Contains(p Point) bool {
	for _, part := range s {
		if part.contains(p) {
			return true
		}
	}
	return false
}
