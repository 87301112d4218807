package main

import (
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"os"
	"path/filepath"
	"time"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

const cellWidth, cellHeight, baseline = 9, 18, 14

// The theme.
var (
	paper, ink = rgb(0x1a1b26), rgb(0xc8d0e8)
	colours    = [...]color.RGBA{
		rgb(0x15161e), rgb(0xf7768e), rgb(0x9ece6a), rgb(0xe0af68),
		rgb(0x7aa2f7), rgb(0xbb9af7), rgb(0x7dcfff), rgb(0xc8d0e8), rgb(0x414868),
	}
)

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

func blend(over, under color.RGBA, share float64) color.RGBA {
	mix := func(a, b uint8) uint8 { return uint8(share*float64(a) + (1-share)*float64(b)) }
	return color.RGBA{mix(over.R, under.R), mix(over.G, under.G), mix(over.B, under.B), 255}
}

// glyph is a cell as it is painted.
type glyph struct {
	text       string
	fore, back color.RGBA
	bold       bool
}

// film is an animation in which each frame holds only the cells that changed.
type film struct {
	gif.GIF
	faces   map[bool]font.Face // by boldness
	palette color.Palette      // its first colour is transparent
	shown   [rows][columns]glyph
	painted map[glyph]*image.Paletted
}

func newFilm(fonts string) (*film, error) {
	f := &film{faces: map[bool]font.Face{}, painted: map[glyph]*image.Paletted{}}
	for bold, name := range map[bool]string{false: "DejaVuSansMono.ttf", true: "DejaVuSansMono-Bold.ttf"} {
		data, err := os.ReadFile(filepath.Join(fonts, name))
		if err != nil {
			return nil, err
		}
		parsed, err := opentype.Parse(data)
		if err != nil {
			return nil, err
		}
		if f.faces[bold], err = opentype.NewFace(parsed, &opentype.FaceOptions{Size: 15, DPI: 72}); err != nil {
			return nil, err
		}
	}
	f.palette = color.Palette{color.RGBA{}, paper}
	for _, c := range colours {
		for _, share := range []float64{0.25, 0.5, 0.75, 1} {
			f.palette = append(f.palette, blend(c, paper, share))
		}
	}
	return f, nil
}

func (f *film) add(screen *vt.Emulator) {
	frame := image.NewPaletted(image.Rect(0, 0, columns*cellWidth, rows*cellHeight), f.palette)
	for y := range rows {
		for x := range columns {
			g := glyphOf(screen.CellAt(x, y))
			if g == f.shown[y][x] {
				continue
			}
			f.shown[y][x] = g
			cell := f.paint(g)
			for line := range cellHeight {
				copy(frame.Pix[frame.PixOffset(x*cellWidth, y*cellHeight+line):], cell.Pix[line*cellWidth:][:cellWidth])
			}
		}
	}
	f.Image = append(f.Image, frame)
	f.Delay = append(f.Delay, int(frameTime/(10*time.Millisecond)))
}

func glyphOf(cell *uv.Cell) glyph {
	if cell == nil {
		cell = &uv.EmptyCell
	}
	style := cell.Style
	g := glyph{cell.Content, themed(style.Fg, ink), themed(style.Bg, paper), style.Attrs&uv.AttrBold != 0}
	if style.Attrs&uv.AttrReverse != 0 {
		g.fore, g.back = g.back, g.fore
	}
	if style.Attrs&uv.AttrFaint != 0 {
		g.fore = blend(g.fore, g.back, 0.5)
	}
	return g
}

func themed(c color.Color, usual color.RGBA) color.RGBA {
	switch c := c.(type) {
	case nil:
		return usual
	case ansi.BasicColor:
		if c > ansi.BrightBlack {
			c -= ansi.BrightBlack
		}
		return colours[c]
	}
	r, g, b, _ := c.RGBA()
	return rgb(r>>8<<16 | g>>8<<8 | b>>8)
}

func (f *film) paint(g glyph) *image.Paletted {
	if known := f.painted[g]; known != nil {
		return known
	}
	cell := image.NewRGBA(image.Rect(0, 0, cellWidth, cellHeight))
	fill := func(r image.Rectangle, c color.RGBA) {
		draw.Draw(cell, r, image.NewUniform(c), image.Point{}, draw.Src)
	}
	fill(cell.Rect, g.back)
	// As terminals do, it draws braille and shades for itself.
	switch r := []rune(g.text + " ")[0]; {
	case r >= '⠀' && r <= '⣿':
		for bit, dot := range []image.Point{{1, 1}, {1, 6}, {1, 10}, {6, 1}, {6, 6}, {6, 10}, {1, 15}, {6, 15}} {
			if r>>bit&1 != 0 {
				fill(image.Rect(0, 0, 3, 3).Add(dot), g.fore)
			}
		}
	case r >= '░' && r <= '▓':
		fill(cell.Rect, blend(g.fore, g.back, float64(r-'░'+1)/4))
	case r >= '▁' && r <= '█':
		fill(image.Rect(0, int('█'-r)*cellHeight/8, cellWidth, cellHeight), g.fore)
	default:
		pen := font.Drawer{Dst: cell, Src: image.NewUniform(g.fore), Face: f.faces[g.bold], Dot: fixed.P(0, baseline)}
		pen.DrawString(g.text)
	}
	f.painted[g] = image.NewPaletted(cell.Rect, f.palette)
	draw.Draw(f.painted[g], cell.Rect, cell, image.Point{}, draw.Src)
	return f.painted[g]
}
