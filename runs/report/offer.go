package report

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"html/template"
	"slices"
	"strconv"
	"strings"
)

// shownTable is a table with the link that saves it.
type shownTable struct {
	*Table
	CSV  template.URL
	File string
}

// The significant digits that a large table keeps. Simulated paths are good for fewer than four.
const (
	keptDigits     = 6
	keptPathDigits = 4
)

func offer(t *Table, file string) shownTable { return offerRounded(t, file, keptDigits) }

// offerRounded rounds and zips a large table, since a country's would otherwise be most of the page.
func offerRounded(t *Table, file string, digits int) shownTable {
	const mostPlain = 250_000 // bytes
	if exact := forExcel(t); len(exact) <= mostPlain {
		return shownTable{t, dataURL("text/csv", exact), file + ".csv"}
	}
	return shownTable{t, dataURL("application/zip", zipped(file+".csv", forExcel(rounded(t, digits)))), file + ".zip"}
}

func forExcel(t *Table) []byte {
	var b bytes.Buffer
	b.WriteString("\ufeff") // without it, Excel misreads accents
	_ = t.WriteCSV(&b)      // a buffer takes every write
	return b.Bytes()
}

// rounded returns a table whose fractions have so many significant digits, or are whole if that keeps more.
func rounded(t *Table, digits int) *Table {
	return &Table{Headings: t.Headings, stream: func(yield func([]Cell) bool) {
		for row := range t.all() {
			row = slices.Clone(row)
			for i, cell := range row {
				whole, _, isFraction := strings.Cut(cell.Exact, ".")
				if x, err := strconv.ParseFloat(cell.Exact, 64); err == nil && isFraction && !cell.IsText {
					row[i].Exact = strconv.FormatFloat(x, 'g', max(digits, len(whole)), 64)
				}
			}
			if !yield(row) {
				return
			}
		}
	}}
}

// zipped returns an archive of one file.
func zipped(name string, data []byte) []byte {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	file, _ := archive.Create(name) // a buffer takes every write
	_, _ = file.Write(data)
	_ = archive.Close()
	return b.Bytes()
}

func dataURL(mediaType string, data []byte) template.URL {
	return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data))
}
