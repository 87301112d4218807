package input

import (
	"fmt"
	"math"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs/settings"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// merge returns the sum of the members of each [merge] setting, followed by the areas that are
// in none, and the members of each sum by its name. An area may belong to several.
func merge(areas []table.Area, file extent, source *settings.Source) ([]table.Area, map[string][]store.Place, error) {
	places := newGazetteer(areas)
	absorbed := map[string]bool{}
	members := map[string][]store.Place{}
	var merged []table.Area
	for _, m := range source.Merges {
		own, err := membersOf(m, areas, places)
		if err != nil {
			return nil, nil, text.Invalid(m.Place + ": " + err.Error())
		}
		sum, err := mergeAreas(m, own, file, source)
		if err != nil {
			return nil, nil, err
		}
		for _, a := range own {
			absorbed[a.Name] = true
			members[m.Name] = append(members[m.Name], placeOf(a))
		}
		merged = append(merged, sum)
	}
	for _, a := range areas {
		if absorbed[a.Name] {
			continue
		}
		if i := slices.IndexFunc(source.Merges, func(m settings.Merge) bool { return m.Name == a.Name }); i >= 0 {
			return nil, nil, text.Invalid(source.Merges[i].Place + ": the data already have an area of that name")
		}
		merged = append(merged, a)
	}
	return merged, members, nil
}

func membersOf(m settings.Merge, areas []table.Area, places *gazetteer) ([]table.Area, error) {
	if len(m.Members) == 0 {
		return areas, nil
	}
	var members []table.Area
	listed := map[int]bool{}
	for _, name := range m.Members {
		at, err := places.find(name)
		if err != nil {
			return nil, err
		}
		if listed[at] {
			return nil, fmt.Errorf("%s is listed twice", text.Quote(name))
		}
		listed[at] = true
		members = append(members, areas[at])
	}
	return members, nil
}

// mergeAreas adds up a merge's members. The sum has the zone and province that they share, and their warnings.
func mergeAreas(m settings.Merge, members []table.Area, file extent, source *settings.Source) (table.Area, error) {
	sum := table.Area{Name: m.Name, Zone: members[0].Zone, Province: members[0].Province}
	whole, err := source.For(m.Name)
	if err != nil {
		return sum, err
	}
	var parts []mergePart
	var inherited text.Warnings
	for _, a := range members {
		s, err := source.For(a.Name)
		if err != nil {
			return sum, err
		}
		meaning := whole.BlankCases
		if source.Sets(a.Name, "blank_cases") {
			meaning = s.BlankCases
		}
		a = file.settleBlanks(a, meaning)
		rows, warnings, err := withPopulation(a.Rows, s)
		if err != nil {
			return sum, text.Invalid(fmt.Sprintf("%s: in %s %v", m.Place, text.Quote(a.Name), err))
		}
		parts = append(parts, mergePart{a.Name, rows, hat.NewCensus(rows, &s.Setup)})
		if keys := source.NotInherited(a.Name, m.Name); len(keys) > 0 {
			warnings = append(warnings, "its own settings are not those of the sum: "+text.List(keys))
		}
		inherited.Add(a.Name, slices.Concat(a.Warnings, warnings))
		if a.Zone != sum.Zone {
			sum.Zone = ""
		}
		if a.Province != sum.Province {
			sum.Province = ""
		}
	}
	sum.Rows = addUp(parts, &whole.Setup)
	sum.Notes = []string{"the sum of " + text.List(areaNames(members))}
	sum.Warnings = slices.Concat(lostCases(parts, sum.Rows), inherited.Lines("in "))
	return sum, nil
}

type mergePart struct {
	name   string
	rows   []hat.Row
	census hat.Census
}

// cases returns what one source found in a year. Where no one was screened, screening found none.
func (p mergePart) cases(year int, source hat.Source) hat.Cases {
	r, _ := table.RowOf(p.rows, year)
	if source == hat.Passive {
		return r.Passive
	}
	r.Active.Known = r.Active.Known || r.Screened <= 0
	return r.Active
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
			r, _ := table.RowOf(part.rows, year) // a year with no row has no screening and no count
			people += part.census.In(censusYear)
			sum.Screened += max(r.Screened, 0)
			screenedIsMissing = screenedIsMissing || r.ScreenedIsMissing()
			sum.Active = addCases(sum.Active, part.cases(year, hat.Active))
			sum.Passive = addCases(sum.Passive, part.cases(year, hat.Passive))
		}
		sum.Population = int(math.Round(people))
		if screenedIsMissing && sum.Active.Known {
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
	return hat.Cases{
		Known:   true,
		Stage1:  a.Stage1 + b.Stage1,
		Stage2:  a.Stage2 + b.Stage2,
		Unknown: a.Unknown + b.Unknown,
	}
}

// lostCases warns of the cases that are not in a sum because another member's count is unknown.
func lostCases(parts []mergePart, sums []hat.Row) (warnings []string) {
	for _, source := range []hat.Source{hat.Active, hat.Passive} {
		var years []int
		var blamed []string
		lost := 0
		for _, sum := range sums {
			var blank []string
			found := 0
			for _, part := range parts {
				cases := part.cases(sum.Year, source)
				found += cases.Total()
				if !cases.Known {
					blank = append(blank, text.Quote(part.name))
				}
			}
			if len(blank) > 0 && found > 0 {
				lost += found
				years = append(years, sum.Year)
				blamed = append(blamed, blank...)
			}
		}
		if lost > 0 {
			slices.Sort(blamed)
			warnings = append(warnings, fmt.Sprintf(
				`the merge loses %s (%s), since the count of %s is blank or has no row, which makes the sum unknown; `+
					`if that means no case, set blank_cases = "zero"`,
				text.Count(lost, source.String()+" case"), listYears(years), text.List(slices.Compact(blamed))))
		}
	}
	return warnings
}
