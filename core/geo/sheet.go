package geo

import "math"

// Sheet lays part of the earth on a rectangle, north up, with east and north at one scale along its middle.
// Positions count from the top left corner.
type Sheet struct {
	Width, Height float64
	plane         plane
	perKm         float64
}

// Extent returns the width and height of a box in km, along its middle.
func (b Box) Extent() (width, height float64) {
	east, north := planeAt(b.Centre()).offset(b.Max)
	return 2 * east, 2 * north
}

// Scaled returns a box that is so many times as wide and high, about a centre.
func (b Box) Scaled(factor float64, centre Point) Box {
	lon, lat := factor*(b.Max.Lon-b.Min.Lon)/2, factor*(b.Max.Lat-b.Min.Lat)/2
	return Box{Point{centre.Lon - lon, centre.Lat - lat}, Point{centre.Lon + lon, centre.Lat + lat}}
}

// NewSheet puts a box in the middle of a rectangle, as large as it will go.
func NewSheet(box Box, width, height float64) Sheet {
	const leastKm = 1e-6
	across, down := box.Extent()
	perKm := math.Min(width/max(across, leastKm), height/max(down, leastKm))
	return Sheet{Width: width, Height: height, plane: planeAt(box.Centre()), perKm: perKm}
}

// PerKm returns the length of a kilometre on the sheet.
func (s Sheet) PerKm() float64 { return s.perKm }

// Place returns where a point falls, which may be off the sheet.
func (s Sheet) Place(p Point) (x, y float64) {
	east, north := s.plane.offset(p)
	return s.Width/2 + east*s.perKm, s.Height/2 - north*s.perKm
}

// At returns the point at a position.
func (s Sheet) At(x, y float64) Point {
	return s.plane.point((x-s.Width/2)/s.perKm, (s.Height/2-y)/s.perKm)
}

// Shows reports whether any of a box is on the sheet.
func (s Sheet) Shows(b Box) bool { return b.meets(Box{s.At(0, s.Height), s.At(s.Width, 0)}) }
