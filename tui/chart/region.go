package chart

import "slices"

// Region names a part of the screen that can be clicked, such as the third of some rows.
type Region struct {
	Kind  string
	Index int
}

type placedRegion struct {
	name Region
	pane Pane
}

// Contains turns a position on the screen into one on the pane, and reports whether it lies within it.
func (p Pane) Contains(x, y int) (column, row int, inside bool) {
	column, row = x-p.x, y-p.y
	return column, row, column >= 0 && row >= 0 && column < p.W && row < p.H
}

// Region records that the pane shows something that can be clicked.
func (p Pane) Region(name Region) { p.screen.regions = append(p.screen.regions, placedRegion{name, p}) }

// RegionAt returns the region at a position. Of several, it is the last one drawn.
func (s *Screen) RegionAt(x, y int) (Region, bool) {
	for _, r := range slices.Backward(s.regions) {
		if _, _, inside := r.pane.Contains(x, y); inside {
			return r.name, true
		}
	}
	return Region{}, false
}
