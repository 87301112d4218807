package table

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"

	"ghatfit/runs/text"
)

// ReasonHeading is the first heading of what [EncodeLocated] writes.
const ReasonHeading = "not_placed_because"

// EncodeLocated returns some records as CSV, each with a reason, where it came from, and its own cells under
// its own headings, so that it can be corrected and read again.
func EncodeLocated(g *Register, records []*Located, reasons []string) []byte {
	headings := []string{ReasonHeading, "from_file", "from_line"}
	own := len(headings)
	positions := map[*LocatedTable][]int{} // of each of a table's columns
	for _, t := range g.Tables {
		for at, heading := range t.header.cells {
			if heading == "" {
				heading = fmt.Sprintf("column %d", at+1)
			}
			to := slices.Index(headings, text.Cell(heading))
			if to < own || slices.Contains(positions[t], to) {
				to = len(headings)
				headings = append(headings, text.Cell(heading))
			}
			positions[t] = append(positions[t], to)
		}
	}
	var b bytes.Buffer
	out := csv.NewWriter(&b)
	_ = out.Write(headings) // a buffer takes every write
	for i, r := range records {
		cells := make([]string, len(headings))
		copy(cells, []string{text.Cell(reasons[i]), text.Cell(r.Table.name), strconv.Itoa(r.row.number)})
		for at, to := range positions[r.Table] {
			cells[to] = harmless(r.row.cell(at))
		}
		_ = out.Write(cells)
	}
	out.Flush()
	return b.Bytes()
}

// harmless is [text.Cell] for a cell that may be a negative number, which must stay one.
func harmless(cell string) string {
	if cell != "" && cell[0] == '-' && (plainNumber.MatchString(cell) || commaDecimal.MatchString(cell)) {
		return cell
	}
	return text.Cell(cell)
}
