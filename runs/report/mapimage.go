package report

import (
	"fmt"
	"html"
	"math"
	"strings"

	"github.com/rivo/uniseg"

	"ghatfit/core/geo"
	"ghatfit/runs/figure"
	"ghatfit/runs/text"
)

// The measures of a map, in pixels.
const (
	mapWidth, mapMostHeight = 720.0, 720.0
	legendWidth             = 220.0
	mapMargin, mapHeading   = 12.0, 36.0
	mapLine                 = 17.0
	hexagonRadius           = 4.0
	// Outlines are written in whole tenths of a pixel.
	tenths = 10
)

// mapSheet draws maps of one ground. The first holds the outlines, and the others of the page refer to those.
type mapSheet struct {
	ground *figure.Ground
	sheet  geo.Sheet
	drawn  int
	strings.Builder
}

func newMapSheet(m *figure.Map) *mapSheet {
	ground := figure.NewGround(m.Map)
	box := ground.Extent(m.Atlas)
	across, down := box.Extent()
	height := min(max(math.Ceil(mapWidth*down/max(across, 1e-9)), mapMostHeight/3), mapMostHeight)
	return &mapSheet{ground: ground, sheet: geo.NewSheet(box, mapWidth, height)}
}

func (s *mapSheet) printf(format string, values ...any) { fmt.Fprintf(&s.Builder, format, values...) }

// escaped makes a user's text safe in SVG. XML forbids the two last characters of the basic plane too.
func escaped(words string) string {
	return html.EscapeString(strings.NewReplacer("\ufffe", "\ufffd", "\uffff", "\ufffd").Replace(text.Safe(words)))
}

// mapMark is in every map that ghatfit writes, so that it can tell one from a file that it must not replace.
const mapMark = "ghatfit map"

// MapSVG returns a map as a file of its own, with its caveats beneath.
func MapSVG(m *figure.Map) []byte {
	var lines []string
	for _, sentence := range append([]string{m.Meaning}, m.Caveats(text.List)...) {
		lines = append(lines, wrapped(sentence, 140)...)
	}
	return []byte(`<?xml version="1.0" encoding="UTF-8"?>` + "\n" + newMapSheet(m).draw(m, lines) + "\n")
}

func wrapped(sentence string, width int) (lines []string) {
	line := ""
	for word := range strings.FieldsSeq(sentence) {
		if line != "" && uniseg.StringWidth(line+word) > width {
			lines, line = append(lines, line), ""
		}
		line += word + " "
	}
	return append(lines, line)
}

// draw returns a map's svg element, with some lines of text beneath the map.
func (s *mapSheet) draw(m *figure.Map, lines []string) string {
	s.Reset()
	s.drawn++
	width := mapWidth + legendWidth + 2*mapMargin
	bottom := mapHeading + s.sheet.Height + mapMargin
	height := bottom + mapLine*float64(len(lines)) + mapMargin
	s.printf(`<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" class="%s" `+
		`width="%g" height="%g" viewBox="0 0 %[2]g %[3]g" font-family="Liberation Sans,Arial,Helvetica,sans-serif" `+
		`font-size="13" fill="#1c1c1c"><rect width="100%%" height="100%%" fill="#fff"/>`, mapMark, width, height)
	if s.drawn == 1 {
		s.define()
	}
	s.printf(`<text x="%g" y="24" font-size="17" font-weight="bold">%s`, mapMargin, escaped(m.Title))
	if note := m.SimulatedNote(); note != "" {
		s.printf(`<tspan dx="8" fill="#b3261e">(%s)</tspan>`, note)
	}
	s.printf(`</text><g transform="translate(%g %g)"><g clip-path="url(#map-frame)">`, mapMargin, mapHeading)
	s.printf(`<g transform="scale(%g)" fill-rule="evenodd" clip-rule="evenodd" stroke-linejoin="round">`, 1.0/tenths)
	s.fill(m)
	s.printf(`</g>`)
	s.name(m)
	s.printf(`</g></g>`)
	s.legend(m)
	for i, line := range lines {
		s.printf(`<text x="%g" y="%g">%s</text>`, mapMargin, bottom+mapLine*float64(i+1), escaped(line))
	}
	s.printf(`</svg>`)
	return s.String()
}

// define writes the outlines of the regions in view, with no more detail than can be seen.
func (s *mapSheet) define() {
	const tolerance = 0.25 // of a pixel
	s.printf(`<defs><clipPath id="map-frame"><rect width="%g" height="%g"/></clipPath>`, s.sheet.Width, s.sheet.Height)
	s.printf(`<pattern id="map-doubt" width="60" height="60" patternUnits="userSpaceOnUse" ` +
		`patternTransform="rotate(45)"><path d="M0 0h12v60H0z" fill="#fff"/><path d="M12 0h8v60h-8z" fill="#000"/>` +
		`</pattern>`)
	for i, region := range s.ground.Map.Regions {
		if !s.sheet.Shows(s.ground.Bounds[i]) {
			continue
		}
		s.printf("\n"+`<path id="r%d" d="`, i)
		for _, part := range region.Shape {
			for _, ring := range part {
				s.outline(ring.Simplified(tolerance / s.sheet.PerKm()))
			}
		}
		s.printf(`"/>`)
	}
	s.printf("</defs>\n")
}

func (s *mapSheet) outline(ring geo.Ring) {
	if len(ring) < 3 {
		return
	}
	var lastX, lastY int
	for i, p := range ring {
		across, down := s.sheet.Place(p)
		x, y := int(math.Round(across*tenths)), int(math.Round(down*tenths))
		if i == 0 {
			s.printf("M%d %dl", x, y)
		} else {
			s.printf("% d% d", x-lastX, y-lastY)
		}
		lastX, lastY = x, y
	}
	s.printf("z")
}

