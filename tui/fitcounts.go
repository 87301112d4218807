package tui

import (
	"fmt"
	"strings"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
	"ghatfit/core/posterior"
	"ghatfit/runs"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

var caseInks = [...]chart.Ink{hat.Active: chart.Cyan, hat.Passive: chart.Magenta}

// yearlyPanel is one plot of the Fit view.
type yearlyPanel struct {
	figure.Yearly
	ink     chart.Ink
	ofCases bool
}

func (v *fitView) drawCounts(p chart.Pane) {
	s, predictions := v.fit.snapshot, v.predictions()
	selected, verdict := s.Years[v.selected()], v.verdict()
	top, rest := p.Top(min(len(p.Padded().Wrap(verdict.Text)), max(p.H/9, 1)))
	drawCut(top.Padded(), verdict)
	plots, detail := rest.Bottom(2)
	if v.fitted {
		predictions = nil
	}
	drawYear(detail.Padded(), s, selected, predictions)

	panels, columns := v.panels(p.W >= 110 && p.H >= 45), 1
	switch {
	case p.W >= 110 && p.H >= 24:
		columns = 2
	case p.H < 40:
		panels = panels[2*v.pair:][:2]
	}
	span := figure.NewYearly(s.Years, figure.Infections).X
	for i, panel := range panels {
		panel.X = span // predictions may lack the first and last years
		panel.draw(plots.Cell(i, columns, len(panels)/columns), selected.Year)
	}
}

// drawCut writes wrapped text, and ends it in an ellipsis if the pane is too low.
func drawCut(p chart.Pane, label chart.Label) {
	lines := p.Wrap(label.Text)
	for y := range min(len(lines), p.H) {
		if y == p.H-1 {
			lines[y] = strings.Join(lines[y:], " ")
		}
		p.Text(0, y, label.Ink, lines[y])
	}
}

// panels returns the cases as predicted, as fitted or both ways, and then screening and infections.
func (v *fitView) panels(bothWays bool) (panels []yearlyPanel) {
	if s := v.predictions(); s != nil && (bothWays || !v.fitted) {
		for source, ink := range caseInks {
			panels = append(panels, yearlyPanel{figure.NewPredicted(s, hat.Source(source)), ink, true})
		}
	}
	if len(panels) == 0 || bothWays {
		for source, m := range [...]figure.Measure{hat.Active: figure.ActiveCases, hat.Passive: figure.PassiveCases} {
			fitted := figure.NewYearly(v.years(), m)
			fitted.Title += ", fitted"
			panels = append(panels, yearlyPanel{fitted, caseInks[source], true})
		}
	}
	return append(panels,
		yearlyPanel{figure.NewYearly(v.years(), figure.Screened), chart.Blue, false},
		yearlyPanel{figure.NewYearly(v.years(), figure.Infections), chart.Green, false})
}

// bandsKey explains the shades of [chart.Plot.Band].
const bandsKey = "▓ 50% ░ 95%"

func (panel yearlyPanel) draw(p chart.Pane, selected int) {
	if len(panel.Years) == 0 {
		p.Box(panel.Title).Message(chart.Faint, "The data have no such count to predict.")
		return
	}
	axes := chart.Axes{X: panel.X, Y: panel.Y, WholeX: true, WholeY: true, Gutter: 4}
	plot := chart.NewPlot(p.Box(panel.Title), axes)
	legend := []chart.Label{{Text: "● data", Ink: chart.Bold}, {Text: bandsKey, Ink: panel.ink}}
	for _, y := range panel.Years {
		if y.Given {
			plot.Bar(y.X, y.Model.Median, panel.ink)
		} else {
			plot.Band(y.X, y.Model, panel.ink)
		}
		if y.Surprise == 0 {
			plot.Mark(y.X, y.Observed, '●', chart.Bold)
			continue
		}
		mark := '▲'
		if y.Surprise < 0 {
			mark = '▼'
		}
		plot.Mark(y.X, y.Observed, mark, chart.Red)
		legend[0] = chart.Label{Text: "▲▼ surprise", Ink: chart.Red} // there is seldom room for both
	}
	if panel.ofCases {
		p.Legend(panel.Title, legend...)
	}
	plot.Divider(float64(selected), chart.Yellow)
}

func (v *fitView) verdict() chart.Label {
	s := v.fit.snapshot
	verdict := whyNoAnswer(&v.surprises, v.fit.path, "Predicting each count from the years before it…")
	if checked := answerFor(&v.surprises, v.fit.path); checked != nil {
		verdict = chart.Label{Text: checked.Verdict}
		if checked.Misfit {
			verdict.Ink = chart.Yellow
		}
	}
	if s.Provisional() {
		verdict.Text = "Provisional. " + verdict.Text
	}
	if _, share := s.Deadliest(); share >= 0.01 {
		verdict.Text += " In the fit, " + describeFailures(s) + "."
	}
	return verdict
}

func describeFailures(s *runs.Snapshot) string {
	cause, share := s.Deadliest()
	if cause == "" {
		return ""
	}
	return fmt.Sprintf("particles most often all die on the %s (%s of runs)", cause, text.Percent(share, 1))
}

func describeInterval(v diag.Interval) string { return text.Interval(v, text.Amount) }

// drawYear gives one year's numbers. Its counts are set beside their predictions, unless those are nil.
func drawYear(p chart.Pane, s *runs.Snapshot, y posterior.YearFit, predictions *analysis.Surprises) {
	screened := text.Grouped(int(y.Screened.Median)) + " screened"
	if y.Imputed {
		screened = describeInterval(y.Screened) + " screened, imputed"
	}
	x := p.Text(0, 0, chart.Yellow, fmt.Sprint(y.Year)) + 2
	line := screened + " · new infections " + describeInterval(y.Infections)
	if share := s.FailedIn(y.Year); share > 0 {
		line += " · all particles die in " + text.Percent(share, 1)
	}
	if x+p.Width(line) > p.W {
		line = strings.Replace(line, "new infections", "infections", 1)
	}
	p.Text(x, 0, chart.Plain, line)
	for source, cases := range y.Cases {
		words := describeCount(y.Year, hat.Source(source), cases, predictions, p.W >= 100)
		x = p.Text(x, 1, caseInks[source], words) + 3
	}
}

func describeCount(
	year int, source hat.Source, cases posterior.CaseFit, predictions *analysis.Surprises, withTail bool,
) string {
	observed := fmt.Sprint(source, " ", cases.Observed)
	if cases.Observed == hat.Blank {
		observed = source.String() + " blank"
	}
	if predictions == nil {
		return observed + ", model " + describeInterval(cases.Model)
	}
	count, checked := predictions.Of(year, source)
	if !checked || !count.Tail.Known() {
		return observed + ", not predicted"
	}
	words := observed + ", model " + describeInterval(count.Interval())
	if withTail {
		words += ", " + text.Chance(count.Tail, 1) + " as far out"
	}
	return words
}
