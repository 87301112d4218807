package table

import (
	"cmp"
	"fmt"
	"slices"

	"ghatfit/core/geo"
	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// Names are the places that a record names. Any may be empty.
type Names struct{ Province, Zone, Area, Village string }

func (k placeKey) names() Names {
	return Names{k[provinceLevel], k[zoneLevel], k[areaLevel], k[villageLevel]}
}

// Position says what a record's coordinates come to.
type Position uint8

// The kinds of Position.
const (
	NoPosition Position = iota
	UnreadPosition
	KnownPosition
)

// Located is a record: a screening session, a place's cases for a year, or one patient.
type Located struct {
	Table    *LocatedTable
	Names    int // among those of its [Register]
	Point    geo.Point
	Year     int          // or 0 if it is missing
	Screened int          // in active screening, or hat.Blank
	Cases    [2]hat.Cases // by hat.Source
	// Unsourced are its cases if nothing says how they were found, and then NoSource is set.
	Unsourced int
	NoSource  bool
	Position  Position
	// Blank is set for a source whose cases the record should give, and does not.
	Blank [2]bool
	// Repeats is set if an earlier row of its table is the same in every cell.
	Repeats bool

	row *line
}

// AllCases returns the record's cases of every source.
func (r *Located) AllCases() int {
	return r.Cases[hat.Active].Total() + r.Cases[hat.Passive].Total() + r.Unsourced
}

// Line returns the number of the record's line or row.
func (r *Located) Line() int { return r.row.number }

// Where names the record's file and line.
func (r *Located) Where() string { return r.Table.place(r.row.number) }

// Coordinates returns the record's coordinates as they are written, quoted for a message.
func (r *Located) Coordinates() string {
	t := r.Table
	if lat, lon := t.cell(*r.row, "latitude"), t.cell(*r.row, "longitude"); !isBlank(lat) || !isBlank(lon) {
		return text.Quote(lat) + ", " + text.Quote(lon)
	}
	return text.Quote(t.cell(*r.row, "coordinates"))
}

// Source returns the record's word for how its cases were found.
func (r *Located) Source() string { return r.Table.cell(*r.row, "source") }

// LocatedTable is the records under one header.
type LocatedTable struct {
	table
	File     int  // its place among the files that were read
	Patients bool // each row is one case
	// Sources is set for those that the table speaks of: by a column of their cases, or in some row.
	Sources [2]bool

	matcher  *matcher
	sections []section
	titles   []line
	records  []Located
	source   way // that of rows which give none
}

// Name names the table's file and sheet.
func (t *LocatedTable) Name() string { return t.name }

// HasScreened reports whether the table has a column for the number screened.
func (t *LocatedTable) HasScreened() bool { return t.has("screened") }

// Register is the records of one or more files.
type Register struct {
	Records   []Located
	Names     []Names // each that occurs, once
	Tables    []*LocatedTable
	Simulated bool
	Remarks

	nameAt map[placeKey]int // as they are written
}

// LocatedOptions say how to read records.
type LocatedOptions struct {
	Options
	Source *hat.Source // of the records that give none
}

// ReadLocated reads files of records. A record that lacks its year, place or source is kept, for the caller to
// account for; a count or a date that cannot be read is an error.
func ReadLocated(files []text.File, options LocatedOptions) (*Register, error) {
	m := newMatcher(locatedLayout(), options.Columns)
	g := &Register{nameAt: map[placeKey]int{}}
	var problems text.Problems
	for i, file := range files {
		tables, err := g.tablesOf(file, m, options)
		if err != nil {
			return nil, err
		}
		for _, t := range tables {
			t.File = i
			t.checkHeader()
			t.checkColumns()
			problems.Join(t.problems)
		}
		g.Tables = append(g.Tables, tables...)
	}
	first := g.Tables[0].table
	first.problems = text.Problems{}
	first.requireRenamed(options.Columns, func(name string) bool {
		return slices.ContainsFunc(g.Tables, func(t *LocatedTable) bool { return t.has(name) })
	})
	problems.Join(first.problems)
	if err := problems.Err(); err != nil {
		return nil, err // the faults in cells can wait until the columns are right
	}
	for _, t := range g.Tables {
		t.readRecords(g)
		problems.Join(t.problems)
	}
	if err := problems.Err(); err != nil {
		return nil, err
	}
	g.leaveOutSummaries()
	g.accept()
	if len(g.Records) == 0 {
		return nil, g.Tables[0].noRows()
	}
	return g, nil
}

// tablesOf returns the tables of a file that hold records, and names the rest.
func (g *Register) tablesOf(file text.File, m *matcher, options LocatedOptions) ([]*LocatedTable, error) {
	sheets, err := readSheets(file, options.Sheet, m.rate)
	if err != nil {
		return nil, err
	}
	bySheet := make([][]*LocatedTable, len(sheets))
	obstacles := map[*LocatedTable]string{}
	isUsable := func(t *LocatedTable) bool { return obstacles[t] == "" }
	anyShown := false
	for i, s := range sheets {
		bySheet[i] = m.splitLocated(s)
		for _, t := range bySheet[i] {
			obstacles[t] = t.understand(options.Source)
			anyShown = anyShown || (isUsable(t) && !s.hidden)
		}
	}
	var usable []*LocatedTable
	for i, s := range sheets {
		first := slices.IndexFunc(bySheet[i], isUsable)
		switch {
		case len(s.lines) == 0:
			g.leaveOutSheet(s, "it is empty")
		case first < 0:
			g.leaveOutSheet(s, obstacles[bySheet[i][0]])
		case s.hidden && anyShown:
			g.leaveOutSheet(s, "it is hidden")
		default:
			for _, t := range bySheet[i] {
				if isUsable(t) {
					usable = append(usable, t)
				} else {
					bySheet[i][first].findLeftOut(slices.Concat(t.titles, t.rows),
						"they are another table, and "+obstacles[t])
				}
			}
		}
	}
	if len(usable) > 0 {
		return usable, nil
	}
	best := bestSheet(sheets, m.rate)
	if len(best.lines) == 0 {
		return nil, text.Invalid(best.name + " is empty")
	}
	t := bySheet[slices.Index(sheets, best)][0]
	if len(t.rows) == 0 && m.mark(t.header) >= fullMark {
		return nil, t.noRows()
	}
	t.requireRenamed(options.Columns, t.has)
	t.requireMisspelt("year", "date", "area", "village", "latitude", "longitude", "source", "cases")
	refusal := fmt.Sprintf("%s: this is no table of records, as %s; if a column has another heading, "+
		"name that under [columns] in the settings", t.place(t.header.number), obstacles[t])
	return nil, cmp.Or(t.problems.Err(), text.Invalid(refusal))
}

// sums are the people screened and the cases of some records.
type sums struct{ records, screened, cases int }

func (s *sums) add(r *Located) {
	s.records++
	s.screened += max(r.Screened, 0)
	s.cases += r.AllCases()
}

// leaveOutSummaries drops a table that only repeats or sums up all the others.
func (g *Register) leaveOutSummaries() {
	const leastCases = 10 // fewer may be equal by chance
	if len(g.Tables) == 1 {
		return
	}
	var all sums
	own := make([]sums, len(g.Tables))
	for i, t := range g.Tables {
		for j := range t.records {
			all.add(&t.records[j])
			own[i].add(&t.records[j])
		}
	}
	for i, t := range slices.Backward(g.Tables) {
		s := own[i]
		if s.cases < leastCases || 2*s.cases != all.cases || 2*s.records > all.records ||
			(s.screened > 0 && 2*s.screened != all.screened) || !g.othersCover(t) {
			continue
		}
		for _, row := range t.rows {
			clear(row.settled)
		}
		g.leaveOutLines(t.sheet, t.rows, fmt.Sprintf("its %d cases are those of the other tables, year by year, "+
			"so it repeats them or sums them up", s.cases))
		g.Tables = slices.Delete(g.Tables, i, i+1)
		return
	}
}

// othersCover reports whether the other tables have as many cases as one does, of each source in each year.
func (g *Register) othersCover(one *LocatedTable) bool {
	balance := map[[2]int]int{} // by year and source
	for _, t := range g.Tables {
		sign := 1
		if t == one {
			sign = -1
		}
		for i := range t.records {
			for source, cases := range t.records[i].Cases {
				balance[[2]int{t.records[i].Year, source}] += sign * cases.Total()
			}
		}
	}
	for _, n := range balance {
		if n != 0 {
			return false
		}
	}
	return true
}

// accept takes over the tables' records and remarks.
func (g *Register) accept() {
	var findings []finding
	for _, t := range g.Tables {
		if g.Records == nil {
			g.Records = t.records // spares the usual file a copy
		} else {
			g.Records = append(g.Records, t.records...)
		}
		t.records = nil
		g.Simulated = g.Simulated || slices.ContainsFunc(t.header.cells, marksSimulation)
		g.Notes = appendNew(g.Notes, slices.Concat(t.notes, t.Notes))
		g.Warnings = appendNew(g.Warnings, slices.Concat(t.warnings, t.Warnings))
		findings = append(findings, t.findings...)
	}
	// Findings of one message are told together, under one file's name.
	for same := range runsOf(findings, func(a, b finding) bool {
		return a.sheet == b.sheet || (a.sheet.workbook != "" && a.sheet.workbook == b.sheet.workbook)
	}) {
		g.warnOfFindings(same)
	}
}

func appendNew(list, more []string) []string {
	for _, item := range more {
		if !slices.Contains(list[:min(len(list), mostCompared)], item) {
			list = append(list, item)
		}
	}
	return list
}
