package figure

import (
	"math"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/core/posterior"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure/scale"
)

// Forecast is one source's counts: those that a fit has seen, and then those that it forecasts.
type Forecast struct {
	Frame
	Fitted []Year
	Ahead  []analysis.ScoredCount
	Cut    float64 // between the two, or NaN if no fitted year is shown
}

// NewForecast sets forecasts beside their counts, after the latest of the fitted years, of which there may be
// none. There must be at least one count, of either source.
func NewForecast(fits []posterior.YearFit, counts []analysis.ScoredCount, source hat.Source) Forecast {
	const yearsBefore = 8 // more would mostly bring counts so high that they flatten the forecast
	f := Forecast{Cut: math.NaN(), Frame: Frame{
		Title: source.String() + " cases",
		X:     scale.Of(float64(counts[0].Year)-0.5, float64(counts[len(counts)-1].Year)+0.5), Y: scale.Of(0, 1),
	}}
	if len(fits) > 0 {
		measure := [...]Measure{hat.Active: ActiveCases, hat.Passive: PassiveCases}[source]
		yearly := NewYearly(fits[max(len(fits)-yearsBefore, 0):], measure)
		f.Fitted, f.Y = yearly.Years, yearly.Y
		f.X = f.X.With(yearly.X.Lo)
		f.Cut = yearly.X.Hi
	}
	f.Ahead = slices.DeleteFunc(slices.Clone(counts), func(c analysis.ScoredCount) bool {
		return c.Source != source.String()
	})
	for _, c := range f.Ahead {
		f.Y = f.Y.With(float64(c.Q975), float64(c.Observed))
	}
	return f
}
