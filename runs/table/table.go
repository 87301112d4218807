package table

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// Options say how to read a table.
type Options struct {
	Sheet   string            // of a workbook; by default the first with a matching header
	Columns map[string]string // the user's own heading for a column
}

// table is a sheet whose header and data rows have been found.
type table struct {
	*sheet
	Remarks
	layout        *layout
	header        header
	rows          []line
	afterText     map[int]int // data rows that come right below a row of text, and its number
	decimalCommas bool
	problems      text.Problems
}

func open(file text.File, l *layout, options Options) (*table, error) {
	s, err := readSheet(file, options.Sheet, func(s *sheet) int { return l.mark(l.findHeader(s, options.Columns)) })
	if err != nil {
		return nil, err
	}
	if len(s.lines) == 0 {
		return nil, text.Invalid(s.name + " is empty")
	}
	t := &table{sheet: s, layout: l, header: l.findHeader(s, options.Columns), Remarks: Remarks{Notes: s.notes, Warnings: s.warnings}}
	if t.header.number > s.lines[0].number {
		t.Notes = append(t.Notes, fmt.Sprintf("the header is on line %d; what is above it was left out", t.header.number))
	}
	var understood []string
	for _, c := range l.columns {
		at := t.header.found[c.name]
		if len(at) > 1 {
			t.problems.Add(fmt.Sprintf("%s: columns %d (%s) and %d (%s) both look like %s; remove one, or name the right one under [columns] in the settings",
				t.place(t.header.number), at[0]+1, text.Quote(t.header.cell(at[0])), at[1]+1, text.Quote(t.header.cell(at[1])), c.name))
		}
		if len(at) > 0 && t.header.cell(at[0]) != c.name {
			understood = append(understood, text.Quote(t.header.cell(at[0]))+" as "+c.name)
		}
	}
	if len(understood) > 0 {
		t.Notes = append(t.Notes, "read "+strings.Join(understood, ", "))
	}
	for _, name := range slices.Sorted(maps.Keys(options.Columns)) {
		if heading := options.Columns[name]; slices.Contains(l.names(), name) && !t.has(name) {
			t.problems.Add(fmt.Sprintf("%s: there is no column %s, which [columns] gives for %s%s",
				t.place(t.header.number), text.Quote(heading), name, text.Suggest(heading, t.unusedHeadings())))
		}
	}
	return t, nil
}

func (t *table) has(name string) bool { return len(t.header.found[name]) > 0 }

func (t *table) position(name string) int {
	if !t.has(name) {
		return -1
	}
	return t.header.found[name][0]
}

func (t *table) used(at int) bool {
	for _, positions := range t.header.found {
		if slices.Contains(positions, at) {
			return true
		}
	}
	return false
}

func (t *table) unusedHeadings() []string {
	var unused []string
	for at, heading := range t.header.cells {
		if heading != "" && !t.used(at) {
			unused = append(unused, heading)
		}
	}
	return unused
}

// require reports each of the columns that is missing, with the nearest heading.
func (t *table) require(names ...string) {
	for _, name := range names {
		if t.has(name) {
			continue
		}
		message := fmt.Sprintf("%s: there is no column %q", t.place(t.header.number), name)
		if nearest, _ := text.Nearest(name, t.unusedHeadings()); nearest != "" {
			message += fmt.Sprintf("; the nearest is %s. Rename that, or put %s = %s under [columns] in the settings", text.Quote(nearest), name, text.Quote(nearest))
		}
		t.problems.Add(message)
	}
}

// requireMisspelt requires each of the columns that some heading nearly names.
func (t *table) requireMisspelt(names ...string) {
	for _, name := range names {
		if _, isClose := text.Nearest(name, t.unusedHeadings()); isClose {
			t.require(name)
		}
	}
}

func (t *table) fault(row line, name, cause string) {
	t.problems.Add(fmt.Sprintf("%s, %s: %s", t.place(row.number), t.header.columnName(t.position(name)), cause))
}

func (t *table) cell(row line, name string) string { return row.cell(t.position(name)) }

// name returns a cell that names something, in one spelling of its accents.
func (t *table) name(row line, column string) string {
	return text.FromCell(norm.NFC.String(t.cell(row, column)))
}

// count returns a cell's whole number, or hat.Blank if it is blank or at fault.
func (t *table) count(row line, name string) int {
	cell := t.cell(row, name)
	if isBlank(cell) {
		return hat.Blank
	}
	n, err := parseCount(cell, t.decimalCommas)
	if err != nil {
		t.fault(row, name, text.Quote(cell)+" "+err.Error())
		return hat.Blank
	}
	return n
}

// Years are within these bounds.
const (
	FirstYear = 1900
	LastYear  = 2199
)

