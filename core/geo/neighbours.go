package geo

import (
	"cmp"
	"math"
	"slices"
)

// Neighbour is a shape across a border.
type Neighbour struct {
	Shape  int
	Border float64 // the length that they share in km, to about 1% of the shorter outline
}

const (
	borderSamples = 256  // the points at which each outline is looked across
	widestGap     = 0.03 // between neighbours, as a share of the square root of the smaller one's area
	leastSamples  = 2    // a shorter border is a corner
)

// Neighbours returns the neighbours of each shape, longest border first. The relation is symmetric. Shapes are
// neighbours where one is just outside the other's border, so they may overlap or leave a narrow gap; meeting
// at a corner is not enough.
func (x *Index) Neighbours() [][]Neighbour {
	gaps := make([]float64, len(x.shapes))
	steps := make([]float64, len(x.shapes))
	for i, shape := range x.shapes {
		gaps[i] = widestGap * math.Sqrt(shape.Area())
		steps[i] = shape.perimeter() / borderSamples
	}
	samples := make([]map[int]int, len(x.shapes))
	for i := range x.shapes {
		samples[i] = x.lookAround(i, steps[i], gaps)
	}
	// The shorter outline is sampled more finely, so it speaks for the pair.
	all := make([][]Neighbour, len(x.shapes))
	for i, seen := range samples {
		for j, n := range seen {
			if n >= leastSamples && cmp.Or(cmp.Compare(steps[i], steps[j]), i-j) < 0 {
				all[i] = append(all[i], Neighbour{j, float64(n) * steps[i]})
				all[j] = append(all[j], Neighbour{i, float64(n) * steps[i]})
			}
		}
	}
	for _, neighbours := range all {
		slices.SortFunc(neighbours, func(a, b Neighbour) int {
			return cmp.Or(cmp.Compare(b.Border, a.Border), a.Shape-b.Shape)
		})
	}
	return all
}

func (s Shape) perimeter() float64 {
	length := 0.0
	for _, part := range s {
		for a, b := range part.edges() {
			length += math.Hypot(planeAt(a).offset(b))
		}
	}
	return length
}

// lookAround walks a shape's outline in steps, and counts how often each other shape is across it.
func (x *Index) lookAround(shape int, step float64, gaps []float64) map[int]int {
	seen := map[int]int{}
	if !(step > 0) {
		return seen
	}
	ahead := step / 2 // to the next sample
	for _, part := range x.shapes[shape] {
		for a, b := range part.edges() {
			from := planeAt(a)
			east, north := from.offset(b)
			length := math.Hypot(east, north)
			for ; ahead < length; ahead += step {
				here := planeAt(from.point(east*ahead/length, north*ahead/length))
				for _, other := range x.across(shape, here, north/length, -east/length, gaps) {
					seen[other]++
				}
			}
			ahead -= length
		}
	}
	return seen
}

// across returns the first shapes met on leaving a shape from a point of its border, along or against a direction.
func (x *Index) across(shape int, from plane, east, north float64, gaps []float64) []int {
	var found []int
	for _, share := range []float64{1.0 / 64, 1.0 / 8, 1.0 / 2, 1} {
		reach := share * gaps[shape]
		for _, signed := range []float64{reach, -reach} {
			found = x.Containing(from.point(signed*east, signed*north), found[:0])
			if len(found) > 0 && !slices.Contains(found, shape) {
				return slices.DeleteFunc(found, func(other int) bool { return reach > gaps[other] })
			}
		}
	}
	return nil
}
