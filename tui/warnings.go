package tui

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs"
	"ghatfit/runs/report"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

const warningsKey = "!"

// readManifests returns the manifests of the fits, by path. They never change, so each is read
// once. A large folder's are read over several polls, starting with that of the fit on show.
func (p *poller) readManifests(statuses []runs.Status, current string) map[string]store.Manifest {
	const mostAtOnce = 500
	var unread []string
	for _, s := range statuses {
		if _, known := p.manifests[s.Path]; !known && (len(unread) < mostAtOnce || s.Path == current) {
			unread = append(unread, s.Path)
		}
	}
	if len(unread) == 0 && len(p.manifests) == len(statuses) {
		return p.manifests
	}
	fresh := make(map[string]store.Manifest, len(statuses)) // the event loop is reading the old map
	for _, s := range statuses {
		if m, known := p.manifests[s.Path]; known {
			fresh[s.Path] = m
		}
	}
	for i, m := range runs.ReadManifests(unread...) {
		m.SHA256 = nil
		fresh[unread[i]] = m
	}
	p.manifests = fresh
	return fresh
}

func (a *app) dataWarnings(paths []string) []string {
	manifests := make([]store.Manifest, len(paths))
	for i, path := range paths {
		manifests[i] = a.manifests[path]
	}
	return runs.DataWarnings(manifests)
}

// warnings returns those of what is on show: the outlook and its fits, or the current fit.
func (a *app) warnings() []string {
	if v, is := a.view().(*outlookView); is {
		if shown := v.shown(a); shown != nil {
			return slices.Concat(shown.Warnings, a.dataWarnings(runs.Paths(v.chosen(a))))
		}
	}
	if m := a.manifests[a.current]; m.Skipped == "" {
		return m.Warnings
	}
	return nil
}

// leadingWarning picks the warning for the line of advice. The Outlook view shows its first itself.
func (a *app) leadingWarning(warnings []string) string {
	if v, is := a.view().(*outlookView); is && v.shown(a) != nil && len(v.shown(a).Warnings) > 0 {
		warnings = warnings[1:]
	}
	if len(warnings) == 0 {
		return ""
	}
	return warnings[0]
}

// drawWarningCount keeps the warnings in sight, whatever else the line of advice has to say.
// It returns the part of the line that is left.
func drawWarningCount(p chart.Pane, count int) chart.Pane {
	x := p.TextBefore(p.W, 0, chart.Yellow, " "+text.Count(count, "warning"))
	x = p.TextBefore(x, 0, chart.Bold, warningsKey)
	return p.Sub(0, 0, x-2, 1)
}

// warningsDialog shows warnings in full, and which fits or places the results on show are made of.
type warningsDialog struct{ top, lines int }

func (d *warningsDialog) bindings(a *app) []binding {
	return []binding{vertical("scroll", "", &d.top, d.lines), on("esc", "close", "", func() { a.dialog = nil })}
}

func (d *warningsDialog) other(a *app, _ tea.KeyMsg) { a.dialog = nil }

func (d *warningsDialog) draw(a *app, p chart.Pane) {
	width := min(p.W, 100)
	var lines []chart.Label
	add := func(bullet string, ink chart.Ink, paragraphs []string) {
		for _, paragraph := range paragraphs {
			indent := bullet
			for _, line := range p.Sub(0, 0, width-4-len(bullet), 1).Wrap(text.Safe(paragraph)) {
				lines = append(lines, chart.Label{Text: indent + line, Ink: ink})
				indent = "  "[:len(bullet)]
			}
		}
	}
	title, origin := a.origin()
	warnings := a.warnings()
	add("- ", chart.Yellow, warnings)
	if len(warnings) == 0 {
		add("", chart.Plain, []string{"There are no warnings."})
	}
	if len(origin) > 0 {
		lines = append(lines, chart.Label{})
	}
	add("", chart.Plain, origin)
	box := p.Centre(width, len(lines)+2)
	inside := box.Box(title).Padded()
	d.lines = len(lines)
	d.top = within(d.top, len(lines)-inside.H+1)
	if below := len(lines) - d.top - inside.H; below > 0 {
		box.Legend(title, chart.Label{Text: text.Count(below, "more line"), Ink: chart.Faint})
	}
	for y, line := range lines[d.top:min(d.top+inside.H, len(lines))] {
		inside.Text(0, y, line.Ink, line.Text)
	}
}

// origin names what is on show, and says what it was made from.
func (a *app) origin() (title string, sentences []string) {
	if v, is := a.view().(*outlookView); is {
		if shown := v.shown(a); shown != nil && len(v.chosen(a)) > 1 {
			return "Warnings: the outlook", report.Bases(shown, report.ListAll)
		}
	}
	s, known := a.status()
	m := a.manifests[a.current]
	if !known || m.Source == "" {
		return "Warnings", nil
	}
	return "Warnings: " + s.Label(), []string{report.Origin(m)}
}
