package example

import "ghatfit/runs/text"

//go:generate go run ./gen

// Boundaries returns the map of a simulated zone of 16 areas. Its names are invented, and it lies in the ocean.
func Boundaries() text.File {
	boundaries, _ := file("zone.geojson")
	return boundaries
}
