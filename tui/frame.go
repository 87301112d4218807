package tui

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// The smallest window in which the views make sense.
const leastWidth, leastHeight = 60, 16

// render draws the header, the view, the line of advice and the footer.
func (a *app) render() string {
	screen := chart.NewScreen(a.width, a.height, a.look)
	p := screen.Pane()
	if p.W < leastWidth || p.H < leastHeight {
		if _, quitting := a.dialog.(quitDialog); quitting {
			p.Message(chart.Plain, "k keeps fits running, p pauses them")
		} else {
			p.Message(chart.Plain, fmt.Sprintf("The window is too small: ghatfit needs %dx%d. Fits carry on; q quits.", leastWidth, leastHeight))
		}
		return screen.String()
	}
	header, rest := p.Top(2)
	rest, footer := rest.Bottom(1)
	body, advice := rest.Bottom(1)
	a.drawHeader(header)
	a.view().draw(a, body)
	a.drawAdvice(advice.Padded())
	switch general := a.bindings(); {
	case a.dialog != nil:
		a.dialog.draw(a, body)
		drawFooter(footer, a.dialog.bindings(a))
	case a.form != nil:
		drawFooter(footer, a.form.bindings(a))
	default:
		last := len(general) - 2
		drawFooter(footer, slices.Concat(a.view().bindings(a), general[:last]), general[last:]...)
	}
	return screen.String()
}

func (a *app) drawHeader(p chart.Pane) {
	title, tabs := p.Top(1)
	x := title.Text(1, 0, chart.Bold, "ghatfit") + 2
	if s, known := a.status(); known && a.tab != runsTab && a.form == nil {
		end := title.TextBefore(title.W-1, 0, stateInk(s.State), describeState(s))
		if s.Simulated {
			end = title.TextBefore(end-2, 0, chart.Yellow, "simulated")
		}
		name := title.Sub(0, 0, end-2, 1)
		x = name.Text(x, 0, chart.Bold, s.Label())
		for _, detail := range []string{describeParticles(s), describeModel(s)} {
			if detail != "" && x+3+len(detail) <= name.W {
				x = name.Text(x, 0, chart.Faint, " · "+detail)
			}
		}
	} else {
		end := title.TextBefore(title.W-1, 0, chart.Faint, text.Count(a.queue.Threads(), "thread"))
		title.Sub(0, 0, end-2, 1).Text(x, 0, chart.Plain, a.folder)
	}
	x = 0
	for i, v := range a.views {
		name, ink := " "+strconv.Itoa(i+1)+" "+v.title()+" ", chart.Faint
		if p.W < 80 && i != a.tab {
			name = " " + strconv.Itoa(i+1) + " " + v.title()[:3] + " "
		}
		if i == a.tab && a.form == nil {
			name, ink = "["+strings.TrimSpace(name)+"]", chart.Bold
		}
		x = tabs.Text(x, 0, ink, name)
	}
}

func describeParticles(s runs.Status) string {
	if s.Particles == nil {
		return ""
	}
	return text.Count(*s.Particles, "particle")
}

// describeModel names the filter, which only the stochastic form has.
func describeModel(s runs.Status) string {
	if s.Filter == "" {
		return s.Model
	}
	return s.Filter + " filter"
}

func describeState(s runs.Status) string {
	switch {
	case s.State == runs.Running && s.SecondsLeft.Known():
		return "running " + text.Clock(s.Seconds) + " · about " + text.Clock(s.SecondsLeft) + " left"
	case s.State == runs.Converged:
		return "converged in " + text.Clock(s.Seconds)
	case s.Iterations > 0:
		return string(s.State) + " " + text.Clock(s.Seconds)
	}
	return string(s.State)
}

func stateInk(s runs.State) chart.Ink {
	return map[runs.State]chart.Ink{
		runs.Running: chart.Cyan, runs.Converged: chart.Green, runs.Paused: chart.Yellow, runs.Interrupted: chart.Yellow,
		runs.NotConverged: chart.Red, runs.Failed: chart.Red, runs.Queued: chart.Plain, runs.Skipped: chart.Faint,
	}[s]
}

func (a *app) drawAdvice(p chart.Pane) {
	s, _ := a.status()
	warnings := a.warnings()
	if len(warnings) > 0 && a.form == nil && a.notice.Ink != chart.Red {
		p = drawWarningCount(p, len(warnings))
	}
	switch {
	case a.notice.Text != "":
		p.Text(0, 0, a.notice.Ink, strings.ReplaceAll(a.notice.Text, "\n", "; "))
	case a.form != nil:
	case s.Reason != "" && s.State != runs.NotConverged:
		p.Text(0, 0, stateInk(s.State), string(s.State)+": "+s.Reason)
	case s.Advice != "":
		p.Text(0, 0, chart.Yellow, "! "+s.Advice)
	case len(warnings) > 0:
		p.Text(0, 0, chart.Yellow, a.leadingWarning(warnings))
	}
}

// phaseInks are the colours of Davis 2023, Fig 3.
var phaseInks = [mcmc.Phases]chart.Ink{mcmc.Transient: chart.Red, mcmc.Adaptive: chart.Blue, mcmc.Sampling: chart.Green}

// drawPhases shows how far a fit has come and what it waits for.
func drawPhases(p chart.Pane, s *runs.Snapshot) {
	x, link := 1, " ── "
	if p.W < 100 {
		link = " "
	}
	for phase, ink := range phaseInks {
		mark := "✓ "
		switch {
		case mcmc.Phase(phase) > s.Phase:
			mark, ink = "○ ", chart.Faint
		case mcmc.Phase(phase) == s.Phase && s.Provisional():
			mark = "● "
		}
		if phase > 0 {
			x = p.Text(x, 0, chart.Faint, link)
		}
		x = p.Text(x, 0, ink, mark+mcmc.Phase(phase).String())
	}
	words := waitingFor(s)
	if bar := min(p.W-x-46, 30); s.Phase == mcmc.Sampling && bar >= 6 {
		p.Sub(x+2, 0, bar, 1).Bar(s.Status.Progress, chart.Green)
		x += bar + 2
	}
	p.Text(x+2, 0, chart.Plain, words)
}

func waitingFor(s *runs.Snapshot) string {
	target := strconv.Itoa(s.Config.TargetESS)
	ess := fmt.Sprintf("ESS %*s of %s", len(target), text.Fixed(s.Status.ESS, 0), target)
	switch reviewed := len(s.Reviews) > 0 && s.Reviews[len(s.Reviews)-1].Phase == mcmc.Sampling; {
	case !s.Provisional():
		return ess + ", R-hat " + text.Fixed(s.Status.Rhat, 3) + ": converged"
	case s.Phase == mcmc.Transient:
		return "finding the posterior"
	case s.Phase == mcmc.Adaptive:
		return "learning the proposal"
	case !reviewed:
		return "taking the first draws"
	}
	return ess + ", held back by " + s.Slowest()
}
