// Package geo is the geometry of regions: which of them hold a point, and which share a border. Edges are straight in
// longitude and latitude, as GeoJSON has them. Rings that cross themselves, and borders that overlap or fall short of
// each other, are ordinary.
//
// Read it in this order:
//   - shape.go: points, boxes and shapes; assemble.go: shapes from loose rings
//   - measure.go: areas, distances, and a point for a label
//   - index.go and tree.go: finding the shapes that hold a point
//   - neighbours.go: shared borders
//   - utm.go: from UTM to longitude and latitude
package geo
