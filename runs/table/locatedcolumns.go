package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// caseColumns name the columns of cases by stage and then in all: for each source, and last for a table whose
// rows say which source they are of.
var caseColumns = [...][4]string{
	hat.Active:  {"active_stage1", "active_stage2", "active_unknown", "active"},
	hat.Passive: {"passive_stage1", "passive_stage2", "passive_unknown", "passive"},
	rowsSource:  {"stage1", "stage2", "stage_unknown", "cases"},
}

const rowsSource = 2

// locatedLayout has a thousand headings, so it is made only when it is needed.
var locatedLayout = sync.OnceValue(func() *layout {
	dates := headingKeys("date", "date de dépistage", "date of diagnosis", "date de diagnostic", "date of detection",
		"session date", "survey date", "date de la séance", "eventdate", "event date", "period", "période")
	home := func(headings ...string) []string {
		return slices.Concat(withAny(headings, "résidence"), withAny(headings, "origine"))
	}
	angles := func(headings ...string) []string {
		return withAny(headings, "gps", "dd", "dms", "decimal", "degrees", "degrés", "village")
	}
	columns := []column{
		{name: "area", headings: headingKeys("area", "health area"), choices: slices.Concat(
			home("health area"), headingKeys("airesante", "organisationunitname", "organisation unit", "org unit"))},
		{name: "village", choices: slices.Concat(home("village"), headingKeys("location", "localité", "locality",
			"settlement", "place", "lieu", "site", "health facility", "structure", "formation sanitaire"))},
		{name: "zone", choices: slices.Concat(home("health zone"), headingKeys("zonesante"),
			areaLayout.column("zone").choices)},
		areaLayout.column("province"),
		{name: "latitude", numeric: true, headings: angles("latitude", "lat"), choices: headingKeys("y", "coordy",
			"ycoord", "coord y", "gps y", "point y")},
		{name: "longitude", numeric: true, headings: angles("longitude", "lon", "long", "lng"),
			choices: headingKeys("x", "coordx", "xcoord", "coord x", "gps x", "point x")},
		{name: "coordinates", choices: withAny([]string{"coordinates", "coordonnées", "gps", "geopoint", "position",
			"geolocation", "geometry", "wkt", "lat lon", "lat long"}, "gps")},
		{name: "year", numeric: true, headings: headingKeys("year"), choices: slices.Concat(
			headingKeys("year of diagnosis", "year of detection", "année de dépistage", "année de diagnostic"), dates)},
		{name: "date", choices: dates},
		{name: "month", choices: headingKeys("month", "mois", "quarter", "trimestre")},
		{name: "day", choices: headingKeys("day", "jour")},
		{name: "source", choices: slices.Concat(withAny([]string{"mode", "surveillance", "screening", "detection",
			"active passive", "stratégie", "strategy", "source"}, //nolint:misspell // French
			"type", "screening", "detection"),
			headingKeys("type"))},
		{name: "stage", choices: headingKeys("stage", "disease stage", "stade de la maladie")},
		{name: "cases", numeric: true, about: ofCases, alone: true, meaning: "the cases found",
			spellings: []string{"tha", "hat", "ghat"}},
		{name: "stage1", numeric: true, headings: withAny([]string{"stage 1"}, "total")},
		{name: "stage2", numeric: true, headings: withAny([]string{"stage 2"}, "total")},
		{name: "stage_unknown", numeric: true, headings: headingKeys("stage unknown", "stage NA"),
			spellings: []string{"unstaged", "unstagedcases"}},
	}
	for _, c := range countColumns() {
		if c.name != "population" && c.name != "coverage" {
			columns = append(columns, c)
		}
	}
	return &layout{key: "year", columns: columns}
})

// way is how a record's cases were found, as far as it says.
type way struct {
	source hat.Source
	known  bool
}

// wayNamed reads a word for active or passive screening. Initials count only where a source is expected.
func wayNamed(cell string, initials bool) way {
	words := strings.Fields(headingKey(cell))
	folded := text.Fold(cell)
	active := slices.Contains(words, "active") || (initials && (folded == "a" || folded == "as"))
	passive := slices.Contains(words, "passive") || (initials && (folded == "p" || folded == "ps"))
	isDenied := slices.Contains(words, "non") || slices.Contains(words, "not") || slices.Contains(words, "re")
	if active == passive || isDenied {
		return way{}
	}
	if active {
		return way{hat.Active, true}
	}
	return way{hat.Passive, true}
}

func (t *LocatedTable) hasAny(names ...string) bool { return slices.ContainsFunc(names, t.has) }

