package table

import (
	"fmt"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// claims records which sheet gave each quantity of each place and year.
type claims map[claimKey]claim

type claimKey struct {
	place    placeKey
	year     int
	quantity measureSet
}

type claim struct {
	sheet      *sheet
	months     uint
	population int
}

// add adds a sheet's records, unless they overlap another sheet's. Then it says how.
func (c claims) add(records []record) (overlap string) {
	each := func(visit func(r *record, key claimKey)) {
		for i := range records {
			r := &records[i]
			for _, q := range quantities {
				if r.counts.filled()&q != 0 {
					visit(r, claimKey{r.place, r.facet.period.year, q})
				}
			}
		}
	}
	each(func(r *record, key claimKey) {
		earlier := c[key]
		isRepeat := key.quantity.has(population) && earlier.population == r.counts[population]
		if overlap == "" && earlier.months&r.facet.period.months() != 0 && !isRepeat {
			what := r.facet.period.String()
			if name := r.place.name(); name != "" {
				what = text.Quote(name) + " in " + what
			}
			overlap = fmt.Sprintf("it overlaps the sheet %s, which was used: both have %s (see --sheet)",
				text.Quote(earlier.sheet.tab), what)
		}
	})
	if overlap == "" {
		each(func(r *record, key claimKey) {
			c[key] = claim{r.block.sheet, c[key].months | r.facet.period.months(), r.counts[population]}
		})
	}
	return overlap
}

// warnOfUnreadTabs warns where sheets were joined whose names may say that they are of different zones,
// or that one is an example or a plan.
func (r *reader) warnOfUnreadTabs(used [][]*block) {
	var tabs []string
	isNamed := false
	for _, blocks := range used {
		if b := blocks[0]; b.level != noLevel && b.measures != setOf(population) {
			tabs = append(tabs, b.tab)
			isNamed = isNamed || (b.fallback != "" && !b.namesItsTab())
		}
	}
	if len(tabs) > 1 && isNamed {
		r.warn(fmt.Sprintf("%s: the sheets %s were read as one table, whatever their names mean; "+
			"--sheet reads one alone", r.Name, quoted(tabs)))
	}
}

// namesItsTab reports whether a block's first row or its title gives the place that its sheet is named after.
func (b *block) namesItsTab() bool {
	tab := text.Likeness(b.fallback)
	isTab := func(name string) bool { return text.Likeness(name) == tab }
	return slices.ContainsFunc(b.rows[0].cells, isTab) || slices.ContainsFunc(b.sections[0].caption.place[:], isTab)
}

// dropOtherYearsOfPopulation keeps a table of populations, which is often a forecast, from adding
// years before or after those of the counts.
func (r *reader) dropOtherYearsOfPopulation(records []record) []record {
	first, last := LastYear, FirstYear
	for _, rec := range records {
		if rec.block.measures != setOf(population) {
			first, last = min(first, rec.facet.period.year), max(last, rec.facet.period.year)
		}
	}
	isOutside := func(rec record) bool {
		year := rec.facet.period.year
		return first <= last && year != 0 && (year < first || year > last)
	}
	hasOwn := map[placeKey]bool{} // a population in the years of the counts
	if !slices.ContainsFunc(records, isOutside) {
		return records
	}
	for _, rec := range records {
		hasOwn[rec.place] = hasOwn[rec.place] || (!isOutside(rec) && rec.counts[population] != hat.Blank)
	}
	var o omission
	records = slices.DeleteFunc(records, func(rec record) bool {
		if !isOutside(rec) || !hasOwn[rec.place] {
			return false
		}
		o.add(rec.row.cell(rec.at))
		return true
	})
	if o.numbers > 0 {
		r.leaveOut(fmt.Sprintf("%s, the populations outside %d to %d", r.Name, first, last),
			"there are no counts for those years", o)
	}
	return records
}
