package analysis

import (
	"slices"

	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// coverage picks the fits of a total by the places that they cover.
type coverage struct{ *state.Coverage }

func newCoverage(fits []store.Manifest) *coverage { return &coverage{state.NewCoverage(fits)} }

// covered returns the places of some fits.
func (c *coverage) covered(fits []int) map[int]bool {
	places := map[int]bool{}
	for _, fit := range fits {
		for _, at := range c.Covers[fit] {
			places[at] = true
		}
	}
	return places
}

// outside returns those of a fit's places that are not among some others.
func (c *coverage) outside(fit int, places map[int]bool) []int {
	return slices.DeleteFunc(slices.Clone(c.Covers[fit]), func(at int) bool { return places[at] })
}

// choose picks fits of which no two share a place, and returns them in order. It covers as many
// places as it can, and prefers the fits of a zone's areas to that of the zone if they make up all of it.
func (c *coverage) choose(fits []int) []int {
	largestFirst := slices.Clone(fits)
	slices.SortStableFunc(largestFirst, func(a, b int) int { return len(c.Covers[b]) - len(c.Covers[a]) })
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
	used := make([]bool, len(c.Places))
	for _, fit := range fits {
		if slices.ContainsFunc(c.Covers[fit], func(at int) bool { return used[at] }) {
			continue
		}
		taken = append(taken, fit)
		for _, at := range c.Covers[fit] {
			used[at] = true
		}
	}
	return taken
}

// refine returns smaller fits that make up all of one, or else that fit.
func (c *coverage) refine(whole int, fits []int) []int {
	if len(c.Covers[whole]) == 1 {
		return []int{whole}
	}
	places := c.covered([]int{whole})
	parts := c.choose(slices.DeleteFunc(slices.Clone(fits), func(fit int) bool {
		return len(c.Covers[fit]) >= len(places) || len(c.outside(fit, places)) > 0
	}))
	if len(c.covered(parts)) < len(places) {
		return []int{whole}
	}
	return parts
}

// explain says why the fits that were not chosen are left out of a total, and which places that loses.
func (c *coverage) explain(fits, chosen []int, paths []string) (warnings []string) {
	holder := map[int]int{}
	counted := c.covered(chosen)
	for _, fit := range chosen {
		for _, at := range c.Covers[fit] {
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
		for _, at := range c.Covers[fit] {
			switch rival := text.Safe(paths[holder[at]]); {
			case !counted[at]:
				lost = append(lost, text.Quote(c.Places[at].Name))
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
