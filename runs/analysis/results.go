package analysis

import (
	"context"

	"ghatfit/runs/budget"
	"ghatfit/runs/state"
)

// Results is all that a report says of some fits.
type Results struct {
	Fits       []Summary
	Projection *Projection   // of the best of them, by every route
	Maps       Maps          // if their folder has boundaries
	Forecasts  []*Validation // of those that hold years out
	Updates    []*Update     // of those that started from earlier fits
	Checks     Checks        // of the first Details
	Details    int           // how many fits get figures of their own
	// Unreadable says which fits could not be read. They are among Fits, as failed.
	Unreadable error
}

// GatherResults summarises some fits, checks the first so many, and projects the best of them in place of the
// request's own.
func GatherResults(
	ctx context.Context, pool *budget.Threads, fits []state.Status, request ProjectionRequest, details int,
) (r Results, err error) {
	r.Details = details
	r.Fits, r.Unreadable = SummariseAll(fits, pool.Size())
	fits = Statuses(r.Fits)
	if r.Projection, err = ProjectBest(ctx, pool, fits, request); err != nil {
		return r, err
	}
	if r.Maps, err = GatherMaps(ctx, pool, fits, r.Projection, request); err != nil {
		return r, err
	}
	if r.Forecasts, err = ValidateAll(ctx, pool, fits); err != nil {
		return r, err
	}
	var warnings []string
	if r.Updates, warnings, err = FindUpdates(ctx, pool, Best(fits, state.ReadManifest)); err != nil {
		return r, err
	}
	r.Projection.warn(warnings...)
	r.Checks, err = CheckAll(ctx, pool, fits, details, request.Paths)
	return r, err
}
