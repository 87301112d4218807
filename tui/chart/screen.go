package chart

import (
	"io"
	"strings"
	"unicode"

	"github.com/NimbleMarkets/ntcharts/canvas/runes"
	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"
	"golang.org/x/text/unicode/norm"

	_ "ghatfit/tui/noquery" // must be initialised before Bubble Tea, which ntcharts imports
)

// Ink is how a cell looks. The colours are the terminal's own, so that they suit
// light and dark themes alike.
type Ink uint8

// The inks.
const (
	Plain Ink = iota
	Faint
	Bold
	Selected
	Red
	Green
	Yellow
	Blue
	Magenta
	Cyan
	inks
)

// SeriesInk returns the colour of the nth series of a plot.
func SeriesInk(n int) Ink { return [...]Ink{Cyan, Magenta, Yellow, Green, Blue, Red}[n%6] }

// Look says what a terminal can show.
type Look struct {
	Colour bool
	ASCII  bool // 7-bit output only
}

// Screen is a grid of cells.
type Screen struct {
	look          Look
	width, height int
	cells         []cell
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

func (s *Screen) put(x, y int, r rune, ink Ink) {
	at := y*s.width + x
	// Half of a wide character cannot stay.
	if s.cells[at].r == covered && r != covered {
		s.cells[at-1].r = ' '
	}
	if x+1 < s.width && s.cells[at+1].r == covered {
		s.cells[at+1].r = ' '
	}
	s.cells[at] = cell{r, ink}
}

// escapes holds what Lip Gloss writes before and after text in each ink.
var escapes = func() (all [inks][2]string) {
	renderer := lipgloss.NewRenderer(io.Discard)
	renderer.SetColorProfile(termenv.ANSI)
	base := renderer.NewStyle()
	styles := [inks]lipgloss.Style{
		Plain: base, Faint: base.Faint(true), Bold: base.Bold(true), Selected: base.Reverse(true),
	}
	for ink := Red; ink <= Cyan; ink++ {
		styles[ink] = base.Foreground(lipgloss.ANSIColor(1 + ink - Red))
	}
	for ink, style := range styles {
		all[ink][0], all[ink][1], _ = strings.Cut(style.Render("|"), "|")
	}
	return all
}()

// String returns the screen's lines. Styles change once per run of cells, not per
// cell, and trailing blanks are left out: a slow link pays for every byte.
func (s *Screen) String() string {
	var b strings.Builder
	for y := range s.height {
		row := s.cells[y*s.width : (y+1)*s.width]
		ink := Plain
		for len(row) > 0 && row[len(row)-1].blank() {
			row = row[:len(row)-1]
		}
		if y > 0 {
			b.WriteByte('\n')
		}
		for _, c := range row {
			if s.look.Colour && c.ink != ink && (!c.blank() || ink == Selected) {
				if ink < Red || c.ink < Red { // one colour simply replaces another
					b.WriteString(escapes[ink][1])
				}
				b.WriteString(escapes[c.ink][0])
				ink = c.ink
			}
			if c.r != covered {
				b.WriteRune(max(c.r, ' '))
			}
		}
		b.WriteString(escapes[ink][1])
	}
	return b.String()
}

func (c cell) blank() bool { return (c.r == 0 || c.r == ' ') && c.ink != Selected }

// glyphs stands in for the drawing characters on a 7-bit terminal.
var glyphs = func() map[rune]rune {
	m := map[rune]rune{}
	for plain, fancy := range map[rune]string{
		'-': "─╌–—−", '|': "│┤├┃", '+': "╭╮╰╯└┴┬✓", ':': "┊░", '#': "█▓▆▇", '=': "━▃▄▅▒", '_': "▁▂",
		'>': "▸→", '<': "←", '^': "↑", 'v': "↓", '*': "●", 'o': "○", '.': "·…", 'x': "×✗", '\'': "’", '~': "±",
	} {
		for _, r := range fancy {
			m[r] = plain
		}
	}
	return m
}()

// shown returns a character as this screen writes it, and how many cells that takes.
func (s *Screen) shown(r rune) (rune, int) {
	switch {
	case r >= ' ' && r <= '~':
		return r, 1
	case unicode.In(r, unicode.Mn, unicode.Me, unicode.Mc):
		return r, 0 // terminals disagree on their width, and common accents have been composed
	case s.look.ASCII:
		return toASCII(r), 1
	case runes.IsBraillePattern(r) || glyphs[r] != 0:
		return r, 1
	case !unicode.IsGraphic(r):
		return unicode.ReplacementChar, 1
	}
	return r, lipgloss.Width(string(r))
}

func toASCII(r rune) rune {
	if runes.IsBraillePattern(r) {
		const upper, lower = 0x1b, 0xe4
		switch dots := r - runes.BrailleBlockOffset; {
		case dots&upper != 0 && dots&lower != 0:
			return ':'
		case dots&upper != 0:
			return '\''
		}
		return '.'
	}
	if plain := glyphs[r]; plain != 0 {
		return plain
	}
	if base := norm.NFKD.String(string(r))[0]; base >= ' ' && base <= '~' {
		return rune(base)
	}
	return '?'
}
