package tui

import "ghatfit/tui/chart"

// mapView shows the fits of a folder on its map.
type mapView struct {
	worker
	folder string
	listing
}

func newMapView(w worker, folder string) *mapView { return &mapView{worker: w, folder: folder} }

func (*mapView) title() string       { return "Map" }
func (*mapView) about() string       { return "" }
func (*mapView) bindings() []binding { return nil }
func (v *mapView) show(l listing)    { v.listing = l }
func (*mapView) draw(chart.Pane)     {}
