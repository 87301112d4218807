package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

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

// Encode returns areas as a data file. It has columns for the zone and the province
// only if some area has one.
func Encode(areas ...Area) []byte { return encodeCSV(cellsOf(areas)) }

// EncodeData is [Encode] for a file that [ReadAreas] will read. It also says whether the places are zones and
// whether the data are simulated, and has columns of passive cases only if the data do.
func EncodeData(data *Data) []byte {
	records := cellsOf(data.Areas)
	header := slices.Clone(records[0])
	ofZones := data.Level == levelNames[zoneLevel]
	for i, cells := range records {
		var kept []string
		for at, cell := range cells {
			isPassive := strings.HasPrefix(header[at], "passive")
			if (data.HasPassive || !isPassive) && (!ofZones || header[at] != "zone") {
				kept = append(kept, cell)
			}
		}
		if data.Simulated {
			kept = append(kept, "1")
		}
		records[i] = kept
	}
	if ofZones {
		records[0][0] = data.Level
	}
	if data.Simulated {
		records[0][len(records[0])-1] = "replicate"
	}
	return encodeCSV(records)
}

func cellsOf(areas []Area) [][]string {
	placed := slices.ContainsFunc(areas, func(a Area) bool { return a.Zone != "" || a.Province != "" })
	records := [][]string{Headings()}
	if placed {
		records[0] = append(records[0], "zone", "province")
	}
	for _, a := range areas {
		for _, r := range a.Rows {
			cells := Cells(a.Name, r)
			if placed {
				cells = append(cells, text.Cell(a.Zone), text.Cell(a.Province))
			}
			records = append(records, cells)
		}
	}
	return records
}

func encodeCSV(records [][]string) []byte {
	var b bytes.Buffer
	_ = csv.NewWriter(&b).WriteAll(records) // a buffer takes every write
	return b.Bytes()
}

// Decode reads back what [Encode] wrote, as a fit stores it. Unlike [ReadAreas] it assumes
// nothing, so a fit keeps its rows whatever its area is called. It returns at least one area.
func Decode(file text.File) ([]Area, error) {
	records, err := csv.NewReader(bytes.NewReader(file.Data)).ReadAll()
	if err != nil {
		return nil, text.Invalid(fmt.Sprintf("%s: %v", file.Name, err))
	}
	plain := Headings()
	if len(records) < 2 || len(records[0]) < len(plain) || !slices.Equal(records[0][:len(plain)], plain) {
		return nil, text.Invalid(file.Name + " is not a data file as a fit stores it")
	}
	zoneAt, provinceAt := slices.Index(records[0], "zone"), slices.Index(records[0], "province")
	var areas []Area
	for i, cells := range records[1:] {
		row := line{number: i + 2, cells: cells}
		r, err := decodeRow(cells[1:len(plain)])
		if err != nil {
			return nil, text.Invalid(fmt.Sprintf("%s line %d: %v", file.Name, row.number, err))
		}
		name := text.FromCell(cells[0])
		if len(areas) == 0 || areas[len(areas)-1].Name != name {
			zone, province := text.FromCell(row.cell(zoneAt)), text.FromCell(row.cell(provinceAt))
			areas = append(areas, Area{Name: name, Zone: zone, Province: province})
		}
		a := &areas[len(areas)-1]
		a.Rows = append(a.Rows, r)
		a.Lines = append(a.Lines, row.number)
	}
	return areas, nil
}

// decodeRow undoes [Cells], given the cells from the year on.
func decodeRow(cells []string) (hat.Row, error) {
	counts := make([]int, len(cells))
	for i, cell := range cells {
		n, err := strconv.Atoi(cell)
		switch {
		case cell == "" && i > 0:
			n = hat.Blank
		case err != nil || n < 0:
			return hat.Row{}, errors.New(text.Quote(cell) + " is not a count")
		}
		counts[i] = n
	}
	return hat.Row{
		Year: counts[0], Population: counts[1], Screened: counts[2],
		Active:  stagedCases(counts[3], counts[4], counts[5]),
		Passive: stagedCases(counts[6], counts[7], counts[8]),
	}, nil
}

// stagedCases takes blank stages as 0, unless all are blank.
func stagedCases(first, second, unknown int) hat.Cases {
	return hat.Cases{
		Known:  max(first, second, unknown) != hat.Blank,
		Stage1: max(first, 0), Stage2: max(second, 0), Unknown: max(unknown, 0),
	}
}
