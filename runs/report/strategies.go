package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/text"
)

// Spread is a mean over the paths, with its interval.
type Spread struct {
	Mean text.Number `json:"mean"`
	Interval
}

func newSpread(s outlook.Spread) Spread { return Spread{text.Number(s.Mean), NewInterval(s.Interval)} }

// Alternative is the JSON of one strategy among several.
type Alternative struct {
	Name    string          `json:"name"`
	Areas   []Outlook       `json:"areas"`
	Total   *Outlook        `json:"total"`
	Groups  []Group         `json:"groups"`
	Ranking []analysis.Gain `json:"ranking"`
}

// NewAlternatives returns strategies, of which the first is the default, in the form that JSON takes.
func NewAlternatives(all []analysis.Alternative, year int) []Alternative {
	result := []Alternative{}
	for i, a := range all {
		p, ranking := NewProjection(a.Projection), []analysis.Gain{}
		if i > 0 {
			ranking = analysis.RankAreas(all[0].Projection, a.Projection, year)
		}
		result = append(result, Alternative{a.Name, p.Areas, p.Total, p.Groups, ranking})
	}
	return result
}

// measure is one thing that strategies are compared by.
type measure struct {
	name string
	of   func(analysis.Projected) Cell
}

func spreadCell(s outlook.Spread) Cell {
	if math.IsNaN(s.Mean) {
		return Cell{}
	}
	write := func(x float64) string {
		size := text.Amount(math.Abs(x))
		if math.Abs(x) >= 1000 {
			size = text.Grouped(int(math.Round(math.Abs(x))))
		}
		if x < 0 && size != "0" {
			return "-" + size
		}
		return size
	}
	if write(s.Q025) == write(s.Q975) && write(s.Mean) == write(s.Q025) {
		return Shown(s.Mean, write(s.Mean))
	}
	return Shown(s.Mean, write(s.Mean)+" ("+text.Between(write(s.Q025), write(s.Q975))+")")
}

func measuresBy(year int) []measure {
	type projected = analysis.Projected
	return []measure{
		{"transmission ends", func(p projected) Cell { return figureOfWords(p.EndYear(outlook.Transmission)) }},
		{fmt.Sprint("PEoT by ", year), func(p projected) Cell { return Chance(p.PEoT(year), 0) }},
		{"infections averted", func(p projected) Cell { return spreadCell(p.InfectionsAverted) }},
		{"deaths averted", func(p projected) Cell { return spreadCell(p.DeathsAverted) }},
		{"people screened", func(p projected) Cell {
			return Shown(p.Screened.Mean, text.Grouped(int(math.Round(p.Screened.Mean))))
		}},
		{"years of targets", func(p projected) Cell { return Whole(p.ControlYears) }},
		{"stops too soon", func(p projected) Cell {
			if !p.MayStop {
				return Cell{Exact: "0"}
			}
			return Chance(p.StopsTooSoon, 0)
		}},
		{fmt.Sprint("WHO indicator ", year), func(p projected) Cell { return Chance(p.MeetsIndicator(year), 0) }},
		{"indicator met from", func(p projected) Cell {
			if met := p.IndicatorYear(); met != 0 {
				return Whole(met)
			}
			return figureOfWords("after " + strconv.Itoa(p.Years[len(p.Years)-1].Year))
		}},
	}
}

// figureOfWords is a cell of our own words that lines up with numbers.
func figureOfWords(words string) Cell { return Cell{Shown: words, Exact: words} }

// SideBySide gives a column to each of some named outlooks, and a row to each measure.
func SideBySide(names []string, outlooks []analysis.Projected, year int) *Table {
	t := NewTable(slices.Concat([]string{""}, names)...)
	for _, m := range measuresBy(year) {
		row := []Cell{Words(m.name)}
		for _, p := range outlooks {
			row = append(row, m.of(p))
		}
		if slices.ContainsFunc(row[1:], func(c Cell) bool { return c.Shown != "" }) {
			t.Add(row...)
		}
	}
	return t
}

