package tui

import (
	"cmp"
	"math"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/geo"
	"ghatfit/runs/analysis"
	"ghatfit/runs/text"
)

// heading is a direction on a map.
type heading struct{ east, north float64 }

var headings = map[string]heading{
	"left": {-1, 0}, "h": {-1, 0}, "right": {1, 0}, "l": {1, 0},
	"up": {0, 1}, "k": {0, 1}, "down": {0, -1}, "j": {0, -1},
}

func (v *mapView) moveBinding() binding {
	b := binding{shown: "←↑↓→", brief: "move", help: "go to the next region that way"}
	for key := range headings {
		b.keys = append(b.keys, key)
	}
	b.do = func(key string) outcome { return v.click(v.nextUnit(headings[key])) }
	return b
}

// nextUnit returns the nearest unit in a direction, or the cursor's own at the edge of the map.
func (v *mapView) nextUnit(h heading) int {
	const sidewaysCost = 2
	m := v.shown()
	from := v.ground.Label(m.Units[v.cursor()])
	next, least := v.cursor(), math.Inf(1)
	for u, unit := range m.Units {
		to := v.ground.Label(unit)
		east, north := to.Lon-from.Lon, to.Lat-from.Lat
		ahead, aside := east*h.east+north*h.north, math.Abs(east*h.north-north*h.east)
		if cost := ahead + sidewaysCost*aside; ahead > aside/2 && cost < least {
			next, least = u, cost
		}
	}
	return next
}

// click puts the cursor on a unit, and picks its fit.
func (v *mapView) click(unit int) outcome {
	m := v.shown()
	if m == nil || unit >= len(m.Units) {
		return outcome{}
	}
	v.place(unit)
	if path := m.Fit(unit); path != "" {
		v.followed = path
		return outcome{message: fitPicked{path}}
	}
	return outcome{}
}

// place moves the cursor, and keeps it in view.
func (v *mapView) place(unit int) {
	u := v.shown().Units[unit]
	v.region = u.Regions[0]
	if at := v.ground.Label(u); v.toZone {
		v.zoom = v.zoneBox()
	} else if !v.box().Contains(at) {
		v.zoom = v.box().Scaled(1, at)
	}
}

// box returns the part of the map that is on show.
func (v *mapView) box() geo.Box { return cmp.Or(v.zoom, v.result.answer.extent) }

// zoneBox returns the box of the cursor's zone, or else of its province, or else of its surroundings.
func (v *mapView) zoneBox() geo.Box {
	const margin, surroundings = 1.1, 3
	m := v.shown()
	own := m.Units[v.cursor()]
	box := v.ground.Box(func(region int) bool {
		other := m.Units[m.UnitOf[region]]
		if own.Zone == "" && own.Province == "" {
			return m.UnitOf[region] == v.cursor()
		}
		return other.Zone == own.Zone && other.Province == own.Province
	})
	if own.Zone == "" && own.Province == "" && len(own.Regions) == 1 {
		return box.Scaled(surroundings, box.Centre())
	}
	return box.Scaled(margin, box.Centre())
}

func (v *mapView) toggleZoom() {
	v.toZone = !v.toZone
	v.zoom = geo.Box{}
	v.place(v.cursor())
}

// scale zooms in on the cursor, or out as far as the whole map.
func (v *mapView) scale(in int) {
	const factor, leastKm = 1.6, 1
	box := v.box().Scaled(math.Pow(factor, -float64(in)), v.ground.Label(v.shown().Units[v.cursor()]))
	width, height := box.Extent()
	whole := v.ground.Whole()
	if wholeWidth, wholeHeight := whole.Extent(); max(width, height) >= max(wholeWidth, wholeHeight) {
		box = whole
	}
	if max(width, height) >= leastKm {
		v.zoom, v.toZone = box, false
	}
}

func (v *mapView) askForRegion() outcome {
	return ask("Find a region", "", func(typed string) (tea.Msg, error) {
		m, sought := v.shown(), text.Fold(typed)
		if m == nil {
			return dialogClosed{}, nil
		}
		closestFirst := []func(name, sought string) bool{strings.EqualFold, strings.HasPrefix, strings.Contains}
		for _, matches := range closestFirst {
			found := func(u analysis.MapUnit) bool { return matches(text.Fold(u.Name), sought) }
			if unit := slices.IndexFunc(m.Units, found); unit >= 0 {
				v.place(unit)
				return dialogClosed{}, nil
			}
		}
		return nil, text.Invalid("the map has no " + text.Quote(typed))
	})
}
