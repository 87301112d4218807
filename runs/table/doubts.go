package table

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// warnOfDoubts warns of numbers that can be read, but are likely not what they seem. It changes none.
func (r *reader) warnOfDoubts() {
	if r.Simulated {
		return
	}
	far := farYears(r.places)
	var series [len(quantities)][]int
	for _, p := range r.places {
		for q := range series {
			series[q] = series[q][:0]
		}
		for i, row := range p.Rows {
			for q, n := range countsOf(row) {
				series[q] = append(series[q], n)
			}
			if far[row.Year] {
				p.warn(fmt.Sprintf("%d, on line %d, is far from the file's other years; is it mistyped?",
					row.Year, p.Lines[i]))
			}
		}
		for q, numbers := range series {
			p.warnOfCodes(q, numbers)
			if !quantities[q].has(population) && looksCumulative(numbers) {
				p.warn(fmt.Sprintf("the %s never fall from year to year, so they look cumulative; each row must count "+
					"its own year alone", quantityNames[q]))
			}
		}
	}
	r.warnOfCasesAsScreened()
}

// farYears returns the years that a gap of ten or more parts from the bulk of the file.
func farYears(places []*place) map[int]bool {
	weights := map[int]int{}
	for _, p := range places {
		for _, r := range p.Rows {
			weights[r.Year] = 1
		}
	}
	first, last := MainYears(weights)
	far := map[int]bool{}
	for year := range weights {
		far[year] = year < first || year > last
	}
	return far
}

// MainYears returns the ends of the weightiest stretch of some years that has no gap of ten or more.
func MainYears(weights map[int]int) (first, last int) {
	const leastGap = 10
	years := slices.Sorted(maps.Keys(weights))
	most := 0
	for start, end := 0, 0; start < len(years); start = end {
		weight := 0
		for ; end < len(years) && (end == start || years[end]-years[end-1] < leastGap); end++ {
			weight += weights[years[end]]
		}
		if weight > most {
			first, last, most = years[start], years[end-1], weight
		}
	}
	return first, last
}

// warnOfCodes warns of numbers such as 999 that stand out, since surveys write them for "not known".
func (p *place) warnOfCodes(quantity int, numbers []int) {
	isCode := func(n int) bool { return n >= 99 && strings.Trim(strconv.Itoa(n), "9") == "" }
	largest, codes := hat.Blank, 0
	for _, n := range numbers {
		if isCode(n) {
			codes++
		} else {
			largest = max(largest, n)
		}
	}
	var found []string
	for i, n := range numbers {
		if !isCode(n) {
			continue
		}
		standsOut := n > 3*largest && (largest != hat.Blank || n >= 999)
		switch set := quantities[quantity]; {
		case set.has(population):
			standsOut = n >= 9999 || largest > 2*n || standsOut
		case set.has(screened): // 99 or 999 people may well be screened, once
			standsOut = n >= 9999 || (n == 999 && (codes > 1 || standsOut))
		}
		if standsOut {
			found = append(found, fmt.Sprintf("%d in %d", n, p.Rows[i].Year))
		}
	}
	if len(found) > 0 {
		p.warn(fmt.Sprintf("%s: %s may be a code for a missing value, but was read as a count; "+
			"if it is a code, leave the cell blank", quantityNames[quantity], text.List(found)))
	}
}

// looksCumulative reports whether a series of counts, blanks aside, climbs and never falls for so long
// that it is more likely a running total.
func looksCumulative(numbers []int) bool {
	const leastLength, leastRises, leastGrowth = 6, 3, 2
	length, rises, first, last := 0, 0, 0, hat.Blank
	for _, n := range numbers {
		if n == hat.Blank {
			continue
		}
		if n < last {
			return false
		}
		if length > 0 && n > last {
			rises++
		}
		if length == 0 {
			first = n
		}
		length, last = length+1, n
	}
	return length >= leastLength && rises >= leastRises && last >= leastGrowth*first
}

// warnOfCasesAsScreened catches a column of "dépistés" that holds the cases found.
func (r *reader) warnOfCasesAsScreened() {
	equal := 0
	for _, p := range r.places {
		for _, row := range p.Rows {
			if row.Screened <= 0 {
				continue
			}
			if row.Screened != row.Active.Total() && row.Screened != row.Active.Total()+row.Passive.Total() {
				return
			}
			equal++
		}
	}
	if equal > 0 {
		r.warn(r.Name + ": the number screened always equals the cases, so that column may hold the cases found and " +
			"not the people examined")
	}
}

// otherPlaces matches the squashed heading of a kind of place that is not read, or of a place's code.
var otherPlaces = regexp.MustCompile(`^(orgunitlevel\d|organisationunit(id|code)|adm(in)?\d(name)?|` +
	`territoire|territory|commune|(sous)?prefecture|departement|(sub)?county|pays|country)$`)

// warnOfUnreadTitles warns of a place that has rows under two titles, which may name its zone.
func (r *rowReader) warnOfUnreadTitles(records []record, title string) {
	if title == "" || r.level == noLevel {
		return
	}
	for _, rec := range records {
		if earlier, seen := r.titleOf[rec.place]; seen && earlier != title {
			r.find(nil, "rows of one name under different titles were taken as one place ("+itemsMark+"); "+
				`if the titles are zones, write them as "Zone: Mosango"`, text.Quote(rec.place.name()))
		}
		r.titleOf[rec.place] = title
	}
}

// warnOfUnreadPlaces warns of an unused column that may tell apart the rows that were taken for one place.
func (r *rowReader) warnOfUnreadPlaces() {
	for at, heading := range r.header.cells {
		namesPlace := r.matcher.namesPlace(heading) || otherPlaces.MatchString(squash(heading))
		if r.used(at) || (r.level >= areaLevel && !namesPlace) {
			continue
		}
		labelOf := map[placeKey]string{}
		differs := false
		for _, rec := range r.records {
			cell := rec.row.cell(at)
			if (cell == "" && len(labelOf) == 0) || looksNumeric(cell) {
				differs = false
				break // remarks, or numbers
			}
			if earlier, seen := labelOf[rec.place]; !seen {
				labelOf[rec.place] = cell
			} else if cell != "" && cell != earlier {
				differs = true
			}
		}
		if differs {
			r.find(nil, "rows that differ in "+r.header.columnName(at)+" were taken as one place; "+
				"if it names the places, give it under [columns] in the settings")
		}
	}
}
