package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// fingerprint is a hash of counts that adds as they do, so that the place which is the sum of
// some others is found without comparing every pair.
type fingerprint struct{ counts, population uint64 }

func (f fingerprint) plus(g fingerprint) fingerprint {
	return fingerprint{f.counts + g.counts, f.population + g.population}
}

func (f fingerprint) minus(g fingerprint) fingerprint {
	return fingerprint{f.counts - g.counts, f.population - g.population}
}

// weight scatters a year and a quantity over 64 bits, by SplitMix64's finaliser.
func weight(year, quantity int) uint64 {
	x := uint64(year*len(quantities)+quantity) * 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return (x ^ x>>31) | 1
}

// summand is a place as the search for subtotals sees it.
type summand struct {
	*place
	print fingerprint
	// The bits in its counts and in its largest population: how unlikely a chance match is.
	countBits, populationBits float64
	total, people             int  // of all its counts, and its largest population
	largest                   int  // of its counts
	asked                     bool // for by name
	// chanceBits is the evidence that a file of so many places gives by chance alone.
	chanceBits float64
	sumOf      string // the places that it was found to be the total of
	warned     int    // how many warnings it had before the search, which adds at most one
}

func newSummand(p *place) *summand {
	s := &summand{place: p}
	for _, r := range p.Rows {
		numbers := countsOf(r)
		for q, n := range numbers {
			numbers[q] = max(n, 0)
		}
		s.print.population += weight(r.Year, 0) * uint64(numbers[0])
		s.people = max(s.people, numbers[0])
		for q := 1; q < len(numbers); q++ {
			s.print.counts += weight(r.Year, q) * uint64(numbers[q])
			s.countBits += math.Log2(1 + float64(numbers[q]))
			s.total += numbers[q]
			s.largest = max(s.largest, numbers[q])
		}
	}
	s.populationBits = math.Log2(1 + float64(s.people))
	return s
}

// A place whose counts equal others' sums is left out if chance would give that about once in 2^sureBits
// places, and gets a warning from doubtfulBits on. Each doubling of a file beyond fewPlaces adds a bit to both.
// One with no count of leastSure or more is never left out.
const (
	sureBits     = 24
	doubtfulBits = 12
	fewPlaces    = 16
	leastSure    = 20
)

// doubt warns that a place may be a total, unless that was said already.
func (s *summand) doubt(cause string) {
	if len(s.Warnings) == s.warned {
		s.warn(cause + ", and it was kept as a place; remove its rows if it is a total")
	}
}

// judge decides about a place that has the same counts as the sum of some others.
func (s *summand) judge(sum fingerprint, others string) {
	evidence := s.countBits - s.chanceBits
	if sum.population == s.print.population {
		evidence += s.populationBits
	}
	switch {
	case evidence >= sureBits && s.largest >= leastSure && !s.asked:
		s.sumOf = others
	case evidence >= doubtfulBits:
		s.doubt("its counts equal the sum of " + others)
	}
}

// leaveOutSubtotals drops each place whose every count is the sum of its neighbours'.
func (r *reader) leaveOutSubtotals() {
	all := make([]*summand, len(r.places))
	for i, p := range r.places {
		s := newSummand(p)
		s.warned = len(p.Warnings)
		s.asked = r.keeping.has(p.Name) || r.keeping.has(p.key.name())
		s.chanceBits = max(math.Log2(float64(len(r.places))/fewPlaces), 0)
		if s.asked && len(r.places) > 1 && isTotalName(p.key.name()) {
			s.doubt("it is named as a total is")
		}
		all[i] = s
	}
	kept := func() []*summand {
		return slices.DeleteFunc(slices.Clone(all), func(s *summand) bool { return s.sumOf != "" || s.total == 0 })
	}
	findSumsOfRuns(kept())
	backward := kept()
	slices.Reverse(backward)
	findSumsOfRuns(backward)
	for _, l := range []level{areaLevel, zoneLevel, provinceLevel, noLevel} {
		findSumsOfGroups(kept(), l)
	}
	doubtTotalsOfOne(all)
	r.places = r.places[:0]
	for _, s := range all {
		if s.sumOf == "" {
			r.places = append(r.places, s.place)
			continue
		}
		var o omission
		for _, rec := range s.records {
			for _, n := range rec.counts {
				if n != hat.Blank {
					o.add(fmt.Sprint(n))
				}
			}
		}
		r.leaveOut(placesOf(s.records),
			fmt.Sprintf("%s is the total of %s; if it is a place, give it a file of its own%s",
				text.Quote(s.Name), s.sumOf, r.keeping.advice), o)
	}
}

// findSumsOfRuns finds the places that are the sum of those right before them. A total is passed
// over from then on, so the total of several totals is found too.
func findSumsOfRuns(places []*summand) {
	var members []*summand
	before := []fingerprint{{}} // the sum of the members before each
	starts := map[uint64]int{0: 0}
	for _, s := range places {
		sum := before[len(members)]
		if start, found := starts[sum.counts-s.print.counts]; found && len(members)-start >= 2 {
			s.judge(sum.minus(before[start]), namesOf(members[start:], nil))
		}
		if s.sumOf == "" {
			members = append(members, s)
			before = append(before, sum.plus(s.print))
			starts[sum.plus(s.print).counts] = len(members)
		}
	}
}

// findSumsOfGroups finds the places that are the sum of all others in the same larger place, or in the file.
func findSumsOfGroups(places []*summand, within level) {
	groups := map[placeKey][]*summand{}
	for _, s := range places {
		if within < s.key.level() {
			var key placeKey
			copy(key[:], s.key[:within+1])
			groups[key] = append(groups[key], s)
		}
	}
	for _, members := range groups {
		var sum fingerprint
		total, people := 0, 0
		for _, s := range members {
			sum = sum.plus(s.print)
			total += s.total
			people += s.people
		}
		if len(members) < 3 {
			doubtZoneOfOne(members)
			continue
		}
		years := sumsByYear(members)
		for _, s := range members {
			nearly := s.people > 0 && isNear(s.people, people-s.people) && isNear(s.total, total-s.total)
			switch others := sum.minus(s.print); {
			case others.counts == s.print.counts:
				s.judge(others, namesOf(members, s))
			case nearly:
				s.doubt("its population and counts are nearly the sum of " + namesOf(members, s))
			case s.screensAsManyAsTheRest(years):
				s.doubt("in each of its years, its number screened is the sum of " + namesOf(members, s))
			}
		}
	}
}

// isNear reports whether two numbers are within 5%.
func isNear(a, b int) bool { return 20*max(a-b, b-a) <= a }

func namesOf(places []*summand, except *summand) string {
	const most = 4
	var names []string
	for _, s := range places[:min(len(places), most+1)] {
		if s != except && len(names) < most {
			names = append(names, text.Quote(s.Name))
		}
	}
	more := len(places) - len(names)
	if except != nil {
		more--
	}
	if more > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), more)
	}
	return strings.Join(names, ", ")
}
