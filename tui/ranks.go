package tui

import (
	"strconv"

	"ghatfit/runs"
	"ghatfit/runs/figure"
	"ghatfit/tui/chart"
)

// drawRanks boxes a rank plot of one series, which must be a parameter's.
func drawRanks(p chart.Pane, s *runs.Snapshot, series int) {
	const mostBins = 20
	body, foot := p.Sub(1, 1, p.W-2, p.H-2).Bottom(1)
	layout := layOutLanes(body.H, s.Config.Chains, 2)
	margin := 0
	if layout.stacked {
		margin = len(strconv.Itoa(s.Config.Chains)) + 1
	}
	gutter, area := body.Left(margin)
	_, foot = foot.Left(margin)
	width := layout.lane(area, 0).W
	barWidth := max((width+mostBins-1)/mostBins, 1)
	bins := width / barWidth
	ranks := figure.NewRanks(s, series-1, bins)
	inside := p.Box(ranks.Title)
	if len(ranks.Heights) == 0 {
		inside.Message(chart.Faint, "no states to rank yet")
		return
	}
	p.Legend(ranks.Title, chart.Label{Text: "level if chains agree", Ink: chart.Faint})
	for chain, heights := range ranks.Heights {
		bars, _ := layout.lane(area, chain).Left(bins * barWidth)
		chart.NewLane(bars, ranks.X, ranks.Y).Histogram(heights, chart.SeriesInk(chain))
		layout.number(gutter, area, chain, chain)
		axis, _ := layout.foot(foot, chain).Left(bins * barWidth)
		axis.Fill('─', chart.Faint)
		if axis.W > len("lowest highest") {
			axis.Text(0, 0, chart.Faint, "lowest")
			axis.TextBefore(axis.W, 0, chart.Faint, "highest")
		}
	}
}
