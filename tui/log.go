package tui

import (
	"fmt"
	"strings"
	"time"

	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

const logKey = "L"

// logLine is a line of an entry of a fit's log. Only an entry's first has its time.
type logLine struct {
	when string
	chart.Label
}

// wrapLog lays a fit's log out for a pane, after times written in one width.
func wrapLog(p chart.Pane, fit shownFit, when func(state.LogEntry) string) []logLine {
	if len(fit.log) == 0 {
		var lines []logLine
		for _, line := range p.Wrap(fit.status.WhyNoLog()) {
			lines = append(lines, logLine{Label: chart.Label{Text: line, Ink: chart.Faint}})
		}
		return lines
	}
	width := 0
	for _, e := range fit.log {
		width = max(width, len(when(e)))
	}
	_, column := p.Left(width + 1)
	var lines []logLine
	for _, e := range fit.log {
		stamp, words, ink := fmt.Sprintf("%*s ", width, when(e)), e.Text, chart.Plain
		if e.Trouble {
			words, ink = "! "+words, chart.Yellow
		}
		for _, line := range column.Wrap(words) {
			lines = append(lines, logLine{stamp, chart.Label{Text: line, Ink: ink}})
			stamp = strings.Repeat(" ", len(stamp))
		}
	}
	return lines
}

func drawLogLines(p chart.Pane, lines []logLine) {
	for y, line := range lines[:min(len(lines), p.H)] {
		p.Text(p.Text(0, y, chart.Faint, line.when), y, line.Ink, line.Text)
	}
}

// drawLatestOfLog boxes as many of the latest entries as fit.
func drawLatestOfLog(p chart.Pane, fit shownFit) {
	const title = "log"
	inside := p.Box(title).Padded()
	lines := wrapLog(inside, fit, func(e state.LogEntry) string { return text.Clock(e.Seconds) })
	first := max(len(lines)-inside.H, 0)
	startsEntry := func(line int) bool { return strings.TrimSpace(lines[line].when) != "" }
	if first > 0 && len(fit.log) > 0 {
		for first < len(lines)-1 && !startsEntry(first) {
			first++
		}
		for !startsEntry(first) { // the last entry alone is too long
			first--
		}
		p.Legend(title, chart.Label{Text: logKey, Ink: chart.Bold}, chart.Label{Text: "all", Ink: chart.Faint})
	}
	drawLogLines(inside, lines[first:])
}

// logDialog shows the whole log of the current fit. While it is at the end, it follows new entries.
type logDialog struct {
	reader
	fit      shownFit
	lines    []logLine
	lastPage int // the first line of it
}

const logWidth = 110

func (d *logDialog) show(fit shownFit, body chart.Pane) {
	atEnd := d.top >= d.lastPage
	d.fit = fit
	d.lines = wrapLog(body.Sub(0, 0, min(body.W, logWidth)-4, 1), fit, func(e state.LogEntry) string {
		return fmt.Sprintf("%s %7s ", e.Time.Local().Format(time.Stamp), text.Clock(e.Seconds))
	})
	d.lastPage = keepFull(len(d.lines), len(d.lines), body.H-2)
	if atEnd {
		d.top = d.lastPage
	}
	d.fitTo(len(d.lines), body)
}

func (d *logDialog) draw(p chart.Pane) {
	title := "Log"
	if d.fit.listed {
		title += ": " + d.fit.status.Label()
	}
	drawLogLines(d.box(p, logWidth, title), d.lines[d.top:])
}
