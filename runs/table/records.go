package table

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// record is what one row says of one place, period and group.
type record struct {
	place  placeKey
	facet  facet
	counts counts
	// shared are the counts that a long table repeats beside each indicator.
	shared     measureSet
	filledDown bool // its place is that of the row above
	noMonth    bool // its cell for the month or quarter is blank
	block      *block
	row        *line
	at         int // the column of its first count
}

// counts holds each measure, or hat.Blank.
type counts [measures]int

func blankCounts() (c counts) {
	for m := range c {
		c[m] = hat.Blank
	}
	return c
}

func (c *counts) filled() (set measureSet) {
	for m, n := range c {
		if n != hat.Blank {
			set |= setOf(measure(m))
		}
	}
	return set
}

// fault reports a fault in one of the record's counts.
func (r *record) fault(m measure, cause string) {
	at := r.at
	for _, c := range r.block.columns {
		if c.measure == m && (c.facet == r.facet || c.facet == facet{}) {
			at = c.at
		}
	}
	r.block.faultAt(*r.row, at, cause)
}

// rowReader turns a block's rows into records.
type rowReader struct {
	*block
	labels  labels
	sums    *runningSums
	records []record
	keeping keeping
	// keepsTotals is set for a level at which every place is called a total, so that none sums up others.
	keepsTotals  [levels]bool
	coverageUnit float64
	lastPeriod   period
	recordOf     map[facet]int // the records of the current row

	totals              []line
	totalNames          map[string]bool
	titleOf             map[placeKey]string
	unknown             map[string][]line // by indicator
	rounded, mergedRows []int
}

// readRecords reads every row of the block, and accounts for all its cells.
func (b *block) readRecords(alone bool, keeping keeping) []record {
	b.checkWidths()
	r := &rowReader{
		block: b, labels: b.findLabels(), keeping: keeping,
		recordOf: map[facet]int{}, totalNames: map[string]bool{}, unknown: map[string][]line{},
		titleOf: map[placeKey]string{},
	}
	r.records = make([]record, 0, len(b.rows))
	var all, summed []int
	for _, c := range b.columns {
		all = append(all, c.at)
		if c.measure != population { // a total's population is often not the sum
			summed = append(summed, c.at)
		}
	}
	b.findDecimalCommas(all)
	r.sums = newRunningSums(summed)
	for l, column := range levelNames {
		hasOthers := b.has(column) && slices.ContainsFunc(b.rows, func(row line) bool {
			return b.cell(row, column) != "" && !isTotalName(b.cell(row, column))
		})
		r.keepsTotals[l] = !hasOthers && (level(l) < b.level || (alone && b.has(column)))
	}
	if b.has("coverage") && b.has("population") {
		r.findCoverageUnit()
	}
	for i, s := range b.sections {
		end := len(b.rows)
		if i+1 < len(b.sections) {
			end = b.sections[i+1].start
		}
		r.labels.forget()
		before := len(r.records)
		for at := s.start; at < end; at++ {
			r.readRow(&b.rows[at], s.caption)
		}
		r.warnOfUnreadTitles(r.records[before:], s.caption.lone)
	}
	r.tell()
	return r.records
}

func (r *rowReader) readRow(row *line, title caption) {
	r.labels.read(r.block, *row)
	place := r.labels.place(r.block, title)
	when, err := r.labels.period(r.block, title)
	if r.isTotal(*row, place, when, err) {
		r.leaveOutTotal(*row, place.name(), err == nil)
		return
	}
	r.sums.add(*row)
	r.lastPeriod = when
	first := record{place: place, counts: blankCounts(), block: r.block, row: row}
	if r.level != noLevel {
		name := levelNames[r.level]
		first.filledDown = r.labels.named(name).filled
		if place[r.level] == "" {
			r.faultAt(*row, max(r.position(name), 0),
				"the "+name+" is missing, and there is no row of data right above, "+
					"in the same zone, to take it from")
			return
		}
	}
	for _, l := range r.labels {
		if l.filled && (r.level == noLevel || l.name != levelNames[r.level]) {
			l.filledLines = append(l.filledLines, row.number)
		}
	}
	if err != nil {
		r.faultAt(*row, max(r.position("year"), r.position("month"), 0), err.Error())
	}
	first.facet.period = when
	first.noMonth = (r.has("month") || r.has("quarter")) && isBlank(r.labels.partOfYearCell())
	start := len(r.records)
	r.readCounts(first)
	if err != nil { // its counts were read only to report their faults too
		r.records = r.records[:start]
	}
}

