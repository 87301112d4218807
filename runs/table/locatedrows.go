package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// locatedReader turns a table's rows into records. A file may have millions, so it looks up each column once,
// and reads each distinct name, date and word once.
type locatedReader struct {
	*LocatedTable
	register *Register
	at       struct {
		names                                                                 [levels]int
		cases                                                                 [len(caseColumns)][4]int
		latitude, longitude, coordinates, year, date, source, stage, screened int
	}
	bySource bool
	years    *yearReader
	ways     map[string]way
	stages   map[string]int
	isTotal  map[int]bool // by the index of the names
	repeats  *repeatFinder

	all, recent, ofArea sums // to know a total by: of every record, those since the last total, and of one area
	above               line

	totals                           []line
	testedInClinics                  omission
	unreadStages, otherYears, merged []int
	stageWords                       []string
}

// readRecords reads every row of the table, and accounts for all its cells.
func (t *LocatedTable) readRecords(g *Register) {
	t.checkWidths()
	r := &locatedReader{
		LocatedTable: t, register: g, bySource: t.isBySource(), repeats: newRepeatFinder(t),
		ways: map[string]way{}, stages: map[string]int{}, isTotal: map[int]bool{},
	}
	r.findPositions()
	r.years = newYearReader(&t.table)
	t.records = make([]Located, 0, len(t.rows))
	for i, s := range t.sections {
		end := len(t.rows)
		if i+1 < len(t.sections) {
			end = t.sections[i+1].start
		}
		r.above = line{}
		for at := s.start; at < end; at++ {
			r.readRow(&t.rows[at], s.caption)
		}
	}
	r.tell()
}

func (r *locatedReader) findPositions() {
	for l, name := range levelNames {
		r.at.names[l] = r.position(name)
	}
	counts := []int{r.position("screened")}
	for i, names := range caseColumns {
		for j, name := range names {
			r.at.cases[i][j] = r.position(name)
			counts = append(counts, r.position(name))
		}
		if i != rowsSource {
			r.Sources[i] = r.hasAny(names[:]...)
		}
	}
	for name, at := range map[string]*int{
		"latitude": &r.at.latitude, "longitude": &r.at.longitude, "coordinates": &r.at.coordinates, "year": &r.at.year,
		"date": &r.at.date, "source": &r.at.source, "stage": &r.at.stage, "screened": &r.at.screened,
	} {
		*at = r.position(name)
	}
	r.findDecimalCommas(slices.DeleteFunc(counts, func(at int) bool { return at < 0 }))
	// Coordinates show the file's decimal mark even where every count is whole.
	r.decimalCommas = r.decimalCommas || slices.ContainsFunc(r.rows, func(row line) bool {
		return strings.Contains(row.cell(r.at.latitude), ",")
	})
}

// label returns a cell that says where, when or how, with what a merged cell or a ditto mark stands for.
// Unlike in a data file, an empty one is not that of the row above: records do lack names.
func (r *locatedReader) label(row line, at int) string {
	const longestDitto = 5
	cell := row.cell(at)
	if at < 0 || at >= len(r.header.cells) {
		return cell
	}
	if cell == "" && len(r.merges) > 0 {
		return r.mergedOver(row, at)
	}
	if cell != "" && len(cell) <= longestDitto && !startsWithDigit(cell) && isDitto(cell) && r.above.cell(at) != "" {
		row.cells[at] = r.above.cell(at)
	}
	return row.cell(at)
}

func (r *locatedReader) readRow(row *line, title caption) {
	record := Located{Table: r.LocatedTable, row: row, Names: r.readNames(*row, title)}
	r.readPosition(&record)
	year, date := r.label(*row, r.at.year), r.label(*row, r.at.date)
	isUndated := !startsWithDigit(year) && !startsWithDigit(date)
	if record.Position != KnownPosition &&
		(r.isTotal[record.Names] || (isUndated && slices.ContainsFunc(row.cells, isTotalName))) {
		r.leaveOutTotal(*row)
		return
	}
	record.Year = r.readYear(*row, year, date, title)
	if !r.readCounts(&record) || r.sumsUp(&record) {
		r.leaveOutTotal(*row)
		return
	}
	record.Repeats = r.repeats.check(&record)
	if n := len(r.records); n > 0 && r.areaOf(&r.records[n-1]) != r.areaOf(&record) {
		r.ofArea = sums{}
	}
	r.all.add(&record)
	r.recent.add(&record)
	r.ofArea.add(&record)
	r.records = append(r.records, record)
	r.above = *row
}

func (r *locatedReader) areaOf(record *Located) string { return r.register.Names[record.Names].Area }

func (r *locatedReader) leaveOutTotal(row line) {
	r.totals = append(r.totals, row)
	r.recent = sums{}
	r.ofArea = sums{}
}

// sumsUp recognises a total with no label: it says less of its place or year than the row above, and has the
// sums of the rows above.
func (r *locatedReader) sumsUp(record *Located) bool {
	const leastScreened, leastCases = 20, 10 // smaller counts add up by chance
	if len(r.records) == 0 || record.Position == KnownPosition {
		return false
	}
	last := &r.records[len(r.records)-1]
	names, lastNames := r.register.Names[record.Names], r.register.Names[last.Names]
	saysNothing := record.Year == 0 && names == Names{}
	saysLess := (record.Year == 0 && last.Year != 0) || (names.Village == "" && lastNames.Village != "") ||
		(names.Area == "" && lastNames.Area != "")
	var own sums
	own.add(record)
	if !saysNothing && (!saysLess || (own.screened < leastScreened && own.cases < leastCases)) {
		return false
	}
	return slices.ContainsFunc([]sums{r.all, r.recent, r.ofArea}, func(above sums) bool {
		return above.records >= 2 && above.screened == own.screened && above.cases == own.cases
	})
}

