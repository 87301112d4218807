package report

import (
	"fmt"
	"slices"
	"strconv"

	"ghatfit/core/diag"
	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/input"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Group is the JSON of a zone's or a province's subtotal. If none of its fits has draws, it has no years.
type Group struct {
	Outlook
	Level    store.Level `json:"level"`
	Zone     string      `json:"zone"`
	Province string      `json:"province"`
	Totals   []Outlook   `json:"totals,omitempty"` // one for each route, if there are several
	// Approaches are its own fits and the sum of its areas, if they are compared.
	Approaches []Outlook `json:"approaches,omitempty"`
}

func newGroup(g analysis.Group) Group {
	group := Group{Level: g.Level, Zone: g.Zone, Province: g.Province}
	if len(g.Totals) == 0 {
		none := NewInterval(diag.IntervalOf(nil))
		group.Outlook = Outlook{
			Name: g.Name, Fits: []string{}, Members: []store.Place{}, Years: []OutlookYear{}, LeftOut: g.LeftOut,
			Data: []analysis.YearCounts{}, DefaultCoverage: text.Missing(),
			Fall: none, ShareReported: none, DaysInfectiousFirst: none, DaysInfectiousLast: none,
		}
	}
	for _, total := range g.Totals {
		group.Outlook = newOutlook(total)
		if len(g.Totals) > 1 {
			group.Totals = append(group.Totals, group.Outlook)
		}
	}
	return group
}

// NewComparison is [NewProjection] with each group's approaches.
func NewComparison(p *analysis.Projection) Projection {
	result := NewProjection(p)
	for i, g := range p.Groups {
		for _, a := range g.Approaches() {
			a.Name = a.Label
			result.Groups[i].Approaches = append(result.Groups[i].Approaches, newOutlook(a.Projected))
		}
	}
	return result
}

var leftOutHeadings = []string{"people left out", "cases left out"}

func leftOutCells(l input.LeftOut) []Cell {
	return []Cell{Shown(l.PeopleShare, l.Share(l.PeopleShare)), Shown(l.CasesShare, l.Share(l.CasesShare))}
}

func endingCells(p analysis.Projected) []Cell {
	return []Cell{Words(p.EndYear(outlook.Transmission)), Chance(p.PEoT(analysis.GoalYear), 0)}
}

var endingHeadings = []string{"transmission ends", fmt.Sprint("ended by ", analysis.GoalYear)}

// GroupTable gives when transmission ends in each zone or province, by its most faithful route.
func GroupTable(groups []analysis.Group) *Table {
	headings := []string{string(groups[0].Level), "areas", "from"}
	t := NewTable(slices.Concat(headings, endingHeadings, leftOutHeadings)...)
	for _, g := range groups {
		row := []Cell{Words(g.Name), Whole(0), Words("no fit with draws"), Words(""), {}}
		if len(g.Totals) > 0 {
			total := g.Totals[len(g.Totals)-1]
			row = append([]Cell{Words(g.Name), Whole(len(total.Members)), Words(g.Basis())}, endingCells(total)...)
		}
		t.Add(append(row, leftOutCells(g.LeftOut)...)...)
	}
	return t
}

// ApproachTable gives when transmission ends by each approach to a group, and then in each of its areas.
func ApproachTable(g analysis.Group) *Table {
	t := NewTable(slices.Concat([]string{"", "fit", "route"}, endingHeadings)...)
	add := func(key, name string, p analysis.Projected) {
		t.Add(append([]Cell{Words(key), Words(name), Words(p.RouteName())}, endingCells(p)...)...)
	}
	for _, a := range g.Approaches() {
		add("", a.Label, a.Projected)
	}
	for i, area := range g.Areas {
		add(figure.AreaKey(i), area.Name, area)
	}
	return t
}

// outlookRow is an outlook with what a long table says of it besides.
type outlookRow struct {
	analysis.Projected
	kind, group string
}

// GroupedOutlookTable is [OutlookTable] with the subtotals too, and columns that tell them from the areas.
func GroupedOutlookTable(p *analysis.Projection) *Table {
	var rows []outlookRow
	for _, area := range p.Areas {
		rows = append(rows, outlookRow{area, "area", area.Group})
	}
	for _, g := range p.Groups {
		for _, total := range g.Totals {
			rows = append(rows, outlookRow{total, "subtotal", g.Name})
		}
	}
	for _, total := range p.Shown()[len(p.Areas):] {
		rows = append(rows, outlookRow{total, "total", ""})
	}
	return longOutlookTable(rows)
}

// ComparisonTable gives every number of each group's approaches and areas.
func ComparisonTable(groups []analysis.Group) *Table {
	var rows []outlookRow
	for _, g := range groups {
		for _, a := range g.Approaches() {
			kind := a.Label
			if a.IsSum {
				kind = "sum"
			}
			rows = append(rows, outlookRow{a.Projected, kind, g.Name})
		}
		for _, area := range g.Areas {
			rows = append(rows, outlookRow{area, "area", g.Name})
		}
	}
	return longOutlookTable(rows)
}

func longOutlookTable(rows []outlookRow) *Table {
	t := NewTable(append(OutlookTable(nil).Headings, "kind", "group", "people_left_out", "cases_left_out",
		"observed_active_cases", "observed_passive_cases")...)
	t.stream = func(yield func([]Cell) bool) {
		for _, r := range rows {
			year := r.Years[0].Year
			for cells := range OutlookTable([]analysis.Projected{r.Projected}).all() {
				data := r.CountsIn(year)
				cells = slices.Concat(cells, []Cell{Words(r.kind), Words(r.group)}, leftOutCells(r.LeftOut),
					[]Cell{decimal(data.Active, 0), decimal(data.Passive, 0)})
				if !yield(cells) {
					return
				}
				year++
			}
		}
	}
	return t
}

// SubtotalTable gives the size of each zone or province, and how much of it has no posterior.
func SubtotalTable(groups []analysis.GroupSummary, level store.Level) *Table {
	headings := []string{string(level), "areas", "fits", "converged", "people", "screened", "cases"}
	t := NewTable(append(headings, leftOutHeadings...)...)
	grouped := func(n int) Cell { return Cell{Shown: text.Grouped(n), Exact: strconv.Itoa(n)} }
	for _, g := range groups {
		row := []Cell{
			Words(g.Name), Whole(len(g.Members)), Whole(len(g.Fits)), Whole(g.Converged),
			grouped(g.People), grouped(g.Screened), grouped(g.Cases),
		}
		t.Add(append(row, leftOutCells(g.LeftOut)...)...)
	}
	return t
}

// AcrossTable gives one parameter's priors and posteriors, in each of some groups.
func AcrossTable(groups []string, figures []figure.Across) *Table {
	t := NewTable("group", "fit", "kind", "path", "converged", "parameter", "prior",
		"q025", "q25", "median", "q75", "q975")
	for i, a := range figures {
		add := func(name, kind, path, converged string, prior figure.AcrossPrior, v Interval) {
			row := []Cell{
				Words(groups[i]), Words(name), Words(kind), Words(path), Words(converged), Words(a.Title),
				Words(prior.Text),
			}
			t.Add(append(row, v.cells(4)...)...)
		}
		for _, prior := range a.Priors {
			add("", "prior", "", "", prior, NewInterval(prior.Interval))
		}
		for _, fit := range a.Fits {
			kind := "area"
			if fit.Whole {
				kind = "whole"
			}
			add(fit.Name, kind, fit.Path, strconv.FormatBool(fit.Converged), a.Priors[fit.Prior],
				NewInterval(fit.Interval))
		}
	}
	return t
}
