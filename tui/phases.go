package tui

import (
	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/figure"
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
	const longestWords = len("ESS 1,000 of 1,000, held back by screened_2000") // so that the bar keeps its width
	if bar := min(p.W-x-longestWords-5, 30); s.Phase == mcmc.Sampling && s.Provisional() && bar >= 6 {
		p.Sub(x+2, 0, bar, 1).ThinBar(s.Status.Progress, chart.Green)
		x += bar + 2
	}
	p.Text(x+2, 0, chart.Plain, words)
}

func waitingFor(s *runs.Snapshot) string {
	ess := figure.ESS(s)
	switch {
	case !s.Provisional():
		return "converged: " + essGoal(ess)
	case s.Status.Activity != "": // which is why the traces stand still
		return s.Status.Activity + "…"
	case s.Phase == mcmc.Transient:
		return "finding the posterior"
	case s.Phase == mcmc.Adaptive:
		return "learning the proposal"
	case len(s.Reviews) == 0 || ess.Phase != mcmc.Sampling:
		return "taking the first draws"
	case ess.Latest() < ess.Limit:
		return essGoal(ess) + ", held back by " + s.Slowest()
	}
	// The ESS that is shown has been reached, so something else is lacking.
	slowest := s.Parameters[s.Reviews[len(s.Reviews)-1].Slowest]
	switch limit := s.Config.RhatLimit(mcmc.Sampling); {
	case slowest.Passes:
		return "taking the last draws"
	case s.Config.JudgedRhat(slowest.Summary) <= limit && slowest.RhatRank <= limit:
		return "held back by the tail ESS of " + slowest.Name
	}
	return "held back by the R-hat of " + slowest.Name
}
