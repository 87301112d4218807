package figure

import (
	"math"
	"slices"

	"ghatfit/core/dist"
	"ghatfit/core/geo"
	"ghatfit/runs/analysis"
	"ghatfit/runs/maps"
)

// Ground is the measures of a map's regions, which are the same whatever it shows.
type Ground struct {
	Map    *maps.Map
	Bounds []geo.Box
	Labels []geo.Point // well inside each
	areas  []float64
}

// NewGround measures and indexes a map, which takes a moment for a country.
func NewGround(m *maps.Map) *Ground {
	g := &Ground{Map: m}
	for _, r := range m.Regions {
		g.Bounds = append(g.Bounds, r.Shape.Bounds())
		g.Labels = append(g.Labels, r.Shape.LabelPoint())
		g.areas = append(g.areas, r.Shape.Area())
	}
	m.Index()
	return g
}

// Box returns the least box that holds the regions which pass a test.
func (g *Ground) Box(passes func(region int) bool) geo.Box {
	box := geo.EmptyBox()
	for i, b := range g.Bounds {
		if passes(i) {
			box = box.Union(b)
		}
	}
	return box
}

// Whole returns the box of all the regions.
func (g *Ground) Whole() geo.Box { return g.Box(func(int) bool { return true }) }

// Extent returns what a map shows unless asked otherwise: all of it, or the surroundings of its data if those are
// in a small part.
func (g *Ground) Extent(a *analysis.Atlas) geo.Box {
	const small, margin = 0.4, 1.3
	whole := g.Whole()
	data := g.Box(func(i int) bool { return a.Units[a.UnitOf[i]].Matched() })
	if data == geo.EmptyBox() {
		return whole
	}
	width, height := data.Extent()
	if wholeWidth, wholeHeight := whole.Extent(); width > small*wholeWidth || height > small*wholeHeight {
		return whole
	}
	return data.Scaled(margin, data.Centre())
}

// Label returns where a unit's name goes: in the region of it that is nearest its middle.
func (g *Ground) Label(unit analysis.MapUnit) geo.Point {
	box := geo.EmptyBox()
	for _, i := range unit.Regions {
		box = box.Union(g.Bounds[i])
	}
	middle := box.Centre()
	distance := func(i int) float64 { return math.Hypot(g.Labels[i].Lon-middle.Lon, g.Labels[i].Lat-middle.Lat) }
	nearest := unit.Regions[0]
	for _, i := range unit.Regions {
		if distance(i) < distance(nearest) {
			nearest = i
		}
	}
	return g.Labels[nearest]
}

// regionAt returns the smallest region that holds a point, or -1.
func (g *Ground) regionAt(p geo.Point) int {
	var room [4]int
	smallest := -1
	for _, i := range g.Map.Index().Containing(p, room[:0]) {
		if smallest < 0 || g.areas[i] < g.areas[smallest] {
			smallest = i
		}
	}
	return smallest
}

// Raster is the region at each of a grid of square pixels.
type Raster struct {
	Sheet         geo.Sheet
	Width, Height int
	regions       []int32
}

// Rasterise lays a box on a grid. A region too small for any pixel takes one from a neighbour that has several.
func (g *Ground) Rasterise(box geo.Box, width, height int) *Raster {
	r := &Raster{geo.NewSheet(box, float64(width), float64(height)), width, height, make([]int32, width*height)}
	pixels := make([]int, len(g.Labels))
	for at := range r.regions {
		region := g.regionAt(r.Sheet.At(float64(at%width)+0.5, float64(at/width)+0.5))
		r.regions[at] = int32(region)
		if region >= 0 {
			pixels[region]++
		}
	}
	for region, p := range g.Labels {
		x, y, shown := r.Pixel(p)
		if old := r.At(x, y); shown && pixels[region] == 0 && (old < 0 || pixels[old] > 1) {
			r.regions[y*width+x] = int32(region)
			pixels[region]++
			if old >= 0 {
				pixels[old]--
			}
		}
	}
	return r
}

// At returns the region at a pixel, or -1.
func (r *Raster) At(x, y int) int {
	if x < 0 || y < 0 || x >= r.Width || y >= r.Height {
		return -1
	}
	return int(r.regions[y*r.Width+x])
}

// Pixel returns where a point falls, and whether that is on the grid.
func (r *Raster) Pixel(p geo.Point) (x, y int, shown bool) {
	across, down := r.Sheet.Place(p)
	x, y = int(math.Floor(across)), int(math.Floor(down))
	return x, y, x >= 0 && y >= 0 && x < r.Width && y < r.Height
}

// Hexagon is one cell of a honeycomb, with a point upwards, and the class of the draw that it shows.
type Hexagon struct {
	X, Y  float64
	Class int
}

// Hexagons covers each unit that has draws, as in Fig 6 of Crump 2021. A hexagon on a border belongs to each
// unit that it reaches, with a draw of each, and is to be cut along that border.
func (m *Map) Hexagons(g *Ground, sheet geo.Sheet, radius float64) [][]Hexagon {
	byUnit := make([][]Hexagon, len(m.Units))
	random := dist.Key(1).Named("hexagons").Rand()
	across, down := math.Sqrt(3)*radius, 1.5*radius
	var units []int
	for row := range int(sheet.Height/down) + 2 {
		for column := range int(sheet.Width/across) + 2 {
			x, y := (float64(column)+float64(row%2)/2)*across, float64(row)*down
			units = units[:0]
			for corner := range 7 {
				reach := radius * float64(min(corner, 1)) // the first is its middle
				east, south := math.Sincos(float64(corner) * math.Pi / 3)
				region := g.regionAt(sheet.At(x+reach*east, y+reach*south))
				if region >= 0 && !slices.Contains(units, m.UnitOf[region]) {
					units = append(units, m.UnitOf[region])
				}
			}
			for _, u := range units {
				if draws := m.Values[u].Draws; len(draws) > 0 {
					draw := draws[random.Below(len(draws))]
					byUnit[u] = append(byUnit[u], Hexagon{x, y, m.breaks.class(float64(draw))})
				}
			}
		}
	}
	return byUnit
}
