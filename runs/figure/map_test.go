package figure

import (
	"math"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/geo"
	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
	"ghatfit/runs/maps"
	"ghatfit/runs/text"
)

func TestEachValueIsInTheClassThatItsLabelSays(t *testing.T) {
	for _, c := range []struct {
		show   analysis.MapShow
		values []float64
		want   string
	}{
		{analysis.ShowPEoT, []float64{0, 0.4999, 0.5, 1}, "under 10%|10% to 50%|50% to 75%|90% or more"},
		{analysis.ShowElimination, []float64{2020, 2030, 2031, math.Inf(1)},
			"by 2020|2026 to 2030|2031 to 2040|after 2040"},
		{analysis.ShowCases, []float64{0, 0, 1, 7}, "0|0|1 to 3|7 or more"},
		{analysis.ShowCases, []float64{3, 3}, "3|3"},
	} {
		b, classes := rampFor(c.show, c.values)
		var labels []string
		for _, value := range c.values {
			labels = append(labels, classes[b.class(value)].Label)
		}
		if got := strings.Join(labels, "|"); got != c.want {
			t.Errorf("%s of %v: got %s, want %s", c.show, c.values, got, c.want)
		}
	}
}

func exampleGround(t *testing.T) *Ground {
	m, err := maps.Read("example", maps.Fields{})
	testkit.Must(t, err)
	return NewGround(m)
}

func TestRasterGivesEachRegionItsShareOfPixels(t *testing.T) {
	g := exampleGround(t)
	r := g.Rasterise(g.Whole(), 200, 160)
	for i, region := range g.Map.Regions {
		pixels := len(slices.DeleteFunc(slices.Clone(r.regions), func(at int32) bool { return int(at) != i }))
		want := region.Shape.Area() * r.Sheet.PerKm() * r.Sheet.PerKm()
		testkit.Near(t, region.Name, float64(pixels), want, 2*math.Sqrt(want))
	}
}

func TestHexagonsShowEachClassAsOftenAsItIsDrawn(t *testing.T) {
	g := exampleGround(t)
	atlas, err := analysis.NewAtlas(g.Map, nil, "")
	testkit.Must(t, err)
	layer := atlas.Layer(analysis.MapQuestion{Show: "R0"}, nil)
	layer.Values[0] = analysis.MapValue{Value: text.Number(1), Draws: []float32{1, 1, 1, 2}}
	m := NewDrawsMap(layer)
	sheet := geo.NewSheet(g.Whole(), 700, 700)
	all := m.Hexagons(g, sheet, 3)
	high := 0.0
	for _, h := range all[0] {
		shape, p := g.Map.Regions[0].Shape, sheet.At(h.X, h.Y)
		if !shape.Contains(p) && shape.ToBorder(p)*sheet.PerKm() > 3.01 {
			t.Fatalf("%v does not reach its region", h)
		}
		if h.Class == m.breaks.class(2) {
			high++
		}
	}
	n := float64(len(all[0]))
	if n < 100 || len(all[1]) > 0 {
		t.Fatalf("%g hexagons for a region with draws, and %d for one without", n, len(all[1]))
	}
	testkit.Near(t, "the share of high draws", high/n, 0.25, 4*math.Sqrt(0.25*0.75/n))
}