// Wholes returns the names and totals of strategies, or none if they have no total.
func Wholes(all []analysis.Alternative) (names []string, totals []analysis.Projected) {
	for _, a := range all {
		if total, has := a.Whole(); has {
			names, totals = append(names, a.Name), append(totals, total)
		}
	}
	return names, totals
}

// AreaStrategyTable gives a row to each area under each strategy.
func AreaStrategyTable(all []analysis.Alternative, year int) *Table {
	t, measures := NewTable("area", "strategy"), measuresBy(year)
	for _, m := range measures {
		t.Headings = append(t.Headings, m.name)
	}
	leading := make([][]analysis.Projected, len(all))
	for i, a := range all {
		leading[i] = a.Leading()
	}
	for area := range leading[0] {
		for i, a := range all {
			row := []Cell{Words(leading[i][area].Name), Words(a.Name)}
			for _, m := range measures {
				row = append(row, m.of(leading[i][area]))
			}
			t.Add(row...)
		}
	}
	return t
}

// StrategyYearsTable is [OutlookTable] for several strategies, with the name of each in a last column.
func StrategyYearsTable(all []analysis.Alternative, tableOf func(*analysis.Projection) *Table) *Table {
	t := NewTable(append(slices.Clone(tableOf(all[0].Projection).Headings), "strategy")...)
	t.stream = func(yield func([]Cell) bool) {
		for _, a := range all {
			for row := range tableOf(a.Projection).all() {
				if !yield(append(row, Words(a.Name))) {
					return
				}
			}
		}
	}
	return t
}

// RankingTable says where each strategy adds most. It has no rows unless a whole has several areas.
func RankingTable(all []analysis.Alternative, year int) *Table {
	t := NewTable("strategy", "within", "area", fmt.Sprint("its PEoT by ", year), "with the strategy",
		"adds to the whole's, in points")
	for _, a := range all[1:] {
		for _, g := range analysis.RankAreas(all[0].Projection, a.Projection, year) {
			t.Add(Words(a.Name), Words(g.Within), Words(g.Area), Chance(g.Before, 0), Chance(g.After, 0),
				decimal(100*g.Adds, 1))
		}
	}
	return t
}

// StrategyNote explains the measures of strategies that are followed up to a year.
func StrategyNote(until int) string {
	return fmt.Sprintf("What is averted and spent runs from the end of the data to %d: means, with the 95%% "+
		"interval of single paths. Chance alone makes some paths worse. Screening stops too soon if someone is "+
		"infected afterwards. The WHO's indicator is under one reported case per 10,000 people a year, "+
		"over five years.", until)
}

// GoalTable says what each area needs to reach a goal.
func GoalTable(plan *analysis.GoalPlan) *Table {
	t := NewTable("area", "from", "as before", "least coverage", "gives", "or reduction", "which gives")
	for _, n := range plan.Areas {
		row := []Cell{Words(n.Name), Whole(n.From), Chance(n.AsBefore, 0)}
		for _, least := range []analysis.Least{n.Coverage, n.Reduction} {
			row = append(row, leastCell(least), Chance(least.PEoT, 1))
		}
		t.Add(row...)
	}
	return t
}

func leastCell(least analysis.Least) Cell {
	if !least.Value.Known() {
		return Cell{Shown: "not " + text.Percent(least.Most, 0)}
	}
	span := text.Fixed(100*least.Lower, 0) + " or more"
	if least.Upper.Known() {
		span = text.Between(text.Fixed(100*least.Lower, 0), text.Fixed(100*least.Upper, 0))
	}
	if least.Lower == least.Upper {
		return percentage(least.Value, 0)
	}
	return Shown(least.Value, text.Percent(least.Value, 0)+" ("+span+")")
}

// GoalNote explains a [GoalTable].
const GoalNote = "Each lever is moved alone: the share of people screened each year, or the fall in flies after " +
	`a year of targets. "Not" gives the most that was tried, where none reaches the goal. ` +
	"Brackets hold the values that so many paths cannot tell apart. The PEoT that each gives is from fresh paths."
