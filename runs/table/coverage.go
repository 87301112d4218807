package table

import (
	"fmt"
	"math"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// findCoverageUnit decides whether a column of coverage holds shares or percentages.
func (r *rowReader) findCoverageUnit() {
	const mostShare = 2 // more people may be screened than are counted, but not twice as many
	at := r.position("coverage")
	largest := 0.0
	for _, row := range r.rows {
		if x, err := parseReal(row.cell(at)); err == nil {
			largest = max(largest, x)
		}
	}
	saysPercent := strings.Contains(r.header.cell(at), "%")
	unit := "a percentage"
	switch {
	case r.percent[at] || (largest > 0 && largest <= 1 && !saysPercent):
		r.coverageUnit, unit = 1, "a share"
	case largest > mostShare || largest == 0:
		r.coverageUnit = 0.01
	default:
		r.faultAt(r.header.line, at,
			fmt.Sprintf("values up to %s could be shares or percentages; write each with a %% sign, "+
				"or give the number screened", text.Exact(largest)))
	}
	r.find(nil, fmt.Sprintf("there is no column of people screened, so they were worked out from %s, "+
		"as %s of the population", r.header.columnName(at), unit))
}

func (r *rowReader) readCoverage(into *record) {
	at := r.position("coverage")
	cell := into.row.take(at)
	unit := r.coverageUnit
	number, hasSign := strings.CutSuffix(cell, "%")
	if hasSign {
		unit = 0.01
	}
	const mostCoverage = 20
	switch x, err := parseReal(strings.TrimSpace(number)); {
	case isBlank(cell):
	case err != nil || x < 0 || x*unit > mostCoverage:
		r.faultAt(*into.row, at, text.Quote(cell)+" is not a share of the population")
	case into.counts[population] == hat.Blank && x > 0:
		r.faultAt(*into.row, at, "a coverage needs the population in its row")
	default:
		into.counts[screened] = int(math.Round(x * unit * float64(max(into.counts[population], 0))))
	}
}
