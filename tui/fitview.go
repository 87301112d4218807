package tui

import (
	"fmt"
	"strings"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
	"ghatfit/core/posterior"
	"ghatfit/runs"
	"ghatfit/runs/figure"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// fitView sets the data beside the posterior, year by year.
type fitView struct {
	fit  shownFit
	year int // an index, or worstYear
	page int // of two panels, in a small window
}

// worstYear follows whichever year fits worst.
const worstYear = -1

func (*fitView) title() string { return "Fit" }

func (*fitView) about() string {
	return "Dots are the data. The dark and light bands hold 50% and 95% of what the fitted model would have had " +
		"reported, along the trajectories of the posterior draws. About one dot in twenty may fall outside."
}

func (v *fitView) show(fit shownFit) { v.fit = fit }

func (v *fitView) years() []posterior.YearFit {
	if v.fit.snapshot == nil {
		return nil
	}
	return v.fit.snapshot.Years
}

func (v *fitView) bindings() []binding {
	at := v.selected()
	stay := func() outcome {
		v.year = at
		return outcome{}
	}
	return []binding{
		horizontal("year", "pick a year", &at, len(v.years())).then(stay),
		on("w", "worst", "go to the year that fits worst", func() { v.year = worstYear }),
		vertical("panels", "in a small window: the cases, or screening and infections", &v.page, 2),
	}
}

func (v *fitView) selected() int {
	if v.year == worstYear {
		worst, _ := posterior.Worst(v.years())
		return worst
	}
	return within(v.year, len(v.years()))
}

var (
	caseInks    = [...]chart.Ink{hat.Active: chart.Cyan, hat.Passive: chart.Magenta}
	measureInks = [figure.Measures]chart.Ink{
		figure.ActiveCases: caseInks[hat.Active], figure.PassiveCases: caseInks[hat.Passive],
		figure.Screened: chart.Blue, figure.Infections: chart.Green,
	}
)

func (v *fitView) draw(p chart.Pane) {
	s := v.fit.snapshot
	if s == nil {
		v.fit.drawAbsence(p)
		return
	}
	if len(s.Years) == 0 {
		p.Message(chart.Faint, "The fit to the data shows once the sampling phase has begun.\n"+describeFailures(s))
		return
	}
	selected := s.Years[v.selected()]
	top, rest := p.Top(1)
	drawFitVerdict(top.Padded(), s)
	panels, detail := rest.Bottom(2)
	drawYear(detail.Padded(), s, selected)
	for m := range figure.Measures {
		i := int(m)
		switch {
		case p.W >= 110 && p.H >= 24:
			drawYearly(panels.Cell(i, 2, 2), s.Years, m, selected.Year)
		case p.H >= 40:
			drawYearly(panels.Cell(i, 1, 4), s.Years, m, selected.Year)
		case i/2 == v.page:
			drawYearly(panels.Cell(i%2, 1, 2), s.Years, m, selected.Year)
		}
	}
}

// bandsKey explains the shades of [chart.Plot.Band].
const bandsKey = "▓ 50% ░ 95%"

func drawYearly(p chart.Pane, years []posterior.YearFit, m figure.Measure, selected int) {
	yearly, ink := figure.NewYearly(years, m), measureInks[m]
	axes := chart.Axes{X: yearly.X, Y: yearly.Y, WholeX: true, WholeY: true, Gutter: 4}
	plot := chart.NewPlot(p.Box(yearly.Title), axes)
	if m == figure.ActiveCases || m == figure.PassiveCases {
		p.Legend(yearly.Title, chart.Label{Text: "● data", Ink: chart.Bold}, chart.Label{Text: bandsKey, Ink: ink})
	}
	for _, y := range yearly.Years {
		if y.Given {
			plot.Bar(y.X, y.Model.Median, ink)
		} else {
			plot.Band(y.X, y.Model, ink)
		}
		plot.Mark(y.X, y.Observed, '●', chart.Bold)
	}
	plot.Divider(float64(selected), chart.Yellow)
}

func drawFitVerdict(p chart.Pane, s *runs.Snapshot) {
	x := 0
	if s.Provisional() {
		x = p.Text(0, 0, chart.Yellow, "provisional ")
	}
	year, source := posterior.Worst(s.Years)
	words := "every count lies well within the model's range"
	if tail := s.Years[year].Cases[source].Tail; tail < 0.5 {
		words = fmt.Sprintf("worst fit: %s cases of %d (%s chance of as far out)",
			source, s.Years[year].Year, text.Percent(max(tail, 1e-9), 0))
	}
	x = p.Text(x, 0, chart.Plain, words) + 3
	if x+len(describeFailures(s)) <= p.W {
		p.Text(x, 0, chart.Faint, describeFailures(s))
	}
}

func describeFailures(s *runs.Snapshot) string {
	cause, share := s.Deadliest()
	if cause == "" {
		return ""
	}
	return fmt.Sprintf("particles most often all die on the %s (%s of runs)", cause, text.Percent(share, 1))
}

func describeInterval(v diag.Interval) string { return text.Interval(v, text.Amount) }

func drawYear(p chart.Pane, s *runs.Snapshot, y posterior.YearFit) {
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
		observed := fmt.Sprint(cases.Observed)
		if cases.Observed == hat.Blank {
			observed = "blank"
		}
		words := fmt.Sprintf("%s %s, model %s", hat.Source(source), observed, describeInterval(cases.Model))
		x = p.Text(x, 1, caseInks[source], words) + 3
	}
}
