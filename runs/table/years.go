package table

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// piece is a place's counts for one period.
type piece struct {
	hat.Row
	period period
	from   *record
}

// runsOf yields each run of items that same holds together.
func runsOf[T any](items []T, same func(a, b T) bool) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for start, end := 0, 0; start < len(items); start = end {
			for end < len(items) && same(items[start], items[end]) {
				end++
			}
			if !yield(items[start:end]) {
				return
			}
		}
	}
}

// yearAdder turns a place's records into one row for each year, and gathers what it assumed.
type yearAdder struct {
	*place
	villages bool
	// years lists, for each warning, the years that it concerns.
	years    map[string][]string
	order    []string
	summed   []int
	byMonths bool // some year has several periods
	// How often each quantity rises and falls from one part of a year to the next.
	rises, falls [len(quantities)]int
}

func (r *reader) addUpYears(p *place) {
	slices.SortStableFunc(p.records, func(a, b *record) int {
		x, y := a.facet, b.facet
		return cmp.Or(x.period.year-y.period.year, int(x.period.span-y.period.span), x.period.index-y.period.index,
			x.period.day-y.period.day, cmp.Compare(x.group.sex, y.group.sex), cmp.Compare(x.group.age, y.group.age))
	})
	a := &yearAdder{place: p, villages: r.layout == villageLayout}
	pieces := make([]piece, 0, len(p.records))
	for records := range runsOf(p.records, func(a, b *record) bool { return a.facet.period == b.facet.period }) {
		pieces = append(pieces, a.pieceOf(records))
		if n := len(pieces); n > 1 && pieces[n-1].Year == pieces[n-2].Year {
			a.byMonths = true
		}
	}
	years := min(len(pieces), pieces[len(pieces)-1].Year-pieces[0].Year+1)
	p.Rows, p.Lines, p.months = make([]hat.Row, 0, years), make([]int, 0, years), make([]int, 0, years)
	for year := range runsOf(pieces, func(a, b piece) bool { return a.Year == b.Year }) {
		row := a.addUpPeriods(year)
		checkPopulation(row, year[0].from)
		p.Rows = append(p.Rows, row)
		p.Lines = append(p.Lines, year[0].from.row.number)
		p.months = append(p.months, monthOfScreening(year))
	}
	a.doubtRunningTotals()
	for _, warning := range a.order {
		p.warn(warning + ": " + text.List(slices.Compact(a.years[warning])))
	}
	if len(a.summed) > 0 {
		p.note("months or quarters were summed to the year: " + listOf(a.summed))
	}
}

// doubt records that a warning concerns a year.
func (a *yearAdder) doubt(warning, year string) {
	if a.years == nil {
		a.years = map[string][]string{}
	}
	if a.years[warning] == nil {
		a.order = append(a.order, warning)
	}
	a.years[warning] = append(a.years[warning], year)
}

func (a *yearAdder) pieceOf(records []*record) piece {
	groups := make([]record, 0, 1) // which is usual, and stays off the heap
	for same := range runsOf(records, func(a, b *record) bool { return a.facet.group == b.facet.group }) {
		groups = append(groups, a.join(same))
	}
	c, first := groups[0].counts, records[0]
	if len(groups) > 1 || first.facet.group != (group{}) {
		c = a.addUpGroups(groups)
	}
	row := hat.Row{Year: first.facet.period.year, Population: c[population], Screened: c[screened]}
	row.Active, row.Passive = casesOf(c, sources[hat.Active], first), casesOf(c, sources[hat.Passive], first)
	return piece{row, first.facet.period, first}
}

// join puts together the records that give different counts of one period and group.
func (a *yearAdder) join(records []*record) record {
	joined := *records[0]
	for i, r := range records[1:] {
		b := r.block
		var earlier *record
		if b == records[i].block && b.indicator < 0 && !b.has("stage") && !b.has("category") {
			earlier = records[i]
		}
		for m, n := range r.counts {
			mayRepeat := measure(m) == population || r.shared.has(measure(m))
			if had := joined.counts[m]; had != hat.Blank && n != hat.Blank && (had != n || !mayRepeat) {
				earlier = records[slices.IndexFunc(records, func(e *record) bool { return e.counts[m] != hat.Blank })]
			}
			if n != hat.Blank {
				joined.counts[m] = n
			}
		}
		if earlier != nil {
			a.refuseRepeat(earlier, r)
		}
	}
	return joined
}

func (a *yearAdder) refuseRepeat(earlier, r *record) {
	b := r.block
	cause := fmt.Sprintf("%s has %v twice, on lines %d and %d", text.Quote(a.Name), r.facet.period, earlier.row.number,
		r.row.number)
	if earlier.block.sheet != b.sheet {
		cause = fmt.Sprintf("%s has %v twice, here and in %s", text.Quote(a.Name), r.facet.period,
			earlier.block.place(earlier.row.number))
	}
	if b.isSimulated() {
		cause += "; keep one replicate"
	} else if column := b.otherLabel(*earlier.row, *r.row); column != "" && earlier.block == b {
		cause += "; they differ in " + column + ", so if that is their area, zone or month, " +
			"name it under [columns] in the settings"
	}
	at := r.at
	if b.has("year") {
		at = b.position("year")
	}
	b.faultAt(*r.row, at, cause)
}