// readCounts adds a record for each period and group that the row has counts for.
func (r *rowReader) readCounts(blank record) {
	row := *blank.row
	when := blank.facet.period
	start := len(r.records)
	clear(r.recordOf)
	ofRow, stage := r.labels.qualifiers()
	indicator := r.labels.named("indicator").value
	named := r.matcher.indicated(indicator)
	for _, c := range r.columns {
		if c.measure == screened && named != nil && strings.HasPrefix(named.column, "passive") {
			continue // they may be the people tested in clinics
		}
		m := c.measure
		f := facet{when.narrowed(c.facet.period), ofRow.with(c.facet.group)}
		if m == fromRow {
			if named == nil {
				continue
			}
			m, _ = measureNamed(named.column)
			f.group = f.group.with(named.facet.group)
		}
		m, err := atStage(m, stage)
		if err != nil {
			r.faultAt(row, max(r.position("stage"), r.position("category")), err.Error())
		}
		r.set(r.recordFor(f, c, start, &blank), m, c, stage)
	}
	if r.indicator >= 0 && named == nil {
		r.unknown[indicator] = append(r.unknown[indicator], row)
	}
	if r.coverageUnit > 0 && len(r.records) > start {
		r.readCoverage(&r.records[start])
	}
}

// recordFor returns the current row's record of a facet, given where the row's records start.
func (r *rowReader) recordFor(f facet, c countColumn, start int, blank *record) *record {
	// The first is not in the map, since most rows have no other.
	if len(r.records) > start {
		if r.records[start].facet == f {
			return &r.records[start]
		}
		if at, seen := r.recordOf[f]; seen {
			return &r.records[at]
		}
		r.recordOf[f] = len(r.records)
	}
	blank.at, blank.facet = c.at, f
	r.records = append(r.records, *blank)
	return &r.records[len(r.records)-1]
}

func (g group) with(other group) group { return group{g.sex + other.sex, g.age + other.age} }

func (r *rowReader) set(into *record, m measure, c countColumn, stage string) {
	n := r.readCount(*into.row, c.at, m)
	if earlier := into.counts[m]; earlier != hat.Blank && n != hat.Blank && earlier != n {
		r.faultAt(*into.row, c.at, fmt.Sprintf("the row gives both %d and %d for %s", earlier, n, m))
	}
	into.counts[m] = max(into.counts[m], n)
	if c.measure != fromRow && m <= screened && (r.indicator >= 0 || stage != "") {
		into.shared |= setOf(m)
	}
}

// leastRounded is the least population that is rounded. A smaller one with decimals may be in thousands.
const leastRounded = 100

var errTooManyPeople = errors.New("is over the limit of 200 million people")

// readCount returns a cell's whole number, or hat.Blank if it is blank or at fault.
func (r *rowReader) readCount(row line, at int, m measure) int {
	cell := row.take(at)
	if cell == "" && m == population {
		cell = r.mergedOver(row, at)
	} else if cell == "" && looksNumeric(r.mergedOver(row, at)) {
		r.mergedRows = append(r.mergedRows, row.number)
	}
	if isBlank(cell) {
		return hat.Blank
	}
	n, err := parseCount(cell, r.decimalCommas)
	if err == nil && m == population && n > hat.MaxPopulation {
		err = errTooManyPeople
	}
	if err == nil {
		return n
	}
	if x, _ := parseReal(cell); errors.Is(err, errNotWhole) && m == population && x >= leastRounded {
		r.rounded = append(r.rounded, row.number)
		return int(math.Round(x))
	}
	r.faultAt(row, at, text.Quote(cell)+" "+err.Error())
	return hat.Blank
}

func (r *rowReader) tell() {
	reason := "totals"
	var names []string
	for name := range r.totalNames {
		names = append(names, text.Quote(name))
	}
	if len(names) > 0 {
		reason += " (" + itemsMark + "); rename any that is a place" + r.keeping.advice
	}
	r.findLeftOut(r.totals, reason, names...)
	for _, indicator := range slices.Sorted(maps.Keys(r.unknown)) {
		r.findLeftOut(r.unknown[indicator], fmt.Sprintf("the indicator %s is not a count that is known; "+
			"if it is one, name it under [columns] in the settings", text.Quote(indicator)))
	}
	for _, l := range r.labels {
		if len(l.filledLines) > 0 {
			r.find(l.filledLines, "no "+l.name+", so that of the row above was taken")
		}
	}
	if len(r.rounded) > 0 {
		r.note("the population was rounded to whole people on " + r.lineNames(slices.Compact(r.rounded)))
	}
	if len(r.mergedRows) > 0 {
		r.find(slices.Compact(r.mergedRows), "a count is merged with the row above, and was given to that row alone")
	}
	if r.isSimulated() {
		for at, heading := range r.header.cells {
			if slices.Contains([]string{"replicate", "new_infections", "deaths"}, strings.ToLower(heading)) {
				r.settleColumn(at)
			}
		}
	}
	r.warnOfUnreadPlaces()
	r.sweep()
}

// isSimulated reports whether the block has the column that simulation writes.
func (b *block) isSimulated() bool { return slices.ContainsFunc(b.header.cells, marksSimulation) }

func marksSimulation(heading string) bool { return strings.EqualFold(heading, "replicate") }
