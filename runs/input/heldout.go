package input

import (
	"fmt"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs/settings"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// arrangeHeldOut takes a file as if it ended in the request's last year, and sets the later rows aside. The cut
// comes before all else, so that no later count has a say in a blank, a merge, a prior or which areas are skipped.
func arrangeHeldOut(r Request, data *table.Data, source *settings.Source, withZones bool) (*Input, error) {
	file := extentOf(data)
	if err := checkLastYear(r.LastYear, file.first, file.last); err != nil {
		return nil, text.Invalid("--last-year: " + data.Name + " " + err.Error())
	}
	// Its areas give only their later rows, so what the model would refuse in them matters only to the forecast.
	whole, err := arrange(r, data, source, withZones)
	if whole == nil {
		return nil, err
	}
	early := *data
	early.Areas = make([]table.Area, len(data.Areas))
	for i, a := range data.Areas {
		early.Areas[i] = cutAfter(a, r.LastYear, file.first)
	}
	in, err := arrange(r, &early, source, withZones)
	if err != nil {
		return nil, err
	}
	rows := map[string][]hat.Row{}
	for _, a := range whole.Areas {
		rows[a.Name] = a.Rows
	}
	for _, a := range in.Areas {
		a.holdOut(rows[a.Name], r.LastYear)
	}
	return in, nil
}

func checkLastYear(lastYear, first, last int) error {
	switch {
	case first == last:
		return fmt.Errorf("has only the year %d, so none can be held out", first)
	case lastYear < first || lastYear >= last:
		return fmt.Errorf("runs from %d to %d, so the last year to fit must be from %d to %d",
			first, last, first, last-1)
	}
	return nil
}

// cutAfter returns an area as it stood at the end of a year. One that begins later gets a blank row in firstYear.
func cutAfter(a table.Area, lastYear, firstYear int) table.Area {
	kept, later := splitAfter(a.Rows, lastYear)
	if len(kept) == 0 {
		kept = []hat.Row{{Year: firstYear, Population: hat.Blank, Screened: hat.Blank}}
	}
	if at := slices.IndexFunc(later, hasPopulation); at >= 0 && !slices.ContainsFunc(kept, hasPopulation) {
		kept[len(kept)-1].Population = later[at].Population
		a.Warnings = append(slices.Clone(a.Warnings), fmt.Sprintf(
			"no year up to %d gives a population, so that of %d is used, though its cases are held out",
			lastYear, later[at].Year))
	}
	a.Rows = kept
	return a
}

func hasPopulation(r hat.Row) bool { return r.Population != hat.Blank }

// splitAfter returns copies of the rows up to a year, and of those after it.
func splitAfter(rows []hat.Row, lastYear int) (kept, later []hat.Row) {
	for _, r := range rows {
		if r.Year <= lastYear {
			kept = append(kept, r)
		} else {
			later = append(later, r)
		}
	}
	return kept, later
}

// CanBeForecast reports whether a row has a count from a source that a forecast can be held to.
// An active count needs its number screened, which cannot be imputed without looking at the count.
func CanBeForecast(r hat.Row, source hat.Source) bool {
	if source == hat.Passive {
		return r.Passive.Known
	}
	return r.Active.Known && r.Screened > 0 && !r.ScreenedIsMissing()
}

// holdOut gives an area, which has its rows up to a year, those of all its rows that come after.
func (a *Area) holdOut(all []hat.Row, lastYear int) {
	a.HeldOutAfter = lastYear
	_, a.HeldOut = splitAfter(all, lastYear)
	hasCount := func(r hat.Row) bool { return CanBeForecast(r, hat.Active) || CanBeForecast(r, hat.Passive) }
	switch {
	case a.Skip == NoTransmission:
	case a.Skip != "":
		a.Skip += fmt.Sprintf(" (with the years after %d held out)", lastYear)
	case !slices.ContainsFunc(a.HeldOut, hasCount):
		a.Skip = fmt.Sprintf("no count after %d to forecast", lastYear)
	case !a.Model.PopulationVaries() && hat.NewCensus(all, &a.Settings.Setup).Varies():
		a.Warnings = append(a.Warnings, fmt.Sprintf(
			"the years up to %d give one population, so the fit takes it for that of %d; later years give others",
			lastYear, a.Settings.Setup.PopulationYear))
	}
}

// HoldOut returns a stored area with its rows after a year set aside.
func HoldOut(stored Area, lastYear int) (*Area, error) {
	all := stored.Rows
	if err := checkLastYear(lastYear, all[0].Year, all[len(all)-1].Year); err != nil {
		return nil, text.Invalid(text.Quote(stored.Name) + " " + err.Error())
	}
	data := table.Area{Name: stored.Name, Zone: stored.Zone, Province: stored.Province, Rows: all}
	a, err := newArea(cutAfter(data, lastYear, all[0].Year), stored.Settings, false)
	if err != nil {
		return nil, text.Invalid(fmt.Sprintf("up to %d: %v", lastYear, err))
	}
	a.Members = stored.Members
	a.holdOut(all, lastYear)
	if a.Skip != "" {
		return nil, text.Invalid(text.Quote(a.Name) + " has " + a.Skip)
	}
	return a, nil
}
