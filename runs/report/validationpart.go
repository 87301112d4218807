package report

import (
	"fmt"

	"gonum.org/v1/plot/vg/draw"

	"ghatfit/core/hat"
	"ghatfit/core/posterior"
	"ghatfit/runs"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/text"
)

// validationPart is the part of the page about the fits that end in one year.
type validationPart struct {
	LastYear  int
	Note      string
	Warnings  []string
	Scores    shownTable
	Forecasts []forecastPart
}

// forecastPart is the forecast of one area, or of their total.
type forecastPart struct {
	Name, Verdict string
	Figure        image
	Counts        shownTable
}

// newValidationParts gives figures to each total, and to so many of its areas.
func newValidationParts(all []*analysis.Validation, details int) (parts []validationPart) {
	for _, v := range all {
		if len(v.Areas) == 0 {
			continue
		}
		suffix := fmt.Sprint("-to-", v.LastYear)
		part := validationPart{
			LastYear: v.LastYear, Note: scoresNote, Warnings: v.Warnings, Scores: offer(ScoreTable(v), "scores"+suffix),
		}
		add := func(s analysis.Scores, fits []posterior.YearFit) {
			if len(s.Counts) > 0 {
				part.Forecasts = append(part.Forecasts, forecastPart{
					text.Safe(s.Name), s.Verdict(), forecastImage(fits, s.Counts),
					offer(ForecastTable(s.Counts), text.FileName(s.Name)+suffix+"-forecast"),
				})
			}
		}
		if len(v.Areas) > 1 {
			add(v.Total, nil)
		}
		for _, a := range v.Areas[:min(details, len(v.Areas))] {
			var fits []posterior.YearFit
			if snapshot, _ := runs.ReadSnapshot(a.Path); snapshot != nil { // the forecast can stand alone
				fits = snapshot.Years
			}
			add(a.Scores, fits)
		}
		parts = append(parts, part)
	}
	return parts
}

func forecastImage(fits []posterior.YearFit, counts []analysis.ScoredCount) image {
	const halfWidth = 0.35
	var panels []panel
	for _, source := range []hat.Source{hat.Active, hat.Passive} {
		f := figure.NewForecast(fits, counts, source)
		p := newPanel(f.Frame, "")
		p.X.Tick.Marker, p.Y.Tick.Marker = wholeTicks, wholeTicks
		for _, y := range f.Fitted {
			p.box(y.X, halfWidth, y.Model, grey)
			p.dot(y.X, y.Observed)
		}
		for _, c := range f.Ahead {
			x, y := float64(c.Year), float64(c.Observed)
			p.box(x, halfWidth, c.Interval(), blue)
			p.dot(x, y)
			if c.Side() != 0 {
				p.mark(x, y, draw.GlyphStyle{Color: red, Radius: 5.5, Shape: draw.RingGlyph{}})
			}
		}
		panels = append(panels, p)
	}
	caption := "The held-out counts (dots) and their forecast in blue (boxes of 50%, whiskers of 95%). " +
		"A ring marks a count in the outer 5%."
	if len(fits) > 0 {
		caption += " The last fitted years are in grey."
	}
	return compose(caption, 2, 165, panels...)
}
