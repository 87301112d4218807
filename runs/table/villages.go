package table

import (
	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

var villageLayout = &layout{key: "year", columns: append([]column{
	{name: "village", headings: headingKeys("village", "settlement", "localité"), fallbacks: headingKeys("area", "health area")},
	yearColumn, populationColumn, screenedColumn,
	{name: "month", headings: headingKeys("month", "mois"), numeric: true},
}, caseColumns()...)}

// Villages is a file of villages' populations and screenings, with their cases if it has them.
type Villages struct {
	*Data
	// Months gives the month of the screening on a line, where the file has one.
	Months map[int]int
}

// ReadVillages reads a file of villages as [ReadAreas] reads one of areas.
func ReadVillages(file text.File, options Options) (*Villages, error) {
	t, err := open(file, villageLayout, options)
	if err != nil {
		return nil, err
	}
	t.require("year", "population", "screened")
	t.requireMisspelt("village", "active", "month")
	v := &Villages{Months: map[int]int{}}
	v.Data, err = t.readAreas("village", file.Name, func(row line) {
		if month := t.count(row, "month"); month >= 1 && month <= 12 {
			v.Months[row.number] = month
		} else if month != hat.Blank {
			t.fault(row, "month", "a month is a number from 1 to 12")
		}
	})
	return v, err
}
