package figure

import (
	"ghatfit/core/hat"
	"ghatfit/runs/figure/scale"
)

// Observed is one measure of the data alone, for a fit that has nothing else to show.
type Observed struct {
	Frame
	Counts Line      // of the years that have one
	Blank  []float64 // the years that have none
}

// NewObserved returns the active cases, passive cases and people screened of some rows, at least one.
func NewObserved(rows []hat.Row) [3]Observed {
	span := scale.Of(float64(rows[0].Year)-0.5, float64(rows[len(rows)-1].Year)+0.5)
	var all [3]Observed
	for i, m := range []Measure{ActiveCases, PassiveCases, Screened} {
		o := Observed{Frame: Frame{m.String(), span, scale.Of(0, 1)}}
		for _, row := range rows {
			count, known := countOf(row, m)
			if !known {
				o.Blank = append(o.Blank, float64(row.Year))
				continue
			}
			o.Counts.add(float64(row.Year), float64(count))
			o.Y = o.Y.With(float64(count))
		}
		all[i] = o
	}
	return all
}

func countOf(row hat.Row, m Measure) (count int, known bool) {
	switch m {
	case ActiveCases:
		return row.Active.Total(), row.Active.Known || row.Screened == 0
	case PassiveCases:
		return row.Passive.Total(), row.Passive.Known
	}
	return row.Screened, row.Screened != hat.Blank
}
