package report

import (
	"fmt"
	"strconv"
	"strings"

	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/input"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Projection is the JSON of ghatfit project.
type Projection struct {
	Areas []Outlook `json:"areas"`
	// Total is the last of Totals, of which there is one for each route.
	Total    *Outlook  `json:"total"`
	Totals   []Outlook `json:"totals"`
	Groups   []Group   `json:"groups"` // empty unless they were asked for
	Warnings []string  `json:"warnings"`
	// Strategies is empty unless any was given. It starts with the default one, and the fields above follow the last.
	Strategies []Alternative      `json:"strategies"`
	Goal       *analysis.GoalPlan `json:"goal"`
}

// Outlook is one area's projection, or their total.
type Outlook struct {
	Name string `json:"name"`
	Path string `json:"path"`
	// Fits are the directories that it comes from, and Members the places that those cover.
	Fits       []string      `json:"fits"`
	Members    []store.Place `json:"members"`
	Fit        string        `json:"fit"`
	Projection string        `json:"projection"`
	// Proxy says that under one a year stands in for none, as in a deterministic projection.
	Proxy        bool `json:"proxy"`
	Converged    bool `json:"converged"`
	Simulated    bool `json:"simulated"`
	Paths        int  `json:"paths"`
	EoTYear      *int `json:"eot_year"`
	EoIYear      *int `json:"eoi_year"`
	LastCaseYear *int `json:"last_case_year"`

	DefaultCoverage     text.Number   `json:"default_coverage"`
	FallYears           [2]int        `json:"fall_years"`
	Fall                Interval      `json:"fall_in_infections"`
	Falls               []Fall        `json:"falls"` // that one, and any others
	ShareReported       Interval      `json:"share_reported"`
	DaysInfectiousFirst Interval      `json:"days_infectious_first_year"`
	DaysInfectiousLast  Interval      `json:"days_infectious_last_year"`
	Years               []OutlookYear `json:"years"`

	// These run from the end of the data. What is averted is known only under a strategy.
	InfectionsAverted Spread  `json:"infections_averted"`
	DeathsAverted     Spread  `json:"deaths_averted"`
	PeopleScreened    Spread  `json:"people_screened"`
	ControlYears      int     `json:"vector_control_years"`
	StopsTooSoon      float64 `json:"stops_too_soon"`
	IndicatorYear     *int    `json:"indicator_year"`

	Data    []analysis.YearCounts `json:"data"` // of its fits, added up
	LeftOut input.LeftOut         `json:"left_out"`
}

// OutlookYear is one year of an [Outlook].
type OutlookYear struct {
	Year          int      `json:"year"`
	PEoT          float64  `json:"peot"`
	PEoI          float64  `json:"peoi"`
	NewInfections Interval `json:"new_infections"`
	ActiveCases   Interval `json:"active_cases"`
	PassiveCases  Interval `json:"passive_cases"`
	Deaths        Interval `json:"deaths"`

	ShareReported  Interval    `json:"share_reported"`
	MeetsIndicator text.Number `json:"meets_indicator"`
	Flies          text.Number `json:"flies"`
}

// NewProjection returns a projection in the form that JSON takes.
func NewProjection(p *analysis.Projection) Projection {
	result := Projection{Totals: []Outlook{}, Groups: []Group{}, Warnings: append([]string{}, p.Warnings...)}
	result.Strategies = []Alternative{}
	for _, area := range p.Areas {
		result.Areas = append(result.Areas, newOutlook(area))
	}
	for i, total := range p.Totals {
		result.Totals = append(result.Totals, newOutlook(total))
		result.Total = &result.Totals[i]
	}
	for _, g := range p.Groups {
		result.Groups = append(result.Groups, newGroup(g))
	}
	return result
}

func newOutlook(p analysis.Projected) Outlook {
	o := Outlook{
		Name: p.Name, Path: p.Path, Fit: string(p.Route.Fit), Projection: string(p.Route.Projection), Proxy: p.Proxy,
		Converged: p.Converged, Simulated: p.Simulated, Paths: p.Paths, Fits: p.Fits, Members: p.Members,
		Data: p.Counts, LeftOut: p.LeftOut,
		EoTYear:      known(p.Ends[outlook.Transmission], p.Ends[outlook.Transmission] != 0),
		EoIYear:      known(p.Ends[outlook.Infection], p.Ends[outlook.Infection] != 0),
		LastCaseYear: known(p.Ends[outlook.Cases]-1, p.Ends[outlook.Cases] != 0),

		DefaultCoverage: text.Number(p.Coverage), FallYears: p.FallYears, Falls: newFalls(p.Falls),
		Fall: NewInterval(p.Fall), ShareReported: NewInterval(p.Reported),
		DaysInfectiousFirst: NewInterval(p.DaysInfectious[0]), DaysInfectiousLast: NewInterval(p.DaysInfectious[1]),

		InfectionsAverted: newSpread(p.InfectionsAverted), DeathsAverted: newSpread(p.DeathsAverted),
		PeopleScreened: newSpread(p.Screened), ControlYears: p.ControlYears, StopsTooSoon: p.StopsTooSoon,
		IndicatorYear: known(p.IndicatorYear(), p.IndicatorYear() != 0),
	}
	if p.Mixed {
		o.Fit, o.Projection = "mixed", "mixed"
	}
	for _, y := range p.Years {
		o.Years = append(o.Years, OutlookYear{
			Year: y.Year, PEoT: y.Ended[outlook.Transmission], PEoI: y.Ended[outlook.Infection],
			NewInfections: NewInterval(y.Values[outlook.NewInfections]),
			ActiveCases:   NewInterval(y.Values[outlook.ActiveCases]),
			PassiveCases:  NewInterval(y.Values[outlook.PassiveCases]),
			Deaths:        NewInterval(y.Values[outlook.Deaths]),
			ShareReported: NewInterval(y.Reported), MeetsIndicator: text.Number(y.MeetsIndicator),
			Flies: text.Number(y.Flies),
		})
	}
	return o
}

// Origin says where a fit's data come from, and which places they cover.
func Origin(m store.Manifest) string {
	sentence := "From " + m.Source
	if m.Zone != "" {
		sentence += "; zone " + m.Zone
	}
	if m.Province != "" {
		sentence += "; province " + m.Province
	}
	var members []string
	for _, member := range m.Members {
		members = append(members, member.Name)
	}
	if len(members) > 0 {
		sentence += "; the sum of " + ListAll(members)
	}
	if m.HoldsOut() {
		sentence += "; the years after " + strconv.Itoa(m.HeldOutAfter) + " are held out"
	}
	return text.Safe(sentence) + "."
}

// ListAll joins items with commas, however many they are.
func ListAll(items []string) string { return strings.Join(items, ", ") }

// EliminationTable gives each outlook's milestones.
func EliminationTable(all []analysis.Projected) *Table {
	until := all[0].Years[len(all[0].Years)-1].Year
	years := []int{until}
	if analysis.GoalYear < until {
		years = []int{analysis.GoalYear, until}
	}
	t := NewTable("area", "route", "transmission ends")
	for _, year := range years {
		t.Headings = append(t.Headings, fmt.Sprint("ended by ", year))
	}
	t.Headings = append(t.Headings, "infection ends", "last true case")
	for _, p := range all {
		row := []Cell{Words(p.Name), Words(p.RouteName()), Words(p.EndYear(outlook.Transmission))}
		for _, year := range years {
			row = append(row, Chance(p.PEoT(year), 0))
		}
		t.Add(append(row, Words(p.EndYear(outlook.Infection)), Words(p.EndYear(outlook.Cases)))...)
	}
	return t
}

// DerivedTable gives each outlook's derived figures, as medians with 95% intervals.
func DerivedTable(all []analysis.Projected) *Table {
	percent := func(x float64) string { return text.Percent(x, 0) }
	t := NewTable("area", "route", "years", "fall in new infections", "infections reported",
		"by Crump's count, first year", "last year",
		"days infectious, first year", "last year", "coverage kept")
	for _, p := range all {
		t.Add(Words(p.Name), Words(p.RouteName()), Words(fmt.Sprint(p.FallYears[0], " to ", p.FallYears[1])),
			Words(text.Interval(p.Fall, percent)), Words(text.Interval(p.Reported, percent)),
			percentage(p.Years[0].Reported.Median, 0), percentage(p.Years[p.LastData-p.Years[0].Year].Reported.Median, 0),
			Words(text.Interval(p.DaysInfectious[0], text.Amount)),
			Words(text.Interval(p.DaysInfectious[1], text.Amount)), percentage(p.Coverage, 0))
	}
	return t
}

// YearTable gives one outlook year by year or, for several, their PEoT and infections side by side.
func YearTable(all ...analysis.Projected) *Table {
	quantities := []outlook.Quantity{outlook.NewInfections}
	if len(all) == 1 {
		quantities = append(quantities, outlook.ActiveCases, outlook.PassiveCases, outlook.Deaths)
	}
	t := NewTable("year")
	for _, p := range all {
		suffix := ""
		if len(all) > 1 {
			suffix = fmt.Sprintf(" %.1s/%.1s", p.Route.Fit, p.Route.Projection)
		}
		t.Headings = append(t.Headings, "PEoT"+suffix)
		for _, q := range quantities {
			t.Headings = append(t.Headings, q.String()+suffix)
		}
	}
	first := 0
	for _, p := range all {
		first = max(first, p.Years[0].Year)
	}
	for _, y := range all[0].Years[first-all[0].Years[0].Year:] {
		row := []Cell{Whole(y.Year)}
		for _, p := range all {
			row = append(row, Chance(p.PEoT(y.Year), 1))
			for _, q := range quantities {
				row = append(row, Words(text.Interval(p.Years[y.Year-p.Years[0].Year].Values[q], text.Amount)))
			}
		}
		t.Add(row...)
	}
	return t
}

// OutlookTable gives every number of every year, for a spreadsheet.
func OutlookTable(all []analysis.Projected) *Table {
	t := NewTable("area", "route", "converged", "simulated", "year", "peot", "peoi")
	for q := range outlook.Quantities {
		for _, part := range []string{"q025", "q25", "median", "q75", "q975"} {
			t.Headings = append(t.Headings, strings.ReplaceAll(q.String(), " ", "_")+"_"+part)
		}
	}
	t.stream = func(yield func([]Cell) bool) {
		for _, p := range all {
			for _, y := range p.Years {
				row := []Cell{Words(p.Name), Words(p.RouteName()), Words(strconv.FormatBool(p.Converged)),
					Words(strconv.FormatBool(p.Simulated)),
					Whole(y.Year), percentage(y.Ended[outlook.Transmission], 1),
					percentage(y.Ended[outlook.Infection], 1)}
				for _, v := range y.Values {
					row = append(row, NewInterval(v).cells(1)...)
				}
				if !yield(row) {
					return
				}
			}
		}
	}
	return t
}