// uses returns references to the outlines of those of a unit's regions that are in view.
func (s *mapSheet) uses(m *figure.Map, unit int) string {
	var b strings.Builder
	for _, i := range m.Units[unit].Regions {
		if s.sheet.Shows(s.ground.Bounds[i]) {
			fmt.Fprintf(&b, `<use xlink:href="#r%d"/>`, i)
		}
	}
	return b.String()
}

func (s *mapSheet) fill(m *figure.Map) {
	var hexagons [][]figure.Hexagon
	if m.OfDraws {
		hexagons = m.Hexagons(s.ground, s.sheet, hexagonRadius)
	}
	s.printf(`<g stroke="#fff" stroke-width="7">`)
	for u, unit := range m.Units {
		uses := s.uses(m, u)
		if uses == "" {
			continue
		}
		colour, v := m.Classes[m.ClassOf[u]].Colour, m.Values[u]
		s.printf("\n"+`<g fill="%s"><title>%s</title>`, colour, escaped(unit.Name+": "+v.Shown))
		if len(unit.Regions) > 1 { // the second coat hides the borders within it
			s.printf(`<g stroke-width="30">%s</g><g stroke="%s">%[1]s</g>`, uses, colour)
		} else {
			s.printf("%s", uses)
		}
		if m.OfDraws && len(hexagons[u]) > 0 {
			s.honeycomb(m, u, hexagons[u])
			if len(unit.Regions) == 1 {
				s.printf(`<g fill="none" stroke-width="14">%s</g>`, uses)
			}
		}
		if v.Doubtful() {
			s.printf(`<g fill="url(#map-doubt)" stroke="none" opacity=".6">%s</g>`, uses)
		}
		s.printf(`</g>`)
	}
	s.printf(`</g>`)
}

// honeycomb draws a unit's hexagons, cut along its border.
func (s *mapSheet) honeycomb(m *figure.Map, unit int, hexagons []figure.Hexagon) {
	const side = int(hexagonRadius * tenths)
	half := int(math.Ceil(math.Sqrt(3) / 2 * float64(side)))
	shape := fmt.Sprintf("l%d %dv%dl-%[1]d %[2]d-%[1]d-%[2]dv-%[3]dz", half, side/2, side)
	s.printf(`<clipPath id="c%d-%d">%s</clipPath><g clip-path="url(#c%[1]d-%[2]d)" stroke="none">`,
		s.drawn, unit, s.uses(m, unit))
	paths := make([]strings.Builder, len(m.Classes))
	for _, h := range hexagons {
		fmt.Fprintf(&paths[h.Class], "M%.0f %.0f%s", h.X*tenths, (h.Y-hexagonRadius)*tenths, shape)
	}
	for class := range paths {
		if paths[class].Len() > 0 {
			s.printf(`<path fill="%s" fill-rule="nonzero" d="%s"/>`, m.Classes[class].Colour, paths[class].String())
		}
	}
	s.printf(`</g>`)
}

// name writes the names that have room, if the units in view are few.
func (s *mapSheet) name(m *figure.Map) {
	const mostNamed, letterWidth = 60, 6.5
	var shown []int
	for u := range m.Units {
		if s.uses(m, u) != "" {
			shown = append(shown, u)
		}
	}
	if len(shown) > mostNamed {
		return
	}
	type span struct{ x, y, half float64 }
	var taken []span
	s.printf(`<g text-anchor="middle" font-size="12" pointer-events="none">`)
	for _, u := range shown {
		name := m.Units[u].Name
		x, y := s.sheet.Place(s.ground.Label(m.Units[u]))
		half := letterWidth * float64(uniseg.StringWidth(name)) / 2
		free := x >= 0 && x <= s.sheet.Width
		x = min(max(x, half), s.sheet.Width-half)
		for _, t := range taken {
			free = free && (math.Abs(t.y-y) > mapLine || math.Abs(t.x-x) > t.half+half)
		}
		if free {
			taken = append(taken, span{x, y, half})
			for _, halo := range []string{` stroke="#fff" stroke-width="3" stroke-linejoin="round"`, ""} {
				s.printf(`<text x="%.0f" y="%.0f"%s>%s</text>`, x, y+4, halo, escaped(name))
			}
		}
	}
	s.printf(`</g>`)
}

func (s *mapSheet) legend(m *figure.Map) {
	const x, swatch, pitch = mapWidth + 2*mapMargin, 15.0, 21.0
	y := mapHeading
	entry := func(fill, label string) {
		s.printf(`<rect transform="translate(%g %g) scale(%g)" width="%g" height="%[4]g" fill="%s" stroke="#888" `+
			`stroke-width="6"/><text x="%g" y="%g">%s</text>`,
			x, y, 1.0/tenths, swatch*tenths, fill, x+pitch, y+12, escaped(label))
		y += pitch
	}
	for _, c := range m.Classes {
		if m.OfDraws && c.Step >= 0 {
			entry(c.Colour, c.Label)
		} else {
			entry(c.Colour, c.Label+" ("+text.Grouped(c.Count)+")")
		}
	}
	if m.Doubt != "" {
		entry("url(#map-doubt)", m.Doubt)
	}
	km := text.RoundStep(legendWidth / 4 / s.sheet.PerKm())
	s.printf(`<path d="M%g %gv4h%.1fv-4" fill="none" stroke="#555"/><text x="%[1]g" y="%[4]g" fill="#555">%g km</text>`,
		x, y+8, km*s.sheet.PerKm(), y+28, km)
}
