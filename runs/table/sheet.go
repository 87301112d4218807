package table

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"ghatfit/runs/text"
)

// sheet is a file's cells, before any meaning is given to them. A workbook's dates are written as 2016-02-01.
type sheet struct {
	name            string // as messages show it
	lines           []line
	delimiter       rune // 0 for a workbook
	notes, warnings []string

	// Only a workbook has these.
	workbook string // the file's name
	tab      string
	hidden   bool
	merges   []merge
	percent  map[int]bool // columns that show shares as percentages
}

// merge is a cell that covers several rows.
type merge struct{ column, first, last int }

// line is a row that is not empty.
type line struct {
	number int
	cells  []string
	// settled marks the cells that were used or named as left out. Copies of a line share it.
	settled []bool
}

func (l line) cell(column int) string {
	if column < 0 || column >= len(l.cells) {
		return ""
	}
	return l.cells[column]
}

func (s *sheet) add(number int, cells []string) {
	empty := true
	for i, cell := range cells {
		cells[i] = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
		empty = empty && cells[i] == ""
	}
	if !empty {
		s.lines = append(s.lines, line{number, cells, make([]bool, len(cells))})
	}
}

func (s *sheet) place(number int) string { return s.places([]int{number}) }

// places names some of the sheet's lines.
func (s *sheet) places(numbers []int) string { return s.name + " " + s.lineNames(numbers) }

func (s *sheet) lineNames(numbers []int) string {
	word := "line"
	if s.delimiter == 0 {
		word = "row"
	}
	if len(numbers) > 1 {
		word += "s"
	}
	return word + " " + listOf(numbers)
}

func listOf(numbers []int) string {
	items := make([]string, len(numbers))
	for i, n := range numbers {
		items[i] = strconv.Itoa(n)
	}
	return text.List(items)
}

// headerSearch is how many rows down a header is looked for.
const headerSearch = 100

// readSheets returns a workbook's sheets, or only the one that is named, or a text as one sheet.
func readSheets(file text.File, sheetName string, rate func(*sheet) int) ([]*sheet, error) {
	switch {
	case bytes.HasPrefix(file.Data, []byte("PK\x03\x04")):
		return readWorkbook(file, sheetName)
	case bytes.HasPrefix(file.Data, []byte("\xd0\xcf\x11\xe0")):
		return nil, text.Invalid(file.Name + " is an old .xls workbook, or has a password; save it as .xlsx or CSV")
	case sheetName != "":
		return nil, text.Invalid(file.Name + " is not a workbook, so it has no sheet " + text.Quote(sheetName))
	}
	s, err := readDelimited(file, rate)
	return []*sheet{s}, err
}

// readSheet picks, among a workbook's sheets or a text's possible delimiters, the first
// that rate gives its best mark. Its remarks name the other sheets.
func readSheet(file text.File, sheetName string, rate func(*sheet) int) (*sheet, error) {
	sheets, err := readSheets(file, sheetName, rate)
	if err != nil {
		return nil, err
	}
	best := bestSheet(sheets, rate)
	var others Remarks
	for _, s := range sheets {
		if s != best {
			others.leaveOutSheet(s, fmt.Sprintf("only the sheet %s was read (see --sheet)", text.Quote(best.tab)))
		}
	}
	best.notes = append(best.notes, others.Notes...)
	best.warnings = append(best.warnings, others.Warnings...)
	return best, nil
}

// bestSheet returns the first sheet with the best mark, and a visible one before a hidden one.
func bestSheet(sheets []*sheet, rate func(*sheet) int) *sheet {
	if len(sheets) == 1 {
		return sheets[0]
	}
	marks := make([]int, len(sheets))
	for i, s := range sheets {
		marks[i] = 2 * min(rate(s), fullMark)
		if !s.hidden {
			marks[i]++
		}
	}
	return sheets[slices.Index(marks, slices.Max(marks))]
}
