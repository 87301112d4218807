package table

import "ghatfit/runs/text"

// Villages is a file of villages' populations and screenings, with their cases if it has them.
type Villages struct {
	*Data
	// Months gives the month of the screening on a line, where the file has one. A workbook has a
	// line of each number on every sheet, so prefer [Villages.Month].
	Months map[int]int
	months [][]int // by village and row
}

// Month returns the month of the screening in a row of one of the areas, or 0 if it is not known.
func (v *Villages) Month(village, row int) int { return v.months[village][row] }

// ReadVillages reads a file of villages as [ReadAreas] reads one of areas.
func ReadVillages(file text.File, options Options) (*Villages, error) {
	r := &reader{matcher: newMatcher(villageLayout, options.Columns), noun: "village"}
	r.require = func(first *block) {
		r.requireMeasures(first, population, screened)
		first.requireMisspelt("village", "active", "month")
	}
	data, err := r.read(file, options.Sheet)
	if err != nil {
		return nil, err
	}
	v := &Villages{Data: data, Months: map[int]int{}}
	for _, p := range r.places {
		v.months = append(v.months, p.months)
		for i, month := range p.months {
			if month > 0 {
				v.Months[p.Lines[i]] = month
			}
		}
	}
	return v, nil
}
