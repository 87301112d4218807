// Package maps reads users' boundary files, and matches the names of places to their regions.
//
// Read it in this order:
//   - maps.go: what comes out, and the steps that lead there; encode.go: the plainest form of it
//   - layer.go and sources.go: from files and archives to layers of features
//   - geojson.go, topojson.go and coordinates.go; shapefile.go and dbase.go; geopackage.go and sqlite.go: the formats
//   - projection.go: from the file's coordinates to longitude and latitude
//   - fields.go and regions.go: from features to named regions
//   - match.go: from a place's names to a region
package maps
