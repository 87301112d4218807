package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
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
	// plainTotals are the plain counts of cases that were found to be totals of those by stage.
	plainTotals measureSet
}

const noLevel level = -1

// section is a run of a block's rows with no text between them.
type section struct {
	start   int // index of its first row
	caption caption
}

// caption is what titles say of the rows under them.
type caption struct {
	place  placeKey // as in "Aire de santé : Mosango"
	period period
	// lone is the text of the last title, if that is one cell and says nothing of the above.
	lone        string
	belowHeader bool // lone stands between the header and the rows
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
		if !isData && hasNoCounts(row) && !m.isCaption(row) {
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
		if interrupted && len(b.rows) > 0 && b.coversCounts(s.lines[i-1]) && !slices.Equal(s.lines[i-1].cells, b.lines[b.header.next-1].cells) {
			b.warn(fmt.Sprintf("%s may be a header, but was not understood, so the rows below it were read under the one on %s",
				s.place(s.lines[i-1].number), s.lineNames([]int{b.header.number})))
		}
		if interrupted {
			b.sections = append(b.sections, section{len(b.rows), above})
			above.lone, interrupted = "", false
		}
		b.rows = append(b.rows, row)
	}
	return blocks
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
		if looksNumeric(cell) || (!b.has("year") && cell != "" && (startsWithDigit(cell) || isBlank(cell))) {
			return true
		}
	}
	return looksNumeric(b.cell(row, "coverage")) || (!b.has("year") && b.matcher.indicated(b.cell(row, "indicator")) != nil)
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

var (
	yearInText = regexp.MustCompile(`(?:^|\D)((?:19|20)\d\d)\b`)
	// placeTitle matches a title that names a place with no colon: "Zone de santé de Mosango".
	placeTitle = regexp.MustCompile(`^((?i:aire de sant[ée]|zone de sant[ée]|health area|health zone|province)|AS|ZS) ` +
		`(?:(?i:de|du|of) |(?i:d)['’])?(\pL[^,:;]{0,40})$`)
	betweenPairs = regexp.MustCompile(` [-–/|] |[,;]|\s{2,}`)
)

// labelled returns what a title says in the form "label: value", by column, and whether that is all it says.
func (m *matcher) labelled(title line) (values map[string]string, isAll bool) {
	var words []string
	for _, cell := range filledCells(title) {
		if named := placeTitle.FindStringSubmatch(cell); named != nil {
			words = append(words, named[1:]...)
			continue
		}
		if strings.Contains(cell, ":") {
			cell = betweenPairs.ReplaceAllString(cell, ":")
		}
		for word := range strings.SplitSeq(cell, ":") {
			if word = strings.TrimSpace(word); word != "" {
				words = append(words, word)
			}
		}
	}
	values, isAll = map[string]string{}, true
	for i := 0; i < len(words); i++ {
		if i+1 < len(words) && m.isLabel(words[i]) && m.plainMeanings(words[i+1]) == nil {
			values[m.meanings(words[i])[0].column] = words[i+1]
			i++
		} else {
			isAll = false
		}
	}
	return values, isAll
}

// isCaption reports whether a line only gives a place or a time for the rows below.
func (m *matcher) isCaption(row line) bool {
	values, isAll := m.labelled(row)
	for name, value := range values {
		if _, isPeriod := headingPeriod(value); isPeriod && name != "year" && name != "month" && name != "quarter" {
			return false // a header with years across
		}
	}
	return isAll
}

func (c *caption) read(title line, m *matcher) {
	values, _ := m.labelled(title)
	c.lone = ""
	for l, name := range levelNames {
		if value := tidyName(values[name]); value != "" && value != c.place[l] {
			clear(c.place[l:]) // the places within the last one are not in this
			c.place[l] = value
		}
	}
	cells := filledCells(title)
	if p, ok := periodIn(strings.Join(cells, " ")); ok {
		c.period = p
	} else if len(values) == 0 && len(cells) == 1 {
		c.lone = tidyName(cells[0])
	}
	if p, ok := parsePeriod(values["month"]); ok {
		c.period.span, c.period.index = p.span, p.index
	}
}

// periodIn finds the one year that a title or a sheet's name mentions, with its month or quarter.
func periodIn(title string) (period, bool) {
	if p, ok := headingPeriod(title); ok && p.year != 0 {
		return p, true
	}
	years := yearInText.FindAllStringSubmatch(strings.ReplaceAll(title, "_", " "), 2)
	if len(years) != 1 {
		return period{}, false
	}
	p := period{year: whole(years[0][1])}
	for _, cut := range cutPeriods(title) {
		if cut.period.year == p.year && cut.period.span != day {
			p = cut.period
		}
	}
	return p, true
}
