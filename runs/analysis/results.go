package analysis

import (
	"context"

	"ghatfit/runs/budget"
	"ghatfit/runs/state"
)

// Results is all that a report says of some fits.
type Results struct {
	Fits       []Summary
	Projection *Projection // of the best of them, by every route
	Maps       Maps        // if their folder has boundaries
	// Unreadable says which fits could not be read. They are among Fits, as failed.
	Unreadable error
}

// GatherResults summarises some fits, and projects the best of them in place of the request's own.
func GatherResults(
	ctx context.Context, pool *budget.Threads, fits []state.Status, request ProjectionRequest,
) (Results, error) {
	var r Results
	var err error
	r.Fits, r.Unreadable = SummariseAll(fits, pool.Size())
	r.Projection, err = ProjectBest(ctx, pool, Statuses(r.Fits), request)
	if err == nil {
		r.Maps, err = GatherMaps(ctx, pool, Statuses(r.Fits), r.Projection, request)
	}
	return r, err
}