// readNames returns the index of the row's names in the register.
func (r *locatedReader) readNames(row line, title caption) int {
	key := title.place
	for l, at := range r.at.names {
		if at >= 0 {
			key[l] = r.label(row, at)
		}
	}
	g := r.register
	index, seen := g.nameAt[key]
	if !seen {
		index = len(g.Names)
		g.nameAt[key] = index
		tidy := key
		for l, name := range key {
			tidy[l] = ""
			if !isBlank(name) {
				tidy[l] = tidyName(name)
			}
		}
		g.Names = append(g.Names, tidy.names())
	}
	if _, judged := r.isTotal[index]; !judged {
		r.isTotal[index] = slices.ContainsFunc(key[:], isTotalName)
	}
	return index
}

func (r *locatedReader) readPosition(record *Located) {
	row := *record.row
	var ok bool
	if lat, lon := r.label(row, r.at.latitude), r.label(row, r.at.longitude); !isBlank(lat) || !isBlank(lon) {
		record.Point, ok = parsePoint(lat, lon)
	} else if pair := r.label(row, r.at.coordinates); !isBlank(pair) {
		record.Point, ok = parsePair(pair)
	} else {
		return
	}
	record.Position = UnreadPosition
	if ok {
		record.Position = KnownPosition
	}
}

// readYear prefers the column of years to that of dates. It returns 0 if both are blank.
func (r *locatedReader) readYear(row line, yearCell, dateCell string, title caption) int {
	if r.at.year < 0 && r.at.date < 0 {
		return title.period.year
	}
	year, err := r.years.read(yearCell)
	if err != nil {
		r.faultAt(row, r.at.year, err.Error())
	}
	ofDate, err := r.years.read(dateCell)
	if err != nil && year == 0 {
		r.faultAt(row, r.at.date, err.Error())
	}
	if year != 0 && ofDate != 0 && year != ofDate {
		r.otherYears = append(r.otherYears, row.number)
	}
	return cmp.Or(year, ofDate)
}

func (r *locatedReader) tell() {
	r.findLeftOut(r.totals, "totals; rename any that is a place")
	r.findLeftOut(r.titles, "titles or remarks")
	if r.Patients {
		r.find(nil, "there is no column of cases, so each row was taken as one patient")
		r.warnOfNegatives()
		among := slices.DeleteFunc(lineNumbers(r.titles), func(number int) bool { return number < r.header.number })
		if len(among) > 0 {
			r.find(among, "taken as titles or remarks, and not as patients")
		}
	}
	if r.testedInClinics.numbers > 0 {
		r.findings = append(r.findings, finding{sheet: r.sheet, omitted: r.testedInClinics, message: "the people " +
			"screened in passive records were left out (" + omittedMark + "), " +
			"as only active screening has such a count"})
	}
	for _, doubt := range []struct {
		lines   []int
		message string
		items   []string
	}{
		{r.unreadStages, "the stage is not 1 or 2 (" + itemsMark + "), so the cases count as unstaged", r.stageWords},
		{r.otherYears, "the date is not in the year given beside it, which was used", nil},
		{slices.Compact(r.merged), "a count is merged with the row above, and was given to that row alone", nil},
		{r.repeats.sameSession, "the place, date and number screened are those of an earlier row, and the people " +
			"were counted again; if it is one session, give its number screened once", nil},
	} {
		if len(doubt.lines) > 0 {
			r.find(doubt.lines, doubt.message, doubt.items...)
		}
	}
	r.years.tell()
	r.settleColumns()
}

var negativeWord = regexp.MustCompile(`(?i)^(n[ée]g(ati(f|ve))?\.?|suspect(ed)?|rechute|relapse|ancien cas)$`)

// warnOfNegatives warns if a list of patients seems to hold people who are not new cases.
func (r *locatedReader) warnOfNegatives() {
	for at := range r.header.cells {
		var lines []int
		isNegative := map[string]bool{}
		for i := 0; i < len(r.rows) && !r.used(at); i++ {
			const longest = 10
			cell := r.rows[i].cell(at)
			if cell == "" || len(cell) > longest || startsWithDigit(cell) {
				continue
			}
			if _, seen := isNegative[cell]; !seen {
				isNegative[cell] = negativeWord.MatchString(cell)
			}
			if isNegative[cell] {
				lines = append(lines, r.rows[i].number)
			}
		}
		if len(lines) > 0 {
			r.find(lines, r.header.columnName(at)+" suggests that these are not new cases, but each was counted as "+
				"one; remove those that are not")
		}
	}
}

// settleColumns accounts for the columns that were not read.
func (r *locatedReader) settleColumns() {
	for at, heading := range r.header.cells {
		if r.used(at) || marksSimulation(heading) {
			r.settleColumn(at)
		} else if isPopulationHeading(heading) {
			var o omission
			for _, row := range r.rows {
				if !row.isSettled(at) {
					o.add(row.take(at))
				}
			}
			r.leaveOut(r.name+", "+r.header.columnName(at), "populations come from the map or --populations", o)
		}
	}
	r.sweep()
}
