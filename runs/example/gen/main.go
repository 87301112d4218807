// Command gen writes the simulated zone of package example: its boundaries, and records simulated from the model.
// Run it with go generate.
package main

import (
	"errors"
	"log"
	"os"
)

const (
	seed           = 15
	zoneName       = "Zambeli"
	provinceName   = "Simulated"
	populationYear = 2015
	firstYear      = 2000
	lastYear       = 2020
)

// area is an invented health area.
type area struct {
	name       string
	population int
	r0         float64
	visited    float64 // the share of years in which a mobile team comes
}

// areas go from west to east, and then from south to north. The focus is in the middle.
var areas = []area{
	{"Bakolé", 5200, 1.003, 0.8}, {"Dimbesa", 7400, 1.004, 0.8}, {"Fulanzi", 4100, 1.004, 0.75},
	{"Kisuvala", 2300, 1.003, 0.2},
	{"Kalomé I", 6800, 1.005, 0.85}, {"Kalomé II", 5900, 1.012, 0.95}, {"Lubemi", 9600, 1.007, 0.9},
	{"Makwenzi", 6100, 1.003, 0.75},
	{"Mbelosa", 4700, 1.004, 0.8}, {"Mpasi-Lova", 8300, 1.009, 0.95}, {"Ndjembi", 7100, 1.005, 0.85},
	{"Ngolivu", 5400, 1.003, 0.75},
	{"Sanzeli", 1900, 1.003, 0.2}, {"Tombeli", 6400, 1.003, 0.8}, {"Vungasa", 4900, 1.002, 0.75},
	{"Yelumbi", 2800, 1.002, 0.12},
}

func main() {
	m := boundaries()
	records, err := records(m)
	if err == nil {
		err = errors.Join(os.WriteFile("zone.geojson", m.Encode(), 0o644), os.WriteFile("records.csv", records, 0o644))
	}
	if err != nil {
		log.Fatal(err)
	}
}
