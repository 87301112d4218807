package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"ghatfit/runs/text"
)

// mostCells bounds a sheet, whose empty cells cost no bytes in the file.
const mostCells = text.MaxInput / 2

func readWorkbook(file text.File, wanted string, rate func(*sheet) int) (best *sheet, err error) {
	unreadable := func(cause string) error {
		return text.Invalid(fmt.Sprintf("%s is not an .xlsx workbook that can be read (%s); save it again as .xlsx or CSV", file.Name, text.Safe(cause)))
	}
	defer func() {
		if cause := recover(); cause != nil { // excelize panics on some damaged files
			best, err = nil, unreadable(fmt.Sprint(cause))
		}
	}()
	archive, err := zip.NewReader(bytes.NewReader(file.Data), int64(len(file.Data)))
	if err != nil {
		return nil, unreadable(err.Error())
	}
	var unpacked uint64
	for _, part := range archive.File {
		if unpacked += min(part.UncompressedSize64, text.MaxInput+1); unpacked > text.MaxInput {
			return nil, text.Invalid(file.Name + " unpacks to more than the limit of 100 MB")
		}
	}
	book, err := excelize.OpenReader(bytes.NewReader(file.Data), excelize.Options{
		RawCellValue: true, UnzipSizeLimit: text.MaxInput, UnzipXMLSizeLimit: text.MaxInput,
	})
	if err != nil {
		return nil, unreadable(err.Error())
	}
	defer book.Close()

	names := book.GetSheetList()
	if wanted != "" {
		at := slices.IndexFunc(names, func(name string) bool { return text.Fold(name) == text.Fold(wanted) })
		if at < 0 {
			return nil, text.Invalid(fmt.Sprintf("%s has no sheet %s%s", file.Name, text.Quote(wanted), text.Suggest(wanted, names)))
		}
		names = names[at : at+1]
	}
	bestMark, formulas := -1, hasUnsavedFormulas(archive)
	var others []string
	for _, name := range names {
		s, err := readWorksheet(book, file.Name, name, formulas)
		if err != nil {
			return nil, unreadable(err.Error())
		}
		if mark := min(rate(s), fullMark); mark > bestMark {
			best, bestMark = s, mark
		} else if mark == fullMark {
			others = append(others, text.Quote(name))
		}
	}
	if best == nil {
		return nil, unreadable("it has no sheet")
	}
	if len(others) > 0 {
		best.notes = append(best.notes, "these sheets also have a matching header and were not read (see --sheet): "+text.List(others))
	}
	return best, nil
}

func readWorksheet(book *excelize.File, fileName, name string, formulas bool) (*sheet, error) {
	s := &sheet{name: fileName + " sheet " + text.Quote(name), notes: []string{"read from the sheet " + text.Quote(name)}}
	rows, err := book.Rows(name)
	if err != nil {
		return s, nil //nolint:nilerr // a chart sheet has no rows, and is passed over like any sheet without a header
	}
	defer rows.Close()
	for number, total := 1, 0; rows.Next(); number++ {
		cells, err := rows.Columns()
		if err != nil {
			return nil, err
		}
		if total += len(cells) + 1; total > mostCells {
			return nil, fmt.Errorf("sheet %q spans over %d cells", name, mostCells)
		}
		for i := 0; formulas && i < len(cells); i++ {
			if cells[i] == "" {
				cells[i] = formulaValue(book, name, i+1, number)
			}
		}
		s.add(number, cells)
	}
	return s, rows.Error()
}

// unsavedFormula matches a formula that a script wrote without its value. Such a
// cell looks empty, and blank is not what it means.
var unsavedFormula = regexp.MustCompile(`(</f>|<f [^>]*/>)(<v ?/>|<v></v>)?</c>`)

func hasUnsavedFormulas(archive *zip.Reader) bool {
	return slices.ContainsFunc(archive.File, func(part *zip.File) bool {
		if !strings.Contains(part.Name, "worksheets/") {
			return false
		}
		reader, err := part.Open()
		if err != nil {
			return false
		}
		defer reader.Close()
		xml, _ := io.ReadAll(reader) // excelize has reported any damage
		return bytes.Contains(xml, []byte("<f")) && unsavedFormula.Match(xml)
	})
}

// formulaValue works out a cell's formula, or returns its text to be refused.
func formulaValue(book *excelize.File, sheetName string, column, row int) string {
	cell, _ := excelize.CoordinatesToCellName(column, row)
	formula, _ := book.GetCellFormula(sheetName, cell)
	if formula == "" {
		return ""
	}
	if value, err := book.CalcCellValue(sheetName, cell); err == nil {
		return value
	}
	return "=" + formula
}
