package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"ghatfit/runs/text"
)

// odsContent is the part of an OpenDocument file that holds its cells.
const odsContent = "content.xml"

// odsReader streams the sheets of an OpenDocument spreadsheet.
type odsReader struct {
	*xml.Decoder
	fileName        string
	hiddenStyles    map[string]bool
	sheets          []*sheet
	row             int // the last one read
	hiddenRows      []int
	formulas, zeros int // how many formulas there are, and how many of them have the value 0
	cells, bytes    int // so far, with every repeat
}

func readODS(fileName string, archive *zip.Reader) ([]*sheet, error) {
	content, err := archive.Open(odsContent)
	if err != nil {
		return nil, err
	}
	defer func() { _ = content.Close() }()
	r := &odsReader{Decoder: xml.NewDecoder(content), fileName: fileName, hiddenStyles: map[string]bool{}}
	style := ""
	for {
		token, err := r.Token()
		if errors.Is(err, io.EOF) {
			warnOfUncalculated(r.sheets, r.formulas, r.zeros)
			return r.sheets, nil
		}
		if err != nil {
			return nil, err
		}
		switch start, _ := token.(xml.StartElement); start.Name.Local {
		case "style":
			style = attribute(start, "name")
		case "table-properties":
			r.hiddenStyles[style] = attribute(start, "display") == "false"
		case "dde-links":
			err = r.Skip()
		case "table":
			err = r.readTable(start)
		}
		if err != nil {
			return nil, err
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// repeats returns an attribute that counts something and is 1 by default.
func repeats(element xml.StartElement, name string) int {
	n, _ := strconv.Atoi(attribute(element, name))
	return min(max(n, 1), mostCells+1)
}

// children calls visit for each element in the current one. Visit must read it to its end.
func (r *odsReader) children(visit func(xml.StartElement) error) error {
	for {
		token, err := r.Token()
		if err != nil {
			return err
		}
		switch element := token.(type) {
		case xml.EndElement:
			return nil
		case xml.StartElement:
			if err := visit(element); err != nil {
				return err
			}
		}
	}
}

func (r *odsReader) readTable(start xml.StartElement) error {
	s := newWorksheet(r.fileName, attribute(start, "name"), r.hiddenStyles[attribute(start, "style-name")])
	r.sheets = append(r.sheets, s)
	r.row, r.hiddenRows = 0, nil
	err := r.readRows(s, 0)
	s.warnOfHidden(r.hiddenRows)
	return err
}

func (r *odsReader) readRows(s *sheet, depth int) error {
	const deepest = 100
	if depth > deepest {
		return errors.New("its groups of rows are nested too deeply")
	}
	return r.children(func(element xml.StartElement) error {
		switch element.Name.Local {
		case "table-row":
			return r.readRow(s, element)
		case "table-rows", "table-header-rows", "table-row-group":
			return r.readRows(s, depth+1)
		}
		return r.Skip()
	})
}

func (r *odsReader) readRow(s *sheet, start xml.StartElement) error {
	var cells []string
	column := 0
	copies := repeats(start, "number-rows-repeated")
	err := r.children(func(element xml.StartElement) error {
		shown, hasText, err := r.readText()
		if err != nil {
			return err
		}
		at := column
		times := repeats(element, "number-columns-repeated")
		value := odsValue(element, shown, hasText)
		column += times
		if attribute(element, "formula") != "" {
			r.formulas++
			if value == "0" {
				r.zeros++
			}
		}
		if value == "" || element.Name.Local != "table-cell" { // a covered cell is not seen
			return nil
		}
		r.cells += min(column-len(cells), mostCells+1) * copies
		r.bytes += min(len(value)*times, text.MaxInput+1) * copies
		if r.cells > mostCells || r.bytes > text.MaxInput {
			return errTooManyCells
		}
		cells = append(cells, make([]string, at-len(cells))...)
		cells = append(cells, slices.Repeat([]string{value}, times)...)
		if rows := repeats(element, "number-rows-spanned"); rows > 1 {
			s.merges = append(s.merges, merge{at, r.row + 1, r.row + rows})
		}
		if attribute(element, "value-type") == "percentage" {
			s.percent[at] = true
		}
		return nil
	})
	visibility := attribute(start, "visibility")
	hidden := visibility != "" && visibility != "visible" && slices.ContainsFunc(cells, looksNumeric)
	for i := 1; err == nil && len(cells) > 0 && i <= copies; i++ {
		s.add(r.row+i, cells)
		if hidden {
			r.hiddenRows = append(r.hiddenRows, r.row+i)
		}
	}
	r.row += copies
	return err
}

// readText returns the paragraphs of a cell, without its comments and drawings.
func (r *odsReader) readText() (_ string, hasText bool, _ error) {
	var shown strings.Builder
	for depth := 1; depth > 0; {
		token, err := r.Token()
		if err != nil {
			return "", false, err
		}
		switch element := token.(type) {
		case xml.CharData:
			if depth > 1 {
				shown.Write(element)
			}
		case xml.EndElement:
			depth--
		case xml.StartElement:
			if depth == 1 && element.Name.Local != "p" {
				if err := r.Skip(); err != nil {
					return "", false, err
				}
				continue
			}
			depth++
			if slices.Contains([]string{"p", "s", "tab", "line-break"}, element.Name.Local) {
				shown.WriteByte(' ')
			}
		}
	}
	return strings.TrimSpace(shown.String()), shown.Len() > 0, nil
}

// odsValue returns what a cell holds, which its format may show otherwise.
func odsValue(cell xml.StartElement, shown string, hasText bool) string {
	for _, a := range cell.Attr {
		if a.Name.Local == "value-type" && a.Value == "error" {
			return shown
		}
	}
	switch attribute(cell, "value-type") {
	case "float", "percentage", "currency":
		return attribute(cell, "value")
	case "date":
		return odsDate(attribute(cell, "date-value"))
	case "boolean":
		return attribute(cell, "boolean-value")
	case "":
		// A script left the value out. LibreOffice shows an empty result as an empty paragraph.
		if formula := attribute(cell, "formula"); formula != "" && !hasText {
			return strings.TrimPrefix(formula, "of:")
		}
	}
	return shown
}

func odsDate(value string) string {
	for _, form := range []string{time.DateOnly, "2006-01-02T15:04:05", time.RFC3339} {
		date, err := time.Parse(form, value)
		if err != nil {
			continue
		}
		// A year or a small count in a cell formatted as a date stays the number that was typed.
		days := date.Sub(time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)).Hours() / 24
		if days >= 0 && days <= LastYear+1 {
			return text.Exact(days)
		}
		return dateCell(date)
	}
	return value
}
