package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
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
	if !saysNothing && !(saysLess && (own.screened >= leastScreened || own.cases >= leastCases)) {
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

// number returns a cell's count, or hat.Blank if it is blank or at fault.
func (r *locatedReader) number(row line, at int) int {
	cell := row.cell(at)
	if cell == "" && len(r.merges) > 0 && at >= 0 && looksNumeric(r.mergedOver(row, at)) {
		r.merged = append(r.merged, row.number)
		return 0
	}
	if isBlank(cell) {
		return hat.Blank
	}
	n, err := parseCount(cell, r.decimalCommas)
	switch {
	case err == nil && n <= hat.MaxPopulation:
		return n
	case err == nil:
		err = errTooManyPeople
	case at != r.at.screened && isYes(cell): // a list of patients may tick their source or stage
		return 1
	case at != r.at.screened && isNo(cell):
		return 0
	}
	r.faultAt(row, at, text.Quote(cell)+" "+err.Error())
	return hat.Blank
}

// readCounts reads the people screened and the cases. It returns false for a total over the sources or stages.
func (r *locatedReader) readCounts(record *Located) bool {
	row := *record.row
	word := r.label(row, r.at.source)
	how, seen := r.ways[word]
	if !seen {
		how = wayNamed(word, true)
		if isBlank(word) {
			how = r.source
		}
		r.ways[word] = how
	}
	stage := r.readStage(row)
	if stage == allStages || (!how.known && isTotalName(word)) {
		return false
	}
	record.Screened = r.number(row, r.at.screened)
	if r.bySource {
		for source := range record.Cases {
			record.Cases[source] = r.readCases(row, source, stage)
			record.Blank[source] = r.Sources[source] && !record.Cases[source].Known
		}
		record.Blank[hat.Active] = record.Blank[hat.Active] && record.Screened > 0
		return true
	}
	if !how.known && isBlank(word) && record.Screened > 0 {
		how = way{hat.Active, true}
	}
	cases := r.readCases(row, rowsSource, stage)
	if !how.known {
		record.Unsourced = cases.Total()
		record.NoSource = true
		return true
	}
	if how.source == hat.Passive && record.Screened > 0 {
		r.testedInClinics.add(row.cell(r.at.screened))
	}
	if how.source == hat.Passive {
		record.Screened = hat.Blank
	}
	if r.Patients || r.at.cases[rowsSource] != [4]int{-1, -1, -1, -1} {
		r.Sources[how.source] = true
		record.Cases[how.source] = cases
		record.Blank[how.source] = !cases.Known
	}
	return true
}

// The stages of a row, after 0 and 1 for the first and second.
const (
	noStage = 2 + iota
	unreadStage
	allStages
)

var stageWords = [...]*regexp.Regexp{
	regexp.MustCompile(`^(1|early|precoce|h(a?)emolymphati(c|que))$`),
	regexp.MustCompile(`^(2|late|avance|tardif|neurologi(cal|que)|meningoencephaliti(c|que))$`),
	noStage: regexp.MustCompile(`^(|unknown|na|determinenon|undetermined)$`),
}

// readStage reads the row's stage. Cases with a word that is none are unstaged, with a warning.
func (r *locatedReader) readStage(row line) int {
	cell := r.label(row, r.at.stage)
	stage, seen := r.stages[cell]
	if !seen {
		key := strings.NewReplacer("stage", "", " ", "").Replace(headingKey(cell))
		if n, err := parseCount(cell, false); err == nil {
			key = fmt.Sprint(n)
		}
		stage = slices.IndexFunc(stageWords[:], func(words *regexp.Regexp) bool { return words.MatchString(key) })
		switch {
		case isBlank(cell):
			stage = noStage
		case stage < 0 && isTotalName(cell):
			stage = allStages
		case stage < 0:
			stage = unreadStage
			r.stageWords = append(r.stageWords, text.Quote(cell))
		}
		r.stages[cell] = stage
	}
	if stage == unreadStage {
		r.unreadStages = append(r.unreadStages, row.number)
		return noStage
	}
	return stage
}

// readCases reads one of the sets of caseColumns.
func (r *locatedReader) readCases(row line, set, stage int) hat.Cases {
	at := r.at.cases[set]
	counts := [3]int{r.number(row, at[0]), r.number(row, at[1]), r.number(row, at[2])}
	staged := max(counts[0], 0) + max(counts[1], 0) + max(counts[2], 0)
	total := r.number(row, at[3])
	if r.Patients {
		total = 1
	}
	switch {
	case total == hat.Blank, total == staged && staged > 0:
	case staged == 0:
		counts[stage] = total
	case set == rowsSource && total > staged:
		counts[noStage] = max(counts[noStage], 0) + total - staged
	case set == rowsSource:
		r.faultAt(row, at[3], fmt.Sprintf("%d is fewer than the %d cases by stage", total, staged))
	case total > 0:
		r.faultAt(row, at[3], fmt.Sprintf("%d could be the total or the unstaged cases, beside %d by stage; keep only "+
			"unstaged cases here, and call the column %s", total, staged, caseColumns[set][noStage]))
	}
	return stagedCases(counts[0], counts[1], counts[2])
}

func (r *locatedReader) tell() {
	r.findLeftOut(r.totals, "totals; rename any that is a place")
	r.findLeftOut(r.titles, "titles or remarks")
	if r.Patients {
		r.find(nil, "there is no column of cases, so each row was taken as one patient")
		r.warnOfNegatives()
	}
	if r.testedInClinics.numbers > 0 {
		r.findings = append(r.findings, finding{sheet: r.sheet, omitted: r.testedInClinics, message: "the people " +
			"screened in passive records were left out (" + omittedMark + "), as only active screening has such a count"})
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
		if r.used(at) || heading == "replicate" {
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
