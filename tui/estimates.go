package tui

import (
	"fmt"
	"math"
	"strings"

	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/figure"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// drawEstimateTable boxes each series' numbers as of the last review, with a cursor on one.
func drawEstimateTable(p chart.Pane, s *runs.Snapshot, cursor int) {
	title := "posterior"
	if s.Provisional() {
		title = "so far"
	}
	heading, rows := p.Box(title).Top(1)
	drawEstimates(heading, chart.Faint, "median", "95% interval", "R-hat", "ESS")
	first := scroll(cursor, 1+len(s.Parameters), rows.H)
	if hidden := 1 + len(s.Parameters) - rows.H; hidden > 0 {
		p.Legend(title, chart.Label{Text: fmt.Sprintf("↑↓ %d more", hidden), Ink: chart.Faint})
	}
	for series := first; series <= len(s.Parameters); series++ {
		row := rows.Sub(0, series-first, rows.W, 1)
		drawCursor(row, 0, series == cursor)
		ink := itemInk(series == cursor)
		if series == figure.LogPosterior {
			row.Text(2, 0, ink, "log posterior")
			continue
		}
		parameter := s.Parameters[series-1]
		numbers := chart.Plain
		if s.Phase == mcmc.Sampling && s.Provisional() && parameter.Name == s.Slowest() {
			row.Set(1, 0, '!', chart.Yellow)
			numbers = chart.Yellow
		}
		row.Text(2, 0, ink, shortName(parameter.Name))
		estimate := func(x float64) string { return text.Estimate(x, parameter.SD) }
		drawEstimates(row, numbers, estimate(parameter.Median), estimate(parameter.Q025)+"–"+estimate(parameter.Q975),
			rhatOf(s, parameter), text.Fixed(parameter.ESSBulk, 0))
	}
}

// shortName returns a parameter's name in at most the eleven characters of b_gamma_pre.
func shortName(name string) string { return strings.Replace(name, "screened_", "screen ", 1) }

// drawEstimates fills the numbers' columns of one row. Only a wide one has the interval.
func drawEstimates(row chart.Pane, ink chart.Ink, median, interval, rhat, ess string) {
	row.TextBefore(row.W, 0, ink, ess)
	row.TextBefore(row.W-6, 0, ink, rhat)
	if row.W > 50 {
		row.TextBefore(row.W-12, 0, chart.Faint, interval)
		row.TextBefore(row.W-31, 0, ink, median)
	} else {
		row.TextBefore(row.W-12, 0, ink, median)
	}
}

// drawPace gives each chain's acceptance rate in this phase, in the chains' order, and then the fit's speed.
func drawPace(p chart.Pane, s *runs.Snapshot, running bool) {
	x := p.Text(0, 0, chart.Faint, "accepted")
	for chain, share := range s.Acceptance {
		x = p.Text(x, 0, chart.SeriesInk(chain), fmt.Sprintf(" %3s", text.Percent(share, 0)))
	}
	pace := text.Count(s.Status.Iterations, "iteration")
	if running && s.Rate > 0 {
		pace = fmt.Sprintf("%-17s %6s runs/s", pace, text.Grouped(int(math.Round(s.Rate/10)*10)))
	}
	p.Text(0, 1, chart.Faint, pace)
}
