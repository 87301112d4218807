package geo

import (
	"math"
	"slices"
)

// Index finds shapes by position. Several goroutines may use one at once.
type Index struct {
	shapes []Shape
	parts  []bandedPart
	tree   tree // of the parts
}

// bandedPart is a polygon whose edges are filed by bands of latitude, so that a point meets only a few of them.
type bandedPart struct {
	shape          int
	south          float64
	bandsPerDegree float64
	points         []Point // the rings, each closed; an edge is known by its first point
	starts         []int32 // where each band starts in edges, and where the last ends
	edges          []int32
}

// NewIndex indexes shapes, which must not change afterwards. Its answers are positions in that slice.
func NewIndex(shapes []Shape) *Index {
	x := &Index{shapes: shapes}
	var boxes []Box
	for i, shape := range shapes {
		for _, part := range shape {
			if box := (Shape{part}).Bounds(); box.Max.Lat > box.Min.Lat {
				x.parts = append(x.parts, newBandedPart(i, part, box))
				boxes = append(boxes, box)
			}
		}
	}
	x.tree = newTree(boxes)
	return x
}

func newBandedPart(shape int, polygon Polygon, box Box) bandedPart {
	b := bandedPart{shape: shape, south: box.Min.Lat}
	var edges []int32
	travelled := 0.0 // north and south, by all the edges
	for _, ring := range polygon {
		for i, p := range ring {
			edges = append(edges, int32(len(b.points)+i))
			travelled += math.Abs(p.Lat - ring[(i+1)%len(ring)].Lat)
		}
		b.points = append(append(b.points, ring...), ring[:min(1, len(ring))]...)
	}
	// An edge is filed in every band that it meets. With so many bands, that is two or so, whatever the shape.
	height := box.Max.Lat - box.Min.Lat
	bands := 1
	if even := float64(len(edges)) * height / max(travelled, height); even > 1 {
		bands = int(even)
	}
	b.bandsPerDegree = float64(bands) / height
	b.starts = make([]int32, bands+1)
	for _, e := range edges {
		first, last := b.bandsOf(e)
		for band := first; band <= last; band++ {
			b.starts[band+1]++
		}
	}
	for band := range bands {
		b.starts[band+1] += b.starts[band]
	}
	b.edges = make([]int32, b.starts[bands])
	next := slices.Clone(b.starts)
	for _, e := range edges {
		first, last := b.bandsOf(e)
		for band := first; band <= last; band++ {
			b.edges[next[band]] = e
			next[band]++
		}
	}
	return b
}

func (b *bandedPart) band(lat float64) int {
	return max(0, min(int((lat-b.south)*b.bandsPerDegree), len(b.starts)-2))
}

func (b *bandedPart) bandsOf(edge int32) (first, last int) {
	from, to := b.band(b.points[edge].Lat), b.band(b.points[edge+1].Lat)
	return min(from, to), max(from, to)
}

// edgesBetween returns the edges that may meet a range of latitudes, some of them more than once.
func (b *bandedPart) edgesBetween(south, north float64) []int32 {
	return b.edges[b.starts[b.band(south)]:b.starts[b.band(north)+1]]
}

func (b *bandedPart) contains(p Point) bool {
	inside := false
	for _, e := range b.edgesBetween(p.Lat, p.Lat) {
		if lon, crosses := crossing(b.points[e], b.points[e+1], p.Lat); crosses && lon > p.Lon {
			inside = !inside
		}
	}
	return inside
}

// Containing appends to found the shapes that hold p, in their order. Where shapes overlap there are several.
func (x *Index) Containing(p Point, found []int) []int {
	before := len(found)
	x.tree.search(Box{p, p}, func(i int) {
		if part := &x.parts[i]; part.contains(p) && !slices.Contains(found[before:], part.shape) {
			found = append(found, part.shape)
		}
	})
	if len(found) > before+1 {
		slices.Sort(found[before:])
	}
	return found
}

// NearestBorder returns the shape whose border is nearest to p and its distance, or -1 if none is within reach.
// Distances are in km.
func (x *Index) NearestBorder(p Point, reach float64) (shape int, distance float64) {
	here := planeAt(p)
	around := Box{here.point(-reach, -reach), here.point(reach, reach)}
	shape = -1
	least := reach * reach
	x.tree.search(around, func(i int) {
		part := &x.parts[i]
		for _, e := range part.edgesBetween(around.Min.Lat, around.Max.Lat) {
			if square := here.squareToEdge(part.points[e], part.points[e+1]); square < least {
				shape, least = part.shape, square
			}
		}
	})
	return shape, math.Sqrt(least)
}
