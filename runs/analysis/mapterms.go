package analysis

import (
	"slices"

	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// unitTerms says which sources stand for a unit. No two of one list share a place.
type unitTerms struct {
	data    []int // whose rows add up to its own
	results []int // whose outlooks do
	states  []int // the results, and then the sources of the places that those lack
	whole   int   // the one fit with draws that is of all of it, or -1
}

// chooseTerms picks each unit's sources as a total would.
func (a *Atlas) chooseTerms() {
	unitsOf := make([][]int, len(a.set.Places))
	for u, unit := range a.Units {
		for _, at := range unit.places {
			unitsOf[at] = append(unitsOf[at], u)
		}
	}
	order, usable := a.preferred()
	inside, across := make([][]int, len(a.Units)), make([][]int, len(a.Units))
	for _, fit := range order {
		var units []int
		strays := false
		for _, at := range a.set.Named[fit] {
			units = append(units, unitsOf[at]...)
			strays = strays || len(unitsOf[at]) == 0
		}
		units = slices.Compact(slices.Sorted(slices.Values(units)))
		for _, u := range units {
			if len(units) == 1 && !strays {
				inside[u] = append(inside[u], fit)
			} else {
				across[u] = append(across[u], fit)
			}
		}
	}
	spare := a.spareSums()
	isUsable := func(fit int) bool { return usable[fit] }
	isFitted := func(fit int) bool { return a.sources[fit].Status.State != state.Skipped }
	for u := range a.Units {
		larger := those(across[u], func(fit int) bool { return !spare[fit] })
		pick := func(passes func(int) bool) []int { return a.pick(those(inside[u], passes), those(larger, passes)) }
		t := unitTerms{data: pick(func(int) bool { return true }), results: pick(isUsable)}
		leading := t.results
		if len(leading) == 0 {
			leading = pick(isFitted)
		}
		smallestFirst := slices.Clone(inside[u])
		slices.SortStableFunc(smallestFirst, a.bySize)
		t.states = a.set.takeInTurn(slices.Concat(leading, those(smallestFirst, isFitted), smallestFirst, larger))
		t.whole = a.wholeOf(a.Units[u], slices.Concat(a.set.onePerSubject(those(inside[u], isUsable)), t.results))
		a.Units[u].terms = t
	}
}

func those(fits []int, passes func(fit int) bool) []int {
	return slices.DeleteFunc(slices.Clone(fits), func(fit int) bool { return !passes(fit) })
}

func (a *Atlas) bySize(x, y int) int { return len(a.set.Covers[x]) - len(a.set.Covers[y]) }

// preferred orders the sources: the [Best] fits, which alone are usable, and then the rest from the last listed.
func (a *Atlas) preferred() (order []int, usable []bool) {
	var offered []state.Status
	var keys []state.Key
	position := map[string]int{}
	for i, s := range a.sources {
		if !s.Withheld {
			offered, keys = append(offered, s.Status), append(keys, a.set.Key(i))
			position[s.Status.Path] = i
		}
	}
	usable = make([]bool, len(a.sources))
	for _, s := range best(offered, keys) {
		order = append(order, position[s.Path])
		usable[position[s.Path]] = true
	}
	for i := range slices.Backward(a.sources) {
		if !usable[i] {
			order = append(order, i)
		}
	}
	return order, usable
}

// spareSums finds the zones and provinces that are fitted beside smaller places of theirs. Such a fit
// does not speak for an area that has too little data.
func (a *Atlas) spareSums() []bool {
	isSum := func(fit int) bool {
		m := a.sources[fit].Manifest
		return m.IsZoneSum() || (m.Level != "" && store.Level(m.Level) != a.Level)
	}
	fitted := make([]bool, len(a.set.Places))
	for fit, s := range a.sources {
		if !isSum(fit) && s.Status.State != state.Skipped {
			for _, at := range a.set.Named[fit] {
				fitted[at] = true
			}
		}
	}
	spare := make([]bool, len(a.sources))
	for fit := range a.sources {
		spare[fit] = isSum(fit) && slices.ContainsFunc(a.set.Covers[fit], func(at int) bool { return fitted[at] })
	}
	return spare
}

// pick chooses among the fits inside a unit or, if there are none, takes the smallest that reaches beyond it.
func (a *Atlas) pick(inside, larger []int) []int {
	switch {
	case len(inside) == 1:
		return inside
	case len(inside) > 0:
		return a.set.choose(a.set.onePerSubject(inside))
	case len(larger) > 0:
		return []int{slices.MinFunc(a.set.onePerSubject(larger), a.bySize)}
	}
	return nil
}

// wholeOf returns the first of some fits that is of all of a unit, or -1.
func (a *Atlas) wholeOf(unit MapUnit, fits []int) int {
	for _, fit := range fits {
		m := a.sources[fit].Manifest
		outer := m.Zone
		if a.Level == store.ProvinceLevel {
			outer = m.Province
		}
		// One area of a zone is not the zone, even if the data have no other.
		isPart := a.Level != "" && m.Level != string(a.Level) && len(m.Members) == 0 && outer != "" &&
			text.Likeness(outer) != text.Likeness(m.Place().OwnName())
		isComplete := len(unit.vacant) == 0 || m.IsZoneSum()
		if !isPart && isComplete && len(a.lacking(unit, []int{fit})) == 0 {
			return fit
		}
	}
	return -1
}

// lacking returns the places of a unit that some fits do not cover.
func (a *Atlas) lacking(unit MapUnit, fits []int) []int {
	covered := a.set.covered(fits)
	return those(unit.places, func(at int) bool { return !covered[at] })
}

// isShared reports whether a source is of more than a unit.
func (a *Atlas) isShared(unit MapUnit, fit int) bool {
	named := a.set.Named[fit]
	if slices.ContainsFunc(named, func(at int) bool { return !slices.Contains(unit.places, at) }) {
		return true
	}
	level := store.Level(a.sources[fit].Manifest.Level)
	isLarger := level != "" && level != a.Level && a.Level != store.ProvinceLevel
	return isLarger && len(a.regionsWithin(named[0])) > 1
}

// Fit returns the directory of the fit that best stands for a unit, or "".
func (a *Atlas) Fit(unit int) string {
	switch t := a.Units[unit].terms; {
	case t.whole >= 0:
		return a.sources[t.whole].Status.Path
	case len(t.states) > 0:
		return a.sources[t.states[0]].Status.Path
	}
	return ""
}

// UnitsOf returns the units that a fit is of.
func (a *Atlas) UnitsOf(path string) (units []int) {
	fit := slices.IndexFunc(a.sources, func(s MapSource) bool { return s.Status.Path == path })
	if fit < 0 {
		return nil
	}
	for u, unit := range a.Units {
		if slices.ContainsFunc(unit.places, func(at int) bool { return slices.Contains(a.set.Named[fit], at) }) {
			units = append(units, u)
		}
	}
	return units
}
