package chart

import (
	"strings"

	_ "ghatfit/tui/noquery" // must be initialised before Bubble Tea, which ntcharts imports
)

// Look says what a terminal can show.
type Look struct {
	Colour     bool
	Colours256 bool // those of [Palette] too
	ASCII      bool // 7-bit output only
}

// Screen is a grid of cells.
type Screen struct {
	look          Look
	width, height int
	cells         []cell
	regions       []placedRegion // in the order drawn
}

// cell holds one character. The second cell of a wide one holds covered.
type cell struct {
	r   rune
	ink Ink
}

const covered = -1

// NewScreen returns a blank screen.
func NewScreen(width, height int, look Look) *Screen {
	width, height = max(width, 0), max(height, 0)
	return &Screen{look: look, width: width, height: height, cells: make([]cell, width*height)}
}

// Pane returns the whole screen as a pane.
func (s *Screen) Pane() Pane { return Pane{screen: s, W: s.width, H: s.height} }

// put keeps the cell's background, unless the ink has its own.
func (s *Screen) put(x, y int, r rune, ink Ink) {
	at := y*s.width + x
	// Half of a wide character cannot stay.
	if s.cells[at].r == covered && r != covered {
		s.cells[at-1].r = ' '
	}
	if x+1 < s.width && s.cells[at+1].r == covered {
		s.cells[at+1].r = ' '
	}
	if ink.background() == Plain {
		ink = ink.On(s.cells[at].ink.background())
	}
	s.cells[at] = cell{r, ink}
}

// String returns the screen's lines. Styles change once per run of cells, not per
// cell, and trailing blanks are left out: a slow link pays for every byte.
func (s *Screen) String() string {
	var b strings.Builder
	for y := range s.height {
		row := s.cells[y*s.width : (y+1)*s.width]
		for len(row) > 0 && row[len(row)-1].blank() {
			row = row[:len(row)-1]
		}
		if y > 0 {
			b.WriteByte('\n')
		}
		if s.look.Colour {
			s.writeInColour(&b, row)
		} else {
			s.writePlain(&b, row)
		}
	}
	return b.String()
}

func (s *Screen) writeInColour(b *strings.Builder, row []cell) {
	ink := Plain
	for _, c := range row {
		if c.r == covered {
			continue
		}
		if next := c.ink.legible(c.r); next != ink && (!c.blank() || ink.marksBlanks()) {
			s.look.writeChange(b, ink, next)
			ink = next
		}
		b.WriteRune(max(c.r, ' '))
	}
	if ink != Plain {
		s.look.writeChange(b, ink, Plain)
	}
}

func (s *Screen) writePlain(b *strings.Builder, row []cell) {
	for _, c := range row {
		r := max(c.r, ' ')
		switch back := c.ink.background(); {
		case c.r == covered:
			continue
		case r == ' ' && back == Grey:
			r, _ = s.shown('░')
		case r == ' ' && back != Plain:
			r, _ = s.shown('▒')
		}
		b.WriteRune(r)
	}
}

func (c cell) empty() bool { return c.r == 0 || c.r == ' ' }

func (c cell) blank() bool { return c.empty() && !c.ink.marksBlanks() }
