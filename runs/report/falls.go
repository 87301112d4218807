package report

import (
	"fmt"
	"slices"

	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/text"
)

// Fall is the JSON of the fall in new infections between two years.
type Fall struct {
	Years [2]int `json:"years"`
	Interval
}

func newFalls(falls []outlook.Fall) []Fall {
	all := []Fall{}
	for _, f := range falls {
		all = append(all, Fall{f.Years, NewInterval(f.Interval)})
	}
	return all
}

// FallTable gives a row to each period of each outlook.
func FallTable(all []analysis.Projected) *Table {
	t := NewTable("area", "route", "from", "to", "q025", "median", "q975")
	for _, p := range all {
		for _, f := range p.Falls {
			t.Add(Words(p.Name), Words(p.RouteName()), Whole(f.Years[0]), Whole(f.Years[1]),
				percentage(f.Q025, 0), percentage(f.Median, 0), percentage(f.Q975, 0))
		}
	}
	return t
}

// FallPlot draws each period of an outlook as a line from 100 to the median that is left at its end.
func FallPlot(p analysis.Projected) (title string, curves []Curve) {
	for _, f := range p.Falls {
		name := fmt.Sprint(f.Years[0], " to ", f.Years[1])
		curves = addPoint(curves, name, float64(f.Years[0]), 1, false)
		curves = addPoint(curves, name, float64(f.Years[1]), text.Number(1-f.Median), false)
	}
	return "% of each period's first new infections that are left at its end", curves
}

// EliminationPlot returns the PEoT of some named outlooks by year.
func EliminationPlot(names []string, all []analysis.Projected) (title string, curves []Curve) {
	for i, p := range all {
		name := text.Safe(names[i])
		if slices.Contains(names[:i], names[i]) {
			name += ", " + p.RouteName()
		}
		for _, y := range p.Years {
			curves = addPoint(curves, name, float64(y.Year), text.Number(y.Ended[outlook.Transmission]), false)
		}
	}
	return "% chance that transmission has ended, by year", curves
}
