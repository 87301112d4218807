package table

import (
	"fmt"
	"hash/maphash"
	"slices"

	"ghatfit/runs/text"
)

// yearReader finds the years of a table's dates.
type yearReader struct {
	*table
	dates dateReader
	known map[string]int
}

func newYearReader(t *table) *yearReader {
	r := &yearReader{table: t, known: map[string]int{}}
	// Which of the day and the month comes first does not change the year.
	r.dates.order = dayFirst
	for _, name := range []string{"year", "date"} {
		at := t.position(name)
		var cells []string
		seen := map[string]bool{}
		for _, row := range t.rows {
			const shortest, longest = len("1/1/10"), len("31/12/10") // those with a year of two digits
			if cell := row.cell(at); len(cell) >= shortest && len(cell) <= longest && !seen[cell] {
				seen[cell] = true
				cells = append(cells, cell)
			}
		}
		if order, err := findOrder(cells); err != nil && order == dayFirst {
			t.fault(t.rows[0], name, err.Error())
		}
	}
	return r
}

// read returns the year of a year, a period or a date, or 0 for a blank.
func (r *yearReader) read(cell string) (int, error) {
	if year, seen := r.known[cell]; seen || isBlank(cell) {
		return year, nil
	}
	p, ok := parsePeriod(cell)
	year := p.year
	if !ok || year == 0 {
		date, err := r.dates.parse(cell, 0)
		year = max(date.year, int(date.decimal))
		if err != nil || year < FirstYear || year > LastYear {
			if year, err = parseYear(cell); err != nil && looksNumeric(cell) {
				return 0, err
			} else if err != nil {
				return 0, fmt.Errorf("%s is not a year or a date; write it as 2016-02-01", text.Quote(cell))
			}
		}
	}
	r.known[cell] = year
	return year, nil
}

func (r *yearReader) tell() {
	for _, assumed := range [][2]string{
		{r.dates.shortYear, "two digits at the end of a date were taken as its year"},
		{r.dates.serial, "numbers were taken as a spreadsheet's days since 1900"},
	} {
		if cell := assumed[0]; cell != "" {
			r.warn(fmt.Sprintf("%s: %s, so %s is in %d", r.name, assumed[1], text.Quote(cell), r.known[cell]))
		}
	}
}

// repeatFinder finds rows that were entered twice, and sessions that several rows give.
type repeatFinder struct {
	seed        maphash.Seed
	first       map[uint64]*line
	all         []int // every column
	session     []int // those that say which session a row is of
	sameSession []int // lines
}

func newRepeatFinder(t *LocatedTable) *repeatFinder {
	f := &repeatFinder{seed: maphash.MakeSeed(), first: make(map[uint64]*line, len(t.rows))}
	for at := range t.header.cells {
		f.all = append(f.all, at)
	}
	for _, name := range append(levelNames[:], "latitude", "longitude", "coordinates", "year", "date", "month", "day",
		"screened") {
		if t.has(name) {
			f.session = append(f.session, t.position(name))
		}
	}
	return f
}

// check reports whether an earlier row is the same in every cell. It notes one that is only of the same session.
func (f *repeatFinder) check(r *Located) bool {
	const leastScreened = 20 // smaller numbers are the same by chance
	if r.Screened < leastScreened {
		return f.earlier(r, f.all) != nil
	}
	first := f.earlier(r, f.session)
	if first == nil {
		return false
	}
	if slices.Equal(first.cells, r.row.cells) || (len(f.all) > len(f.session) && f.earlier(r, f.all) != nil) {
		return true
	}
	f.sameSession = append(f.sameSession, r.row.number)
	return false
}

// earlier returns the first row with the same cells in some columns, and remembers this one if it is the first.
// A title may have given the rows different years or names.
func (f *repeatFinder) earlier(r *Located, columns []int) *line {
	const mixer = 0x9e3779b97f4a7c15 // odd, with its bits well spread
	hash := uint64(r.Year)<<32 | uint64(r.Names)
	for _, at := range columns {
		hash = hash*mixer + maphash.String(f.seed, r.row.cell(at))
	}
	first := f.first[hash]
	if first == nil {
		f.first[hash] = r.row
	} else if !slices.ContainsFunc(columns, func(at int) bool { return first.cell(at) != r.row.cell(at) }) {
		return first
	}
	return nil
}
