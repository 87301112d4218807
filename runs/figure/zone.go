package figure

import (
	"math"
	"strconv"

	"ghatfit/core/diag"
	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure/scale"
)

// ZoneQuantities are those that [NewZoneYears] is drawn for, in order.
var ZoneQuantities = []outlook.Quantity{outlook.ActiveCases, outlook.PassiveCases, outlook.NewInfections}

// ZoneYears is one quantity by several approaches, over the data of the whole (Davis 2023, Fig 6).
type ZoneYears struct {
	Frame
	Years []ZoneYear
}

// ZoneYear is one year of [ZoneYears].
type ZoneYear struct {
	Year     int
	Observed float64         // or NaN
	Models   []diag.Interval // by approach
}

// NewZoneYears covers the years of data that all the approaches have, or at most so many of the last.
// The data are those of the first approach, which is a zone's own fit if there is one.
func NewZoneYears(approaches []analysis.Approach, q outlook.Quantity, mostYears int) ZoneYears {
	first, last := math.MinInt, math.MaxInt
	for _, a := range approaches {
		first, last = max(first, a.Years[0].Year), min(last, a.LastData)
	}
	last = max(last, first)
	title := q.String()
	if mostYears = max(mostYears, 1); last-first >= mostYears {
		first = last + 1 - mostYears
		title += " from " + strconv.Itoa(first)
	}
	z := ZoneYears{Frame: Frame{title, scale.Of(float64(first)-0.5, float64(last)+0.5), scale.Of(0, 1)}}
	for year := first; year <= last; year++ {
		y := ZoneYear{Year: year, Observed: approaches[0].CountsIn(year).Of(q)}
		for _, a := range approaches {
			model := a.Years[year-a.Years[0].Year].Values[q]
			y.Models = append(y.Models, model)
			z.Y = z.Y.With(model.Q975, y.Observed)
		}
		z.Years = append(z.Years, y)
	}
	return z
}

// ZoneElimination is the chance, in percent, that transmission has ended in each area of a zone, in all of them,
// and by the zone's own fits (Davis 2023, Fig 8).
type ZoneElimination struct {
	Frame
	Areas      []Line // as in the group
	Approaches []Line // likewise; that of the sum is the product of the areas'
	DataEnd    float64
}

// NewZoneElimination draws a group that has at least one approach.
func NewZoneElimination(g analysis.Group) ZoneElimination {
	var outlooks []outlook.Outlook
	approaches := g.Approaches()
	for _, a := range approaches {
		outlooks = append(outlooks, a.Outlook)
	}
	for _, area := range g.Areas {
		outlooks = append(outlooks, area.Outlook)
	}
	e := NewElimination(outlooks, EventfulYears(outlooks))
	return ZoneElimination{e.Frame, e.Lines[len(approaches):], e.Lines[:len(approaches)], e.DataEnd}
}

// AreaKey labels one of a group's areas, by its position, where there is no room for its name.
func AreaKey(i int) string { return "A" + strconv.Itoa(i+1) }
