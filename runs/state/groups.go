package state

import "ghatfit/runs/store"

// Groups sorts fits into zones or provinces. Manifest gives a fit's, as [ReadManifest] does.
// With the manifests at hand, it reads no file.
func Groups(level store.Level, fits []Status, manifest func(path string) store.Manifest) []store.Group {
	return store.GroupBy(level, len(fits), func(i int) store.Manifest { return manifest(fits[i].Path) })
}

// InGroup returns a group's fits, from those that [Groups] was given.
func InGroup(g store.Group, fits []Status) []Status {
	own := make([]Status, len(g.Positions))
	for i, at := range g.Positions {
		own[i] = fits[at]
	}
	return own
}
