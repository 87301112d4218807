package table

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ghatfit/runs/text"
)

// header is a row, or several rows joined, read as headings.
type header struct {
	line
	first, next int              // indices of its first line, and of the first line below it
	found       map[string][]int // the positions that match each column
	facets      map[int]facet    // of the positions that have one
	distinct    int              // how many different things its columns hold
	divided     bool             // its last line divides a count into parts
}

func (h header) has(name string) bool { return len(h.found[name]) > 0 }

// fullMark is the mark of a header that is surely one.
const fullMark = 3

func (l *layout) mark(h header) int {
	switch {
	case l.faceted && !h.hasCounts(), !l.faceted && !h.has(l.key):
		return min(len(h.found), fullMark-1)
	case h.has(l.key) && len(h.found) > 1, h.hasYearsAcross():
		return len(h.found) + 1
	}
	return len(h.found)
}

// match finds the columns in a row.
func (m *matcher) match(row line) header {
	type slot struct {
		column string
		facet  facet
	}
	positions, ranks := map[slot][]int{}, map[slot]int{}
	for at, cell := range row.cells {
		for _, found := range m.meanings(cell) {
			s := slot{found.column, found.facet}
			if best, seen := ranks[s]; !seen || found.rank < best {
				positions[s], ranks[s] = []int{at}, found.rank
			} else if found.rank == best && best <= 1 {
				positions[s] = append(positions[s], at)
			}
		}
	}
	h := header{line: row, found: map[string][]int{}, facets: map[int]facet{}, distinct: len(positions)}
	for s, all := range positions {
		h.found[s.column] = append(h.found[s.column], all...)
		for _, at := range all {
			if s.facet != (facet{}) {
				h.facets[at] = s.facet
			}
		}
	}
	for all := range maps.Values(h.found) {
		slices.Sort(all)
	}
	if m.faceted {
		h.dropUnusable()
	}
	return h
}

func (m *matcher) compare(a, b header) int {
	return cmp.Or(m.mark(a)-m.mark(b), a.distinct-b.distinct)
}

// findHeader returns the first of the headers that match best, above the data.
func (m *matcher) findHeader(s *sheet) header {
	var best header
	for i, row := range s.lines[:min(len(s.lines), headerSearch)] {
		if i < best.next && best.divided {
			continue
		}
		if m.mark(best) >= fullMark && i >= best.next && slices.ContainsFunc(row.cells, looksNumeric) {
			break // the data have begun
		}
		h := m.headerAt(s, i)
		// A title that adds nothing to the headings under it is no part of them.
		if order := m.compare(h, best); i == 0 || order > 0 || (order == 0 && h.next == best.next) {
			best = h
		}
	}
	return best
}

// headerAt reads a line as a header, alone or joined with the lines below, as one with merged cells is.
func (m *matcher) headerAt(s *sheet, first int) header {
	const mostRows = 3
	best := m.match(s.lines[first])
	best.first, best.next = first, first+1
	if values, isAll := m.labelled(best.line); isAll && looksNumeric(values["year"]) && m.isCaption(best.line) {
		return best // "Année | 2010" is a title, whatever stands under it
	}
	joined := best
	for i := first + 1; i < min(first+mostRows, len(s.lines)) && hasNoCounts(s.lines[i]); i++ {
		if best.hasCounts() && len(best.found) > 2 && isYearTitle(s.lines[i]) {
			break
		}
		divided := m.divides(s.lines[i], joined)
		joined = m.match(m.joinRows(s.lines[first : i+1]))
		joined.first, joined.next, joined.divided = first, i+1, divided
		if divided || m.compare(joined, best) > 0 {
			best = joined
		}
	}
	return best
}

// isYearTitle reports whether a row holds only a year, in its first cell, for the rows below.
func isYearTitle(row line) bool {
	p, ok := parsePeriod(row.cell(0))
	return ok && p.year != 0 && filledWidth(row) == 1
}

// hasNoCounts reports whether a row holds no number other than years.
func hasNoCounts(row line) bool {
	return !slices.ContainsFunc(row.cells, func(cell string) bool {
		if !looksNumeric(cell) {
			return false
		}
		p, ok := parsePeriod(cell)
		return !ok || p.year == 0
	})
}

// divides reports whether a row has headings for the parts of one of a header's counts. The first
// part must then not pass for the whole, even if the parts are not understood.
func (m *matcher) divides(lower line, h header) bool {
	if len(h.found) < 2 || (h.has(m.key) && lower.cell(h.found[m.key][0]) != "") {
		return false
	}
	isHeading := func(cell string) bool { return !isBlank(cell) && (!looksNumeric(cell) || !h.has(m.key)) }
	for name, positions := range h.found {
		at := positions[0]
		if m.column(name).numeric && h.cell(at+1) == "" && isHeading(lower.cell(at)) && isHeading(lower.cell(at+1)) {
			return true
		}
	}
	return false
}

// joinRows joins headings from top to bottom. An empty cell stands under the heading to its left,
// if there is a heading below it.
func (m *matcher) joinRows(rows []line) line {
	joined := line{number: rows[0].number}
	carried := make([]string, len(rows))
	width := 0
	for _, row := range rows {
		width = max(width, len(row.cells))
	}
	for at := range width {
		lowest := -1
		for i, row := range rows {
			if row.cell(at) == "" {
				continue
			}
			if row.cell(at) != carried[i] {
				clear(carried[i:])
			}
			carried[i], lowest = row.cell(at), i
		}
		clear(carried[lowest+1:])
		heading := strings.Join(slices.Compact(filledCells(line{cells: carried})), " ")
		if lowest > 0 && m.meanings(heading) == nil && m.isLabel(carried[lowest]) {
			heading = carried[lowest]
		}
		joined.cells = append(joined.cells, heading)
	}
	return joined
}

// isLabel reports whether a heading names a place or a time, which no heading above it can change.
func (m *matcher) isLabel(heading string) bool {
	return slices.ContainsFunc(m.meanings(heading), func(found meaning) bool {
		return found.column == m.key || !m.column(found.column).numeric
	})
}

func (m *matcher) namesPlace(heading string) bool {
	return slices.ContainsFunc(m.meanings(heading), func(found meaning) bool {
		return slices.Contains(levelNames[:], found.column)
	})
}

// columnName names a position by its heading in this line, or by its number if it has none.
func (l line) columnName(at int) string {
	if heading := l.cell(at); heading != "" {
		return "column " + text.Quote(heading)
	}
	return fmt.Sprintf("column %d", at+1)
}
