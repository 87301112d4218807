package tui

import (
	"fmt"
	"math"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
	"ghatfit/core/posterior"
	"ghatfit/runs"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// fitView sets the data beside the posterior, year by year.
type fitView struct {
	year int // an index, or -1 to follow the worst
	page int // of two panels, in a small window
}

func (*fitView) title() string { return "Fit" }

func (*fitView) about() string {
	return "Dots are the data. The dark and light bands hold 50% and 95% of what the fitted model would have had reported, " +
		"along the trajectories of the posterior draws. About one dot in twenty may fall outside."
}

func (v *fitView) bindings(a *app) []binding {
	var years []posterior.YearFit
	if s := a.fits[a.current]; s != nil {
		years = s.Years
	}
	move := horizontal("year", "pick a year", &v.year, len(years))
	step := move.do
	move.do = func(key string) tea.Cmd { v.year = v.selected(years); return step(key) }
	return []binding{
		move, on("w", "worst", "go to the year that fits worst", func() { v.year = -1 }),
		vertical("panels", "in a small window: the cases, or screening and infections", &v.page, 2),
	}
}

func (v *fitView) selected(years []posterior.YearFit) int {
	if v.year < 0 {
		worst, _ := posterior.Worst(years)
		return worst
	}
	return within(v.year, len(years))
}

// yearPanel is one plot against the years.
type yearPanel struct {
	title    string
	ink      chart.Ink
	band     func(y posterior.YearFit) diag.Interval
	observed func(y posterior.YearFit) int
}

func casesPanel(source hat.Source, ink chart.Ink) yearPanel {
	return yearPanel{source.String() + " cases", ink,
		func(y posterior.YearFit) diag.Interval { return y.Cases[source].Model },
		func(y posterior.YearFit) int { return y.Cases[source].Observed }}
}

var yearPanels = []yearPanel{
	casesPanel(hat.Active, chart.Cyan), casesPanel(hat.Passive, chart.Magenta),
	{title: "people screened", ink: chart.Blue, band: func(y posterior.YearFit) diag.Interval { return y.Screened }},
	{title: "new infections", ink: chart.Green, band: func(y posterior.YearFit) diag.Interval { return y.Infections }},
}

const screenedPanel = 2

func (v *fitView) draw(a *app, p chart.Pane) {
	s := a.snapshot(p)
	if s == nil {
		return
	}
	if len(s.Years) == 0 {
		p.Message(chart.Faint, "The fit to the data shows once the sampling phase has begun.\n"+describeDeaths(s))
		return
	}
	selected := v.selected(s.Years)
	top, rest := p.Top(1)
	drawFitVerdict(top.Padded(), s)
	panels, detail := rest.Bottom(2)
	drawYear(detail.Padded(), s, s.Years[selected])
	for i := range yearPanels {
		switch {
		case p.W >= 110 && p.H >= 24:
			drawYears(panels.Cell(i, 2, 2), s.Years, i, selected)
		case p.H >= 40:
			drawYears(panels.Cell(i, 1, 4), s.Years, i, selected)
		case i/2 == v.page:
			drawYears(panels.Cell(i%2, 1, 2), s.Years, i, selected)
		}
	}
}

func drawYears(p chart.Pane, years []posterior.YearFit, index, selected int) {
	panel, values := yearPanels[index], chart.Empty().With(0, 1)
	for _, y := range years {
		if values = values.With(panel.band(y).Q975); panel.observed != nil {
			values = values.With(float64(panel.observed(y)))
		}
	}
	inside := p.Box(panel.title)
	if panel.observed != nil {
		p.Legend(panel.title, chart.Label{Text: "● data", Ink: chart.Bold}, chart.Label{Text: "▓ 50% ░ 95%", Ink: panel.ink})
	}
	span := chart.Range{Lo: float64(years[0].Year) - 0.5, Hi: float64(years[len(years)-1].Year) + 0.5}
	plot := chart.NewPlot(inside, chart.Axes{X: span, Y: values, WholeX: true, WholeY: true, Gutter: 4})
	for _, y := range years {
		if x := float64(y.Year); index == screenedPanel && !y.Imputed {
			plot.Bar(x, y.Screened.Median, panel.ink)
		} else if index != int(hat.Active) || y.Screened.Q975 > 0 {
			plot.Band(x, panel.band(y), panel.ink)
			if panel.observed != nil && panel.observed(y) != hat.Blank {
				plot.Mark(x, float64(panel.observed(y)), '●', chart.Bold)
			}
		}
	}
	plot.Divider(float64(years[selected].Year), chart.Yellow)
}

func drawFitVerdict(p chart.Pane, s *runs.Snapshot) {
	x := 0
	if s.Provisional() {
		x = p.Text(0, 0, chart.Yellow, "provisional ")
	}
	year, source := posterior.Worst(s.Years)
	words := "every count lies well within the model's range"
	if tail := s.Years[year].Cases[source].Tail; tail < 0.5 {
		words = fmt.Sprintf("worst fit: %s cases of %d (%s chance of as far out)", source, s.Years[year].Year, text.Percent(max(tail, 1e-9), 0))
	}
	if x = p.Text(x, 0, chart.Plain, words) + 3; x+len(describeDeaths(s)) <= p.W {
		p.Text(x, 0, chart.Faint, describeDeaths(s))
	}
}

func describeDeaths(s *runs.Snapshot) string {
	cause, share := s.Deadliest()
	if cause == "" {
		return ""
	}
	return fmt.Sprintf("particles most often all die on the %s (%s of runs)", cause, text.Percent(share, 1))
}

func describeInterval(v diag.Interval) string {
	decimals := 0
	if v.Median < 10 && v.Median != math.Trunc(v.Median) {
		decimals = 1
	}
	return text.Fixed(v.Median, decimals) + " (" + text.Fixed(v.Q025, decimals) + "–" + text.Fixed(v.Q975, decimals) + ")"
}

func drawYear(p chart.Pane, s *runs.Snapshot, y posterior.YearFit) {
	screened := text.Grouped(int(y.Screened.Median)) + " screened"
	if y.Imputed {
		screened = describeInterval(y.Screened) + " screened, imputed"
	}
	x := p.Text(0, 0, chart.Yellow, fmt.Sprint(y.Year)) + 2
	line := screened + " · new infections " + describeInterval(y.Infections)
	died := 0
	for _, source := range []hat.Source{hat.Active, hat.Passive} {
		died += s.Deaths[hat.Failure{Year: y.Year, Source: source}.String()]
	}
	if died > 0 {
		line += " · all particles die in " + text.Percent(float64(died)/float64(s.Watched), 1)
	}
	p.Text(x, 0, chart.Plain, line)
	for source, cases := range y.Cases {
		observed := fmt.Sprint(cases.Observed)
		if cases.Observed == hat.Blank {
			observed = "blank"
		}
		x = p.Text(x, 1, yearPanels[source].ink, fmt.Sprintf("%s %s, model %s", hat.Source(source), observed, describeInterval(cases.Model))) + 3
	}
}
