package runs

import (
	"fmt"
	"math"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs/settings"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// merge replaces the members of each [merge] setting by their sum. An area may
// belong to several.
func merge(areas []table.Area, source *settings.Source) ([]table.Area, error) {
	names, absorbed := areaNames(areas), map[int]bool{}
	var merged []table.Area
	for _, m := range source.Merges {
		var members []int
		for _, name := range m.Members {
			at, err := find(names, name)
			if err == nil && slices.Contains(members, at) {
				err = fmt.Errorf("%s is listed twice", text.Quote(name))
			}
			if err != nil {
				return nil, text.Invalid(m.Place + ": " + err.Error())
			}
			members = append(members, at)
		}
		for at := 0; len(m.Members) == 0 && at < len(areas); at++ {
			members = append(members, at)
		}
		var parts []mergePart
		for _, at := range members {
			absorbed[at] = true
			s, err := source.For(names[at])
			if err != nil {
				return nil, err
			}
			rows, _, err := withPopulation(areas[at].Rows, s)
			if err != nil {
				return nil, text.Invalid(fmt.Sprintf("%s: in %s %v", m.Place, text.Quote(names[at]), err))
			}
			parts = append(parts, mergePart{rows, hat.NewCensus(rows, &s.Setup)})
		}
		s, err := source.For(m.Name)
		if err != nil {
			return nil, err
		}
		merged = append(merged, table.Area{Name: m.Name, Rows: addUp(parts, &s.Setup)})
	}
	for at, a := range areas {
		if absorbed[at] {
			continue
		}
		if i := slices.IndexFunc(source.Merges, func(m settings.Merge) bool { return m.Name == a.Name }); i >= 0 {
			return nil, text.Invalid(source.Merges[i].Place + ": the data already have an area of that name")
		}
		merged = append(merged, a)
	}
	return merged, nil
}

type mergePart struct {
	rows   []hat.Row
	census hat.Census
}

// addUp sums areas year by year. A count that is unknown in one of them is unknown in the sum.
func addUp(parts []mergePart, setup *hat.Setup) []hat.Row {
	var years []int
	for _, part := range parts {
		for _, r := range part.rows {
			years = append(years, r.Year)
		}
	}
	slices.Sort(years)
	varies := slices.ContainsFunc(parts, func(p mergePart) bool { return p.census.Varies() })
	var rows []hat.Row
	for _, year := range slices.Compact(years) {
		sum := hat.Row{Year: year, Active: hat.Cases{Known: true}, Passive: hat.Cases{Known: true}}
		people, censusYear, screenedIsMissing := 0.0, setup.PopulationYear, false
		if varies {
			censusYear = year
		}
		for _, part := range parts {
			var r hat.Row // a year with no row has no screening and no count
			if at := slices.IndexFunc(part.rows, func(r hat.Row) bool { return r.Year == year }); at >= 0 {
				r = part.rows[at]
			}
			people += part.census.In(censusYear)
			sum.Screened += max(r.Screened, 0)
			screenedIsMissing = screenedIsMissing || r.ScreenedIsMissing()
			r.Active.Known = r.Active.Known || r.Screened <= 0 // where no one was screened, none was found
			sum.Active, sum.Passive = addCases(sum.Active, r.Active), addCases(sum.Passive, r.Passive)
		}
		if sum.Population = int(math.Round(people)); screenedIsMissing && sum.Active.Known {
			sum.Screened = hat.Blank
		}
		rows = append(rows, sum)
	}
	return rows
}

func addCases(a, b hat.Cases) hat.Cases {
	if !a.Known || !b.Known {
		return hat.Cases{}
	}
	return hat.Cases{Known: true, Stage1: a.Stage1 + b.Stage1, Stage2: a.Stage2 + b.Stage2, Unknown: a.Unknown + b.Unknown}
}
