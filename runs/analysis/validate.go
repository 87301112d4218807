package analysis

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/score"
	"ghatfit/runs/budget"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// Validated is one fit's forecast of the years that it holds out.
type Validated struct {
	Scores
	Path      string   `json:"path"`
	LastYear  int      `json:"last_year"`
	Converged bool     `json:"converged"`
	Simulated bool     `json:"simulated"`
	Warnings  []string `json:"-"`

	forecasts []countForecast
	key       dist.Key
}

// ValidateFit forecasts and scores the years that a fit holds out.
func ValidateFit(ctx context.Context, pool *budget.Threads, path string) (*Validated, error) {
	run, result, err := state.OpenResult(path)
	if err != nil {
		return nil, err
	}
	rows, err := run.HeldOutRows()
	if err != nil {
		return nil, err
	}
	v := &Validated{
		Path: path, LastYear: run.HeldOutAfter, Converged: result.Converged, Simulated: run.Simulated,
		Warnings: unscreened(rows), key: forecastKey(run),
	}
	if v.forecasts, err = forecastRows(ctx, pool, run, result, rows); err != nil {
		return nil, err
	}
	v.Scores = newScores(run.Area, v.forecasts, v.key)
	if !result.Converged {
		v.Warnings = append(v.Warnings, state.Unconverged("the fit", "its forecast"))
	}
	return v, nil
}

// Validation is the forecasts of some fits that end in the same year.
type Validation struct {
	LastYear int         `json:"last_year"`
	Areas    []Validated `json:"areas"`
	// Total scores the forecast of each year's sum over the places, each counted once.
	Total Scores `json:"total"`
	// Pooled is the mean over all those places' own counts.
	Pooled   Means    `json:"pooled"`
	Warnings []string `json:"warnings"`
}

// Validate scores the fits that hold out the years after lastYear, one for each key. It passes over all others.
// A fit that cannot be scored stops no other, and is named in the warnings.
func Validate(ctx context.Context, pool *budget.Threads, fits []state.Status, lastYear int) (*Validation, error) {
	fits = slices.DeleteFunc(slices.Clone(fits), func(s state.Status) bool { return s.HeldOutAfter != lastYear })
	keys := state.Keys(fits, state.ReadManifest)
	chosen := best(fits, keys)
	v := &Validation{LastYear: lastYear, Areas: []Validated{}, Warnings: []string{}}
	v.Warnings = append(v.Warnings, passedOver(fits, keys, state.ReadManifest)...)
	set, err := readFitSet(state.Paths(chosen), nil)
	if err != nil {
		return nil, err
	}
	counted, labels := set.areasFirst(set.everything().usable), set.Labels()
	var unscored []string
	for _, s := range WithoutDraws(fits) {
		unscored = append(unscored, s.LabelWithState())
	}
	total := forecastSum{}
	var pooled []ScoredCount
	var warnings text.Warnings
	var key dist.Key
	for i, s := range chosen {
		area, err := ValidateFit(ctx, pool, s.Path)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			v.Warnings = append(v.Warnings, err.Error())
			unscored = append(unscored, s.Label())
			continue
		}
		area.Name = state.WithoutHeldOutLabel(labels[i], lastYear)
		warnings.Add(area.Name, area.Warnings)
		if slices.Contains(counted, i) {
			total.add(area.forecasts, area.key)
			pooled = append(pooled, area.Counts...)
			key = area.key
		}
		area.forecasts = nil // so that a country's paths are never all held at once
		v.Areas = append(v.Areas, *area)
	}
	v.Warnings = append(v.Warnings, warnings.Lines("")...)
	if len(unscored) > 0 {
		v.Warnings = append(v.Warnings, "not scored, and not in the total: "+text.Safe(text.List(unscored)))
	}
	v.Total, v.Pooled = newScores("total", total.counts(), key), meansOf(pooled)
	return v, nil
}

// forecastSum adds up the forecasts of independent areas, path by path.
type forecastSum map[countKey]*summedCount

type countKey struct {
	year   int
	source hat.Source
}

type summedCount struct {
	countForecast
	naivePaths []int
}

// add takes in an area's counts. One with no naive forecast stays out, so that both forecasts are of one sum.
func (sum forecastSum) add(counts []countForecast, key dist.Key) {
	for _, c := range counts {
		if c.naive.Empty() {
			continue
		}
		s := sum[countKey{c.year, c.source}]
		if s == nil {
			s = &summedCount{
				countForecast{year: c.year, source: c.source, naive: c.naive, paths: make([]int, len(c.paths))},
				make([]int, len(c.paths)),
			}
			sum[countKey{c.year, c.source}] = s
		}
		s.observed += c.observed
		s.areas++
		rng := key.Named("naive").Child(c.year).Child(int(c.source)).Rand()
		for i, cases := range c.paths {
			s.paths[i] += cases
			s.naivePaths[i] += int(c.naive.Quantile(rng.Uniform()))
		}
	}
}

func (sum forecastSum) counts() []countForecast {
	var counts []countForecast
	for _, s := range slices.SortedFunc(maps.Values(sum), func(a, b *summedCount) int {
		return cmp.Or(cmp.Compare(a.year, b.year), cmp.Compare(a.source, b.source))
	}) {
		if s.areas > 1 {
			s.naive = score.FromSamples(s.naivePaths)
		}
		counts = append(counts, s.countForecast)
	}
	return counts
}

// HeldOutYears returns the different years after which some fits hold their rows out, in order.
func HeldOutYears(fits []state.Status) []int {
	var years []int
	for _, s := range fits {
		if s.HoldsOut() {
			years = append(years, s.HeldOutAfter)
		}
	}
	slices.Sort(years)
	return slices.Compact(years)
}

// ValidateAll returns a validation for each of the [HeldOutYears] of some fits.
func ValidateAll(ctx context.Context, pool *budget.Threads, fits []state.Status) ([]*Validation, error) {
	var all []*Validation
	for _, year := range HeldOutYears(fits) {
		v, err := Validate(ctx, pool, fits, year)
		if err != nil {
			return nil, fmt.Errorf("the fits up to %d: %w", year, err)
		}
		all = append(all, v)
	}
	return all, nil
}
