package table

import (
	"fmt"
	"slices"
)

// block is one table of counts. A sheet holds several if its header changes on the way down.
type block struct {
	table
	matcher  *matcher
	sections []section
	titles   []line // the lines of text above it and among its rows
	// columns are those that hold counts; indicator, if it is not -1, says in each row what they count.
	columns   []countColumn
	indicator int
	measures  measureSet // all that it may give
	// level is that of the places that it names, or noLevel if it names none.
	level level
	// fallback is the name of its one place, if its sheet stands for one.
	fallback string
	timed    bool // its rows or its columns give their years
	// tabPeriod is the month or quarter that its sheet is named after, if it is.
	tabPeriod period
	// census is set if it gives only each place's population, and no year.
	census bool
	// plainTotals are the plain counts of cases that were found to be totals of those by stage.
	plainTotals measureSet
}

const noLevel level = -1

// section is a run of a block's rows with no text between them.
type section struct {
	start   int // index of its first row
	caption caption
}

// splitBlocks cuts a sheet at each header that differs from the one before.
func (m *matcher) splitBlocks(s *sheet) []*block {
	h := m.findHeader(s)
	b := m.newBlock(s, h)
	blocks := []*block{b}
	var above caption
	for _, title := range s.lines[:h.first] {
		above.read(title, m)
		b.titles = append(b.titles, title)
	}
	interrupted := true
	for i := h.next; i < len(s.lines); i++ {
		row := s.lines[i]
		isData := b.isData(row)
		if !isData && b.mayStartHeader(row) {
			if next := m.headerAt(s, i); b.endsAt(next) {
				if !slices.Equal(next.cells, b.header.cells) {
					b = m.newBlock(s, next)
					blocks = append(blocks, b)
					interrupted = true
				}
				settleHeader(s, next)
				above.belowHeader = false
				i = next.next - 1
				continue
			}
		}
		if !isData {
			above.read(row, m)
			above.belowHeader = true
			b.titles = append(b.titles, row)
			interrupted = true
			continue
		}
		if interrupted {
			b.warnOfUnreadHeader(s.lines[i-1])
			b.sections = append(b.sections, section{len(b.rows), above})
			above.lone, interrupted = "", false
		}
		b.addRow(i)
	}
	return blocks
}

// addRow adds one of the sheet's lines. Rows that no text has interrupted share the sheet's memory.
func (b *block) addRow(at int) {
	start := at - len(b.rows)
	if len(b.rows) == 0 || &b.rows[0] == &b.lines[start] {
		b.rows = b.lines[start : at+1 : at+1]
	} else {
		b.rows = append(b.rows, b.lines[at])
	}
}

// warnOfUnreadHeader warns if the line above a run of rows may give their columns another meaning.
func (b *block) warnOfUnreadHeader(above line) {
	if len(b.rows) > 0 && b.coversCounts(above) && !slices.Equal(above.cells, b.lines[b.header.next-1].cells) {
		b.warn(fmt.Sprintf("%s may be a header, but was not understood, "+
			"so the rows below it were read under the one on %s",
			b.place(above.number), b.lineNames([]int{b.header.number})))
	}
}

func (m *matcher) newBlock(s *sheet, h header) *block {
	settleHeader(s, h)
	b := &block{table: table{sheet: s, layout: m.layout, header: h}, matcher: m, indicator: -1}
	b.findColumns()
	return b
}

func settleHeader(s *sheet, h header) {
	for _, row := range s.lines[h.first:h.next] {
		for at := range row.cells {
			row.take(at)
		}
	}
}

// isData tells a row of counts, even blank ones, from text and from a header.
func (b *block) isData(row line) bool {
	year := b.cell(row, "year")
	if looksNumeric(year) {
		return true
	}
	if p, ok := parsePeriod(year); ok && p.year != 0 && (startsWithDigit(year) || len(filledCells(row)) > 1) {
		return true
	}
	if !b.has("year") && hasNoCounts(row) && (b.matcher.isCaption(row) || b.repeatsYearsAcross(row)) {
		return false
	}
	for _, c := range b.columns {
		cell := row.cell(c.at)
		if looksNumeric(cell) {
			return true
		}
		// With no year to tell by, a mistyped count or a word for a blank marks a row too.
		if !b.has("year") && cell != "" && (startsWithDigit(cell) || (isBlank(cell) && b.hasName(row))) {
			return true
		}
	}
	return looksNumeric(b.cell(row, "coverage")) ||
		(!b.has("year") && b.matcher.indicated(b.cell(row, "indicator")) != nil)
}

func (b *block) hasName(row line) bool {
	return slices.ContainsFunc(levelNames[:], func(column string) bool { return !isBlank(b.cell(row, column)) })
}

// repeatsYearsAcross tells a header with years for headings from counts that happen to be near 2000.
func (b *block) repeatsYearsAcross(row line) bool {
	if !b.header.hasYearsAcross() {
		return false
	}
	if slices.Equal(row.cells, b.lines[b.header.first].cells) {
		return true
	}
	return slices.ContainsFunc(row.cells, b.matcher.isLabel) && b.matcher.match(row).hasYearsAcross()
}

// mayStartHeader spares most lines of text the search for a header.
func (b *block) mayStartHeader(row line) bool {
	if isYearTitle(row) && !b.header.hasYearsAcross() {
		return false
	}
	isHeading := func(cell string) bool { return b.matcher.meanings(cell) != nil }
	return hasNoCounts(row) && !b.matcher.isCaption(row) &&
		(slices.ContainsFunc(row.cells, isHeading) || slices.Equal(row.cells, b.lines[b.header.first].cells))
}

// endsAt reports whether some lines are a header. Rows under one that is only partly understood
// must not be read under the last.
func (b *block) endsAt(h header) bool {
	if slices.Equal(h.cells, b.header.cells) {
		return true
	}
	first := b.lines[h.first]
	if h.next > h.first+1 && b.matcher.compare(b.matcher.headerAt(b.sheet, h.first+1), h) >= 0 && !h.divided {
		return false // a title, and the header is below it
	}
	return b.layout.mark(h) >= 2 || (len(h.found) > 0 && b.coversCounts(first))
}

// coversCounts reports whether a line has something in two or more of the columns of counts, as a header has.
func (b *block) coversCounts(row line) bool {
	filled := 0
	for _, c := range b.columns {
		if !isBlank(row.cell(c.at)) {
			filled++
		}
	}
	return filled >= 2 && !b.matcher.isCaption(row)
}

func filledCells(row line) []string {
	return slices.DeleteFunc(slices.Clone(row.cells), func(cell string) bool { return cell == "" })
}
