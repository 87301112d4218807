package analysis

import (
	"context"
	"fmt"
	"slices"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/posterior"
	"ghatfit/core/score"
	"ghatfit/runs/budget"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// forecastPaths gives a tail of 2.5% to within a tenth of itself.
const forecastPaths = 4000

var sources = [...]hat.Source{hat.Active, hat.Passive}

func casesFrom(r hat.Row, source hat.Source) hat.Cases {
	if source == hat.Passive {
		return r.Passive
	}
	return r.Active
}

// countForecast is one count that a fit has not seen, and the forecasts of it.
type countForecast struct {
	year     int
	source   hat.Source
	observed int
	paths    []int
	naive    score.Forecast
	areas    int
}

// forecastRows forecasts the counts of some rows that come after a fit's own.
func forecastRows(
	ctx context.Context, pool *budget.Threads, run *state.Run, result state.Result, rows []hat.Row,
) ([]countForecast, error) {
	area := run.Posterior.Area()
	var years []posterior.YearForecast
	var err error
	failed := pool.Work(ctx, func(threads int) {
		years, err = run.Posterior.Forecast(
			slices.Concat(result.Draws...), withoutCases(area, rows), forecastPaths, forecastKey(run), threads)
	})
	if failed != nil {
		return nil, failed
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", text.Safe(run.Path), err)
	}
	var counts []countForecast
	for i, r := range rows {
		among := [...]int{hat.Active: years[i].Screened, hat.Passive: years[i].Population}
		for _, source := range sources {
			if input.CanBeForecast(r, source) {
				counts = append(counts, countForecast{
					year: r.Year, source: source, observed: casesFrom(r, source).Total(), areas: 1,
					paths: years[i].Cases[source], naive: score.Naive(pastOf(area, source), among[source]),
				})
			}
		}
	}
	return counts, nil
}

func forecastKey(run *state.Run) dist.Key { return run.Key().Named("forecast") }

// withoutCases returns all that a forecast may know of some later rows.
func withoutCases(area *hat.Area, rows []hat.Row) []posterior.LaterYear {
	census := hat.NewCensus(slices.Concat(area.Rows, rows), &area.Setup)
	later := make([]posterior.LaterYear, len(rows))
	for i, r := range rows {
		later[i] = posterior.LaterYear{Year: r.Year, Screened: r.Screened}
		if census.Varies() { // one repeated value is that of the population year, not of the row's
			later[i].Population = int(census.In(r.Year) + 0.5)
		}
	}
	return later
}

// pastOf returns what the naive forecast may look back on.
func pastOf(area *hat.Area, source hat.Source) []score.Past {
	var past []score.Past
	for _, r := range area.Rows {
		if input.CanBeForecast(r, source) {
			among := [...]int{hat.Active: r.Screened, hat.Passive: area.Population(r.Year)}
			past = append(past, score.Past{Cases: casesFrom(r, source).Total(), Among: among[source]})
		}
	}
	return past
}

// unscreened warns of later years whose active cases lack a number screened.
func unscreened(rows []hat.Row) []string {
	var years []string
	for _, r := range rows {
		if r.ScreenedIsMissing() {
			years = append(years, fmt.Sprint(r.Year))
		}
	}
	if len(years) == 0 {
		return nil
	}
	return []string{"the number screened is blank or below the active cases in " + text.List(years) +
		", so those cases are not scored, and the forecast lacks the effect of finding them"}
}
