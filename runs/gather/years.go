package gather

import (
	"fmt"
	"regexp"
	"strconv"

	"ghatfit/core/hat"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// Years is a span of years. Its zero value has none.
type Years struct{ First, Last int }

var writtenYears = regexp.MustCompile(`^\s*(\d{4})\s*(?:(?:-|–|:|\.\.|to)\s*(\d{4})\s*)?$`)

// ParseYears reads "2000-2020", or one year.
func ParseYears(typed string) (Years, error) {
	var y Years
	if found := writtenYears.FindStringSubmatch(typed); found != nil {
		y.First, _ = strconv.Atoi(found[1]) // four digits
		y.Last = y.First
		if found[2] != "" {
			y.Last, _ = strconv.Atoi(found[2])
		}
	}
	if y.First < table.FirstYear || y.Last > table.LastYear || y.First > y.Last {
		return Years{}, fmt.Errorf("write the first and last years as 2000-2020, from %d to %d, not %s",
			table.FirstYear,
			table.LastYear, text.Quote(typed))
	}
	return y, nil
}

// Has reports whether a year is in the span.
func (y Years) Has(year int) bool { return y.First != 0 && year >= y.First && year <= y.Last }

// String writes the span for a message.
func (y Years) String() string {
	if y.First == y.Last {
		return strconv.Itoa(y.First)
	}
	return text.Between(strconv.Itoa(y.First), strconv.Itoa(y.Last))
}

func (y *Years) include(year int) {
	if y.First == 0 || year < y.First {
		y.First = year
	}
	y.Last = max(y.Last, year)
}

// listYears writes the years of a span to which something applies, in runs.
func (y Years) listYears(applies func(year int) bool) string {
	var runs []string
	for year := y.First; year <= y.Last && year > 0; year++ {
		run := Years{year, year}
		if !applies(year) {
			continue
		}
		for year < y.Last && applies(year+1) {
			year++
			run.Last = year
		}
		runs = append(runs, run.String())
	}
	return text.List(runs)
}

// kind is one of the things that records count: the cases of a hat.Source, or the people screened.
type kind int

const screenedKind kind = 2

// kinds is how many there are.
const kinds = 3

var kindNames = [kinds]string{hat.Active: "active cases", hat.Passive: "passive cases", screenedKind: "people screened"}

// coverage is the years in which no record means none, and not unknown. A file covers the years from its first
// record to its last, for each kind of count that it speaks of.
type coverage struct {
	Years
	spans [kinds][]Years
}

func (c *coverage) covers(k kind, year int) bool {
	for _, span := range c.spans[k] {
		if span.Has(year) {
			return true
		}
	}
	return false
}

func (g *gathering) findCoverage() *coverage {
	present := map[int]int{} // records by year
	records := g.register.Records
	for i := range records {
		present[records[i].Year]++
	}
	delete(present, 0)
	c := &coverage{Years: g.Years}
	if g.Years == (Years{}) {
		c.First, c.Last = table.MainYears(present) // one mistyped year would bring decades of zeros
	}
	files := make([]Years, len(g.Records))
	var mentioned [kinds]Years
	for i := range records {
		r := &records[i]
		if !c.Has(r.Year) {
			continue
		}
		files[r.Table.File].include(r.Year)
		for k, is := range [kinds]bool{r.Cases[0].Known || r.Blank[0], r.Cases[1].Known || r.Blank[1], r.Screened > 0} {
			if is {
				mentioned[k].include(r.Year)
			}
		}
	}
	for _, t := range g.register.Tables {
		span := files[t.File]
		if g.Years != (Years{}) {
			span = g.Years
		}
		for k, speaks := range [kinds]bool{t.Sources[0], t.Sources[1], t.HasScreened()} {
			if speaks {
				c.spans[k] = append(c.spans[k], span)
			}
		}
	}
	g.HasPassive = len(c.spans[hat.Passive]) > 0
	g.warnOfCoverage(c, mentioned, present)
	return c
}

func (g *gathering) warnOfCoverage(c *coverage, mentioned [kinds]Years, present map[int]int) {
	if c.Years == (Years{}) {
		return
	}
	g.Notes = append(g.Notes, fmt.Sprintf("the records cover %v; within that, no record means no case", c.Years))
	isSilent := func(year int) bool {
		return present[year] == 0 && (c.covers(kind(hat.Active), year) || c.covers(kind(hat.Passive), year))
	}
	if silent := c.listYears(isSilent); silent != "" {
		g.warn("no record at all is of " + silent + ", which counts as no screening and no case anywhere; " +
			"if those records are lost, blank the cases in the data file")
	}
	const longSilence = 3 // years at either end; a shorter one is usual where cases are few
	for k := range kind(kinds) {
		uncovered := c.listYears(func(year int) bool { return !c.covers(k, year) })
		span := mentioned[k]
		switch {
		case len(c.spans[k]) == 0 && k == screenedKind && len(c.spans[hat.Active]) == 0:
		case len(c.spans[k]) == 0:
			g.warn(fmt.Sprintf("no record speaks of %s, so they are unknown, not zero", kindNames[k]))
		case uncovered != "":
			g.warn(fmt.Sprintf("no file with %s covers %s, so they are unknown there, not zero (see --years)",
				kindNames[k], uncovered))
		case span != Years{} && g.Years == Years{} && max(span.First-c.First, c.Last-span.Last) >= longSilence:
			g.warn(fmt.Sprintf("the records of %s span only %v, and the rest of %v counts as zero; if they were "+
				"not collected then, put them in a file of their own", kindNames[k], span, c.Years))
		}
	}
}
