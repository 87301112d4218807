package tui

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

// updatePage is the page of the Fit view that says what has changed since the fit that this one started from.
type updatePage struct {
	computed[forecastQuestion, analysis.Update]
}

const updateAbout = "A fit made with ghatfit fit --from is set beside its earlier one: the rows that are new or " +
	"revised, how well that one forecast the new years, and the end of transmission before and after. " +
	"Each outlook carries on with its own last five years of screening."

func (u *updatePage) refresh(w worker, fit shownFit) tea.Cmd {
	question := forecastQuestion{fit.path, stageOf([]state.Status{fit.status})}
	return u.want(w.ctx, question, func(ctx context.Context) (*analysis.Update, error) {
		return analysis.FindUpdate(ctx, w.threads, question.path)
	})
}

func (u *updatePage) draw(p chart.Pane, path string) {
	switch answered := u.answers.path == path; {
	case answered && u.answer != nil:
		inside := p.Box("since " + u.answer.Earlier).Padded()
		var lines []chart.Label
		for _, sentence := range report.UpdateLines(u.answer) {
			for _, line := range inside.Wrap(sentence) {
				lines = append(lines, chart.Label{Text: line})
			}
			lines = append(lines, chart.Label{})
		}
		drawLines(inside, lines)
	case answered && u.problem != "":
		p.Message(chart.Yellow, u.problem)
	case answered:
		p.Message(chart.Faint, "This fit did not start from an earlier one, as those of ghatfit fit --from do.")
	default:
		p.Message(chart.Faint, "Comparing with the earlier fit…")
	}
}
