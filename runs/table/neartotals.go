package table

import (
	"math"
	"slices"

	"ghatfit/runs/text"
)

// These find the places that may be totals though they are not the exact sum of several others. They only warn.

// yearSum is the sum of some places' counts in a year, in the order of [quantities].
type yearSum struct {
	counts    [len(quantities)]int
	screening int // how many of the places screened anyone
}

func sumsByYear(places []*summand) map[int]yearSum {
	sums := map[int]yearSum{}
	for _, s := range places {
		for _, row := range s.Rows {
			sum := sums[row.Year]
			for q, n := range countsOf(row) {
				sum.counts[q] += max(n, 0)
			}
			if row.Screened > 0 {
				sum.screening++
			}
			sums[row.Year] = sum
		}
	}
	return sums
}

// screensAsManyAsTheRest recognises a total that has a slip in its cases, or is given for only some
// years. The sums include the place itself.
func (s *summand) screensAsManyAsTheRest(sums map[int]yearSum) bool {
	evidence, screens := -s.chanceBits, false
	for _, row := range s.Rows {
		sum := sums[row.Year]
		for q, n := range countsOf(row) {
			matches := 2*max(n, 0) == sum.counts[q]
			if quantities[q].has(screened) && (!matches || n > 0 && sum.screening < 3) {
				return false
			}
			if matches && n > 0 {
				evidence += math.Log2(1 + float64(n))
			}
		}
		screens = screens || row.Screened >= leastSure
	}
	return screens && evidence >= doubtfulBits
}

func (s *summand) repeats(other *summand) bool {
	return s.print.counts == other.print.counts && s.largest >= leastSure
}

// doubtZoneOfOne warns of a place that has the name of its zone, and the counts of the only other place in it.
func doubtZoneOfOne(members []*summand) {
	if len(members) != 2 || !members[0].repeats(members[1]) {
		return
	}
	for i, s := range members {
		if s.Zone != "" && text.Likeness(s.key.name()) == text.Likeness(s.Zone) {
			s.doubt("it has the name of its zone and the counts of " + text.Quote(members[1-i].Name))
		}
	}
}

// doubtTotalsOfOne warns of neighbours with the same counts, in a file whose totals have names of their own.
func doubtTotalsOfOne(all []*summand) {
	if !slices.ContainsFunc(all, func(s *summand) bool { return s.sumOf != "" }) {
		return
	}
	for i, s := range all[1:] {
		if before := all[i]; s.sumOf == "" && before.sumOf == "" && s.repeats(before) {
			s.doubt("it has the same counts as " + text.Quote(before.Name))
			before.doubt("it has the same counts as " + text.Quote(s.Name))
		}
	}
}
