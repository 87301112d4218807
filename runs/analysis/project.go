package analysis

import (
	"context"
	"fmt"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/budget"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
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
	// Without holds the fits of the same whole that have no draws, so that totals can say what they lack.
	Without []state.Status
	// By, if not empty, asks for the subtotal of each zone or province.
	By store.Level
	// Form is that of the projections; by default each fit's own. AllRoutes asks for
	// every form that a fit allows, and lets an area have a fit of each form.
	Form      hat.Form
	AllRoutes bool
	// Strategy, if not nil, gives each area's.
	Strategy func(name string, area *hat.Area) (outlook.Strategy, error)
	// AgainstDefault asks what the strategy averts.
	AgainstDefault bool
	Until, Paths   int
	Fall           [2]int
	MoreFalls      [][2]int
	Progress       func(share float64)
}

// Projected is the outlook of one area, or of several together.
type Projected struct {
	Name, Path           string
	Converged, Simulated bool
	Areas                int
	Mixed                bool // its areas took different routes
	Proxy                bool // some were projected deterministically, where under one stands in for none
	outlook.Outlook
	Fits    []string      // the directories of the fits that it adds up
	Members []store.Place // the places that it covers
	Key     state.Key     // of an area's fit; a total has none
	Group   string        // the name of an area's zone or province, if they were asked for
	Counts  []YearCounts  // the data of its fits, added up
	LeftOut input.LeftOut // of a total
}

// Projection is the outlook of some fits.
type Projection struct {
	Areas []Projected
	// Totals has the sum over the places, each counted once or, with AllRoutes, one
	// for each route that all of them have.
	Totals   []Projected
	Groups   []Group // if they were asked for
	Warnings []string
}

// Project projects fits one after another, so that their paths are never all held at once.
func Project(ctx context.Context, pool *budget.Threads, r ProjectionRequest) (*Projection, error) {
	r, leftOut, err := r.withoutHeldOut()
	if err != nil {
		return nil, err
	}
	r, replaced := r.withoutReplaced()
	fits, err := readFitSet(r.projectable(), r.Without)
	if err != nil {
		return nil, err
	}
	j := projecting{ProjectionRequest: r, sums: newSums(fits), labels: fits.Labels(), result: &Projection{}}
	totals, err := j.planTotals(fits.everything(), r.AllRoutes)
	if err != nil {
		return nil, err
	}
	groups, err := j.planGroups(r.By, r.AllRoutes)
	if err != nil {
		return nil, err
	}
	result := j.result
	result.warn(slices.Concat(leftOut, replaced)...)
	result.warn(j.doubts(totals)...)
	outlooks := make([][]Projected, fits.usable)
	for done, fit := range inTurn(fits, groups) {
		if outlooks[fit], err = j.project(ctx, pool, fit); err != nil {
			return nil, err
		}
		if r.Progress != nil {
			r.Progress(float64(done+1) / float64(fits.usable))
		}
	}
	for _, g := range groups {
		for _, fit := range g.usable {
			for plan := range outlooks[fit] {
				outlooks[fit][plan].Group = g.Name
			}
		}
	}
	result.Areas = slices.Concat(outlooks...)
	for _, t := range totals {
		result.Totals = append(result.Totals, j.finished(t, "total"))
	}
	for _, planned := range groups {
		g := j.finishedGroup(planned, r.By, outlooks)
		result.Groups = append(result.Groups, g)
		if !g.Placed {
			result.warn(g.Unplaced())
		}
	}
	return result, nil
}

// projectable returns the request's fits. Where a zone was fitted in both forms, its stochastic fit is passed
// over by a deterministic projection.
func (r ProjectionRequest) projectable() []string {
	if r.Form != hat.Deterministic {
		return r.Fits
	}
	kept := slices.DeleteFunc(slices.Clone(r.Fits), func(path string) bool {
		m := state.ReadManifest(path)
		return m.IsZoneSum() && hat.Form(m.Model) == hat.Stochastic
	})
	if len(kept) == 0 {
		return r.Fits
	}
	return kept
}

// inTurn orders the fits group by group, so that only one group's paths are held at a time.
func inTurn(fits *fitSet, groups []plannedGroup) []int {
	if groups == nil {
		return fits.everything().usable
	}
	var order []int
	for _, g := range groups {
		order = append(order, g.usable...)
	}
	return order
}

