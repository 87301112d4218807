package chart

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"
)

func TestALineOverABackgroundCutsNoHole(t *testing.T) {
	for look, want := range map[Look]string{
		{Colour: true}: "\x1b[97;100m \x1b[30;46m ─\x1b[35m●\x1b[0m x",
		{}:             "░▒─● x",
		{ASCII: true}:  ":=-* x",
	} {
		screen := NewScreen(8, 1, look)
		p := screen.Pane()
		p.Set(3, 0, '●', Magenta)
		p.Tint(Grey)
		p.Sub(1, 0, 3, 1).Tint(Cyan)
		p.Set(2, 0, '─', Cyan)
		p.Sub(4, 0, 4, 1).Fill(' ', Plain)
		p.Set(5, 0, 'x', Plain)
		if got := screen.String(); got != want {
			t.Errorf("with %+v the row is %q, want %q", look, got, want)
		}
	}
}

func TestHalvesTakeTheColoursThatTheTerminalHas(t *testing.T) {
	for look, want := range map[Look]string{
		{Colour: true, Colours256: true}: "\x1b[38;5;196;48;5;21m▀\x1b[38;5;21;49m▄\x1b[0m",
		{Colour: true}:                   "\x1b[91;104m▀\x1b[94;49m▄\x1b[0m",
		{}:                               "█▄",
	} {
		screen := NewScreen(2, 1, look)
		screen.Pane().Halves(0, 0, Palette(196), Palette(21))
		screen.Pane().Halves(1, 0, Plain, Palette(21))
		if got := screen.String(); got != want {
			t.Errorf("with %+v the row is %q, want %q", look, got, want)
		}
	}
}

// Only what changes is sent, so a terminal emulator says whether anything is left over from the cell before.
func TestACellLooksTheSameAfterAnyOther(t *testing.T) {
	inks := []Ink{Plain, Faint, Bold, Selected, Red, Cyan, Cyan.Dim(), Grey, Palette(0), Palette(200)}
	random := rand.New(rand.NewPCG(3, 4))
	pick := func() Ink { return inks[random.IntN(len(inks))] }
	terminal := vt.NewEmulator(4, 1)
	lastStyle := func(row ...Ink) string {
		screen := NewScreen(len(row), 1, Look{Colour: true, Colours256: true})
		for x, ink := range row {
			screen.Pane().Set(x, 0, 'x', ink)
		}
		_, _ = terminal.WriteString("\r" + screen.String())
		return fmt.Sprintf("%#v", terminal.CellAt(len(row)-1, 0).Style)
	}
	for range 600 {
		before, ink := pick().On(pick()), pick().On(pick())
		if got, want := lastStyle(before, ink), lastStyle(ink); got != want {
			t.Fatalf("ink %x is %s after %x, and %s alone", ink, got, before, want)
		}
	}
}

func TestEveryDrawingCharacterHasAStandIn(t *testing.T) {
	const marks = "▀▄▌▐▏░▒▓┼├┤┬┴╭╮╰╯┈┄╎◆◇▲▼★◀▶✓✗±≥≤"
	all := []rune(marks)
	for r := range glyphs {
		all = append(all, r)
	}
	for _, r := range all {
		if plain := toASCII(r); plain == '?' || plain > '~' || ansi.StringWidth(string(r)) != 1 {
			t.Errorf("%c is %c in ASCII, and %d wide", r, plain, ansi.StringWidth(string(r)))
		}
	}
	if shades := strings.Map(toASCII, "░▒▓"); shades != ":=#" {
		t.Errorf("the shades are %s", shades)
	}
}

func TestAClickFindsTheLastRegionDrawn(t *testing.T) {
	screen := NewScreen(20, 10, Look{})
	list := screen.Pane().Sub(2, 3, 10, 4)
	list.Region(Region{Kind: "list"})
	list.Sub(0, 1, 50, 1).Region(Region{"row", 1})
	for at, want := range map[[2]int]Region{
		{2, 3}: {Kind: "list"}, {11, 6}: {Kind: "list"}, {11, 4}: {"row", 1}, {12, 4}: {}, {1, 3}: {}, {2, 7}: {},
	} {
		if got, found := screen.RegionAt(at[0], at[1]); got != want || found != (want != Region{}) {
			t.Errorf("at %v is %v, want %v", at, got, want)
		}
	}
	if column, row, inside := list.Contains(5, 4); column != 3 || row != 1 || !inside {
		t.Errorf("(5, 4) is (%d, %d) of the list", column, row)
	}
}
