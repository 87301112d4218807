package report

import (
	"image/color"

	"gonum.org/v1/plot/vg"

	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
)

// strategiesPart is the report's comparison of strategies.
type strategiesPart struct {
	Total, Areas, Ranking shownTable
	Figure                *image
	Key                   []string // the strategies' names, which the figure numbers
	Note                  string
}

func newStrategiesPart(c Contents) *strategiesPart {
	if len(c.Strategies) == 0 {
		return nil
	}
	year := c.Goal.Year(c.Until)
	part := &strategiesPart{Note: StrategyNote(c.Until)}
	if names, totals := Wholes(c.Strategies); len(totals) > 0 {
		part.Total = offer(SideBySide(names, totals, year), "strategies")
		part.Figure, part.Key = new(strategiesImage(totals)), names
	}
	if len(c.Strategies[0].Leading()) > 1 {
		part.Areas = offer(AreaStrategyTable(c.Strategies, year), "strategies-by-area")
	}
	if ranking := RankingTable(c.Strategies, year); len(ranking.Rows) > 0 {
		part.Ranking = offer(ranking, "ranking")
	}
	return part
}

func strategiesImage(totals []analysis.Projected) image {
	colours := []color.NRGBA{grey, red, blue, green, purple, orange}
	dashes := [][]vg.Length{{3, 3}, nil, {7, 2}, {1.5, 1.5}, {7, 2, 1.5, 2}}
	var outlooks []outlook.Outlook
	var styles []routeStyle
	for i, total := range totals {
		outlooks = append(outlooks, total.Outlook)
		styles = append(styles, routeStyle{colours[i%len(colours)], dashes[i%len(dashes)]})
	}
	years := figure.RecentYears(outlooks)
	ended := eliminationPanel(figure.NewElimination(outlooks, years), styles)
	for i, style := range styles {
		ended.Legend.Add(Whole(i+1).Shown, style.draw(ended, figure.Line{}))
	}
	infections := fanPanel(figure.NewFan(outlooks, outlook.NewInfections, years, analysis.Reported{}), styles)
	return compose("All the areas together, under each strategy as numbered below. The data end at the dashed upright.",
		2, 220, ended, infections)
}

// goalPart is the report's answer to a goal.
type goalPart struct {
	Goal, Note string
	Table      shownTable
}

func newGoalPart(plan *analysis.GoalPlan) *goalPart {
	if plan == nil || len(plan.Areas) == 0 {
		return nil
	}
	return &goalPart{plan.String(), GoalNote, offer(GoalTable(plan), "goal")}
}
