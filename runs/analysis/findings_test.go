package analysis

import (
	"testing"

	"ghatfit/core/outlook"
)

func TestAreasThatEndAfterTheYearsShownComeFirst(t *testing.T) {
	area := func(name string, ends int, byGoal float64) Projected {
		p, year := Projected{Name: name}, outlook.Year{Year: GoalYear}
		p.Ends[outlook.Transmission], year.Ended[outlook.Transmission] = ends, byGoal
		p.Years = []outlook.Year{year}
		return p
	}
	order := ""
	for _, p := range LatestFirst([]Projected{area("d", 2021, 0.9), area("b", 0, 0.2), area("c", 2030, 0.5),
		area("a", 0, 0.1)}) {
		order += p.Name
	}
	if order != "abcd" {
		t.Errorf("the order is %s", order)
	}
}
