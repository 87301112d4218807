package gather

import (
	"cmp"
	"fmt"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs/maps"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// total is the records of one region and year.
type total struct {
	screened int
	cases    [2]hat.Cases
	blank    [2]bool // some record should give the source's cases, and does not
	// unscreened is set if a session has active cases, and lacks its number screened.
	unscreened bool
	// from holds the first table that counts each kind, and also another that does.
	from, also [kinds]*table.LocatedTable
}

// totals holds the years of each region that has a record.
type totals struct {
	*coverage
	regions [][]total
}

func newTotals(regions int, c *coverage) *totals { return &totals{c, make([][]total, regions)} }

func (all *totals) add(region int, r *table.Located) {
	if all.regions[region] == nil {
		all.regions[region] = make([]total, all.Last-all.First+1)
	}
	t := &all.regions[region][r.Year-all.First]
	t.screened += max(r.Screened, 0)
	t.unscreened = t.unscreened || (r.Screened <= 0 && r.Cases[hat.Active].Total() > 0 && r.Table.HasScreened())
	for source, c := range r.Cases {
		sum := &t.cases[source]
		sum.Known = sum.Known || c.Known
		sum.Stage1 += c.Stage1
		sum.Stage2 += c.Stage2
		sum.Unknown += c.Unknown
		t.blank[source] = t.blank[source] || r.Blank[source]
	}
	for k, n := range [kinds]int{r.Cases[0].Total(), r.Cases[1].Total(), r.Screened} {
		if n > 0 && t.from[k] == nil {
			t.from[k] = r.Table
		} else if n > 0 && t.from[k] != r.Table {
			t.also[k] = r.Table
		}
	}
}

// row tells zero from unknown. No record means zero where the records cover that year and kind of count, and a
// record with a blank means unknown unless others give a count.
func (t total) row(year int, c *coverage) hat.Row {
	row := hat.Row{Year: year, Population: hat.Blank, Screened: t.screened}
	for source := range t.cases {
		t.cases[source].Known = t.cases[source].Known || (c.covers(kind(source), year) && !t.blank[source])
	}
	row.Active, row.Passive = t.cases[hat.Active], t.cases[hat.Passive]
	if t.screened == 0 && (row.Active.Total() > 0 || !c.covers(screenedKind, year)) {
		row.Screened = hat.Blank
	}
	return row
}

// assumptions lists, for each warning about some regions' years, those that it concerns.
type assumptions struct {
	order []string
	where map[string][]string
}

func (a *assumptions) add(warning, where string) {
	if a.where == nil {
		a.where = map[string][]string{}
	}
	if a.where[warning] == nil {
		a.order = append(a.order, warning)
	}
	a.where[warning] = append(a.where[warning], where)
}

func (t total) doubt(row hat.Row, region string, a *assumptions) {
	add := func(warning string) { a.add(warning, fmt.Sprintf("%s in %d", text.Quote(region), row.Year)) }
	for k, other := range t.also {
		if other != nil {
			add(fmt.Sprintf("both %s and %s count %s of the same regions and years, and were added up; "+
				"if those are the same, leave one out", t.from[k].Name(), other.Name(), kindNames[k]))
		}
	}
	for source, cases := range [2]hat.Cases{row.Active, row.Passive} {
		if t.blank[source] && cases.Known {
			add("some records leave their " + kindNames[source] + " blank, and the others' were taken as the whole")
		} else if t.blank[source] {
			add("the records leave their " + kindNames[source] + ` blank, so those are unknown; if blank means none, ` +
				`fit with blank_cases = "zero"`)
		}
	}
	if row.ScreenedIsMissing() {
		add("there are active cases and no number screened, or a smaller one, so a fit must estimate it")
	} else if t.unscreened {
		add("some records have active cases and no number screened, so the sum of the others' may be too low")
	}
}

// within returns the zone of a region or, failing that, its province.
func within(r maps.Region) maps.Place {
	if r.Zone != "" {
		return maps.Place{Zone: r.Zone, Province: r.Province}
	}
	return maps.Place{Province: r.Province}
}

// makeAreas gives rows to each region. Records say nothing of a zone in which there is none of them.
func (g *gathering) makeAreas(all *totals, people []census) error {
	hasRecord := map[maps.Place]bool{}
	for i, r := range g.m.Regions {
		hasRecord[within(r)] = hasRecord[within(r)] || all.regions[i] != nil
	}
	var assumed assumptions
	var leftOut []string
	for i, r := range g.m.Regions {
		if !hasRecord[within(r)] && !g.EveryRegion {
			leftOut = append(leftOut, text.Quote(cmp.Or(r.Zone, r.Province, r.Name)))
			continue
		}
		if all.regions[i] == nil {
			assumed.add("these have no record, so no screening and no case in any year", text.Quote(r.Name))
		}
		area := table.Area{Name: r.Name, Zone: r.Zone, Province: r.Province}
		for year := all.First; year <= all.Last; year++ {
			var t total
			if all.regions[i] != nil {
				t = all.regions[i][year-all.First]
			}
			row := t.row(year, all.coverage)
			t.doubt(row, r.Name, &assumed)
			area.Rows = append(area.Rows, row)
		}
		if err := g.addPopulation(&area, people[i], &assumed); err != nil {
			return err
		}
		g.Areas = append(g.Areas, area)
	}
	for _, warning := range assumed.order {
		g.warn(warning + ": " + text.List(assumed.where[warning]))
	}
	if regions := len(leftOut); regions > 0 {
		slices.Sort(leftOut)
		g.warn(fmt.Sprintf("no rows were written for %s of zones or provinces that have no record (see "+
			"--every-region): %s", text.Count(regions, "region"), text.List(slices.Compact(leftOut))))
	}
	return nil
}
