package tui

import (
	"ghatfit/core/mcmc"
	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

// trends holds the latest values of the ESS of each fit that is sampling, by path, as shares of its target.
type trends map[string][]float64

const trendLength = 6

// note adds what a poll shows, and forgets the fits that have stopped.
func (t *trends) note(statuses []state.Status) {
	fresh := trends{}
	for _, s := range statuses {
		if s.State != state.Running || !s.InPhase(mcmc.Sampling) || !s.ESS.Known() || s.TargetESS == 0 {
			continue
		}
		shares, latest := (*t)[s.Path], float64(s.ESS)/float64(s.TargetESS)
		if len(shares) == 0 || shares[len(shares)-1] != latest {
			shares = append(shares[max(len(shares)+1-trendLength, 0):], latest)
		}
		fresh[s.Path] = shares
	}
	*t = fresh
}

func (t *trends) draw(_ runColumn, cell chart.Pane, s state.Status, _ bool) {
	levels := []rune("▁▂▃▄▅▆▇")
	for x, share := range (*t)[s.Path] {
		cell.Set(x, 0, levels[within(int(share*float64(len(levels))), len(levels))], chart.Green)
	}
}
