package runs

import (
	"context"
	"fmt"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/text"
)

// The usual extent of a projection.
const (
	DefaultUntil = 2050
	DefaultPaths = 10_000
)

// ProjectionRequest says what to project.
type ProjectionRequest struct {
	Fits []string // run directories
	// Form is that of the projections; by default each fit's own. AllRoutes asks for
	// every form that a fit allows, and lets an area have a fit of each form.
	Form      hat.Form
	AllRoutes bool
	// Strategy, if not nil, gives each area's.
	Strategy     func(name string, area *hat.Area) (outlook.Strategy, error)
	Until, Paths int
	Fall         [2]int
	Progress     func(share float64)
}

// Projected is the outlook of one area, or of several together.
type Projected struct {
	Name, Path           string
	Converged, Simulated bool
	Areas                int
	Mixed                bool // its areas took different routes
	Proxy                bool // some were projected deterministically, where under one stands in for none
	outlook.Outlook
}

// Projection is the outlook of some fits.
type Projection struct {
	Areas []Projected
	// Totals has the sum over the areas or, with AllRoutes, one for each route that all of them have.
	Totals   []Projected
	Warnings []string
}

// runningTotal is a sum of areas on its way.
type runningTotal struct {
	Projected
	paths *outlook.Paths
	from  map[string]string // the fit that each area came from
}

// Project projects fits one after another, so that memory does not grow with their number.
func (q *Queue) Project(ctx context.Context, r ProjectionRequest) (*Projection, error) {
	result, totals, names := &Projection{}, map[outlook.Route]*runningTotal{}, map[string]bool{}
	for done, path := range r.Fits {
		run, draws, err := OpenResult(path)
		if err != nil {
			return nil, err
		}
		plans, err := r.plans(run)
		if err != nil {
			return nil, err
		}
		names[run.Area] = true
		result.warnOf(run, draws, plans[0].Strategy)
		for _, plan := range plans {
			area := Projected{Name: run.Area, Path: path, Converged: draws.Converged, Simulated: run.Simulated, Areas: 1, Proxy: plan.Form == hat.Deterministic}
			var paths *outlook.Paths
			if failed := q.Work(ctx, func(threads int) {
				if paths, err = outlook.Project(run.Posterior, slices.Concat(draws.Draws...), plan, threads); err == nil {
					area.Outlook = paths.Summarise(r.Fall, threads)
				}
			}); failed != nil {
				return nil, failed
			}
			if err != nil {
				return nil, fmt.Errorf("%s: %w", text.Safe(path), err)
			}
			result.Areas = append(result.Areas, area)
			var group outlook.Route
			if r.AllRoutes {
				group = area.Route
			}
			if totals[group] == nil {
				totals[group] = &runningTotal{from: map[string]string{}}
			}
			if err := totals[group].add(area, paths); err != nil {
				return nil, err
			}
		}
		if r.Progress != nil {
			r.Progress(float64(done+1) / float64(len(r.Fits)))
		}
	}
	for _, group := range append([]outlook.Route{{}}, outlook.Routes...) {
		if t := totals[group]; t != nil && t.Areas == len(names) {
			if t.Areas > 1 {
				t.Outlook = t.paths.Summarise(r.Fall, 1)
			}
			result.Totals = append(result.Totals, t.Projected)
		}
	}
	return result, nil
}

func (r ProjectionRequest) plans(run *Run) ([]outlook.Plan, error) {
	area, own := run.Posterior.Area(), run.Settings.Model
	invalid := func(cause string) error { return text.Invalid(text.Safe(run.Path) + ": " + cause) }
	plan := outlook.Plan{Form: r.Form, Until: r.Until, Paths: r.Paths, Key: run.Key().Named("project")}
	switch {
	case r.Until < area.Last:
		return nil, invalid(fmt.Sprintf("its data run to %d, so a projection cannot end in %d", area.Last, r.Until))
	case r.Fall != [2]int{} && (min(r.Fall[0], r.Fall[1]) < area.First || max(r.Fall[0], r.Fall[1]) > r.Until):
		return nil, invalid(fmt.Sprintf("the fall in infections can be taken only between years from %d to %d", area.First, r.Until))
	case own == hat.Stochastic && r.Form == hat.Deterministic:
		return nil, invalid("a stochastic fit has no deterministic projection; fit with --model deterministic for that")
	case r.Form == "" || r.AllRoutes:
		plan.Form = own
	}
	if r.Strategy != nil {
		var err error
		if plan.Strategy, err = r.Strategy(run.Area, area); err != nil {
			return nil, err
		}
	}
	plans := []outlook.Plan{plan}
	if plan.Form = hat.Stochastic; r.AllRoutes && own == hat.Deterministic {
		plans = append(plans, plan)
	}
	return plans, nil
}

func (p *Projection) warnOf(run *Run, draws Result, s outlook.Strategy) {
	area := run.Posterior.Area()
	warn := func(warning string) {
		if !slices.Contains(p.Warnings, warning) {
			p.Warnings = append(p.Warnings, warning)
		}
	}
	if !draws.Converged {
		warn(text.Safe(run.Path) + " has not converged, so its projection may be wrong")
	}
	if rounds := area.Setup.Rounds(s.Screening.Value); rounds > 1 {
		warn(fmt.Sprintf("a coverage of %s is over the %s that one round reaches, so it is %d rounds, which see some people twice and may do less than one full round",
			text.Percent(s.Screening.Value, 0), text.Percent(area.Setup.ScreeningCapacity, 0), rounds))
	}
	for _, c := range area.Setup.Campaigns {
		if len(c.Dates) > 0 && s.Control == nil {
			warn(fmt.Sprintf("the vector control of %s is a list of dates, so none is deployed after %.1f; a strategy can carry it on", text.Safe(run.Area), slices.Max(c.Dates)))
		}
	}
}

func (t *runningTotal) add(area Projected, paths *outlook.Paths) error {
	if other, twice := t.from[area.Name]; twice {
		return text.Invalid(fmt.Sprintf("%s and %s are both fits of %s, which a total would count twice; name one, or use --routes for one fit of each form",
			text.Safe(other), text.Safe(area.Path), text.Quote(area.Name)))
	}
	if t.from[area.Name] = area.Path; t.paths == nil {
		t.Projected, t.paths = area, paths
		t.Name, t.Path = "total", ""
		return nil
	}
	t.paths.Add(paths)
	t.Areas, t.Proxy = t.Areas+1, t.Proxy || area.Proxy
	t.Converged, t.Simulated, t.Mixed = t.Converged && area.Converged, t.Simulated || area.Simulated, t.Mixed || area.Route != t.Route
	return nil
}