// isBySource reports whether the columns, and not the rows, tell the sources apart.
func (t *LocatedTable) isBySource() bool {
	return t.hasAny(caseColumns[hat.Active][:]...) || t.hasAny(caseColumns[hat.Passive][:]...)
}

// splitLocated cuts a sheet at each header that differs from the one before, and tells rows from titles.
func (m *matcher) splitLocated(s *sheet) []*LocatedTable {
	if len(s.lines) == 0 {
		return nil
	}
	var tables []*LocatedTable
	var t *LocatedTable
	var above caption
	start := func(h header) {
		settleHeader(s, h)
		if t == nil || !slices.Equal(h.cells, t.header.cells) {
			t = &LocatedTable{table: table{sheet: s, layout: m.layout, header: h}, matcher: m}
			tables = append(tables, t)
		}
	}
	start(m.findHeader(s))
	t.rows = make([]line, 0, len(s.lines))
	for _, title := range s.lines[:t.header.first] {
		above.read(title, m)
		t.titles = append(t.titles, title)
	}
	interrupted := true
	for i := t.header.next; i < len(s.lines); i++ {
		row := s.lines[i]
		isDated := startsWithDigit(t.cell(row, "year"))
		if !isDated && hasNoCounts(row) && slices.ContainsFunc(row.cells, m.isLabel) && !m.isCaption(row) {
			if next := m.headerAt(s, i); slices.Equal(next.cells, t.header.cells) || m.mark(next) >= fullMark {
				start(next)
				interrupted = true
				i = next.next - 1
				continue
			}
		}
		if t.isTitle(row, isDated) {
			above.read(row, m)
			t.titles = append(t.titles, row)
			interrupted = true
			continue
		}
		if interrupted {
			t.sections = append(t.sections, section{len(t.rows), above})
			interrupted = false
		}
		t.rows = append(t.rows, row)
	}
	return tables
}

// isTitle reports whether a line is text among the rows: one cell, or labels with their values.
func (t *LocatedTable) isTitle(row line, isDated bool) bool {
	filled := 0
	for _, cell := range row.cells {
		if cell != "" {
			filled++
		}
	}
	return filled == 1 || (!isDated && hasNoCounts(row) && t.matcher.isCaption(row))
}

// understand works out where a table's years and sources come from. It returns why the table is not one of
// records, if that is so.
func (t *LocatedTable) understand(source *hat.Source) (obstacle string) {
	if t.position("year") == t.position("date") {
		delete(t.header.found, "year")
	}
	if t.isBySource() { // any others are totals, or say nothing of the source
		for _, name := range append(caseColumns[rowsSource][:], "source") {
			delete(t.header.found, name)
		}
	} else {
		t.findSourceColumn()
		t.findSource(source)
	}
	hasCases := t.isBySource() || t.hasAny(caseColumns[rowsSource][:]...)
	t.Patients = !hasCases && !t.has("screened")
	isPlaced := t.hasAny(append(levelNames[:], "latitude", "longitude", "coordinates")...) ||
		slices.ContainsFunc(t.sections, func(s section) bool { return s.caption.place != placeKey{} })
	switch {
	case !isPlaced:
		return "no column gives a place: area, village, zone, or latitude and longitude"
	case len(t.rows) == 0:
		return "it has no rows of data"
	case !t.hasAny("year", "date") && !t.takeYearsFromTitles():
		return "no column gives a year or a date"
	case t.Patients && slices.ContainsFunc(t.header.cells, isPopulationHeading) && !t.hasAny("source", "stage"):
		return "it gives populations and no cases (see --populations)"
	}
	return ""
}

func isPopulationHeading(heading string) bool {
	return slices.Contains(strings.Fields(headingKey(heading)), "population")
}

// findSourceColumn looks for the column whose cells say active or passive, whatever its heading.
func (t *LocatedTable) findSourceColumn() {
	const sample = 200
	if _, isRenamed := t.matcher.renamed["source"]; isRenamed {
		return
	}
	namesSources := func(at int) bool {
		named, filled := 0, 0
		for i := 0; i < len(t.rows) && filled < sample; i++ {
			if cell := t.rows[i].cell(at); !isBlank(cell) {
				filled++
				if wayNamed(cell, at == t.position("source")).known {
					named++
				}
			}
		}
		return named > 0 && (at == t.position("source") || 2*named > filled)
	}
	if t.has("source") && namesSources(t.position("source")) {
		return
	}
	for at := range t.header.cells {
		if !t.used(at) && namesSources(at) {
			t.header.found["source"] = []int{at}
			return
		}
	}
}