// otherLabel finds an unused column of text that tells two rows apart.
func (t *table) otherLabel(a, b line) string {
	for at := range t.header.cells {
		if x, y := a.cell(at), b.cell(at); x != y && !isBlank(x) && !isBlank(y) && !looksNumeric(y) && !t.used(at) {
			return t.header.columnName(at)
		}
	}
	return ""
}

// addUpGroups gives each count for everyone: as the file has it, or else as the sum of the sexes or ages.
func (a *yearAdder) addUpGroups(groups []record) counts {
	c := blankCounts()
	when := groups[0].facet.period.String()
	repeats := false // the file gives everyone's population beside each group
	for m := range measures {
		// The same people may be counted for everyone, by age, by sex, and by both.
		var breakdowns [4][]int
		var names [4][]string
		for _, r := range groups {
			if g := r.facet.group; r.counts[m] != hat.Blank {
				kind := 2*min(len(g.sex), 1) + min(len(g.age), 1)
				breakdowns[kind], names[kind] = append(breakdowns[kind], r.counts[m]), append(names[kind], g.String())
			}
		}
		for kind, parts := range breakdowns {
			total := sumOf(parts)
			areSame := len(parts) > 1 && slices.Min(parts) == slices.Max(parts) && c[m] != total
			switch {
			case areSame && m == population:
				total, repeats = parts[0], true
				a.doubt("the population is the same for each sex or age, so it was taken as everyone's", when)
			case areSame && m == screened && repeats && total > 0:
				total = parts[0]
				a.doubt("the number screened is the same for each sex or age, so it was taken as everyone's", when)
			}
			switch {
			case parts == nil:
			case c[m] == hat.Blank && kind > 0:
				c[m] = total
				a.doubt("counts by sex or age were added up, as if they left no one out ("+text.List(names[kind])+")",
					when)
			case c[m] == hat.Blank:
				c[m] = total
			case c[m] != total:
				a.doubt("a total was used that is not the sum by sex or age",
					fmt.Sprintf("%s in %s (%d, not %d)", m, when, c[m], total))
			}
		}
	}
	return c
}

func sumOf(numbers []int) (sum int) {
	for _, n := range numbers {
		sum += n
	}
	return sum
}

// casesOf reads a plain count of cases as unstaged or, beside counts by stage, as their total.
func casesOf(c counts, s sourceMeasures, from *record) hat.Cases {
	cases := stagedCases(c[s.stage1], c[s.stage2], c[s.unknown])
	plain := c[s.plain]
	switch staged := cases.Total(); {
	case plain == hat.Blank:
	case staged == 0:
		cases.Known, cases.Unknown = true, plain
	case plain == staged:
		from.block.plainTotals |= setOf(s.plain)
	case plain > 0:
		from.fault(s.plain, fmt.Sprintf("%d could be the total or the unstaged cases, beside %d by stage; "+
			"keep only unstaged "+
			"cases here, and call the column %s", plain, staged, s.unknown))
	}
	return cases
}

func (r *reader) warnOfPlainTotals() {
	for _, b := range r.blocks {
		for _, s := range sources {
			if !b.plainTotals.has(s.plain) {
				continue
			}
			what := s.plain.String()
			if b.has(what) {
				what = b.header.columnName(b.position(what))
			}
			b.find(nil, what+" equals the cases by stage, so it was taken as their total and not added")
		}
	}
}

// applyCensus gives each place the population that a table with no years has for it. So far that
// is a row of the year 0.
func (r *reader) applyCensus() {
	var unmatched []string
	var o omission
	r.places = slices.DeleteFunc(r.places, func(p *place) bool {
		if p.Rows[0].Year != 0 {
			return false
		}
		people, from := p.Rows[0].Population, p.records[0]
		p.Rows, p.Lines, p.months = p.Rows[1:], p.Lines[1:], p.months[1:]
		switch {
		case len(p.Rows) == 0:
			unmatched = append(unmatched, p.Name)
			o.add(from.row.cell(from.at))
			return true
		case people == hat.Blank:
		case slices.ContainsFunc(p.Rows, func(row hat.Row) bool { return row.Population != hat.Blank }):
			p.warn(fmt.Sprintf("the population of %d in %s was left out, as the yearly rows give one",
				people, from.block.place(from.row.number)))
		default:
			for i := range p.Rows {
				p.Rows[i].Population = people
				checkPopulation(p.Rows[i], from)
			}
		}
		return false
	})
	if len(unmatched) > 0 {
		r.leaveOut(r.Name+", the population of "+quoted(unmatched), "no yearly row has that name", o)
	}
}

func checkPopulation(r hat.Row, from *record) {
	switch cases := r.Active.Total() + r.Passive.Total(); {
	case r.Population == hat.Blank:
	case r.Population > hat.MaxPopulation:
		from.fault(population, text.Grouped(r.Population)+" "+errTooManyPeople.Error())
	case r.Population < 2:
		from.fault(population, fmt.Sprintf("%d is too few people to model; "+
			"leave the cell blank if the number is unknown", r.Population))
	case cases > r.Population:
		from.fault(population, fmt.Sprintf("%d has %d cases, more than its population of %d",
			r.Year, cases, r.Population))
	}
}
