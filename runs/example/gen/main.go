// Command gen writes the simulated zone of package example: its boundaries, and records simulated from the model.
// Run it with go generate.
package main

import (
	"log"
	"os"
)

const (
	seed           = 15
	zoneName       = "Zambeli"
	provinceName   = "Simulated"
	populationYear = 2015
)

// area is an invented health area.
type area struct {
	name       string
	population int
}

// areas go from west to east, and then from south to north.
var areas = []area{
	{"Bakolé", 5200}, {"Dimbesa", 7400}, {"Fulanzi", 4100}, {"Kisuvala", 2300},
	{"Kalomé I", 6800}, {"Kalomé II", 5900}, {"Lubemi", 9600}, {"Makwenzi", 6100},
	{"Mbelosa", 4700}, {"Mpasi-Lova", 8300}, {"Ndjembi", 7100}, {"Ngolivu", 5400},
	{"Sanzeli", 1900}, {"Tombeli", 6400}, {"Vungasa", 4900}, {"Yelumbi", 2800},
}

func main() {
	if err := os.WriteFile("zone.geojson", boundaries().Encode(), 0o644); err != nil {
		log.Fatal(err)
	}
}
