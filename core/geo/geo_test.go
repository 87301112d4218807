package geo

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"ghatfit/core/testkit"
)

func rectangle(west, south, east, north float64) Ring {
	return Ring{{west, south}, {east, south}, {east, north}, {west, north}}
}

// winding counts the turns of a ring about a point by adding up angles, which shares nothing with ray casting.
func winding(r Ring, p Point) int {
	turned := 0.0
	for i, a := range r {
		b := r[(i+1)%len(r)]
		ax, ay, bx, by := a.Lon-p.Lon, a.Lat-p.Lat, b.Lon-p.Lon, b.Lat-p.Lat
		turned += math.Atan2(ax*by-ay*bx, ax*bx+ay*by)
	}
	return int(math.Round(turned / (2 * math.Pi)))
}

func TestIndexAgreesWithWindingNumbersOnTangledShapes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	shapes := make([]Shape, 30)
	for i := range shapes {
		for range 1 + rng.IntN(2) {
			ring := make(Ring, 3+rng.IntN(30))
			lon, lat := 8*rng.Float64(), 8*rng.Float64()
			for j := range ring {
				ring[j] = Point{lon + 3*rng.Float64(), lat + 3*rng.Float64()}
			}
			shapes[i] = append(shapes[i], Polygon{ring})
		}
	}
	index := NewIndex(shapes)
	overlaps := 0
	for range 1000 {
		p := Point{11 * rng.Float64(), 11 * rng.Float64()}
		var want []int
		least := math.Inf(1)
		for i, shape := range shapes {
			if slices.ContainsFunc(shape, func(g Polygon) bool { return winding(g[0], p)%2 != 0 }) {
				want = append(want, i)
			}
			least = min(least, shape.ToBorder(p))
		}
		if got := index.Containing(p, nil); !slices.Equal(got, want) {
			t.Fatalf("%v is in %v, want %v", p, got, want)
		}
		if nearest, km := index.NearestBorder(p, 10); (nearest >= 0) != (least < 10) || (nearest >= 0 && km != least) {
			t.Fatalf("%v is %g km from shape %d, want %g km", p, km, nearest, least)
		}
		if len(want) > 1 {
			overlaps++
		}
	}
	if overlaps < 100 {
		t.Errorf("only %d points were in several shapes", overlaps)
	}
}

func TestAPointOnASharedBorderIsInOneShape(t *testing.T) {
	a, b := Point{0.1, 0.1}, Point{0.7, 0.93}
	index := NewIndex([]Shape{{{{a, b, {0, 1}}}}, {{{a, {1, 0}, b}}}})
	for i := 1; i < 1000; i++ {
		along := float64(i) / 1000
		p := Point{a.Lon + along*(b.Lon-a.Lon), a.Lat + along*(b.Lat-a.Lat)}
		if found := index.Containing(p, nil); len(found) != 1 {
			t.Fatalf("%v is in %v", p, found)
		}
	}
}

func TestAreaAndDistance(t *testing.T) {
	onSphere := func(width, south, north float64) float64 {
		return 6371.0088 * 6371.0088 * width * radian * (math.Sin(north*radian) - math.Sin(south*radian))
	}
	shape := Shape{{rectangle(10, 59, 12, 61), rectangle(10.5, 59.5, 11, 60)}}
	testkit.Near(t, "the area", shape.Area(), onSphere(2, 59, 61)-onSphere(0.5, 59.5, 60), 1e-6)
	testkit.Near(t, "a degree east at 60° north", shape.ToBorder(Point{13, 60}), 111.195/2, 0.01)
}

func TestLabelIsInsideWhereTheCentreIsNot(t *testing.T) {
	horseshoe := Shape{{{{0, 0}, {3, 0}, {3, 3}, {2.8, 3}, {2.8, 1}, {0.2, 1}, {0.2, 3}, {0, 3}}},
		{rectangle(5, 5, 5.1, 5.1)}}
	if p := horseshoe.LabelPoint(); !horseshoe.Contains(p) || p.Lat < 0.3 || p.Lat > 0.7 {
		t.Errorf("the label is at %v, not in the thick of the largest part", p)
	}
}

func TestAssembleGivesEachHoleToTheRingJustAroundIt(t *testing.T) {
	land, lake, island, pond := rectangle(0, 0, 8, 8), rectangle(1, 1, 7, 7), rectangle(2, 2, 6, 6),
		rectangle(3, 3, 5, 5)
	shape := Assemble([]Ring{island, land}, []Ring{pond, rectangle(10, 0, 11, 1), lake})
	for lon, want := range map[float64]bool{0.5: true, 1.5: false, 2.5: true, 4: false} {
		if shape.Contains(Point{lon, 4}) != want {
			t.Errorf("at longitude %g, inside is not %t", lon, want)
		}
	}
	if len(shape) != 3 || len(shape[0]) != 2 || len(shape[1]) != 2 || !shape.Contains(Point{10.5, 0.5}) {
		t.Errorf("the parts are %v", shape)
	}
}

func TestNeighboursTolerateGapsAndOverlaps(t *testing.T) {
	const side = 0.1
	for name, margin := range map[string]float64{"exact": 0, "gaps": -0.0005, "overlaps": 0.0003} {
		var shapes []Shape
		for i := range 9 {
			west, south := side*float64(i%3), side*float64(i/3)
			shapes = append(shapes, Shape{{rectangle(west-margin, south-margin, west+side+margin, south+side+margin)}})
		}
		shapes = append(shapes, Shape{{rectangle(0.32, 0, 0.42, 0.1)}})     // across a wide gap
		shapes = append(shapes, Shape{{rectangle(0.04, 0.04, 0.05, 0.05)}}) // drawn on top of the first
		all := NewIndex(shapes).Neighbours()
		for shape, want := range map[int][]int{0: {1, 3, 10}, 2: {1, 5}, 4: {1, 3, 5, 7}, 9: nil, 10: {0}} {
			var got []int
			for _, n := range all[shape] {
				got = append(got, n.Shape)
			}
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Errorf("%s: the neighbours of %d are %v, want %v", name, shape, got, want)
			}
		}
		testkit.Near(t, name+": the border", all[4][0].Border, 11.12, 0.45) // 1% of the outline
	}
}
