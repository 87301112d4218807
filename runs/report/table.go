package report

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"

	"ghatfit/runs/text"
)

// Cell is one value of a table, as people read it and as a program does.
type Cell struct {
	Shown, Exact string
	IsText       bool
}

// Words makes a cell of text.
func Words(s string) Cell { return Cell{text.Safe(s), text.Cell(s), true} }

// Whole makes a cell of a count or a year.
func Whole(n int) Cell { return Cell{Shown: strconv.Itoa(n), Exact: strconv.Itoa(n)} }

// decimal makes a cell that shows so many decimals.
func decimal[T ~float64](x T, decimals int) Cell { return Shown(x, text.Fixed(x, decimals)) }

// percentage makes a cell that shows a percentage, and holds the share.
func percentage[T ~float64](x T, decimals int) Cell { return Shown(x, text.Percent(x, decimals)) }

// Chance makes a cell of a probability that was estimated by simulation.
func Chance[T ~float64](p T, decimals int) Cell { return Shown(p, text.Chance(p, decimals)) }

// Shown makes a cell of a number that is written in some other way.
func Shown[T ~float64](x T, shown string) Cell {
	return Cell{Shown: shown, Exact: text.Exact(float64(x))}
}

// Table is rows of cells under headings.
type Table struct {
	Headings []string
	Rows     [][]Cell
	// stream, if set, gives the rows of a table that may be too long to hold.
	stream iter.Seq[[]Cell]
}

func (t *Table) all() iter.Seq[[]Cell] {
	if t.stream != nil {
		return t.stream
	}
	return slices.Values(t.Rows)
}

// NewTable starts a table.
func NewTable(headings ...string) *Table { return &Table{Headings: headings} }

// Add appends a row.
func (t *Table) Add(cells ...Cell) { t.Rows = append(t.Rows, cells) }

// String lays the table out in columns, with text to the left and numbers to the right.
func (t *Table) String() string {
	heading, widths := make([]Cell, len(t.Headings)), make([]int, len(t.Headings))
	for i, h := range t.Headings {
		heading[i] = Cell{Shown: text.Safe(h), IsText: len(t.Rows) > 0 && t.Rows[0][i].IsText}
	}
	rows := append([][]Cell{heading}, t.Rows...)
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], uniseg.StringWidth(cell.Shown))
		}
	}
	var b strings.Builder
	for _, row := range rows {
		line := ""
		for i, cell := range row {
			if padding := strings.Repeat(" ", widths[i]-uniseg.StringWidth(cell.Shown)); cell.IsText {
				line += cell.Shown + padding + "  "
			} else {
				line += padding + cell.Shown + "  "
			}
		}
		b.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return b.String()
}

// WriteCSV writes the table with exact numbers, and text that no spreadsheet will run.
func (t *Table) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	record := make([]string, len(t.Headings))
	for i, h := range t.Headings {
		record[i] = text.Cell(h)
	}
	_ = out.Write(record) // the writer keeps its first error for Error
	for row := range t.all() {
		for i, cell := range row {
			record[i] = cell.Exact
		}
		if out.Write(record) != nil {
			break
		}
	}
	out.Flush()
	return out.Error()
}

// WriteJSON writes the table as a list of objects, one for each row.
func (t *Table) WriteJSON(w io.Writer) error {
	out := bufio.NewWriter(w)
	before := "[\n"
	quoted := func(s string) string {
		b, _ := json.Marshal(s) // any string encodes
		return string(b)
	}
	for row := range t.all() {
		fields := make([]string, len(row))
		for i, cell := range row {
			value := cmp.Or(cell.Exact, "null")
			if cell.IsText {
				value = quoted(cell.Shown)
			}
			fields[i] = quoted(t.Headings[i]) + ": " + value
		}
		if _, err := out.WriteString(before + "{" + strings.Join(fields, ", ") + "}"); err != nil {
			return err
		}
		before = ",\n"
	}
	_, _ = out.WriteString(strings.TrimPrefix(before, ",") + "]\n") // Flush reports it
	return out.Flush()
}