// year returns a cell's year, or 0 if it is at fault.
func (t *table) year(row line, name string) int {
	cell := t.cell(row, name)
	x, err := parseReal(cell)
	if eitherReading.MatchString(cell) { // a year formatted with thousands
		x *= 1000
		x = float64(int(x + 0.5))
	}
	switch year := int(x); {
	case isBlank(cell):
		t.fault(row, name, "the year is missing")
	case err != nil || x != float64(year):
		t.fault(row, name, text.Quote(cell)+" is not a year")
	case year >= 0 && year < 100:
		t.fault(row, name, text.Quote(cell)+" has two digits; write the year in full")
	case year < FirstYear || year > LastYear:
		t.fault(row, name, fmt.Sprintf("%s is outside the limit of 300 years, from %d to %d", text.Quote(cell), FirstYear, LastYear))
	default:
		return year
	}
	return 0
}

var totalLabel = regexp.MustCompile(`(?i)^(grand |sous[- ]|sub[- ]?)?(total|totals|totaux|sum|somme)\b|\btotal\W*$`)

// findRows sorts the lines below the header into data, totals and remarks.
func (t *table) findRows() error {
	if err := t.problems.Err(); err != nil {
		return err
	}
	var totals, remarks []string
	t.afterText = map[int]int{}
	textAbove := 0
	for _, row := range t.lines[t.header.next:] {
		key := t.cell(row, t.layout.key)
		keyed := key != "" && key[0] >= '0' && key[0] <= '9' && len(key) <= 30 && (looksNumeric(key) || t.hasNumbers(row))
		keyed = keyed || (t.layout.isKey != nil && t.layout.isKey(key))
		switch {
		case !keyed && t.hasNumbers(row) && (slices.ContainsFunc(row.cells, totalLabel.MatchString) || t.sumsRowsAbove(row)):
			totals = append(totals, fmt.Sprint(row.number))
		case keyed || t.hasNumbers(row):
			t.rows = append(t.rows, row)
			if textAbove > 0 {
				t.afterText[row.number], textAbove = textAbove, 0
			}
		case !slices.Equal(row.cells, t.header.cells):
			remarks, textAbove = append(remarks, fmt.Sprint(row.number)), row.number
		}
	}
	if len(t.rows) == 0 {
		return text.Invalid(t.place(t.header.number) + ": there are no rows of data below the header")
	}
	if len(totals) > 0 {
		t.Notes = append(t.Notes, "left out as totals: line "+text.List(totals))
	}
	if len(remarks) > 0 {
		t.Notes = append(t.Notes, "left out as text with no numbers: line "+text.List(remarks))
	}
	t.checkWidths()
	for _, row := range t.rows {
		for _, c := range t.layout.columns {
			t.decimalCommas = t.decimalCommas || (c.numeric && hasDecimalComma(t.cell(row, c.name)))
		}
	}
	return nil
}

// hasNumbers reports whether a row has a number in a column of numbers other than the key.
func (t *table) hasNumbers(row line) bool {
	return slices.ContainsFunc(t.layout.columns, func(c column) bool {
		return c.numeric && c.name != t.layout.key && looksNumeric(t.cell(row, c.name))
	})
}

// sumsRowsAbove recognises a row of totals that has no label.
func (t *table) sumsRowsAbove(row line) bool {
	if len(t.rows) < 2 || row.number-t.rows[len(t.rows)-1].number > 3 {
		return false
	}
	for _, c := range t.layout.columns {
		total, err := parseCount(t.cell(row, c.name), false)
		if !c.numeric || err != nil {
			continue
		}
		for i := 0; i < len(t.rows) && total >= 0; i++ {
			n, _ := parseCount(t.cell(t.rows[i], c.name), false)
			total -= n
		}
		if total != 0 {
			return false
		}
	}
	return true
}

// checkWidths catches rows whose cells have slipped from under their headings, as
// an unquoted "12,500" makes them.
func (t *table) checkWidths() {
	if t.delimiter == 0 {
		return
	}
	width, narrowest := len(t.header.cells), len(t.rows[0].cells)
	for _, row := range t.rows {
		narrowest = min(narrowest, len(row.cells))
	}
	var short []string
	for _, row := range t.rows {
		if n := len(row.cells); n > width && (n > narrowest || slices.ContainsFunc(row.cells[width:], looksNumeric)) {
			t.problems.Add(fmt.Sprintf("%s, column %d: the row has %d cells and the header %d; is there a %q inside a number or a name?",
				t.place(row.number), width+1, n, width, t.delimiter))
		} else if slices.ContainsFunc(t.layout.columns, func(c column) bool { return t.position(c.name) >= n }) {
			short = append(short, fmt.Sprint(row.number))
		}
	}
	if len(short) > 0 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s: line %s has fewer cells than the header; the last columns were taken as blank", t.sheet.name, text.List(short)))
	}
}
