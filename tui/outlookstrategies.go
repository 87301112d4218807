package tui

import (
	"context"
	"io"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/tui/chart"
)

// outlookPage is one of the Outlook view's pages.
type outlookPage int

const (
	plotsShown outlookPage = iota
	strategiesShown
	goalShown
)

// keptStrategy stays on show while the dials move on.
type keptStrategy struct {
	levers levers
	computed[outlookQuestion, analysis.Projection]
}

var keptInks = []chart.Ink{chart.Green, chart.Yellow}

func keptName(i int) string { return "strategy " + string(rune('A'+i)) }

type goalQuestion struct {
	of   outlookQuestion
	goal analysis.Goal
}

func (v *outlookView) strategyBindings() []binding {
	turn := func(page outlookPage) func() {
		return func() {
			if v.page == page {
				v.page = plotsShown
			} else {
				v.page = page
			}
		}
	}
	table, goal := on("t", "table", "set the strategies' gains and costs side by side", turn(strategiesShown)),
		bind("w", "goal", "find the least screening or vector control that reaches a goal", v.askForGoal)
	switch v.page {
	case strategiesShown:
		table.brief = "plots"
	case goalShown:
		goal = on("w", "plots", "go back to the plots", turn(goalShown))
	}
	return []binding{
		table, goal,
		bind("a", "keep", "keep this strategy on show, to set another beside it", v.keep),
		bind("s", "save", "write the dials as a strategy file", v.saveDials),
	}
}

func (v *outlookView) keep() outcome {
	switch {
	case v.levers.isDefault():
		return outcome{message: noted{"turn a dial first; carrying on as before is always on show"}}
	case v.isKept():
		return outcome{}
	case len(v.kept) == len(keptInks):
		return outcome{message: noted{"there is room for no more; d clears them"}}
	}
	v.kept = append(v.kept, &keptStrategy{levers: v.levers})
	return outcome{message: noted{"kept as " + keptName(len(v.kept)-1)}}
}

func (v *outlookView) isKept() bool {
	return slices.ContainsFunc(v.kept, func(k *keptStrategy) bool { return k.levers == v.levers })
}

func (v *outlookView) saveDials() outcome {
	shown := v.shown()
	if shown == nil || v.levers.isDefault() {
		return outcome{message: noted{"there is no strategy to save; turn a dial first"}}
	}
	last := 0
	for _, area := range shown.Areas {
		last = max(last, area.LastData)
	}
	caveat := ""
	if slices.ContainsFunc(shown.Areas, func(area analysis.Projected) bool { return area.LastData != last }) {
		caveat = "the areas' data end in different years, and it starts after the latest"
	}
	file := v.levers.values().Encode(last)
	return outcome{work: func() tea.Msg {
		return save("ghatfit-strategy", ".toml", caveat, func(w io.Writer) error {
			_, err := w.Write(file)
			return err
		})
	}}
}

// alternatives returns the projections that are ready: the default one, the kept ones, and that of the dials.
func (v *outlookView) alternatives(shown *analysis.Projection) (all []analysis.Alternative, inks []chart.Ink) {
	add := func(name string, p *analysis.Projection, ink chart.Ink) {
		all, inks = append(all, analysis.Alternative{Name: name, Projection: p}), append(inks, ink)
	}
	add(analysis.AsBefore, v.usual.answer, chart.Cyan)
	dialsKept := false
	for i, k := range v.kept {
		if k.answer != nil && k.answers.fits == v.usual.answers.fits && k.answers.routes == v.usual.answers.routes {
			add(keptName(i), k.answer, keptInks[i])
			dialsKept = dialsKept || k.levers == v.changed.answers.levers
		}
	}
	if shown != v.usual.answer && !dialsKept {
		add("your strategy", shown, chart.Magenta)
	}
	return all, inks
}

func (v *outlookView) drawStrategies(p chart.Pane, shown *analysis.Projection) {
	all, _ := v.alternatives(shown)
	names, totals := report.Wholes(all)
	inside := drawTable(p.Box("strategies").Padded(), report.SideBySide(names, totals, analysis.GoalYear))
	if ranking := report.RankingTable([]analysis.Alternative{all[0], all[len(all)-1]}, analysis.GoalYear); len(all) > 1 {
		inside = drawTable(inside, ranking)
	}
	inside.Paragraph(0, chart.Faint, report.StrategyNote(analysis.DefaultUntil))
}

// drawTable writes a table, if it has rows, and returns the pane below it.
func drawTable(p chart.Pane, t *report.Table) chart.Pane {
	if len(t.Rows) == 0 {
		return p
	}
	lines := strings.Split(t.String(), "\n")
	for y, line := range lines {
		ink := chart.Plain
		if y == 0 {
			ink = chart.Bold
		}
		p.Text(0, y, ink, line)
	}
	_, rest := p.Top(len(lines))
	return rest
}

func (v *outlookView) askForGoal() outcome {
	return ask("Chance of elimination to reach; add \"from 2027\" to start later", v.goal.String(),
		func(typed string) (tea.Msg, error) {
			goal, err := analysis.ParseGoal(typed)
			if err == nil {
				v.goal, v.page = goal, goalShown
			}
			return dialogClosed{}, err
		})
}

func (v *outlookView) seekGoal() tea.Cmd {
	if v.page != goalShown || v.shown() == nil {
		return nil
	}
	usual, goal := v.usual.answer, v.goal
	return v.needs.want(v.ctx, goalQuestion{v.usual.answers, goal}, func(ctx context.Context) (*analysis.GoalPlan, error) {
		return analysis.SeekGoal(ctx, v.threads, usual, goal, viewPaths, nil)
	})
}

// goalPlan returns the answer to the goal for the fits on show, or nil.
func (v *outlookView) goalPlan() *analysis.GoalPlan {
	if asked := v.needs.answers; asked.goal != v.goal || asked.of.fits != joinPaths(v.fits) {
		return nil
	}
	return v.needs.answer
}

func (v *outlookView) drawGoal(p chart.Pane) {
	inside := p.Box("to reach " + v.goal.String()).Padded()
	switch plan := v.goalPlan(); {
	case plan != nil:
		drawTable(inside, report.GoalTable(plan)).Paragraph(0, chart.Faint, report.GoalNote)
	case v.needs.problem != "":
		inside.Message(chart.Yellow, v.needs.problem)
	default:
		inside.Message(chart.Faint, "Trying coverages and reductions in flies…")
	}
}
