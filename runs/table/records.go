package table

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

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
	// keepsTotals is set if every place is called a total, so that there is nothing else to read.
	keepsTotals  bool
	coverageUnit float64
	lastPeriod   period

	totals              []line
	totalNames          map[string]bool
	unknown             map[string][]line // by indicator
	rounded, mergedRows []int
}

// readRecords reads every row of the block, and accounts for all its cells.
func (b *block) readRecords(alone bool) []record {
	b.checkWidths()
	r := &rowReader{block: b, labels: b.findLabels(), unknown: map[string][]line{}, totalNames: map[string]bool{}}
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
	r.keepsTotals = alone && b.level != noLevel && !slices.ContainsFunc(b.rows, func(row line) bool {
		name := b.cell(row, levelNames[b.level])
		return !b.has(levelNames[b.level]) || (name != "" && !totalLabel.MatchString(name))
	})
	if b.has("coverage") && b.has("population") {
		r.findCoverageUnit()
	}
	for i, s := range b.sections {
		end := len(b.rows)
		if i+1 < len(b.sections) {
			end = b.sections[i+1].start
		}
		r.labels.forget()
		for at := s.start; at < end; at++ {
			r.readRow(&b.rows[at], s.caption)
		}
	}
	r.tell()
	return r.records
}

func (r *rowReader) readRow(row *line, title caption) {
	r.labels.read(r.block, *row)
	place := r.labels.place(r.block, title)
	when, err := r.labels.period(r.block, title)
	if r.isTotal(*row, place, when, err) {
		r.leaveOutTotal(*row, err)
		if name := place.name(); err == nil && isTotalName(name) {
			r.totalNames[name] = true
		}
		return
	}
	r.sums.add(*row)
	r.lastPeriod = when
	first := record{place: place, counts: blankCounts(), block: r.block, row: row}
	if r.level != noLevel {
		name := levelNames[r.level]
		first.filledDown = r.labels.named(name).filled
		if place[r.level] == "" {
			r.faultAt(*row, max(r.position(name), 0), "the "+name+" is missing, and there is no row of data right above, "+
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
	start := len(r.records)
	r.readCounts(first)
	if err != nil { // its counts were read only to report their faults too
		r.records = r.records[:start]
	}
}

// isTotal recognises a row of totals by its label or, where it lacks a place or a year, by its sums.
func (r *rowReader) isTotal(row line, place placeKey, when period, yearErr error) bool {
	if !r.keepsTotals && slices.ContainsFunc(place[:], isTotalName) {
		return true
	}
	name := &label{value: "given"}
	if r.level != noLevel && r.has(levelNames[r.level]) {
		name = r.labels.named(levelNames[r.level])
	}
	nameless := name.value == "" || name.filled
	yearless := yearErr != nil || r.labels.named("year").filled
	if !nameless && !yearless {
		return false
	}
	for at, cell := range row.cells {
		// A total over months or groups is checked against them, and an indicator may have the word in it.
		isOwn := at == r.indicator || at == r.position("month") || at == r.position("quarter") ||
			at == r.position("sex") || at == r.position("category") || at == r.position("stage")
		if !isOwn && (yearErr != nil || at < r.columns[0].at) && isTotalName(cell) {
			return true
		}
	}
	cannotBeData := errors.Is(yearErr, errNoYear) || name.value == "" || (nameless && when == r.lastPeriod && r.indicator < 0)
	return cannotBeData && r.sums.equal(row)
}

func (r *rowReader) leaveOutTotal(row line, yearErr error) {
	r.totals = append(r.totals, row)
	r.sums.restart()
	// A total's label reaches down over its own years, but not over the rows after a single line.
	for _, l := range r.labels {
		if yearErr != nil && (l.value == "" || isTotalName(l.value)) {
			l.value = l.above
		}
	}
}

// readCounts adds a record for each period and group that the row has counts for.
func (r *rowReader) readCounts(blank record) {
	row, start := *blank.row, len(r.records)
	ofRow, stage := r.labels.qualifiers()
	indicator := r.labels.named("indicator").value
	for _, c := range r.columns {
		m, f := c.measure, facet{blank.facet.period.narrowed(c.facet.period), ofRow.with(c.facet.group)}
		if m == fromRow {
			found := r.matcher.indicated(indicator)
			if found == nil {
				continue
			}
			m, _ = measureNamed(found.column)
			f.group = f.group.with(found.facet.group)
		}
		m, err := atStage(m, stage)
		if err != nil {
			r.faultAt(row, max(r.position("stage"), r.position("category")), err.Error())
		}
		at := len(r.records) - 1
		for at >= start && r.records[at].facet != f {
			at--
		}
		if at < start {
			at, blank.at = len(r.records), c.at
			r.records = append(r.records, blank)
			r.records[at].facet = f
		}
		r.set(&r.records[at], m, c, stage)
	}
	if r.indicator >= 0 && r.matcher.indicated(indicator) == nil {
		r.unknown[indicator] = append(r.unknown[indicator], row)
	}
	if r.coverageUnit > 0 && len(r.records) > start {
		r.readCoverage(&r.records[start])
	}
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

var errTooManyPeople = errors.New("is over the limit of 200 million people")

// readCount returns a cell's whole number, or hat.Blank if it is blank or at fault.
func (r *rowReader) readCount(row line, at int, m measure) int {
	const leastRounded = 100 // below this, a population with decimals may be in thousands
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
	if len(r.totalNames) > 0 {
		reason += " (" + quoted(slices.Sorted(maps.Keys(r.totalNames))) + "); rename any that is a place"
	}
	r.leaveOutLines(r.sheet, r.totals, reason)
	for _, indicator := range slices.Sorted(maps.Keys(r.unknown)) {
		r.leaveOutLines(r.sheet, r.unknown[indicator], fmt.Sprintf("the indicator %s is not a count that is known; "+
			"if it is one, name it under [columns] in the settings", text.Quote(indicator)))
	}
	for _, l := range r.labels {
		if len(l.filledLines) > 0 {
			r.warn(fmt.Sprintf("%s: no %s, so that of the row above was taken", r.places(l.filledLines), l.name))
		}
	}
	if len(r.rounded) > 0 {
		r.note("the population was rounded to whole people on " + r.lineNames(slices.Compact(r.rounded)))
	}
	if len(r.mergedRows) > 0 {
		r.warn(r.places(slices.Compact(r.mergedRows)) + ": a count is merged with the row above, and was given to that row alone")
	}
	if r.isSimulated() {
		for at, heading := range r.header.cells {
			if slices.Contains([]string{"replicate", "new_infections", "deaths"}, heading) {
				r.settleColumn(at)
			}
		}
	}
	r.sweep()
}

// isSimulated reports whether the block has the column that simulation writes.
func (b *block) isSimulated() bool { return slices.Contains(b.header.cells, "replicate") }
