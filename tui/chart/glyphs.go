package chart

import (
	"unicode"

	"github.com/NimbleMarkets/ntcharts/canvas/runes"
	"github.com/charmbracelet/lipgloss"
	"golang.org/x/text/unicode/norm"
)

// glyphs stands in for the drawing characters on a 7-bit terminal. Each of them takes one cell.
var glyphs = func() map[rune]rune {
	m := map[rune]rune{}
	for r := '─'; r <= '╿'; r++ { // the corners and crossings; the rest of the box drawing follows
		m[r] = '+'
	}
	for r := '▀'; r <= '▟'; r++ {
		m[r] = '#'
	}
	for plain, fancy := range map[rune]string{
		'-': "─╌┄┈╴╶╼╾–—−", '=': "━═╍┅┉╸╺▃▄▅▒▬", '|': "│┤├┃║╵╷╹╻╽╿▏▎▍▕┊", ':': "┋┆┇╎╏░⋮", '_': "▁▂",
		'"': "▀▔“”", '[': "▐", ']': "▌", '/': "╱↗", '\\': "╲↘", '+': "✓✔✚", '#': "■▪▮",
		'>': "▸▶►▹▷→⇒≥»›", '<': "◂◀◄◃◁←≤«‹", '^': "↑▲△▴", 'v': "↓▼▽▾", '*': "●•★☆", '@': "◆◉",
		'o': "○◦◇□▫◌°", '.': "·…⋯▖▗", 'x': "×✗✘╳", '\'': "’‘▘▝", '~': "±≈", '!': "⚠≠",
	} {
		for _, r := range fancy {
			m[r] = plain
		}
	}
	return m
}()

// isBlock reports whether a character fills part of its cell, and leaves the rest to the background.
func isBlock(r rune) bool { return r >= '▀' && r <= '▟' }

// shown returns a character as this screen writes it, and how many cells that takes.
func (s *Screen) shown(r rune) (rune, int) {
	switch {
	case r >= ' ' && r <= '~':
		return r, 1
	case !s.look.ASCII && (runes.IsBraillePattern(r) || glyphs[r] != 0):
		return r, 1
	case unicode.In(r, unicode.Mn, unicode.Me, unicode.Mc):
		return r, 0 // terminals disagree on their width, and common accents have been composed
	case s.look.ASCII:
		return toASCII(r), 1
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
