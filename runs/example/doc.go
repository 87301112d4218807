// Package example bundles simulated data to try ghatfit on. The papers' own data are not included.
//
// example.go has four areas, and zone.go a zone with its map and records, which the command in gen simulates.
// The files beside them are the data.
package example
