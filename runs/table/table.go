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

// Options say how to read a table.
type Options struct {
	Sheet   string            // of a workbook; by default those with a matching header
	Columns map[string]string // the user's own heading for a column, or "" to do without it
	// Areas are names that the user has asked for. None of them is left out as a total.
	Areas []string
}

// table is a header and the rows of data under it.
type table struct {
	*sheet
	Remarks
	layout        *layout
	header        header
	rows          []line
	decimalCommas bool
	problems      text.Problems
	findings      []finding
}

// open finds the header of a file that holds one table.
func open(file text.File, l *layout, options Options) (*table, error) {
	m := newMatcher(l, options.Columns)
	s, err := readSheet(file, options.Sheet, m.rate)
	if err != nil {
		return nil, err
	}
	if len(s.lines) == 0 {
		return nil, text.Invalid(s.name + " is empty")
	}
	t := &table{sheet: s, layout: l, header: m.findHeader(s), Remarks: Remarks{Notes: s.notes, Warnings: s.warnings}}
	t.leaveOutLines(s, s.lines[:t.header.first], "a title above the header")
	t.checkHeader()
	t.requireRenamed(options.Columns, t.has)
	return t, nil
}

func (m *matcher) rate(s *sheet) int { return m.mark(m.findHeader(s)) }

// checkHeader notes how the headings were understood, and refuses two for one thing.
func (t *table) checkHeader() {
	var understood []string
	for _, c := range t.layout.columns {
		firstOf := map[facet]int{}
		for i, at := range t.header.found[c.name] {
			if first, seen := firstOf[t.header.facets[at]]; seen {
				t.problems.Add(fmt.Sprintf("%s: columns %d (%s) and %d (%s) both look like %s; remove one, "+
					"or name the "+
					"right one under [columns] in the settings", t.place(t.header.number),
					first+1, text.Quote(t.header.cell(first)), at+1, text.Quote(t.header.cell(at)), c.name))
				break
			}
			firstOf[t.header.facets[at]] = at
			if i > 0 || t.header.cell(at) == c.name {
				continue
			}
			heading := text.Quote(t.header.cell(at))
			if others := len(t.header.found[c.name]) - 1; others > 0 {
				heading += fmt.Sprintf(" and %d more", others)
			}
			understood = append(understood, heading+" as "+c.name)
		}
	}
	if len(understood) > 0 {
		t.note("read " + strings.Join(understood, ", "))
	}
}

// requireRenamed reports each heading that the settings give and the file lacks.
func (t *table) requireRenamed(renamed map[string]string, has func(name string) bool) {
	for _, name := range slices.Sorted(maps.Keys(renamed)) {
		if !slices.Contains(t.layout.names(), name) || has(name) || renamed[name] == "" {
			continue
		}
		message := fmt.Sprintf("%s: there is no column %s, which [columns] gives for %s",
			t.place(t.header.number), text.Quote(renamed[name]), name)
		if nearest, isClose := text.Nearest(renamed[name], t.unusedHeadings()); isClose {
			message += "; did you mean " + text.Quote(nearest) + "?"
		}
		t.problems.Add(message)
	}
}

func (t *table) has(name string) bool { return t.header.has(name) }

func (t *table) position(name string) int {
	if positions := t.header.found[name]; len(positions) > 0 {
		return positions[0]
	}
	return -1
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

// misspelling returns an unused heading that is a slip of the hand from a column's name, if there is one.
func (t *table) misspelling(name string) string {
	c := t.layout.column(name)
	candidates := slices.DeleteFunc(t.unusedHeadings(), func(heading string) bool {
		_, about := readHeading(heading)
		return !c.admits(about) || strings.EqualFold(heading, "in"+name)
	})
	if nearest, isClose := text.Nearest(name, candidates); isClose {
		return nearest
	}
	return ""
}

// require reports each of the columns that is missing. It suggests only a heading that is close,
// since any other column holds something else.
func (t *table) require(names ...string) {
	for _, name := range names {
		if t.has(name) {
			continue
		}
		message := fmt.Sprintf("%s: there is no column %q", t.place(t.header.number), name)
		if nearest := t.misspelling(name); nearest != "" {
			t.problems.Add(fmt.Sprintf("%s; the nearest is %s. Rename that, "+
				"or put %s = %s under [columns] in the settings",
				message, text.Quote(nearest), name, text.Quote(nearest)))
			continue
		}
		if meaning := t.layout.column(name).meaning; meaning != "" {
			message += " (" + meaning + ")"
		}
		t.problems.Add(message + "; add it, or if it has another heading, name that under [columns] in the settings")
	}
}

// requireMisspelt requires each of the columns that some heading nearly names.
func (t *table) requireMisspelt(names ...string) {
	for _, name := range names {
		if t.misspelling(name) != "" {
			t.require(name)
		}
	}
}

func (t *table) fault(row line, name, cause string) { t.faultAt(row, t.position(name), cause) }

func (t *table) faultAt(row line, at int, cause string) {
	t.problems.Add(fmt.Sprintf("%s, %s: %s", t.place(row.number), t.header.columnName(at), cause))
}

func (t *table) cell(row line, name string) string { return row.cell(t.position(name)) }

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

func parseYear(cell string) (int, error) {
	x, err := parseReal(cell)
	if eitherReading.MatchString(cell) { // a year formatted with thousands
		x = math.Round(1000 * x)
	}
	switch year := int(x); {
	case isBlank(cell):
		return 0, errors.New("the year is missing")
	case err != nil || x != float64(year):
		return 0, errors.New(text.Quote(cell) + " is not a year")
	case year >= 0 && year < 100:
		return 0, errors.New(text.Quote(cell) + " has two digits; write the year in full")
	case year < FirstYear || year > LastYear:
		return 0, fmt.Errorf("%s is outside the limit of 300 years, from %d to %d", text.Quote(cell), FirstYear,
			LastYear)
	default:
		return year, nil
	}
}

func (t *table) noRows() error {
	return text.Invalid(t.place(t.header.number) + ": there are no rows of data below the header")
}

func (t *table) findDecimalCommas(columns []int) {
	t.decimalCommas = slices.ContainsFunc(t.rows, func(row line) bool {
		return slices.ContainsFunc(columns, func(at int) bool { return hasDecimalComma(row.cell(at)) })
	})
}

// checkWidths catches rows whose cells have slipped from under their headings, as
// an unquoted "12,500" makes them.
func (t *table) checkWidths() {
	if t.delimiter == 0 {
		return
	}
	width := len(t.header.cells)
	narrowest := len(t.rows[0].cells)
	needed := 0
	for _, row := range t.rows {
		narrowest = min(narrowest, len(row.cells))
	}
	for _, positions := range t.header.found {
		needed = max(needed, slices.Max(positions)+1)
	}
	var short []int
	for _, row := range t.rows {
		if n := len(row.cells); n > width && (n > narrowest || slices.ContainsFunc(row.cells[width:], looksNumeric)) {
			t.problems.Add(fmt.Sprintf("%s, column %d: the row has %d cells and the header %d; is there a %q inside "+
				"a number or a name?", t.place(row.number), width+1, n, width, t.delimiter))
		} else if n < needed {
			short = append(short, row.number)
		}
	}
	if len(short) > 0 {
		t.warn(t.places(short) + ": fewer cells than the header; the last columns were taken as blank")
	}
}
