package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"ghatfit/runs/text"
)

// xlsxBook is an open .xlsx workbook. Looking a cell up in it costs far more than streaming
// its rows, so it records which kinds of look-up it needs at all.
type xlsxBook struct {
	*excelize.File
	formats             map[int]numberFormat // the styles that show a date or a percentage
	from1904            bool
	merged              bool
	formulas, zeros     int                        // how many formulas it has, and how many of them store 0
	hasUnsaved          bool                       // some formula has no stored value
	recalculate, manual bool                       // what it asks of the program that opens it
	covered             map[string]map[string]bool // by sheet, the cells that lie under merged ones
	cells               int
}

type numberFormat int

const (
	plainFormat numberFormat = iota
	dateFormat
	percentFormat
)

// readXLSX returns every sheet. If one is wanted, the others come back empty.
func readXLSX(file text.File, archive *zip.Reader, wanted string) (sheets []*sheet, err error) {
	defer func() {
		if cause := recover(); cause != nil { // excelize panics on some damaged files
			sheets = nil
			err = fmt.Errorf("%v", cause)
		}
	}()
	opened, err := excelize.OpenReader(bytes.NewReader(file.Data), excelize.Options{
		RawCellValue: true, UnzipSizeLimit: text.MaxInput, UnzipXMLSizeLimit: text.MaxInput,
	})
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	book := &xlsxBook{File: opened, covered: map[string]map[string]bool{}}
	if err := book.survey(archive); err != nil {
		return nil, err
	}
	for _, tab := range book.GetSheetList() {
		visible, err := book.GetSheetVisible(tab)
		s := newWorksheet(file.Name, tab, err == nil && !visible)
		sheets = append(sheets, s)
		if wanted != "" && text.Fold(wanted) != text.Fold(tab) {
			continue
		}
		if err := book.read(s); err != nil {
			return nil, err
		}
	}
	if !book.recalculate {
		warnOfUncalculated(sheets, book.formulas, book.zeros)
	}
	return sheets, nil
}

var (
	anyFormula  = regexp.MustCompile(`<(\w+:)?f[ >]`)
	zeroFormula = regexp.MustCompile(`(</f>|<f [^>]*/>)\s*<v>0</v>`)
	// unsavedFormula matches a formula that a script wrote without its value. Such a
	// cell looks empty, and blank is not what it means.
	unsavedFormula = regexp.MustCompile(`(</f>|<f [^>]*/>)\s*(<v ?/>|<v></v>)?\s*</c>`)
)

func (b *xlsxBook) survey(archive *zip.Reader) error {
	properties, err := b.GetWorkbookProps()
	if err != nil {
		return err
	}
	calculation, err := b.GetCalcProps()
	if err != nil {
		return err
	}
	b.from1904 = properties.Date1904 != nil && *properties.Date1904
	b.recalculate = calculation.FullCalcOnLoad != nil && *calculation.FullCalcOnLoad
	b.manual = calculation.CalcMode != nil && *calculation.CalcMode == "manual"
	b.formats = map[int]numberFormat{}
	for id := 0; ; id++ {
		style, err := b.GetStyle(id)
		if err != nil {
			break // past the last style
		}
		if format := formatOf(style); format != plainFormat {
			b.formats[id] = format
		}
	}
	for _, part := range archive.File {
		if !strings.Contains(part.Name, "worksheets/") {
			continue
		}
		content, err := readPart(part)
		if err != nil {
			return err
		}
		b.merged = b.merged || bytes.Contains(content, []byte("mergeCell"))
		if bytes.Contains(content, []byte("<f")) || bytes.Contains(content, []byte(":f>")) {
			b.formulas += len(anyFormula.FindAllIndex(content, -1))
			b.zeros += len(zeroFormula.FindAllIndex(content, -1))
			b.hasUnsaved = b.hasUnsaved || unsavedFormula.Match(content)
		}
	}
	return nil
}

func readPart(part *zip.File) ([]byte, error) {
	reader, err := part.Open()
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	return io.ReadAll(reader)
}

// formatLiterals matches what a number format shows as it is, and its colours and locales.
var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func formatOf(style *excelize.Style) numberFormat {
	// The formats that the standard numbers and does not spell out.
	builtInDates, builtInPercentages := []int{14, 15, 16, 17, 22}, []int{9, 10}
	code := ""
	if style.CustomNumFmt != nil {
		code = strings.ToLower(formatLiterals.ReplaceAllString(*style.CustomNumFmt, ""))
	}
	switch {
	case slices.Contains(builtInPercentages, style.NumFmt), strings.Contains(code, "%"):
		return percentFormat
	case slices.Contains(builtInDates, style.NumFmt),
		strings.Contains(code, "yy"), strings.Contains(code, "mmm"), strings.Contains(code, "d") &&
			strings.Contains(code, "m"):
		return dateFormat
	}
	return plainFormat
}

