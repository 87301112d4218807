package analysis

import (
	"context"
	"fmt"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/budget"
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
	Fits    []string      // the directories of the fits that it adds up
	Members []store.Place // the places that it covers
	Key     state.Key     // of an area's fit; a total has none
}

// Projection is the outlook of some fits.
type Projection struct {
	Areas []Projected
	// Totals has the sum over the places, each counted once or, with AllRoutes, one
	// for each route that all of them have.
	Totals   []Projected
	Warnings []string
}

// runningTotal is a sum of areas on its way.
type runningTotal struct {
	Projected
	paths *outlook.Paths
	takes map[int]bool // the fits to add, by their position in the request
}

// Project projects fits one after another, so that their paths are never all held at once.
func Project(ctx context.Context, pool *budget.Threads, r ProjectionRequest) (*Projection, error) {
	fits, manifests := make([]storedArea, len(r.Fits)), make([]store.Manifest, len(r.Fits))
	for i, path := range r.Fits {
		var err error
		if fits[i], err = readStoredArea(path); err != nil {
			return nil, err
		}
		manifests[i] = fits[i].Manifest
	}
	result := &Projection{}
	places := newCoverage(manifests)
	labels := places.Labels()
	totals, err := result.planTotals(r, fits, places)
	if err != nil {
		return nil, err
	}
	for i, path := range r.Fits {
		run, draws, err := state.OpenResult(path)
		if err != nil {
			return nil, err
		}
		plans, err := r.plans(run)
		if err != nil {
			return nil, err
		}
		result.warnOf(run, draws, plans[0].Strategy)
		for _, plan := range plans {
			area := Projected{
				Name: labels[i], Path: path, Converged: draws.Converged, Simulated: run.Simulated, Areas: 1,
				Proxy: plan.Form == hat.Deterministic, Fits: []string{path}, Key: places.Key(i),
			}
			for _, at := range places.Named[i] {
				area.Members = append(area.Members, places.Places[at])
			}
			var paths *outlook.Paths
			failed := pool.Work(ctx, func(threads int) {
				paths, err = outlook.Project(run.Posterior, slices.Concat(draws.Draws...), plan, threads)
				if err == nil {
					area.Outlook = paths.Summarise(r.Fall, threads)
				}
			})
			if failed != nil {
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
			if t := totals[group]; t != nil && t.takes[i] {
				t.add(area, paths)
			}
		}
		if r.Progress != nil {
			r.Progress(float64(i+1) / float64(len(r.Fits)))
		}
	}
	for _, group := range r.groups() {
		if t := totals[group]; t != nil {
			if t.Areas > 1 {
				t.Outlook = t.paths.Summarise(r.Fall, 1)
			}
			result.Totals = append(result.Totals, t.Projected)
		}
	}
	return result, nil
}

// groups returns the routes that may each have a total. The zero route takes every fit.
func (r ProjectionRequest) groups() []outlook.Route {
	if r.AllRoutes {
		return outlook.Routes
	}
	return []outlook.Route{{}}
}

// planTotals picks the fits of each total, and warns of those that it leaves out or cannot be sure of.
func (p *Projection) planTotals(
	r ProjectionRequest,
	fits []storedArea,
	places *coverage,
) (map[outlook.Route]*runningTotal, error) {
	totals := map[outlook.Route]*runningTotal{}
	everything := make([]int, len(fits))
	for i := range everything {
		everything[i] = i
	}
	most := len(places.covered(places.choose(everything)))
	var checked []int
	for _, group := range r.groups() {
		offered := slices.DeleteFunc(slices.Clone(everything), func(i int) bool {
			return r.AllRoutes && hat.Form(fits[i].Model) != group.Fit
		})
		if err := refuseRepeats(fits, offered, places); err != nil {
			return nil, err
		}
		chosen := places.choose(offered)
		if len(chosen) == 0 || len(places.covered(chosen)) < most {
			continue
		}
		totals[group] = &runningTotal{takes: map[int]bool{}}
		var terms []storedArea
		for _, i := range chosen {
			totals[group].takes[i] = true
			terms = append(terms, fits[i])
		}
		if !slices.Equal(chosen, checked) { // two routes share the deterministic fits
			p.warn(places.explain(offered, chosen, r.Fits)...)
			p.warn(hiddenOverlaps(terms)...)
			checked = chosen
		}
	}
	return totals, nil
}

// refuseRepeats returns an error if two fits are of one place, since nothing says which to use.
func refuseRepeats(fits []storedArea, offered []int, places *coverage) error {
	first := map[state.Subject]string{}
	for _, i := range offered {
		subject := places.Key(i).Subject
		if other, twice := first[subject]; twice {
			return text.Invalid(fmt.Sprintf("%s and %s are both fits of %s, which a total would count twice; "+
				"name one, or use --routes for one fit of each form",
				text.Safe(other), text.Safe(fits[i].path), text.Quote(fits[i].Area)))
		}
		first[subject] = fits[i].path
	}
	return nil
}

func (r ProjectionRequest) plans(run *state.Run) ([]outlook.Plan, error) {
	area := run.Posterior.Area()
	own := run.Settings.Model
	invalid := func(cause string) error { return text.Invalid(text.Safe(run.Path) + ": " + cause) }
	plan := outlook.Plan{Form: r.Form, Until: r.Until, Paths: r.Paths, Key: run.Key().Named("project")}
	switch {
	case r.Until < area.Last:
		return nil, invalid(fmt.Sprintf("its data run to %d, so a projection cannot end in %d", area.Last, r.Until))
	case r.Fall != [2]int{} && (min(r.Fall[0], r.Fall[1]) < area.First || max(r.Fall[0], r.Fall[1]) > r.Until):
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
	for _, c := range area.Setup.Campaigns {
		if len(c.Dates) > 0 && s.Control == nil {
			p.warn(fmt.Sprintf("the vector control of %s is a list of dates, so none is deployed after %.1f; "+
				"a strategy can carry it on", text.Safe(run.Area), slices.Max(c.Dates)))
		}
	}
}

func (t *runningTotal) add(area Projected, paths *outlook.Paths) {
	if t.paths == nil {
		t.Projected, t.paths = area, paths
		t.Name = "total"
		t.Path = ""
		t.Key = state.Key{}
		t.Fits, t.Members = slices.Clone(area.Fits), slices.Clone(area.Members)
		return
	}
	t.paths.Add(paths)
	t.Areas++
	t.Fits = append(t.Fits, area.Path)
	t.Members = append(t.Members, area.Members...)
	t.Proxy = t.Proxy || area.Proxy
	t.Converged = t.Converged && area.Converged
	t.Simulated = t.Simulated || area.Simulated
	t.Mixed = t.Mixed || area.Route != t.Route
}