// projecting is a projection under way.
type projecting struct {
	ProjectionRequest
	*sums
	labels []string
	result *Projection
}

// project returns one fit's outlook by each of its routes, and adds them to their sums.
func (j projecting) project(ctx context.Context, pool *budget.Threads, fit int) ([]Projected, error) {
	path := j.fits[fit].path
	run, draws, err := state.OpenResult(path)
	if err != nil {
		return nil, err
	}
	plans, err := j.plans(run)
	if err != nil {
		return nil, err
	}
	j.result.warnOf(run, draws, plans[0].Strategy)
	var outlooks []Projected
	for i, plan := range plans {
		area := Projected{
			Name: j.labels[fit], Path: path, Converged: draws.Converged, Simulated: run.Simulated, Areas: 1,
			Proxy: plan.Form == hat.Deterministic, Fits: []string{path}, Key: j.Key(fit),
			Members: j.members([]int{fit}), Counts: j.counts([]int{fit}), LeftOut: input.NewLeftOut(input.Size{}, nil),
		}
		failed := pool.Work(ctx, func(threads int) {
			var paths *outlook.Paths
			paths, err = outlook.Project(run.Posterior, slices.Concat(draws.Draws...), plan, threads)
			if err == nil {
				area.Outlook = paths.Summarise(j.Fall, threads)
				j.add(term{fit, i}, area, paths, j.Fall, threads)
			}
		})
		if failed != nil {
			return nil, failed
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", text.Safe(path), err)
		}
		outlooks = append(outlooks, area)
	}
	return outlooks, nil
}

func (r ProjectionRequest) plans(run *state.Run) ([]outlook.Plan, error) {
	area := run.Posterior.Area()
	own := run.Settings.Model
	invalid := func(cause string) error { return text.Invalid(text.Safe(run.Path) + ": " + cause) }
	plan := outlook.Plan{Form: r.Form, Until: r.Until, Paths: r.Paths, Key: run.Key().Named("project")}
	plan.AgainstDefault, plan.MoreFalls = r.AgainstDefault, r.MoreFalls
	outside := func(fall [2]int) bool {
		return fall != [2]int{} && (min(fall[0], fall[1]) < area.First || max(fall[0], fall[1]) > r.Until)
	}
	switch {
	case r.Until < area.Last:
		return nil, invalid(fmt.Sprintf("its data run to %d, so a projection cannot end in %d", area.Last, r.Until))
	case outside(r.Fall) || slices.ContainsFunc(r.MoreFalls, outside):
		return nil, invalid(
			fmt.Sprintf("the fall in infections can be taken only between years from %d to %d", area.First, r.Until),
		)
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
	if r.AllRoutes && own == hat.Deterministic {
		plan.Form = hat.Stochastic
		plans = append(plans, plan)
	}
	return plans, nil
}

// warn adds the warnings that the projection does not have yet.
func (p *Projection) warn(warnings ...string) {
	for _, warning := range warnings {
		if !slices.Contains(p.Warnings, warning) {
			p.Warnings = append(p.Warnings, warning)
		}
	}
}

func (p *Projection) warnOf(run *state.Run, draws state.Result, s outlook.Strategy) {
	area := run.Posterior.Area()
	if !draws.Converged {
		p.warn(state.Unconverged(text.Safe(run.Path), "its projection"))
	}
	if rounds := area.Setup.Rounds(s.Screening.Value); rounds > 1 {
		p.warn(fmt.Sprintf("a coverage of %s is over the %s that one round reaches, so it is %d rounds, "+
			"which see some people twice and may do less than one full round",
			text.Percent(s.Screening.Value, 0), text.Percent(area.Setup.ScreeningCapacity, 0), rounds))
	}
	if from := area.Setup.PerfectSpecificityFrom; s.Stop.After > 0 && (from == 0 || from > s.Stop.From) {
		p.warn("false positives count as cases, and so keep screening from stopping; " +
			"if cases are confirmed, fit with perfect_specificity_from")
	}
	for _, c := range area.Setup.Campaigns {
		if len(c.Dates) > 0 && s.Control == nil {
			p.warn(fmt.Sprintf("the vector control of %s is a list of dates, so none is deployed after %.1f; "+
				"a strategy can carry it on", text.Safe(run.Area), slices.Max(c.Dates)))
		}
	}
}
