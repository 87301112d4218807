package tui

import (
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

// paint is how a class of a map looks: a solid colour, perhaps with a scattering of marks, or else a pattern.
type paint struct {
	ink           chart.Ink
	pattern, mark rune // or 0
}

// The steps of the ramp, as xterm's colours and as shades.
var (
	rampColours = [figure.RampSteps]uint8{221, 113, 36, 25, 55}
	rampShades  = []rune(":░▒▓█")
	rampLetters = []rune(":+*#@")
)

// offRamp is how a state or an absence looks.
type offRamp struct {
	colour        uint8 // of xterm's, or 0 to have the pattern in any terminal
	mark, pattern rune
	ink           chart.Ink // of the pattern
}

var stateLooks = map[state.State]offRamp{
	state.Converged: {25, 0, '█', chart.Blue}, analysis.Unfitted: {25, 0, '█', chart.Blue},
	state.Running: {74, '~', '▒', chart.Cyan}, state.Queued: {248, 0, '░', chart.Plain},
	state.Paused: {221, '"', '"', chart.Yellow}, state.Interrupted: {175, '/', '/', chart.Yellow},
	state.NotConverged: {166, '!', '!', chart.Red}, state.Failed: {88, '×', '×', chart.Red},
	state.Skipped: {240, '-', '-', chart.Faint},
}

var absenceLooks = map[analysis.Absence]offRamp{
	analysis.NoData: {0, 0, '·', chart.Faint}, analysis.NotFitted: {240, '-', '-', chart.Faint},
	analysis.NoSuchValue: {243, '/', '/', chart.Faint}, analysis.Unreadable: {88, '×', '×', chart.Red},
	analysis.Awaited: {246, '.', '\'', chart.Plain}, analysis.Underway: {181, '~', '~', chart.Cyan},
	analysis.Unread: {250, ',', ',', chart.Cyan},
}

func paintOf(c figure.MapClass, look chart.Look) paint {
	solid := look.Colour && look.Colours256 && !look.ASCII
	off := stateLooks[c.State]
	if c.Absence != "" {
		off = absenceLooks[c.Absence]
	}
	switch {
	case c.Step < 0 && solid && off.colour != 0:
		return paint{ink: chart.Palette(off.colour), mark: off.mark}
	case c.Step < 0:
		return paint{ink: off.ink, pattern: off.pattern}
	case solid:
		return paint{ink: chart.Palette(rampColours[c.Step])}
	case look.ASCII:
		return paint{pattern: rampLetters[c.Step]}
	}
	return paint{pattern: rampShades[c.Step]}
}

// behind returns the ink of what is written on the paint.
func (p paint) behind() chart.Ink {
	if p.pattern == 0 {
		return chart.Plain.On(p.ink)
	}
	return chart.Plain
}

// solid returns the colour, or Plain for a pattern.
func (p paint) solid() chart.Ink {
	if p.pattern != 0 {
		return chart.Plain
	}
	return p.ink
}
