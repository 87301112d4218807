package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"time"

	"ghatfit/runs/text"
)

// mostCells bounds a workbook, whose empty and repeated cells cost no bytes in the file.
const mostCells = text.MaxInput / 2

var errTooManyCells = errors.New("it spans over " + text.Grouped(mostCells) + " cells")

// readWorkbook returns the sheets of an .xlsx or .ods file, or only the one that is wanted.
func readWorkbook(file text.File, wanted string) ([]*sheet, error) {
	unreadable := func(cause error) error {
		return text.Invalid(fmt.Sprintf("%s is not an .xlsx or .ods workbook that can be read (%s); "+
			"save it again as .xlsx or CSV", file.Name, text.Safe(cause.Error())))
	}
	archive, err := zip.NewReader(bytes.NewReader(file.Data), int64(len(file.Data)))
	if err != nil {
		return nil, unreadable(err)
	}
	var unpacked uint64
	for _, part := range archive.File {
		unpacked += min(part.UncompressedSize64, text.MaxInput+1)
		if unpacked > text.MaxInput {
			return nil, text.Invalid(file.Name + " unpacks to more than the limit of 100 MB")
		}
	}
	var sheets []*sheet
	if slices.ContainsFunc(archive.File, func(part *zip.File) bool { return part.Name == odsContent }) {
		sheets, err = readODS(file.Name, archive)
	} else {
		sheets, err = readXLSX(file, archive, wanted)
	}
	if err != nil {
		return nil, unreadable(err)
	}
	if len(sheets) == 0 {
		return nil, unreadable(errors.New("it has no sheet"))
	}
	for _, s := range sheets {
		slices.SortFunc(s.merges, compareMerges)
	}
	if wanted == "" {
		return sheets, nil
	}
	return namedSheet(file.Name, sheets, wanted)
}

func namedSheet(fileName string, sheets []*sheet, wanted string) ([]*sheet, error) {
	var tabs, others []string
	for _, s := range sheets {
		tabs = append(tabs, s.tab)
	}
	at := slices.Index(tabs, wanted)
	if at < 0 {
		at = slices.IndexFunc(tabs, func(tab string) bool { return text.Fold(tab) == text.Fold(wanted) })
	}
	if at < 0 {
		return nil, text.Invalid(fmt.Sprintf("%s has no sheet %s%s",
			fileName, text.Quote(wanted), text.Suggest(wanted, tabs)))
	}
	for _, tab := range slices.Delete(tabs, at, at+1) {
		others = append(others, text.Quote(tab))
	}
	if len(others) > 0 {
		sheets[at].notes = append(sheets[at].notes, "left out, as --sheet names another: "+text.List(others))
	}
	return sheets[at : at+1], nil
}

func newWorksheet(fileName, tab string, hidden bool) *sheet {
	s := &sheet{
		name:     fileName + " sheet " + text.Quote(tab),
		workbook: fileName, tab: tab, hidden: hidden, percent: map[int]bool{},
	}
	s.notes = []string{"read from the sheet " + text.Quote(tab)}
	if hidden {
		s.warnings = []string{s.name + " is hidden, and was read all the same"}
	}
	return s
}

// warnOfHidden tells of rows that the user does not see, as a filter leaves them.
func (s *sheet) warnOfHidden(rows []int) {
	if len(rows) > 0 {
		s.warnings = append(s.warnings, s.places(rows)+": hidden, and read like any other row")
	}
}

// warnOfUncalculated tells of a workbook in which every formula has the value 0. Scripts store that
// for want of a value, and LibreOffice keeps it when it saves the file again.
func warnOfUncalculated(sheets []*sheet, formulas, zeros int) {
	if formulas == 0 || zeros < formulas {
		return
	}
	for _, s := range sheets {
		s.warnings = append(s.warnings, s.workbook+": every formula in the workbook shows 0, as if it had never been "+
			"calculated; recalculate it and save it again")
	}
}

// dateCell writes a date, with its time of day if it has one.
func dateCell(date time.Time) string {
	date = date.Round(time.Second)
	if date.Equal(date.Truncate(24 * time.Hour)) {
		return date.Format(time.DateOnly)
	}
	return date.Format(time.DateTime)
}
