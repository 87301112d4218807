package example

import "ghatfit/runs/text"

//go:generate go run ./gen

// Boundaries returns the map of a simulated zone of 16 areas. Its names are invented, and it lies in the ocean.
func Boundaries() text.File {
	boundaries, _ := file("zone.geojson")
	return boundaries
}

// RecordsWord stands for the records of that zone wherever a file of records is asked for.
const RecordsWord = "example-records"

// Records returns the zone's screening sessions and passive cases, which are simulated from the model. Like real
// ones, a few lack coordinates, or have them swapped, or spell a name another way.
func Records() text.File {
	records, _ := file("records.csv")
	records.Name = RecordsWord
	return records
}
