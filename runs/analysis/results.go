package analysis

import (
	"context"

	"ghatfit/runs/budget"
	"ghatfit/runs/state"
)

// Results is all that a report says of some fits.
type Results struct {
	Fits      []Summary
	Answers                 // of the best of them, by every route
	Maps      Maps          // if their folder has boundaries
	Forecasts []*Validation // of those that hold years out
	Updates   []*Update     // of those that started from earlier fits
	Checks    Checks        // of the first Details
	Details   int           // how many fits get figures of their own
	// Unreadable says which fits could not be read. They are among Fits, as failed.
	Unreadable error
}

// Questions is what a report is asked, beyond its projection.
type Questions struct {
	Details    int        // how many fits to check
	Strategies []Strategy // to compare; the rest of the report follows the last
	Goal       *Goal
}

// Answers is a projection, and what was asked beyond it.
type Answers struct {
	Projection *Projection
	Strategies []Alternative // if any was given: the default one, and then each
	Goal       *GoalPlan     // if one was given
}

// Answer projects a request in some way, under each of the strategies, and seeks any goal.
func Answer(
	ctx context.Context, pool *budget.Threads, r ProjectionRequest, asked Questions,
	project func(ProjectionRequest) (*Projection, error),
) (a Answers, err error) {
	all, err := compareStrategies(r, asked.Strategies, project)
	if err != nil {
		return a, err
	}
	a.Projection = all[len(all)-1].Projection
	if len(asked.Strategies) > 0 {
		a.Strategies = all
		for _, other := range all[1:] {
			a.Projection.warn(other.Warnings...)
		}
	}
	if asked.Goal != nil {
		a.Goal, err = SeekGoal(ctx, pool, all[0].Projection, *asked.Goal, r.Paths, r.Progress)
	}
	return a, err
}

// GatherResults summarises some fits, and projects the best of them in place of the request's own.
func GatherResults(
	ctx context.Context, pool *budget.Threads, fits []state.Status, request ProjectionRequest, asked Questions,
) (r Results, err error) {
	r.Details = asked.Details
	r.Fits, r.Unreadable = SummariseAll(fits, pool.Size())
	fits = Statuses(r.Fits)
	r.Answers, err = Answer(ctx, pool, request, asked, func(request ProjectionRequest) (*Projection, error) {
		return ProjectBest(ctx, pool, fits, request)
	})
	if err != nil {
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
	r.Checks, err = CheckAll(ctx, pool, fits, asked.Details, request.Paths)
	return r, err
}
