package gather

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// census is a region's people by year. The year is 0 if nothing gives it.
type census map[int]int

// readPopulations returns each region's census: from the user's table or, failing that, the map.
func (g *gathering) readPopulations() ([]census, error) {
	all := make([]census, len(g.m.Regions))
	if g.Populations != "" {
		if err := g.readPopulationTable(all); err != nil {
			return nil, err
		}
	}
	var fromMap []string
	for i, r := range g.m.Regions {
		if all[i] == nil && r.Population > 0 {
			all[i] = census{cmp.Or(r.PopulationYear, g.PopulationYear): r.Population}
			fromMap = append(fromMap, text.Quote(r.Name))
		}
	}
	if g.Populations != "" && len(fromMap) > 0 {
		g.warn("the table of populations lacks these, so the map's were used: " + text.List(fromMap))
	}
	return all, nil
}

func (g *gathering) readPopulationTable(all []census) error {
	file, err := text.ReadFile(g.Populations)
	if err != nil {
		return err
	}
	var options table.Options
	if heading, isRenamed := g.Settings.Columns["population"]; isRenamed {
		options.Columns = map[string]string{"population": heading}
	}
	list, remarks, err := table.ReadPopulations(file, options)
	if err != nil {
		return err
	}
	g.adopt(remarks)
	written := make([]table.Names, len(list))
	for i, p := range list {
		written[i] = p.Names
	}
	names := newNaming(g.m, g.aliases, written)
	type slot struct {
		region, year int
		area         string // within a zone
	}
	given := map[slot]table.Population{}
	var problems text.Problems
	var unmatched []string
	people := 0
	addsAreas := false
	for i, p := range list {
		place := &names.places[i]
		found := names.place(place)
		if found.reason != "" {
			unmatched = append(unmatched, p.Where+": "+found.reason)
			people += p.People
			continue
		}
		s := slot{region: found.region, year: cmp.Or(p.Year, g.PopulationYear)}
		if names.ofZones {
			s.area = place.standard.Area
			addsAreas = addsAreas || s.area != ""
		}
		if earlier, seen := given[s]; seen {
			if earlier.People != p.People {
				problems.Add(fmt.Sprintf("%s: %v has %d people here, and %d in %s; "+
					"give one population for each region and year",
					p.Where, g.m.Regions[s.region].Place, p.People, earlier.People, earlier.Where))
			}
			continue
		}
		given[s] = p
		if all[s.region] == nil {
			all[s.region] = census{}
		}
		all[s.region][s.year] += p.People
	}
	if addsAreas {
		g.warn(file.Name + ": the map is of zones, so the populations of their areas were added up, " +
			"as if none were missing")
	}
	if len(unmatched) > 0 {
		g.warn(fmt.Sprintf("populations adding up to %d were left out, as they name no one region (%s)", people,
			text.List(slices.Compact(unmatched))))
	}
	return problems.Err()
}

// addPopulation writes a population in each of an area's rows. A data file has no other way to say which year a
// population is of, so one with a year is carried to the others at the settings' rate of growth.
func (g *gathering) addPopulation(area *table.Area, c census, assumed *assumptions) error {
	s, err := g.Settings.For(area.Name)
	if err != nil {
		return err
	}
	name := text.Quote(area.Name)
	years := slices.Sorted(maps.Keys(c))
	if len(years) > 1 && years[0] == 0 {
		years = years[1:]
		assumed.add("a population with no year was left out, as others have one", name)
	}
	var known []hat.Row
	for _, year := range years {
		known = append(known, hat.Row{Year: year, Population: c[year]})
	}
	if len(known) == 0 {
		assumed.add("these have no population (see --populations and --population-field)", name)
		return nil
	}
	setup := s.Setup
	setup.PopulationYear = years[0]
	yearly := hat.NewCensus(known, &setup)
	isDated := years[0] != 0 && (len(years) == 1 || yearly.Varies())
	if isDated {
		note := fmt.Sprintf("populations are carried beyond their own years at %s a year",
			text.Percent(setup.Growth, 1))
		if !slices.Contains(g.Notes, note) {
			g.Notes = append(g.Notes, note)
		}
	} else {
		assumed.add(fmt.Sprintf("these populations have no one year (see --population-year), so a fit takes them "+
			"for those of population_year, which is %d", s.Setup.PopulationYear), name)
	}
	for i := range area.Rows {
		row := &area.Rows[i]
		people := known[0].Population
		if isDated {
			people = int(math.Round(min(yearly.In(row.Year), 2*hat.MaxPopulation)))
		}
		// A data file with such a row would be refused whole.
		if people < max(2, row.Active.Total()+row.Passive.Total()) || people > hat.MaxPopulation {
			for j := range area.Rows {
				area.Rows[j].Population = hat.Blank
			}
			assumed.add("these populations are fewer than a year's cases or out of range, and were left out", name)
			break
		}
		row.Population = people
	}
	return nil
}
