package tui

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// The smallest window in which the views make sense.
const leastWidth, leastHeight = 60, 16

// layout is the parts of the window, from the top.
type layout struct{ title, tabs, body, advice, footer chart.Pane }

func divide(window chart.Pane) layout {
	var l layout
	l.title, window = window.Top(1)
	l.tabs, window = window.Top(1)
	window, l.footer = window.Bottom(1)
	l.body, l.advice = window.Bottom(1)
	return l
}

// render draws the whole window.
func (a *app) render() *chart.Screen {
	screen := chart.NewScreen(a.width, a.height, a.look)
	if a.width < leastWidth || a.height < leastHeight {
		screen.Pane().Message(chart.Plain, a.tooSmall())
		return screen
	}
	l := divide(screen.Pane())
	a.drawTitle(l.title)
	a.drawTabs(l.tabs)
	a.view().draw(l.body)
	a.drawAdvice(l.advice.Padded())
	switch {
	case a.dialog != nil:
		a.dialog.draw(l.body)
		drawFooter(l.footer, a.dialog.bindings())
	case a.form != nil:
		keys := a.form.bindings()
		cancel := len(keys) - 1
		drawFooter(l.footer, keys[:cancel], keys[cancel])
	default:
		general := a.bindings()
		help := len(general) - 2
		drawFooter(l.footer, slices.Concat(a.view().bindings(), general[:help]), general[help:]...)
	}
	return screen
}

func (a *app) tooSmall() string {
	if _, quitting := a.dialog.(*quitDialog); quitting {
		return "k keeps fits running, p pauses them"
	}
	return fmt.Sprintf("The window is too small: ghatfit needs %dx%d. Fits carry on; q quits.", leastWidth, leastHeight)
}

// drawTitle names the current fit or, in the views that are not about one, the folder.
func (a *app) drawTitle(p chart.Pane) {
	x := p.Text(1, 0, chart.Bold, "ghatfit") + 2
	s, listed := a.statusOf(a.current)
	if _, onMap := a.view().(*mapView); onMap || !listed || a.tab == runsTab || a.form != nil {
		_, rest := p.Left(x)
		a.drawFolder(rest)
		return
	}
	end := p.TextBefore(p.W-1, 0, stateInk(s.State), s.Headline())
	if s.Simulated {
		end = p.TextBefore(end-2, 0, chart.Yellow, "simulated")
	}
	name := p.Sub(0, 0, end-2, 1)
	x = name.Text(x, 0, chart.Bold, s.Label())
	for _, detail := range []string{describeParticles(s), describeModel(s)} {
		if detail != "" && x+3+len(detail) <= name.W {
			x = name.Text(x, 0, chart.Faint, " · "+detail)
		}
	}
}

// drawFolder names the folder, and sums up its fits. In a narrow window the time left goes last.
func (a *app) drawFolder(p chart.Pane) {
	const leastName, barWidth = 12, 16
	o := state.Survey(a.statuses)
	end := p.W - 1
	add := func(ink chart.Ink, words string) {
		if words != "" && end-p.Width(words) >= leastName+2 {
			end = p.TextBefore(end, 0, ink, words) - 2
		}
	}
	add(chart.Cyan, o.TimeLeft())
	add(chart.Plain, o.String())
	if o.Counts[state.Running] > 0 && end-barWidth-7 > p.Width(a.folder) {
		add(chart.Plain, fmt.Sprintf("%3.0f%%", math.Floor(100*o.Progress+1e-9)))
		end -= barWidth - 1
		p.Sub(end, 0, barWidth, 1).ThinBar(o.Progress, chart.Green)
		end -= 2
	}
	x := p.Sub(0, 0, end, 1).Text(0, 0, chart.Plain, a.folder)
	if threads := " · " + text.Count(a.queue.Budget().Size(), "thread"); x+p.Width(threads) <= end {
		p.Text(x, 0, chart.Faint, threads)
	}
}

func describeParticles(s state.Status) string {
	if s.Particles == nil {
		return ""
	}
	return text.Count(*s.Particles, "particle")
}

// describeModel names the filter, which only the stochastic form has.
func describeModel(s state.Status) string {
	if s.Filter == "" {
		return s.Model
	}
	return s.Filter + " filter"
}

func stateInk(s state.State) chart.Ink {
	return map[state.State]chart.Ink{
		state.Running: chart.Cyan, state.Converged: chart.Green, state.Queued: chart.Plain,
		state.Paused: chart.Yellow, state.Interrupted: chart.Yellow,
		state.NotConverged: chart.Red, state.Failed: chart.Red, state.Skipped: chart.Faint,
	}[s]
}

func (a *app) drawAdvice(p chart.Pane) {
	s, _ := a.statusOf(a.current)
	c := a.caveats()
	if len(c.warnings) > 0 && a.form == nil && a.notice.Ink != chart.Red {
		p = drawWarningCount(p, len(c.warnings))
	}
	switch {
	case a.notice.Text != "":
		p.Text(0, 0, a.notice.Ink, strings.ReplaceAll(a.notice.Text, "\n", "; "))
	case a.reporting:
		p.Text(0, 0, chart.Cyan, "writing the report…")
	case a.form != nil:
	case s.Reason != "" && s.State != state.NotConverged:
		p.Text(0, 0, stateInk(s.State), string(s.State)+": "+s.Reason)
	case s.Advice != "":
		p.Text(0, 0, chart.Yellow, "! "+s.Advice)
	case a.coarseLocale:
		p.Text(0, 0, chart.Faint, "For fine plots, set LC_ALL=C.UTF-8: your locale is not UTF-8.")
	case len(c.warnings) > c.inView:
		p.Text(0, 0, chart.Yellow, c.warnings[c.inView])
	}
}
