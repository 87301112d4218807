package tui

import (
	"fmt"
	"slices"
	"strconv"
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
func (a *app) render() string {
	screen := chart.NewScreen(a.width, a.height, a.look)
	if a.width < leastWidth || a.height < leastHeight {
		screen.Pane().Message(chart.Plain, a.tooSmall())
		return screen.String()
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
	return screen.String()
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
	if !listed || a.tab == runsTab || a.form != nil {
		end := p.TextBefore(p.W-1, 0, chart.Faint, text.Count(a.queue.Budget().Size(), "thread"))
		p.Sub(0, 0, end-2, 1).Text(x, 0, chart.Plain, a.folder)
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

func (a *app) drawTabs(p chart.Pane) {
	x := 0
	for i, v := range a.views {
		name := v.title()
		if p.W < 80 && i != a.tab {
			name = name[:3]
		}
		name = strconv.Itoa(i+1) + " " + name
		if i == a.tab && a.form == nil {
			x = p.Text(x, 0, chart.Bold, "["+name+"]")
		} else {
			x = p.Text(x, 0, chart.Faint, " "+name+" ")
		}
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
	case a.form != nil:
	case s.Reason != "" && s.State != state.NotConverged:
		p.Text(0, 0, stateInk(s.State), string(s.State)+": "+s.Reason)
	case s.Advice != "":
		p.Text(0, 0, chart.Yellow, "! "+s.Advice)
	case len(c.warnings) > c.inView:
		p.Text(0, 0, chart.Yellow, c.warnings[c.inView])
	}
}
