package chart

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Pane is a rectangle of a screen. Positions count from its top left corner.
type Pane struct {
	screen *Screen
	x, y   int
	W, H   int
}

// Sub returns the part of a rectangle that lies within the pane.
func (p Pane) Sub(x, y, w, h int) Pane {
	left, top := min(max(x, 0), p.W), min(max(y, 0), p.H)
	return Pane{p.screen, p.x + left, p.y + top, max(min(x+w, p.W)-left, 0), max(min(y+h, p.H)-top, 0)}
}

// Top cuts the pane below so many rows.
func (p Pane) Top(rows int) (top, rest Pane) { return p.Sub(0, 0, p.W, rows), p.Sub(0, rows, p.W, p.H) }

// Bottom cuts the pane above its last rows.
func (p Pane) Bottom(rows int) (rest, bottom Pane) { return p.Top(max(p.H-rows, 0)) }

// Left cuts the pane after so many columns.
func (p Pane) Left(columns int) (left, rest Pane) {
	return p.Sub(0, 0, columns, p.H), p.Sub(columns, 0, p.W, p.H)
}

// Right cuts the pane before its last columns.
func (p Pane) Right(columns int) (rest, right Pane) { return p.Left(max(p.W-columns, 0)) }

// Cell returns one of a grid of equal parts, counted along the rows.
func (p Pane) Cell(i, columns, rows int) Pane {
	column, row := i%columns, i/columns
	x, y := column*p.W/columns, row*p.H/rows
	return p.Sub(x, y, (column+1)*p.W/columns-x, (row+1)*p.H/rows-y)
}

// Centre returns a rectangle in the middle of the pane, blanked.
func (p Pane) Centre(w, h int) Pane {
	w, h = min(w, p.W), min(h, p.H)
	centre := p.Sub((p.W-w)/2, (p.H-h)/2, w, h)
	centre.Fill(' ', Plain)
	return centre
}

// Look returns what the pane's terminal can show.
func (p Pane) Look() Look { return p.screen.look }

// Set draws one character, and returns how many cells it takes. The cell keeps its background,
// unless the ink has one.
func (p Pane) Set(x, y int, r rune, ink Ink) int {
	r, width := p.screen.shown(r)
	if width > 0 && x >= 0 && y >= 0 && x+width <= p.W && y < p.H {
		p.screen.put(p.x+x, p.y+y, r, ink)
		if width > 1 {
			p.screen.put(p.x+x+1, p.y+y, covered, ink)
		}
	}
	return width
}

func (p Pane) at(x, y int) *cell { return &p.screen.cells[(p.y+y)*p.screen.width+p.x+x] }

// isBlank reports whether a cell of the pane has no character, whatever its background.
func (p Pane) isBlank(x, y int) bool {
	return x >= 0 && y >= 0 && x < p.W && y < p.H && p.at(x, y).empty()
}

// Fill draws a character in every cell. A space takes the old background away too.
func (p Pane) Fill(r rune, ink Ink) {
	if r == ' ' {
		p.Tint(Plain)
	}
	for y := range p.H {
		for x := range p.W {
			p.Set(x, y, r, ink)
		}
	}
}

// Tint gives every cell a background, behind what is drawn there before or after. See [Ink.On].
func (p Pane) Tint(background Ink) {
	for y := range p.H {
		for x := range p.W {
			c := p.at(x, y)
			c.ink = c.ink.On(background)
		}
	}
}

// Halves colours the upper and lower halves of a cell. Plain leaves a half empty.
// Without colour it shows only which halves are filled.
func (p Pane) Halves(x, y int, upper, lower Ink) {
	p.Sub(x, y, 1, 1).Fill(' ', Plain)
	switch {
	case upper == Plain && lower == Plain:
	case upper == Plain:
		p.Set(x, y, '▄', lower)
	case lower == Plain:
		p.Set(x, y, '▀', upper)
	case upper == lower || !p.Look().Colour || p.Look().ASCII:
		p.Set(x, y, '█', upper)
	default:
		p.Set(x, y, '▀', upper.On(lower))
	}
}

// Width returns how many cells some text takes.
func (p Pane) Width(s string) int {
	total := 0
	for _, r := range norm.NFC.String(s) {
		_, width := p.screen.shown(r)
		total += width
	}
	return total
}

