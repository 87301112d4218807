package analysis

import (
	"context"
	"slices"

	"ghatfit/runs/budget"
	"ghatfit/runs/input"
	"ghatfit/runs/maps"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// Maps is the maps of a report.
type Maps struct {
	Layers  []*MapLayer
	Problem string // why there are none, though a folder has boundaries
}

// GatherMaps returns the maps of some fits, if a folder of theirs has boundaries. Their outlooks are those of
// a projection of the [Best] fits by every route, so they follow its strategy.
func GatherMaps(
	ctx context.Context, pool *budget.Threads, fits []state.Status, p *Projection, r ProjectionRequest,
) (Maps, error) {
	m, err := MapOf(fits)
	if err != nil {
		return Maps{Problem: err.Error()}, ctx.Err()
	} else if m == nil {
		return Maps{}, nil
	}
	sources := FitSources(fits, state.ReadManifest)
	facts := NewMapFacts(r.Until, r.Paths)
	facts.adopt(p, sources)
	atlas, err := NewAtlas(m, sources, "")
	if err != nil {
		return Maps{}, err
	}
	type page struct {
		*Atlas
		MapQuestion
	}
	goal := MapQuestion{ShowPEoT, Period{min(GoalYear, r.Until), min(GoalYear, r.Until)}}
	pages := []page{{atlas, goal}}
	if r.By != "" && r.By != atlas.Level {
		if joined, err := NewAtlas(m, sources, r.By); err == nil { // a map need not know its zones
			pages = append(pages, page{joined, goal})
		}
	}
	for _, show := range []MapShow{ShowElimination, "R0", ShowCases, ShowScreening, ShowPopulation, ShowState} {
		pages = append(pages, page{atlas, MapQuestion{Show: show}})
	}
	var result Maps
	for _, page := range pages {
		if err := facts.Read(ctx, pool, page.Atlas, page.Show, func(float64) bool { return true }); err != nil {
			return Maps{}, err
		}
		layer := page.Layer(page.MapQuestion, facts)
		if slices.ContainsFunc(layer.Values, func(v MapValue) bool { return v.Absence == "" }) {
			result.Layers = append(result.Layers, layer)
		}
	}
	if len(result.Layers) == 0 {
		result.Problem = "no area has the name of a region of " + m.Name
	}
	return result, nil
}

// MapOf returns the map of the first folder of some fits that has one, or nil.
func MapOf(fits []state.Status) (*maps.Map, error) {
	seen := map[string]bool{}
	for _, s := range fits {
		if folder := store.Parent(s.Path); !seen[folder] {
			seen[folder] = true
			if m, err := input.RememberedMap(folder); m != nil || err != nil {
				return m, err
			}
		}
	}
	return nil, nil
}
