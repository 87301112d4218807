package analysis

import (
	"context"
	"fmt"
	"slices"

	"ghatfit/runs/budget"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// WithDraws leaves out the fits that have no draws, and says so. If none has any it
// keeps them all, so that projecting the first gives the reason.
func WithDraws(fits []state.Status) (kept []state.Status, warnings []string) {
	for _, s := range fits {
		if s.HasDraws() {
			kept = append(kept, s)
		} else {
			warnings = append(warnings,
				fmt.Sprintf("%s (%s) has no draws, so it is in no total", text.Safe(s.Path), s.State))
		}
	}
	if len(kept) == 0 {
		return fits, nil
	}
	return kept, warnings
}

// WithoutDraws returns the fits that have none.
func WithoutDraws(fits []state.Status) []state.Status {
	return slices.DeleteFunc(slices.Clone(fits), state.Status.HasDraws)
}

// Best keeps, of the fits that have draws, one for each key: a converged one if there is any,
// and of those the last listed. Manifest gives a fit's, as [state.ReadManifest] does.
// It keeps none that holds years out. A caller must pass [BestWarnings] on to the user.
func Best(fits []state.Status, manifest func(path string) store.Manifest) []state.Status {
	fits = fullFits(fits)
	return best(fits, state.Keys(fits, manifest))
}

func best(fits []state.Status, keys []state.Key) []state.Status {
	var kept []state.Status
	position := map[state.Key]int{}
	for i, s := range fits {
		switch at, known := position[keys[i]]; {
		case !s.HasDraws():
		case !known:
			position[keys[i]] = len(kept)
			kept = append(kept, s)
		case s.State == state.Converged || kept[at].State != state.Converged:
			kept[at] = s
		}
	}
	return kept
}

// WithOtherForms returns the chosen fits and then, from all, the best of each form that their subjects lack.
func WithOtherForms(chosen, all []state.Status, manifest func(path string) store.Manifest) []state.Status {
	fits := slices.Concat(chosen, fullFits(all))
	keys := state.Keys(fits, manifest)
	have, subjects := map[state.Key]bool{}, map[state.Subject]bool{}
	for _, key := range keys[:len(chosen)] {
		have[key] = true
		subjects[key.Subject] = true
	}
	var others []state.Status
	var otherKeys []state.Key
	for i, key := range keys {
		if subjects[key.Subject] && !have[key] {
			others = append(others, fits[i])
			otherKeys = append(otherKeys, key)
		}
	}
	return slices.Concat(chosen, best(others, otherKeys))
}

// ProjectBest projects the [Best] of some fits by every route, in place of the request's own.
// If none has draws, the projection has no areas. Zones that were fitted are compared with their areas unasked.
func ProjectBest(
	ctx context.Context, pool *budget.Threads, fits []state.Status, r ProjectionRequest,
) (*Projection, error) {
	r.Fits = state.Paths(Best(fits, state.ReadManifest))
	r.Without = notCounted(fits)
	r.AllRoutes = true
	if r.By == "" && slices.ContainsFunc(state.ReadManifests(r.Fits...), store.Manifest.IsZoneSum) {
		r.By = store.ZoneLevel
	}
	warnings := BestWarnings(fits, state.ReadManifest)
	if len(r.Fits) == 0 {
		return &Projection{Warnings: warnings}, nil
	}
	p, err := Project(ctx, pool, r)
	if err != nil {
		return nil, err
	}
	p.Warnings = append(warnings, p.Warnings...)
	return p, nil
}