// findSource settles the source of rows that give none: as the user says, or else as the sheet's name does.
func (t *LocatedTable) findSource(told *hat.Source) {
	if told != nil {
		t.source = way{*told, true}
	} else if named := wayNamed(t.tab, false); named.known && !t.has("source") {
		t.source = named
		t.find(nil, "no column says how the cases were found, so the sheet's name was taken to")
	}
}

// takeYearsFromTitles gives each section the year of its title or else of its sheet's name.
func (t *LocatedTable) takeYearsFromTitles() bool {
	ofTab, _ := periodIn(t.tab)
	var taken []string
	for i := range t.sections {
		p := &t.sections[i].caption.period
		if p.year != 0 && ofTab.year != 0 && p.year != ofTab.year {
			t.problems.Add(fmt.Sprintf("%s: the sheet's name gives the year %d and its title %d; add a column \"year\"",
				t.place(t.header.number), ofTab.year, p.year))
		}
		p.year = cmp.Or(p.year, ofTab.year)
		if p.year == 0 {
			return false
		}
		taken = append(taken, fmt.Sprint(p.year))
	}
	t.find(nil, "there is no column of years, so a title or the sheet's name gave "+itemsMark, taken...)
	return true
}

// countHint matches a folded heading that may well be that of a count of cases or of people.
var countHint = regexp.MustCompile(`cas|malade|positi|screen|exami|depist|test|count|total|nombre|^nbr?e?$|^n$|` +
	`effectif|value|valeur|patients`)

// checkColumns refuses a table that lacks a column which its others call for.
func (t *LocatedTable) checkColumns() {
	if t.hasAny("latitude", "longitude") {
		t.require("latitude", "longitude")
	}
	for _, names := range caseColumns {
		if t.hasAny(names[0], names[1]) && !t.has(names[3]) {
			t.require(names[0], names[1])
		}
	}
	t.requireMisspelt("screened", "village", "latitude", "longitude")
	hasCases := t.isBySource() || t.hasAny(caseColumns[rowsSource][:]...)
	if _, isSettled := t.matcher.renamed["cases"]; !hasCases && !isSettled {
		t.refuseUnknownCounts()
	}
	if !t.isBySource() && !t.source.known && !t.hasAny("source", "screened") {
		t.problems.Add(t.place(t.header.number) + ": nothing says whether the cases were found by active or passive " +
			`screening; add a column "source", or give --source`)
	}
	t.refuseNumberedCases()
}

// refuseUnknownCounts keeps rows of counts from passing for patients, one to a row.
func (t *LocatedTable) refuseUnknownCounts() {
	for at, heading := range t.header.cells {
		isCount := func(row line) bool { return isDigits(row.cell(at)) }
		isText := func(row line) bool { return !isBlank(row.cell(at)) && !looksNumeric(row.cell(at)) }
		if t.used(at) || caseNumber.MatchString(squash(heading)) || !slices.ContainsFunc(t.rows, isCount) ||
			slices.ContainsFunc(t.rows, isText) || t.climbs(at) {
			continue
		}
		zeros := 0
		for _, row := range t.rows {
			if row.cell(at) == "0" {
				zeros++
			}
		}
		mostlyZeros := 2*zeros > len(t.rows) && !t.has("stage")
		if mostlyZeros || (countHint.MatchString(text.Fold(heading)) && !isPopulationHeading(heading)) {
			t.problems.Add(fmt.Sprintf("%s: there is no column \"cases\"; if %s counts them, put cases = %s under "+
				`[columns] in the settings; if no column does, put cases = ""`, t.place(t.header.number),
				t.header.columnName(at), text.Quote(heading)))
			return
		}
	}
}

// climbs reports whether a column's numbers rise in every row, as those that number the rows do.
func (t *LocatedTable) climbs(at int) bool {
	const leastRows = 8
	last := -1
	for _, row := range t.rows {
		n, err := parseCount(row.cell(at), false)
		if err != nil || n <= last {
			return false
		}
		last = n
	}
	return len(t.rows) >= leastRows
}

func (t *LocatedTable) refuseNumberedCases() {
	if _, isSettled := t.matcher.renamed["cases"]; !isSettled && t.has("cases") && t.climbs(t.position("cases")) {
		t.problems.Add(fmt.Sprintf("%s: %s rises in every row, so it may number the patients and not count them; "+
			`under [columns] in the settings, put cases = "" if so, or else cases = %s`, t.place(t.header.number),
			t.header.columnName(t.position("cases")), text.Quote(t.header.cell(t.position("cases")))))
	}
}