func (b *xlsxBook) read(s *sheet) error {
	rows, err := b.Rows(s.tab)
	if err != nil {
		return nil //nolint:nilerr // a chart sheet has no rows, and is passed over like any sheet without a header
	}
	defer rows.Close()
	var hidden []int
	var doubts formulaDoubts
	for number := 1; rows.Next(); number++ {
		isHidden := rows.GetRowOpts().Hidden
		cells, err := rows.Columns()
		if err != nil {
			return err
		}
		b.cells += len(cells) + 1
		if b.cells > mostCells {
			return errTooManyCells
		}
		for i, stored := range cells {
			cells[i] = b.shown(s, i, number, b.value(s.tab, i, number, stored, &doubts))
		}
		s.add(number, cells)
		if isHidden && slices.ContainsFunc(cells, looksNumeric) {
			hidden = append(hidden, number)
		}
	}
	s.warnOfHidden(hidden)
	doubts.tell(s)
	if b.manual && b.formulas > 0 && !b.recalculate {
		s.warnings = append(s.warnings, s.name+": the workbook is calculated only on request, so its formulas may be "+
			"out of date; recalculate it and save it again")
	}
	if err := rows.Error(); err != nil || len(s.lines) == 0 || !b.merged {
		return err
	}
	return b.readMerges(s)
}

func (b *xlsxBook) readMerges(s *sheet) error {
	merges, err := b.GetMergeCells(s.tab, true)
	for _, m := range merges {
		column, first, startErr := excelize.CellNameToCoordinates(m.GetStartAxis())
		_, last, endErr := excelize.CellNameToCoordinates(m.GetEndAxis())
		if startErr == nil && endErr == nil && last > first {
			s.merges = append(s.merges, merge{column - 1, first, last})
		}
	}
	return err
}

func cellName(column, row int) string {
	name, _ := excelize.CoordinatesToCellName(column+1, row) // the cell was read from there
	return name
}

// formulaDoubts lists the cells whose stored values were not what their formulas give.
type formulaDoubts struct{ changed, unchecked []string }

func (d formulaDoubts) tell(s *sheet) {
	if len(d.changed) > 0 {
		s.warnings = append(s.warnings, fmt.Sprintf("%s: the workbook asks to be recalculated, which changed %s",
			s.name, text.List(d.changed)))
	}
	if len(d.unchecked) > 0 {
		s.warnings = append(s.warnings, fmt.Sprintf("%s: the workbook asks to be recalculated, but %s could not be, "+
			"so the stored value was used; open the workbook and save it again", s.name, text.List(d.unchecked)))
	}
}

// value works a formula out if its value is missing, or the workbook says not to trust it.
// One that cannot be worked out comes back as its text, to be refused.
func (b *xlsxBook) value(tab string, column, row int, stored string, doubts *formulaDoubts) string {
	if needed := (b.recalculate && b.formulas > 0) || (stored == "" && b.hasUnsaved); !needed {
		return stored
	}
	cell := cellName(column, row)
	formula, _ := b.GetCellFormula(tab, cell)
	if formula == "" || (stored == "" && b.isCovered(tab, cell)) {
		return stored
	}
	value, err := b.CalcCellValue(tab, cell, excelize.Options{RawCellValue: true})
	switch {
	case err != nil && (stored == "" || stored == "0"): // scripts store 0 for want of a value
		return "=" + formula
	case err != nil:
		doubts.unchecked = append(doubts.unchecked, cell)
		return stored
	case stored != "" && !sameValue(stored, value):
		doubts.changed = append(doubts.changed, fmt.Sprintf("%s from %s to %s",
			cell, text.Quote(stored), text.Quote(value)))
	}
	return value
}

// isCovered reports whether a cell lies under a merged one, whose formula excelize gives as its own.
func (b *xlsxBook) isCovered(tab, cell string) bool {
	if b.covered[tab] == nil {
		b.findCovered(tab)
	}
	return b.covered[tab][cell]
}

func (b *xlsxBook) findCovered(tab string) {
	covered := map[string]bool{}
	b.covered[tab] = covered
	merges, _ := b.GetMergeCells(tab, true) // reading them for the sheet reports any damage
	for _, m := range merges {
		left, top, _ := excelize.CellNameToCoordinates(m.GetStartAxis())
		right, bottom, _ := excelize.CellNameToCoordinates(m.GetEndAxis())
		const mostCovered = 1_000_000
		for row := top; row <= bottom && len(covered) < mostCovered; row++ {
			for column := left; column <= right; column++ {
				covered[cellName(column-1, row)] = row > top || column > left
			}
		}
	}
}

func sameValue(a, b string) bool {
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	return a == b || (errX == nil && errY == nil && math.Abs(x-y) <= 1e-9*math.Abs(x))
}

// shown turns a number into a date where its format shows one, and notes a percentage. A year
// or a small count in a cell formatted as a date stays the number that was typed.
func (b *xlsxBook) shown(s *sheet, column, row int, value string) string {
	if len(b.formats) == 0 {
		return value
	}
	x, err := strconv.ParseFloat(value, 64)
	if err != nil {
		return value
	}
	style, _ := b.GetCellStyle(s.tab, cellName(column, row))
	switch b.formats[style] {
	case percentFormat:
		s.percent[column] = true
	case dateFormat:
		if date, err := excelize.ExcelDateToTime(x, b.from1904); err == nil && x > LastYear+1 {
			return dateCell(date)
		}
	}
	return value
}
