package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"ghatfit/core/outlook"
	"ghatfit/runs/input"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Group is the outlook of a zone or a province.
type Group struct {
	Name, Zone, Province string
	Level                store.Level
	Placed               bool // false for the areas that lie in no one zone or province
	// Totals counts each of its places once, as [Projection.Totals] does. It is empty if no fit has draws.
	Totals []Projected
	// LeftOut is what the last of them lacks or, with none, everything.
	LeftOut input.LeftOut

	// These are what Davis 2023 compares, in Figs 6 and 8.
	Wholes []Projected // its own fits, the deterministic first
	Areas  []Projected // those of its areas
	Sum    *Projected  // of Areas, if there are any
}

// plannedGroup is a group before its fits are projected.
type plannedGroup struct {
	scope
	totals []plannedTotal
	wholes []int
	sum    *plannedTotal
}

func (s *sums) planGroups(level store.Level, allRoutes bool) ([]plannedGroup, error) {
	if level == "" {
		return nil, nil
	}
	var groups []plannedGroup
	for _, sc := range s.scopes(level) {
		totals, err := s.planTotals(sc, allRoutes)
		if err != nil {
			return nil, err
		}
		if len(totals) == 0 && len(sc.usable) > 0 { // its areas have no route in common
			totals = []plannedTotal{s.plan(sc, s.onePerSubject(sc.usable), 0)}
		}
		wholes, parts := s.divide(sc, level)
		g := plannedGroup{scope: sc, totals: totals, wholes: wholes}
		if len(parts.usable) > 0 {
			g.sum = new(s.plan(parts, s.areasFirst(parts.usable), 0))
		}
		groups = append(groups, g)
	}
	return groups, nil
}

// finishedGroup puts a group together. Outlooks holds those of each fit, by plan.
func (s *sums) finishedGroup(p plannedGroup, level store.Level, outlooks [][]Projected) Group {
	g := Group{Name: p.Name, Zone: p.Zone, Province: p.Province, Level: level, Placed: p.Placed}
	for _, t := range p.totals {
		g.Totals = append(g.Totals, s.finished(t, p.Name))
		g.LeftOut = t.leftOut
	}
	if len(p.totals) == 0 {
		g.LeftOut = s.leftOut(p.scope, nil)
	}
	for _, fit := range p.wholes {
		g.Wholes = append(g.Wholes, outlooks[fit][0])
	}
	slices.SortStableFunc(g.Wholes, func(a, b Projected) int {
		return cmp.Compare(slices.Index(outlook.Routes, a.Route), slices.Index(outlook.Routes, b.Route))
	})
	if p.sum != nil {
		g.Sum = new(s.finished(*p.sum, p.Name))
		for _, fit := range p.sum.sum.fits {
			g.Areas = append(g.Areas, outlooks[fit][0])
		}
	}
	return g
}

// Approach is one way to a zone's outlook.
type Approach struct {
	Projected
	Label string // such as "stochastic zone"
	IsSum bool
}

// Approaches returns the group's own fits, and then the sum of its areas.
func (g Group) Approaches() []Approach {
	var all []Approach
	for _, whole := range g.Wholes {
		all = append(all, Approach{Projected: whole, Label: string(whole.Route.Fit) + " " + string(g.Level)})
	}
	if g.Sum != nil {
		all = append(all, Approach{Projected: *g.Sum, Label: "sum of " + text.Count(len(g.Areas), "fit"), IsSum: true})
	}
	return all
}

// Basis says what the last of a group's totals is made from, and anything that weakens it.
func (g Group) Basis() string {
	total := g.Totals[len(g.Totals)-1]
	basis := text.Count(len(total.Fits), "fit")
	if slices.ContainsFunc(g.Wholes, func(whole Projected) bool { return slices.Equal(whole.Fits, total.Fits) }) {
		basis = "its own fit"
	}
	if total.Proxy {
		basis += ", by proxy"
	}
	if !total.Converged {
		basis += ", not converged"
	}
	return basis
}

// SummariesOf returns the posteriors of the fits that some outlooks come from.
func SummariesOf(outlooks []Projected, all []Summary) (own []Summary) {
	for _, o := range outlooks {
		if at := slices.IndexFunc(all, func(s Summary) bool { return s.Path == o.Path }); at >= 0 {
			own = append(own, all[at])
		}
	}
	return own
}

// Caveats returns what a reader of a group's approaches must know, the most pressing first.
func (g Group) Caveats() []string {
	var caveats []string
	if g.Sum != nil && g.Sum.LeftOut.Any() {
		caveats = append(caveats, "the sum "+leavesOut(g.Sum.LeftOut, text.List))
	}
	var unconverged []string
	for _, o := range slices.Concat(g.Wholes, g.Areas) {
		if !o.Converged && !slices.Contains(unconverged, o.Name) {
			unconverged = append(unconverged, o.Name)
		}
	}
	if len(unconverged) > 0 {
		caveats = append(caveats, "not converged, so this may be wrong: "+text.Safe(text.List(unconverged)))
	}
	return caveats
}

// Unplaced says which areas lie in no one zone or province, or returns "" for a group that is one.
func (g Group) Unplaced() string {
	if g.Placed {
		return ""
	}
	var names []string
	if len(g.Totals) > 0 {
		for _, member := range g.Totals[len(g.Totals)-1].Members {
			names = append(names, member.Name)
		}
	}
	for _, o := range g.LeftOut.Areas {
		names = append(names, o.Name)
	}
	return unplaced(g.Name, g.Level, names)
}

func unplaced(group string, level store.Level, areas []string) string {
	return fmt.Sprintf("%q is not a %s: it holds the areas whose fits lie in no one %[2]s (%s)",
		group, level, text.Safe(text.List(areas)))
}
