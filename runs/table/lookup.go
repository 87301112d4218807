package table

import (
	"fmt"
	"slices"

	"ghatfit/core/hat"
)

// RowOf returns a year's row among rows that are in order or, if they lack it, one that says nothing.
func RowOf(rows []hat.Row, year int) (row hat.Row, found bool) {
	at, found := slices.BinarySearchFunc(rows, year, func(r hat.Row, year int) int { return r.Year - year })
	if !found {
		return hat.Row{Year: year, Population: hat.Blank}, false
	}
	return rows[at], true
}

// FromLine says where the area begins in its file, to follow the file's name in a message.
func (a Area) FromLine() string {
	if len(a.Lines) == 0 {
		return ""
	}
	return fmt.Sprintf(" from line %d", slices.Min(a.Lines))
}
