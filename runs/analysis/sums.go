package analysis

import (
	"fmt"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// term is one projection of one fit.
type term struct {
	fit  int
	plan int // among the fit's: its own route, and then that of a deterministic fit projected stochastically
}

// runningSum is a sum of areas on its way. It holds its paths only from its first term to its last.
type runningSum struct {
	Projected
	paths *outlook.Paths
	fits  []int
}

// sums holds every sum that a projection needs, each once.
type sums struct {
	*fitSet
	byKey  map[string]*runningSum
	byTerm map[term][]*runningSum
}

func newSums(fits *fitSet) *sums {
	return &sums{fits, map[string]*runningSum{}, map[term][]*runningSum{}}
}

// plannedTotal is a sum as the total of some scope.
type plannedTotal struct {
	sum     *runningSum
	offered []int // the fits that it was chosen from
	leftOut input.LeftOut
}

// plan chooses among some fits of a scope, and asks for their sum.
func (s *sums) plan(sc scope, offered []int, plan int) plannedTotal {
	chosen := s.choose(offered)
	key := fmt.Sprint(chosen, plan)
	if s.byKey[key] == nil {
		s.byKey[key] = &runningSum{fits: chosen}
		for _, fit := range chosen {
			s.byTerm[term{fit, plan}] = append(s.byTerm[term{fit, plan}], s.byKey[key])
		}
	}
	return plannedTotal{s.byKey[key], offered, s.leftOut(sc, chosen)}
}

// planTotals plans a scope's total or, with allRoutes, one for each route that covers as much as any.
func (s *sums) planTotals(sc scope, allRoutes bool) ([]plannedTotal, error) {
	if len(sc.usable) == 0 {
		return nil, nil
	}
	if !allRoutes {
		offered := s.withoutSpareZones(sc.usable)
		if err := s.refuseRepeats(offered); err != nil {
			return nil, err
		}
		return []plannedTotal{s.plan(sc, offered, 0)}, nil
	}
	most := len(s.covered(s.choose(sc.usable)))
	var totals []plannedTotal
	for _, route := range outlook.Routes {
		offered := s.ofForm(sc.usable, route.Fit)
		if err := s.refuseRepeats(offered); err != nil {
			return nil, err
		}
		if len(s.covered(s.choose(offered))) < most {
			continue
		}
		plan := 0
		if route.Fit == hat.Deterministic && route.Projection == hat.Stochastic {
			plan = 1
		}
		totals = append(totals, s.plan(sc, offered, plan))
	}
	return totals, nil
}

// refuseRepeats returns an error if two fits are of one place, since nothing says which to use.
func (s *fitSet) refuseRepeats(offered []int) error {
	first := map[state.Subject]string{}
	for _, i := range offered {
		subject := s.Key(i).Subject
		if other, twice := first[subject]; twice {
			return text.Invalid(fmt.Sprintf("%s and %s are both fits of %s, which a total would count twice; "+
				"name one, or use --routes for one fit of each form",
				text.Safe(other), text.Safe(s.fits[i].path), text.Quote(s.fits[i].Area)))
		}
		first[subject] = s.fits[i].path
	}
	return nil
}

// add gives one projection to the sums that it is a term of, and summarises those that it completes.
func (s *sums) add(t term, area Projected, paths *outlook.Paths, fall [2]int, threads int) {
	for _, sum := range s.byTerm[t] {
		switch {
		case len(sum.fits) == 1:
			sum.Projected = area
			continue
		case sum.paths == nil:
			sum.Projected, sum.paths = area, paths.Clone()
			continue
		}
		sum.paths.Add(paths)
		sum.Areas++
		sum.Proxy = sum.Proxy || area.Proxy
		sum.Converged = sum.Converged && area.Converged
		sum.Simulated = sum.Simulated || area.Simulated
		sum.Mixed = sum.Mixed || area.Route != sum.Route
		if sum.Areas == len(sum.fits) {
			sum.Outlook = sum.paths.Summarise(fall, threads)
			sum.paths = nil
		}
	}
}

// finished returns a total, once all its terms have been added.
func (s *sums) finished(t plannedTotal, name string) Projected {
	total, fits := t.sum.Projected, t.sum.fits
	total.Name, total.Path, total.Key = name, "", state.Key{}
	total.Fits, total.Members, total.Counts = s.paths(fits), s.members(fits), s.counts(fits)
	total.LeftOut = t.leftOut
	return total
}

// doubts warns of what some totals of everything leave out, or cannot be sure of.
func (s *sums) doubts(totals []plannedTotal) (warnings []string) {
	paths := s.paths(s.everything().usable)
	// Two routes share the deterministic fits.
	totals = slices.CompactFunc(slices.Clone(totals), func(a, b plannedTotal) bool {
		return slices.Equal(a.sum.fits, b.sum.fits)
	})
	for _, t := range totals {
		if t.leftOut.Flatters() {
			warnings = append(warnings, "the total "+leavesOut(t.leftOut, text.List))
		}
		// A zone that was fitted beside its areas is meant to give way to them.
		counted := s.covered(t.sum.fits)
		offered := slices.DeleteFunc(slices.Clone(t.offered), func(i int) bool {
			return s.fits[i].IsZoneSum() && len(s.outside(i, counted)) == 0
		})
		warnings = append(warnings, s.explain(offered, t.sum.fits, paths)...)
		var terms []storedArea
		for _, i := range t.sum.fits {
			terms = append(terms, s.fits[i])
		}
		warnings = append(warnings, hiddenOverlaps(terms)...)
	}
	return warnings
}

// leavesOut ends a sentence about a total that lacks some areas.
func leavesOut(l input.LeftOut, list func([]string) string) string {
	if l.Flatters() {
		return "leaves out " + l.Words(list) + ", so its chance of elimination may be too high"
	}
	return "leaves out " + l.Words(list) + ", set to have no transmission"
}
