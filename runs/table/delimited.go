package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"

	"ghatfit/runs/text"
)

// readDelimited reads a text with the first delimiter to which rate gives its best mark.
func readDelimited(file text.File, rate func(*sheet) int) (*sheet, error) {
	content, encoding, err := file.Decode()
	if err != nil {
		return nil, err
	}
	delimiters := []rune{',', ';', '\t', '|'}
	if declared := sepLine.FindStringSubmatch(content); declared != nil {
		delimiters = []rune(declared[1])
		content = "\n" + content[len(declared[0]):]
	}
	best, bestMark := delimiters[0], -1
	for _, d := range delimiters {
		if !strings.ContainsRune(content, d) {
			continue
		}
		head, _ := splitText(file.Name, content, d, true, headerSearch)
		if mark := rate(head); mark > bestMark {
			best, bestMark = d, mark
		}
	}
	s, err := splitText(file.Name, content, best, false, -1)
	if errors.Is(err, csv.ErrBareQuote) {
		s, err = splitText(file.Name, content, best, true, -1)
	}
	var broken *csv.ParseError
	if errors.As(err, &broken) {
		return nil, text.Invalid(fmt.Sprintf("%s, column %d: a quotation mark opens a cell and is not closed where "+
			"the cell ends", s.place(broken.StartLine), broken.Column))
	}
	if err != nil {
		return nil, text.Invalid(fmt.Sprintf("%s: %v", file.Name, err))
	}
	s.notes = append(s.notes, fmt.Sprintf("read as %s text, with %q between cells", encoding, best))
	return s, nil
}

// sepLine is Excel's way of naming the delimiter.
var sepLine = regexp.MustCompile(`^"?(?i:sep)=([^"\n])"?[,;\t]*\n`)

func splitText(name, content string, delimiter rune, strayQuotes bool, mostLines int) (*sheet, error) {
	reader := csv.NewReader(strings.NewReader(content))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = delimiter, -1, strayQuotes
	reader.TrimLeadingSpace = !unicode.IsSpace(delimiter)
	s := &sheet{name: name, delimiter: delimiter}
	if mostLines < 0 { // a row has a delimiter, unless the table has one column
		s.lines = make([]line, 0, min(strings.Count(content, "\n"), strings.Count(content, string(delimiter)))+1)
	}
	for len(s.lines) != mostLines {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return s, err
		}
		number, _ := reader.FieldPos(0)
		for i, cell := range cells {
			// A quotation mark that is closed too late, or never, swallows whole rows.
			if strings.Contains(cell, "\n") && mostLines < 0 && len(s.lines) > 0 &&
				strings.Count(cell, string(delimiter)) >= max(len(s.lines[len(s.lines)-1].cells)-1, 2) {
				_, column := reader.FieldPos(i)
				return s, &csv.ParseError{StartLine: number, Column: column, Err: csv.ErrQuote}
			}
		}
		s.add(number, cells)
	}
	return s, nil
}
