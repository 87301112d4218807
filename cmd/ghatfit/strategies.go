package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui"
)

// questions returns the strategies and the goal that the flags give for some fits, and the strategies' text.
func (f projectionFlags) questions(fits []state.Status) (asked analysis.Questions, written string, _ error) {
	if *f.goal != "" {
		goal, err := analysis.ParseGoal(*f.goal)
		if err != nil {
			return asked, "", fmt.Errorf("--goal: %w", err)
		}
		asked.Goal = &goal
	}
	paths := slices.DeleteFunc(slices.Clone(*f.strategies), func(path string) bool { return path == "" })
	var texts []string
	for _, path := range paths {
		file, err := text.ReadFile(path)
		if err != nil {
			return asked, "", err
		}
		changes, warnings, err := analysis.ReadStrategy(file, fits)
		warnAll(warnings...)
		if err != nil {
			return asked, "", err
		}
		name := strategyName(path, paths)
		asked.Strategies = append(asked.Strategies, analysis.Strategy{Name: name, For: changes.For})
		content, _, _ := file.Decode() // it has just been read
		if len(paths) > 1 {
			content = "# " + name + "\n" + content
		}
		texts = append(texts, content)
	}
	return asked, strings.Join(texts, "\n"), nil
}

// strategyName is that of its file, or its whole path if another has the same.
func strategyName(path string, all []string) string {
	short := func(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }
	if slices.ContainsFunc(all, func(other string) bool { return other != path && short(other) == short(path) }) {
		return path
	}
	return short(path)
}

func showAnswers(a analysis.Answers, request analysis.ProjectionRequest, f *format) error {
	yearsOf := func(p *analysis.Projection) *report.Table {
		if request.By != "" {
			return report.GroupedOutlookTable(p)
		}
		return report.OutlookTable(p.Shown())
	}
	year, several := a.Goal.Year(request.Until), len(a.Strategies) > 2
	result, table := report.NewProjection(a.Projection), yearsOf(a.Projection)
	result.Strategies, result.Goal = report.NewAlternatives(a.Strategies, year), a.Goal
	switch {
	case a.Goal != nil:
		table = report.GoalTable(a.Goal)
	case several:
		table = report.StrategyYearsTable(a.Strategies, yearsOf)
	case len(request.MoreFalls) > 0:
		table = report.FallTable(a.Projection.Shown())
	}
	return show(f, result, table, func() string {
		var parts []string
		if !several && a.Goal == nil {
			parts = append(parts, describeProjection(a.Projection))
		} else if slices.ContainsFunc(a.Projection.Areas, isSimulated) {
			parts = append(parts, simulatedNote)
		}
		if len(a.Strategies) > 0 {
			parts = append(parts, describeStrategies(a.Strategies, year, request.Until, several))
		}
		if a.Goal != nil {
			parts = append(parts, "To reach a PEoT of "+a.Goal.String()+":\n"+table.String()+report.GoalNote+"\n")
		}
		return strings.Join(parts, "\n")
	})
}

// describeStrategies sets strategies side by side. If that stands alone, it also says what their total is of.
func describeStrategies(all []analysis.Alternative, year, until int, alone bool) (words string) {
	if len(all[0].Leading()) > 1 {
		words = report.AreaStrategyTable(all, year).String() + "\n"
	}
	if ranking := report.RankingTable(all, year); len(ranking.Rows) > 0 {
		words += "With each strategy in one area alone:\n" + ranking.String() + "\n"
	}
	if names, totals := report.Wholes(all); len(totals) > 0 {
		if bases := all[0].Bases(text.List); alone && len(bases) > 0 {
			words += bases[len(bases)-1] + "\n"
		}
		words += report.SideBySide(names, totals, year).String() + "\n"
	}
	if words += report.StrategyNote(until) + "\n"; alone {
		words += proxyNote(all[0].Areas)
	}
	return words
}

// plotAnswers draws the strategies' totals if there are any, and otherwise the areas that end last and their total.
func plotAnswers(a analysis.Answers, ascii bool) error {
	const mostAreas, height = 5, 20
	names, outlooks := report.Wholes(a.Strategies)
	if p := a.Projection; len(outlooks) == 0 {
		latest := analysis.LatestFirst(p.Areas)
		if len(latest) > mostAreas {
			say(fmt.Sprintf("note: the plot has the %d of %d outlooks that end last", mostAreas, len(latest)))
		}
		outlooks = slices.Concat(latest[:min(len(latest), mostAreas)], p.Shown()[len(p.Areas):])
		for _, o := range outlooks {
			names = append(names, o.Name)
		}
	}
	err := showTallPlot(ascii, height, tui.CurvePlot(report.EliminationPlot(names, outlooks)))
	if last := outlooks[len(outlooks)-1]; err == nil && len(last.Falls) > 1 {
		return showPlot(ascii, tui.CurvePlot(report.FallPlot(last)))
	}
	return err
}
