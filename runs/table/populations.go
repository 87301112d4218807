package table

import (
	"errors"
	"math"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// Population is the number of people in a place.
type Population struct {
	Names
	People int
	Year   int    // or 0 if the table does not say
	Where  string // its file and line
}

var populationLayout = &layout{key: "year", faceted: true, columns: []column{
	{name: "area", headings: headingKeys("area", "health area"), spellings: []string{"airesante"},
		choices: slices.Concat(areaLayout.column("area").choices, headingKeys("name"))},
	{name: "zone", choices: areaLayout.column("zone").choices, spellings: []string{"zonesante"}},
	areaLayout.column("province"),
	{name: "year", numeric: true, headings: headingKeys("year", "population year")},
	areaLayout.column("population"),
}}

// ReadPopulations reads a table with a population for each place. Its year may be in a column, or in the heading,
// and there may be several.
func ReadPopulations(file text.File, options Options) ([]Population, Remarks, error) {
	t, err := open(file, populationLayout, options)
	if err != nil {
		return nil, Remarks{}, err
	}
	t.header.drop(func(_ string, at int) bool { return t.header.facets[at].group != group{} })
	columns := t.header.found["population"]
	if columns == nil {
		columns = t.header.found["value"] // the headings are years
	} else {
		delete(t.header.found, "value")
	}
	if columns == nil {
		t.require("population")
	}
	if !t.has("zone") {
		t.require("area")
	}
	if err := t.problems.Err(); err != nil {
		return nil, Remarks{}, err
	}
	var others []line
	for _, row := range t.lines[t.header.next:] {
		switch {
		case slices.Equal(row.cells, t.header.cells):
		case len(filledCells(row)) == 1 || slices.ContainsFunc(row.cells, isTotalName):
			others = append(others, row)
		default:
			t.rows = append(t.rows, row)
		}
	}
	if len(t.rows) == 0 {
		return nil, Remarks{}, t.noRows()
	}
	t.findLeftOut(others, "totals or remarks")
	t.checkWidths()
	t.findDecimalCommas(columns)
	var all []Population
	for _, row := range t.rows {
		all = append(all, t.populationsIn(row, columns)...)
	}
	t.remarkOnUnused()
	return all, t.Remarks, t.problems.Err()
}

func (t *table) populationsIn(row line, columns []int) []Population {
	var key placeKey
	for l, name := range levelNames {
		cell := t.cell(row, name)
		if cell == "" {
			cell = t.mergedOver(row, t.position(name))
		}
		if !isBlank(cell) {
			key[l] = tidyName(cell)
		}
	}
	year := 0
	if cell := t.cell(row, "year"); !isBlank(cell) {
		var err error
		if year, err = parseYear(cell); err != nil {
			t.fault(row, "year", err.Error())
		}
	}
	var found []Population
	for _, at := range columns {
		cell := row.cell(at)
		if isBlank(cell) {
			continue
		}
		people, err := parseCount(cell, t.decimalCommas)
		if x, _ := parseReal(cell); errors.Is(err, errNotWhole) && x >= leastRounded {
			people, err = int(math.Round(x)), nil
		}
		switch f := t.header.facets[at]; {
		case err != nil:
			t.faultAt(row, at, text.Quote(cell)+" "+err.Error())
		case people > hat.MaxPopulation:
			t.faultAt(row, at, text.Quote(cell)+" "+errTooManyPeople.Error())
		case people > 0:
			found = append(found, Population{key.names(), people, max(year, f.period.year), t.place(row.number)})
		}
	}
	return found
}
