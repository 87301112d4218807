package tui

import (
	"ghatfit/runs/report"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

const warningsKey = "!"

// caveats are what a reader should know of the results on show.
type caveats struct {
	subject  string // names those results, if there are any
	warnings []string
	inView   int      // how many of the first warnings the view itself shows
	origin   []string // sentences on what the results were made from
}

// caveats returns those of what is on show: the outlook and its fits, or the current fit.
func (a *app) caveats() caveats {
	var c caveats
	m := a.manifestOf(a.current)
	if m.Skipped == "" {
		c.warnings = m.Warnings
	}
	if s, listed := a.statusOf(a.current); listed && m.Source != "" {
		c.subject = s.Label()
		c.origin = []string{report.Origin(m)}
	}
	if v, onShow := a.view().(*mapView); onShow {
		return v.caveats(c)
	}
	if a.view() == view(a.outlook) {
		return a.outlook.caveats(c)
	}
	if zones, onShow := a.view().(*zonesView); onShow {
		return zones.caveats(c)
	}
	return c
}

// drawWarningCount keeps the warnings in sight, whatever else the line of advice has to say.
// It returns the part of the line that is left.
func drawWarningCount(p chart.Pane, count int) chart.Pane {
	x := p.TextBefore(p.W, 0, chart.Yellow, " "+text.Count(count, "warning"))
	x = p.TextBefore(x, 0, chart.Bold, warningsKey)
	return p.Sub(0, 0, x-2, 1)
}

// warningsDialog shows warnings in full, and which fits or places the results on show are made of.
type warningsDialog struct {
	reader
	title string
	lines []chart.Label
}

const warningsWidth = 100

func (d *warningsDialog) show(c caveats, body chart.Pane) {
	d.title = "Warnings"
	if c.subject != "" {
		d.title += ": " + c.subject
	}
	d.lines = nil
	add := func(bullet string, ink chart.Ink, paragraphs []string) {
		column := body.Sub(0, 0, min(body.W, warningsWidth)-4-len(bullet), 1)
		for _, paragraph := range paragraphs {
			indent := bullet
			for _, line := range column.Wrap(text.Safe(paragraph)) {
				d.lines = append(d.lines, chart.Label{Text: indent + line, Ink: ink})
				indent = "  "[:len(bullet)]
			}
		}
	}
	add("- ", chart.Yellow, c.warnings)
	if len(c.warnings) == 0 {
		add("", chart.Plain, []string{"There are no warnings."})
	}
	if len(c.origin) > 0 {
		d.lines = append(d.lines, chart.Label{})
	}
	add("", chart.Plain, c.origin)
	d.fitTo(len(d.lines), body)
}

func (d *warningsDialog) draw(p chart.Pane) {
	drawLines(d.box(p, warningsWidth, d.title), d.lines[d.top:])
}
