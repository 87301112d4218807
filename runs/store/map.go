package store

// MapFile is the copy of its boundaries that a folder of fits keeps beside them.
const MapFile Name = "ghatfit-boundaries.geojson"
