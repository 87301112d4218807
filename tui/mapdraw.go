package tui

import (
	"cmp"

	"ghatfit/core/geo"
	"ghatfit/runs/figure"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// placeRegion is the kind of region that a map's units are clicked by, with their positions.
const placeRegion = "place"

// mapPicture is a map on a raster of two pixels to a cell.
type mapPicture struct {
	*figure.Map
	ground *figure.Ground
	raster *figure.Raster
	cursor int // a unit, or -1
}

func (m mapPicture) unitAt(x, y int) int {
	if region := m.raster.At(x, y); region >= 0 {
		return m.UnitOf[region]
	}
	return -1
}

// mapCanvas is a picture with what is worked out for one frame of it.
type mapCanvas struct {
	mapPicture
	paints []paint // by class
	pixels []int   // by unit
	roomy  bool    // the units are large enough for borders and names
}

func (m mapPicture) canvas(look chart.Look) mapCanvas {
	const enough = 45 // pixels to a unit
	c := mapCanvas{mapPicture: m, pixels: make([]int, len(m.Units))}
	for _, class := range m.Classes {
		c.paints = append(c.paints, paintOf(class, look))
	}
	total, shown := 0, 0
	for y := range m.raster.Height {
		for x := range m.raster.Width {
			if u := m.unitAt(x, y); u >= 0 {
				total++
				c.pixels[u]++
				if c.pixels[u] == 1 {
					shown++
				}
			}
		}
	}
	c.roomy = total >= enough*shown
	return c
}

func (c mapCanvas) hasBorder(unit int) bool {
	const least = 12 // pixels
	return c.roomy && c.pixels[unit] >= least
}

// shownAt is [mapPicture.unitAt] with a gap along the borders, where there is room for one.
func (c mapCanvas) shownAt(x, y int) int {
	u := c.unitAt(x, y)
	if u < 0 || !c.hasBorder(u) {
		return u
	}
	if right, below := c.unitAt(x+1, y), c.unitAt(x, y+1); (right >= 0 && right != u) || (below >= 0 && below != u) {
		return -1
	}
	return u
}

func (c mapCanvas) paintOf(unit int) paint {
	if unit < 0 {
		return paint{}
	}
	return c.paints[c.ClassOf[unit]]
}

func (c mapCanvas) drawCell(p chart.Pane, x, y int) {
	top, bottom := c.shownAt(x, 2*y), c.shownAt(x, 2*y+1)
	upper, lower := c.paintOf(top), c.paintOf(bottom)
	marked := top == bottom && (x+2*y)%4 == 0
	switch {
	case top < 0 && bottom < 0:
	case marked && c.Values[top].Doubtful():
		p.Set(x, y, '?', upper.behind())
	case marked && c.roomy && upper.mark != 0:
		p.Set(x, y, upper.mark, upper.behind())
	case upper.solid() != chart.Plain || lower.solid() != chart.Plain:
		p.Halves(x, y, upper.solid(), lower.solid())
	case top >= 0 && (bottom >= 0 || !c.hasBorder(top)):
		p.Set(x, y, upper.pattern, upper.ink)
	case bottom >= 0 && !c.hasBorder(bottom):
		p.Set(x, y, lower.pattern, lower.ink)
	}
}

func (m mapPicture) draw(p chart.Pane) {
	c := m.canvas(p.Look())
	for y := range p.H {
		for x := range p.W {
			c.drawCell(p, x, y)
		}
	}
	for u := range m.Units {
		if c.pixels[u] > 0 && u != m.cursor {
			m.drawLabel(p, u, c.paintOf(u), c.roomy)
		}
	}
	if m.cursor >= 0 {
		m.drawCursor(p)
		m.markClickable(p)
	}
}

// drawLabel writes a unit's name if that fits inside it. One that is in doubt has a mark in any case.
func (m mapPicture) drawLabel(p chart.Pane, u int, on paint, roomy bool) {
	doubtful := m.Values[u].Doubtful()
	if !roomy && !doubtful {
		return
	}
	x, y, shown := m.raster.Pixel(m.ground.Label(m.Units[u]))
	if !shown {
		return
	}
	left, right := x, x
	for m.unitAt(left-1, y) == u {
		left--
	}
	for m.unitAt(right+1, y) == u {
		right++
	}
	name := m.Units[u].Name
	if doubtful {
		name += "?"
	}
	switch width := p.Width(name); {
	case roomy && width <= right-left:
		p.Text(min(max(x-width/2, left), right-width), y/2, on.behind(), name)
	case doubtful:
		p.Set(x, y/2, '?', on.behind())
	}
}

// drawCursor marks the unit that is picked, and names it beside the mark.
func (m mapPicture) drawCursor(p chart.Pane) {
	x, y, shown := m.raster.Pixel(m.ground.Label(m.Units[m.cursor]))
	if !shown {
		return
	}
	name := m.Units[m.cursor].Name
	width := min(p.Width(name)+1, p.W/2)
	left, label := x, "▸"+name
	if m.unitAt(x-width/2, y) == m.cursor && m.unitAt(x+width/2, y) == m.cursor {
		left = x - width/2
	} else if x+width > p.W {
		left, label = x-width+1, name+"◂"
	}
	line := p.Sub(left, y/2, width, 1)
	line.Fill(' ', chart.Plain)
	line.Text(0, 0, chart.Selected, label)
}

func (m mapPicture) markClickable(p chart.Pane) {
	cell := func(x, y int) int { return max(m.unitAt(x, 2*y), m.unitAt(x, 2*y+1)) }
	for y := range p.H {
		for x := 0; x < p.W; {
			u, start := cell(x, y), x
			for x < p.W && cell(x, y) == u {
				x++
			}
			if u >= 0 {
				p.Sub(start, y, x-start, 1).Region(chart.Region{Kind: placeRegion, Index: u})
			}
		}
	}
}

// drawMapLegend lists the classes with their counts, and returns the row after them.
func drawMapLegend(p chart.Pane, m *figure.Map) int {
	for y, c := range m.Classes {
		swatch := paintOf(c, p.Look())
		p.Sub(0, y, 2, 1).Fill(cmp.Or(swatch.pattern, '█'), swatch.ink)
		if swatch.mark != 0 {
			p.Set(0, y, swatch.mark, swatch.behind())
		}
		end := p.TextBefore(p.W, y, chart.Faint, text.Grouped(c.Count))
		p.Sub(0, 0, end-1, p.H).Text(3, y, chart.Plain, c.Label)
	}
	y := len(m.Classes)
	if m.Doubt != "" {
		p.Text(0, y, chart.Yellow, "??")
		y = p.Sub(3, 0, p.W, p.H).Paragraph(y, chart.Yellow, m.Doubt)
	}
	return y
}

// legendWidth is that of the column beside a map.
func legendWidth(p chart.Pane, m *figure.Map) int {
	const besides = len("## " + " 1,200")
	width := min(max(p.W/4, 24), 36)
	for _, c := range m.Classes {
		width = max(width, p.Width(c.Label)+besides)
	}
	return min(width, p.W/2)
}

// boxMap draws the border of a map, and returns the panes of the map and of its legend.
func boxMap(p chart.Pane, m *figure.Map) (picture, side chart.Pane) {
	inside := p.Box(m.Title).Padded()
	if note := m.SimulatedNote(); note != "" {
		p.Legend(m.Title, chart.Label{Text: note, Ink: chart.Yellow})
	}
	picture, side = inside.Right(legendWidth(inside, m))
	return picture.Sub(0, 0, picture.W-2, picture.H), side
}

// MapPlot draws a map with its legend.
func MapPlot(m *figure.Map) func(chart.Pane) {
	return func(p chart.Pane) {
		picture, side := boxMap(p, m)
		ground := figure.NewGround(m.Map)
		mapPicture{m, ground, ground.Rasterise(ground.Extent(m.Atlas), picture.W, 2*picture.H), -1}.draw(picture)
		drawMapLegend(side, m)
	}
}

// rasterMemo keeps the last raster, which changes only with the window or the zoom.
type rasterMemo struct {
	ground *figure.Ground
	box    geo.Box
	raster *figure.Raster
}

func (r *rasterMemo) of(ground *figure.Ground, box geo.Box, p chart.Pane) *figure.Raster {
	if r.ground != ground || r.box != box || r.raster.Width != p.W || r.raster.Height != 2*p.H {
		*r = rasterMemo{ground, box, ground.Rasterise(box, p.W, 2*p.H)}
	}
	return r.raster
}
