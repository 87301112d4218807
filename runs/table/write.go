package table

import (
	"bytes"
	"encoding/csv"
	"strconv"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// Headings returns the header of a data file in its plainest form.
func Headings() []string {
	return []string{"area", "year", "population", "screened",
		"active_stage1", "active_stage2", "active_unknown", "passive_stage1", "passive_stage2", "passive_unknown"}
}

// Cells returns a row under [Headings].
func Cells(area string, r hat.Row) []string {
	count := func(n int) string {
		if n == hat.Blank {
			return ""
		}
		return strconv.Itoa(n)
	}
	cells := []string{text.Cell(area), count(r.Year), count(r.Population), count(r.Screened)}
	for _, c := range []hat.Cases{r.Active, r.Passive} {
		if c.Known {
			cells = append(cells, count(c.Stage1), count(c.Stage2), count(c.Unknown))
		} else {
			cells = append(cells, "", "", "")
		}
	}
	return cells
}

// Encode returns areas as a data file.
func Encode(areas ...Area) []byte {
	records := [][]string{Headings()}
	for _, a := range areas {
		for _, r := range a.Rows {
			records = append(records, Cells(a.Name, r))
		}
	}
	var b bytes.Buffer
	_ = csv.NewWriter(&b).WriteAll(records) // a buffer takes every write
	return b.Bytes()
}
