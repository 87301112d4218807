package tui

import (
	"fmt"
	"strconv"

	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// phaseInks are the colours of Davis 2023, Fig 3.
var phaseInks = [mcmc.Phases]chart.Ink{
	mcmc.Transient: chart.Red, mcmc.Adaptive: chart.Blue, mcmc.Sampling: chart.Green,
}

// drawPhases shows how far a fit has come and what it waits for.
func drawPhases(p chart.Pane, s *runs.Snapshot) {
	x := 1
	link := " ── "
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
	reviewed := len(s.Reviews) > 0 && s.Reviews[len(s.Reviews)-1].Phase == mcmc.Sampling
	switch {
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
