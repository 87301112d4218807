package geo

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestSimplifiedRingStaysWithinItsTolerance(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var ring Ring
	for i := range 2000 {
		north, east := math.Sincos(2 * math.Pi * float64(i) / 2000)
		radius := 0.5 + 0.1*math.Sin(float64(i)/40) + 0.002*random.Float64()
		ring = append(ring, Point{20 + radius*east, -4 + radius*north})
	}
	const tolerance = 0.5
	simple := ring.Simplified(tolerance)
	if len(simple) > len(ring)/10 {
		t.Errorf("%d points of %d were kept", len(simple), len(ring))
	}
	for _, p := range ring {
		if km := (Shape{{simple}}).ToBorder(p); km > tolerance*1.001 {
			t.Fatalf("%v is %g km from the new ring", p, km)
		}
	}
}

func TestSheetHasNorthUpAndOneScale(t *testing.T) {
	// At 60 degrees, a degree of longitude is half one of latitude, so this box is square.
	sheet := NewSheet(Box{Point{10, 59.5}, Point{12, 60.5}}, 300, 100)
	x, y := sheet.Place(Point{10, 60.5})
	if math.Abs(x-100) > 1e-6 || math.Abs(y) > 1e-6 {
		t.Errorf("the north-west corner is at %g, %g", x, y)
	}
	if p := sheet.At(200, 100); math.Abs(p.Lon-12) > 1e-9 || math.Abs(p.Lat-59.5) > 1e-9 {
		t.Errorf("the south-east corner is %v", p)
	}
}
