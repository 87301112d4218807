package chart

import (
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// Ink is how a cell looks: a foreground and, after [Ink.On], a background. The named colours
// are the terminal's own, so that they suit light and dark themes alike.
type Ink uint32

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
	// Grey is for backgrounds. Some themes hide it, so nothing may depend on it alone.
	Grey
	black // black and white are for what is written on a background
	white
)

// An ink holds its foreground in its low bits, then whether that is dimmed, and its background in its high bits.
const (
	paletteBit      Ink = 1 << 8
	colourBits      Ink = 1<<9 - 1
	dimBit          Ink = 1 << 9
	backgroundShift     = 16
)

// SeriesInk returns the colour of the nth series of a plot.
func SeriesInk(n int) Ink { return [...]Ink{Cyan, Magenta, Yellow, Green, Blue, Red}[n%6] }

// Palette returns one of xterm's 256 colours, for a ramp. Without [Look.Colours256] it shows as the nearest of 16.
func Palette(index uint8) Ink { return paletteBit | Ink(index) }

// On returns the ink over a background, which is a colour or else none. Plain, Faint and Bold
// become black or white, whichever can be read there. Without colour, a blank cell that has a
// background shows as a shade: light for Grey, and darker for the rest.
func (i Ink) On(background Ink) Ink {
	i &= colourBits | dimBit
	if background.foreground() < Red {
		return i
	}
	return i | background.foreground()<<backgroundShift
}

// Dim returns a fainter form of a colour. Not every terminal tells the two apart.
func (i Ink) Dim() Ink {
	if i.foreground() < Red {
		return Faint.On(i.background())
	}
	return i | dimBit
}

func (i Ink) foreground() Ink { return i & colourBits }
func (i Ink) background() Ink { return i >> backgroundShift }

// marksBlanks reports whether a space looks any different in this ink.
func (i Ink) marksBlanks() bool { return i.foreground() == Selected || i.background() != Plain }

// legible returns the ink in which a character shows on the ink's background.
func (i Ink) legible(r rune) Ink {
	back, fore := i.background(), i.foreground()
	if back == Plain || (fore >= Red && (fore != back || isBlock(r))) {
		return i
	}
	if isLight(back) {
		return black.On(back)
	}
	return white.On(back)
}

func isLight(colour Ink) bool {
	if colour&paletteBit == 0 {
		return colour != Blue && colour != Grey
	}
	r, g, b, _ := ansi.IndexedColor(colour).RGBA()
	return 0.299*float64(r)+0.587*float64(g)+0.114*float64(b) > 0x7fff
}

// weight returns the parameter of the escape sequence for what an ink has besides its colours.
func (i Ink) weight() string {
	switch fore := i.foreground(); {
	case fore == Faint || i&dimBit != 0:
		return "2"
	case fore == Bold:
		return "1"
	case fore == Selected:
		return "7"
	}
	return ""
}

// colourCode returns the parameter that sets a colour, given that of black: 30 in front and 40 behind.
func (l Look) colourCode(colour Ink, base int) string {
	const bright, reset = 60, 9
	var index int
	switch {
	case colour < Red:
		index = reset
	case colour <= Cyan:
		index = 1 + int(colour-Red)
	case colour == Grey:
		index = bright
	case colour == white:
		index = bright + 7
	case colour == black:
	case l.Colours256:
		return strconv.Itoa(base+8) + ";5;" + strconv.Itoa(int(uint8(colour)))
	default:
		nearest := int(ansi.Convert16(ansi.IndexedColor(colour)))
		index = nearest%8 + nearest/8*bright
	}
	return strconv.Itoa(base + index)
}

// writeChange writes one escape sequence that turns an ink into another, and sets only what differs.
func (l Look) writeChange(b *strings.Builder, from, to Ink) {
	separator := "\x1b["
	write := func(parameter string) {
		b.WriteString(separator)
		b.WriteString(parameter)
		separator = ";"
	}
	if to == Plain || (from.weight() != "" && from.weight() != to.weight()) {
		write("0")
		from = Plain
	}
	if to.weight() != from.weight() {
		write(to.weight())
	}
	if fore := to.foreground(); fore != from.foreground() && max(fore, from.foreground()) >= Red {
		write(l.colourCode(fore, 30))
	}
	if to.background() != from.background() {
		write(l.colourCode(to.background(), 40))
	}
	if separator == ";" {
		b.WriteByte('m')
	}
}
