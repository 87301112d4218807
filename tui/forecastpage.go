package tui

import (
	"context"
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/hat"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// forecastPage is the page of the Fit view that draws a fit's forecast over the years that it holds out.
type forecastPage struct {
	computed[forecastQuestion, analysis.Validated]
}

type forecastQuestion struct{ path, stage string }

const forecastAbout = "This fit has not seen the years after the line. Dots are the data, and the dark and light " +
	"bands hold 50% and 95% of the forecast, under the screening that took place. A triangle marks a count in the " +
	"outer 5%. CRPS is the mean error in cases, so lower is better. " +
	"The naive forecast repeats the last three years' rate."

func (f *forecastPage) refresh(w worker, fit shownFit) tea.Cmd {
	if w.threads == nil || !fit.status.HasDraws() {
		return nil
	}
	question := forecastQuestion{fit.path, stageOf([]state.Status{fit.status})}
	return f.want(w.ctx, question, func(ctx context.Context) (*analysis.Validated, error) {
		return analysis.ValidateFit(ctx, w.threads, question.path)
	})
}

// of returns the latest forecast of a fit, or nil.
func (f *forecastPage) of(path string) *analysis.Validated {
	if f.answers.path != path || f.answer == nil || len(f.answer.Counts) == 0 {
		return nil
	}
	return f.answer
}

func (f *forecastPage) table(path string) *report.Table {
	if v := f.of(path); v != nil {
		return report.ForecastTable(v.Counts)
	}
	return nil
}

// draw needs a fit that has a snapshot.
func (f *forecastPage) draw(p chart.Pane, fit shownFit) {
	v := f.of(fit.path)
	switch {
	case v == nil && f.asked.path == fit.path && f.problem != "":
		p.Message(chart.Yellow, f.problem)
		return
	case v == nil:
		p.Message(chart.Faint, fmt.Sprintf("Forecasting the years after %d…", fit.status.HeldOutAfter))
		return
	}
	words := fmt.Sprintf("Fitted to %d. %s The 50%% and 95%% bands cover %s and %s.",
		v.LastYear, v.Verdict(), text.Percent(v.Cover50, 0), text.Percent(v.Cover95, 0))
	ink := chart.Plain
	for _, warning := range v.Warnings {
		words += " Note: " + warning + "."
		ink = chart.Yellow
	}
	top, plots := p.Top(min(len(p.Padded().Wrap(words)), max(p.H/5, 1)))
	top.Padded().Paragraph(0, ink, words)
	columns := 1
	if p.W >= 110 {
		columns = 2
	}
	for i, source := range []hat.Source{hat.Active, hat.Passive} {
		panel := figure.NewForecast(fit.snapshot.Years, v.Counts, source)
		drawForecast(plots.Cell(i, columns, 2/columns), panel, caseInks[source])
	}
}

func drawForecast(p chart.Pane, f figure.Forecast, ink chart.Ink) {
	plot := chart.NewPlot(p.Box(f.Title), chart.Axes{X: f.X, Y: f.Y, WholeX: true, WholeY: true, Gutter: 4})
	legend := []chart.Label{{Text: "● data", Ink: chart.Bold}, {Text: "forecast " + bandsKey, Ink: ink}}
	for _, y := range f.Fitted {
		plot.Band(y.X, y.Model, chart.Faint)
		plot.Mark(y.X, y.Observed, '●', chart.Bold)
	}
	for _, c := range f.Ahead {
		x, y := float64(c.Year), float64(c.Observed)
		plot.Band(x, c.Interval(), ink)
		if side := c.Side(); side == 0 {
			plot.Mark(x, y, '●', chart.Bold)
		} else {
			plot.Mark(x, y, []rune("▼ ▲")[1+side], chart.Red)
		}
	}
	plot.Divider(f.Cut, chart.Yellow)
	p.Legend(f.Title, legend...)
}
