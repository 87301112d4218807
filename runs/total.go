package runs

import (
	"cmp"
	"fmt"
	"slices"

	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// coverage says which places each of some fits covers.
type coverage struct {
	places []store.Place
	levels []string // of each place, as in a manifest
	// For each fit, positions in places, in order: those that it names, and those with the others inside them.
	named, of [][]int
}

// newCoverage tells places apart by name, zone and province. Case, accents and spacing
// count only within one data file, where the reader has kept such names apart.
func newCoverage(fits []store.Manifest) *coverage {
	c := &coverage{of: make([][]int, len(fits))}
	var sources []string
	byName := map[string][]int{}
	// find returns the position of a place that has been met, or -1.
	find := func(p store.Place, m store.Manifest) int {
		found := -1
		for _, at := range byName[text.Fold(ownName(p))] {
			switch known := c.places[at]; {
			case c.levels[at] != m.Level:
			case known == p:
				return at
			case found < 0 && mayBeOne(known, p) && (sources[at] != m.Source || known.Name == p.Name):
				found = at
			}
		}
		return found
	}
	add := func(fit int, p store.Place) {
		at := find(p, fits[fit])
		if at < 0 {
			at = len(c.places)
			name := text.Fold(ownName(p))
			byName[name] = append(byName[name], at)
			c.places, sources = append(c.places, p), append(sources, fits[fit].Source)
			c.levels = append(c.levels, fits[fit].Level)
		}
		c.of[fit] = append(c.of[fit], at)
	}
	mergedAs := map[string]int{}
	for i, m := range fits {
		for _, member := range m.Members {
			add(i, member)
			mergedAs[m.Area] = i
		}
		c.of[i] = slices.Compact(slices.Sorted(slices.Values(c.of[i])))
	}
	for i, m := range fits {
		merged, hasMergedNamesake := mergedAs[m.Area]
		switch {
		case len(m.Members) > 0:
		case hasMergedNamesake && find(m.Place(), m) < 0 && mayBeOne(m.Place(), fits[merged].Place()):
			c.of[i] = c.of[merged] // the same zone, fitted without a record of its members
		default:
			add(i, m.Place())
		}
	}
	c.named = slices.Clone(c.of)
	c.addInnerPlaces()
	return c
}

// addInnerPlaces makes the fit of a zone or a province cover the smaller places in it too. It keeps a
// place of its own for the rest, so the smaller fits never stand in for it.
func (c *coverage) addInnerPlaces() {
	inner := map[[2]string][]int{} // by the level and the folded name of the larger place
	for at, p := range c.places {
		// A place that gives no zone or province may be its namesake, or lie in it.
		if c.levels[at] == "" {
			key := [2]string{"zone", text.Fold(cmp.Or(p.Zone, ownName(p)))}
			inner[key] = append(inner[key], at)
		}
		if c.levels[at] != "province" {
			key := [2]string{"province", text.Fold(cmp.Or(p.Province, ownName(p)))}
			inner[key] = append(inner[key], at)
		}
	}
	for fit, named := range c.named {
		all := slices.Clone(named)
		for _, outer := range named {
			for _, at := range inner[[2]string{c.levels[outer], text.Fold(ownName(c.places[outer]))}] {
				if mayBeOne(c.places[outer], c.places[at]) {
					all = append(all, at)
				}
			}
		}
		slices.Sort(all)
		c.of[fit] = slices.Compact(all)
	}
}

// subject returns a key that fits share if they have one name and cover the same places.
func (c *coverage) subject(fit int, m store.Manifest) string {
	if len(c.named[fit]) == 1 && len(m.Members) == 0 {
		return fmt.Sprint(c.named[fit])
	}
	return fmt.Sprint(m.Area, c.named[fit])
}

// labels returns the names of the fits' areas. Where different subjects share one, each has what tells it apart.
func (c *coverage) labels(fits []store.Manifest) []string {
	labels := make([]string, len(fits))
	for i, m := range fits {
		labels[i] = m.Area
	}
	for _, detail := range []func(i int) string{
		func(i int) string {
			if len(c.named[i]) > 1 {
				return text.Count(len(c.named[i]), "area")
			}
			if fits[i].Level != "" && fits[i].Zone == fits[i].Area {
				return "the whole " + fits[i].Level
			}
			return c.places[c.named[i][0]].Zone
		},
		func(i int) string { return c.places[c.named[i][0]].Province },
		func(i int) string { return "with " + c.places[c.named[i][0]].Name },
		func(i int) string { return fits[i].Source },
	} {
		subjects, shared := map[string]string{}, map[string]bool{}
		for i, label := range labels {
			subject := c.subject(i, fits[i])
			shared[label] = shared[label] || subjects[label] != "" && subjects[label] != subject
			subjects[label] = subject
		}
		for i, label := range labels {
			if shared[label] && detail(i) != "" {
				labels[i] += " (" + detail(i) + ")"
			}
		}
	}
	return labels
}

// covered returns the places of some fits.
func (c *coverage) covered(fits []int) map[int]bool {
	places := map[int]bool{}
	for _, fit := range fits {
		for _, at := range c.of[fit] {
			places[at] = true
		}
	}
	return places
}

// outside returns those of a fit's places that are not among some others.
func (c *coverage) outside(fit int, places map[int]bool) []int {
	return slices.DeleteFunc(slices.Clone(c.of[fit]), func(at int) bool { return places[at] })
}

// choose picks fits of which no two share a place, and returns them in order. It covers as many
// places as it can, and prefers the fits of a zone's areas to that of the zone if they make up all of it.
func (c *coverage) choose(fits []int) []int {
	largestFirst := slices.SortedStableFunc(
		slices.Values(fits),
		func(a, b int) int { return len(c.of[b]) - len(c.of[a]) },
	)
	chosen := c.takeInTurn(largestFirst)
	places := c.covered(chosen)
	for _, fit := range largestFirst { // merges that overlap in part may do better in another order
		if len(c.outside(fit, places)) == 0 {
			continue
		}
		other := c.takeInTurn(slices.Concat([]int{fit}, chosen, largestFirst))
		if more := c.covered(other); len(more) > len(places) {
			chosen, places = other, more
		}
	}
	var finest []int
	for _, fit := range chosen {
		finest = append(finest, c.refine(fit, fits)...)
	}
	slices.Sort(finest)
	return finest
}

// takeInTurn keeps each fit that shares no place with one kept before it.
func (c *coverage) takeInTurn(fits []int) (taken []int) {
	used := make([]bool, len(c.places))
	for _, fit := range fits {
		if slices.ContainsFunc(c.of[fit], func(at int) bool { return used[at] }) {
			continue
		}
		taken = append(taken, fit)
		for _, at := range c.of[fit] {
			used[at] = true
		}
	}
	return taken
}

// refine returns smaller fits that make up all of one, or else that fit.
func (c *coverage) refine(whole int, fits []int) []int {
	if len(c.of[whole]) == 1 {
		return []int{whole}
	}
	places := c.covered([]int{whole})
	parts := c.choose(slices.DeleteFunc(slices.Clone(fits), func(fit int) bool {
		return len(c.of[fit]) >= len(places) || len(c.outside(fit, places)) > 0
	}))
	if len(c.covered(parts)) < len(places) {
		return []int{whole}
	}
	return parts
}

// explain says why the fits that were not chosen are left out of a total, and which places that loses.
func (c *coverage) explain(fits, chosen []int, paths []string) (warnings []string) {
	holder, counted := map[int]int{}, c.covered(chosen)
	for _, fit := range chosen {
		for _, at := range c.of[fit] {
			holder[at] = fit
		}
	}
	var reasons []string
	leftOut := map[string][]string{}
	for _, fit := range fits {
		if _, isChosen := slices.BinarySearch(chosen, fit); isChosen {
			continue
		}
		var rivals, lost []string
		for _, at := range c.of[fit] {
			switch rival := text.Safe(paths[holder[at]]); {
			case !counted[at]:
				lost = append(lost, text.Quote(c.places[at].Name))
			case !slices.Contains(rivals, rival):
				rivals = append(rivals, rival)
			}
		}
		reason := "in favour of " + text.List(rivals) + ", so that no place is counted twice"
		if len(lost) > 0 {
			reason += "; it therefore lacks " + text.List(lost)
		}
		if leftOut[reason] == nil {
			reasons = append(reasons, reason)
		}
		leftOut[reason] = append(leftOut[reason], text.Safe(paths[fit]))
	}
	for _, reason := range reasons {
		warnings = append(warnings, "the total leaves out "+text.List(leftOut[reason])+" "+reason)
	}
	return warnings
}