// Text writes from a position, and returns the column after it. Text that does not
// fit ends in an ellipsis.
func (p Pane) Text(x, y int, ink Ink, s string) int {
	cut := x < p.W && x+p.Width(s) > p.W
	for _, r := range norm.NFC.String(s) {
		if x >= p.W {
			break
		}
		x += p.Set(x, y, r, ink)
	}
	if cut {
		p.Set(p.W-1, y, '…', ink)
	}
	return x
}

// TextBefore writes text that ends just before a column, and returns where it starts.
func (p Pane) TextBefore(x, y int, ink Ink, s string) int {
	start := max(x-p.Width(s), 0)
	p.Sub(0, 0, x, p.H).Text(start, y, ink, s)
	return start
}

// Message writes text in the middle of the pane.
func (p Pane) Message(ink Ink, s string) {
	lines := p.Wrap(s)
	for i, line := range lines {
		p.Text(max((p.W-p.Width(line))/2, 0), max((p.H-len(lines))/2, 0)+i, ink, line)
	}
}

// Wrap breaks text into lines that fit the pane.
func (p Pane) Wrap(s string) []string {
	var lines []string
	for paragraph := range strings.SplitSeq(s, "\n") {
		line := ""
		for word := range strings.FieldsSeq(paragraph) {
			if line != "" && p.Width(line)+1+p.Width(word) > p.W {
				lines = append(lines, line)
				line = ""
			}
			line = strings.TrimPrefix(line+" "+word, " ")
			for letters := []rune(line); p.W > 0 && len(letters) > p.W; letters = []rune(line) {
				lines = append(lines, string(letters[:p.W]))
				line = string(letters[p.W:])
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// Paragraph writes wrapped text from a row on, and returns the row after it.
func (p Pane) Paragraph(y int, ink Ink, s string) int {
	for _, line := range p.Wrap(s) {
		p.Text(0, y, ink, line)
		y++
	}
	return y
}

// Box draws a border with a title, and returns the pane inside it.
func (p Pane) Box(title string) Pane {
	if p.W < 2 || p.H < 2 {
		return p.Sub(0, 0, 0, 0)
	}
	for _, y := range []int{0, p.H - 1} {
		p.Sub(0, y, p.W, 1).Fill('─', Faint)
	}
	for _, x := range []int{0, p.W - 1} {
		p.Sub(x, 0, 1, p.H).Fill('│', Faint)
	}
	for i, corner := range []rune("╭╮╰╯") {
		p.Set(i%2*(p.W-1), i/2*(p.H-1), corner, Faint)
	}
	if title != "" {
		p.Sub(1, 0, p.W-2, 1).Text(0, 0, Bold, " "+title+" ")
	}
	return p.Sub(1, 1, p.W-2, p.H-2)
}

// Padded returns the pane less a column on either side.
func (p Pane) Padded() Pane { return p.Sub(1, 0, p.W-2, p.H) }

// Label is a piece of text in one ink.
type Label struct {
	Text string
	Ink  Ink
}

// Legend writes labels at the right of a box's top border, if they fit after its title.
func (p Pane) Legend(title string, labels ...Label) {
	width := 1
	for _, l := range labels {
		width += p.Width(l.Text) + 1
	}
	if x := p.W - 2 - width; len(labels) > 0 && x >= p.Width(title)+3 {
		x = p.Text(x, 0, Plain, " ")
		for _, l := range labels {
			x = p.Text(x, 0, l.Ink, l.Text+" ")
		}
	}
}

// Bar draws a progress bar across the pane's first row.
func (p Pane) Bar(share float64, ink Ink) { p.bar(share, ink, '█', '░') }

// ThinBar is [Pane.Bar] for lists, in which full blocks would merge with the next row's.
func (p Pane) ThinBar(share float64, ink Ink) { p.bar(share, ink, '━', '─') }

func (p Pane) bar(share float64, ink Ink, done, left rune) {
	for x := range p.W {
		if float64(x)+0.5 < share*float64(p.W) {
			p.Set(x, 0, done, ink)
		} else {
			p.Set(x, 0, left, Faint)
		}
	}
}
