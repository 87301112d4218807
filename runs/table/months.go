package table

import (
	"fmt"
	"math/bits"
	"regexp"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// addUpPeriods gives a year's counts: as the file has them for the whole year, or else as the sum of its parts.
func (a *yearAdder) addUpPeriods(pieces []piece) hat.Row {
	if len(pieces) == 1 && pieces[0].period.span == wholeYear {
		return pieces[0].Row
	}
	row := hat.Row{Year: pieces[0].Year, Population: hat.Blank, Screened: hat.Blank}
	first := pieces[0].from
	if pieces[0].period.span == wholeYear {
		row, pieces = pieces[0].Row, pieces[1:]
	}
	a.checkPeriods(pieces, row.Screened != hat.Blank || row.Active.Known || row.Passive.Known)
	a.doubtRangeOfYears(pieces[0])
	sum := a.sumPieces(pieces)
	year := fmt.Sprint(row.Year)
	if len(pieces) > 1 && row.Population == sumOfPopulations(pieces) {
		row.Population = hat.Blank
		a.doubt("a year's total adds up the populations of its months or quarters, so their mean was used", year)
	}
	choose := func(name string, whole, parts int) (useParts bool) {
		switch {
		case whole == hat.Blank || parts == hat.Blank || whole == parts:
		case first.noMonth && name != population.String():
			first.block.faultAt(*first.row, max(first.block.position("month"), first.block.position("quarter")),
				fmt.Sprintf("the month is missing, and the row is not the year's total, "+
					"as its %s is %d and the others "+
					"add up to %d", name, whole, parts))
		default:
			a.doubt("a year's own count was used, which is not that of its months or quarters",
				fmt.Sprintf("%s in %s (%d, not %d)", name, year, whole, parts))
		}
		return whole == hat.Blank
	}
	if choose("population", row.Population, sum.Population) {
		row.Population = sum.Population
	}
	if choose("screened", row.Screened, sum.Screened) {
		row.Screened = sum.Screened
	}
	if !row.Passive.Known && !a.villages {
		a.checkCoverOfYear(pieces)
	}
	for _, source := range []struct {
		name  string
		whole *hat.Cases
		parts hat.Cases
	}{{"active", &row.Active, sum.Active}, {"passive", &row.Passive, sum.Passive}} {
		own, parts := caseCount(*source.whole), caseCount(source.parts)
		if choose(source.name, own, parts) || (own == parts && source.parts.Unknown < source.whole.Unknown) {
			*source.whole = source.parts
		} else if own == parts && source.parts != *source.whole && source.parts.Unknown != parts {
			a.doubt("a year's own stages were used, which are not those of its months or quarters", year)
		}
	}
	return row
}

func sumOfPopulations(pieces []piece) (sum int) {
	for _, p := range pieces {
		sum += max(p.Population, 0)
	}
	return sum
}

var yearAndTwoDigits = regexp.MustCompile(`^\d{4} ?[-/] ?\d\d$`)

// doubtRangeOfYears warns where "2010-12" was taken for a month, and no year has a second one.
func (a *yearAdder) doubtRangeOfYears(p piece) {
	cell := p.from.block.cell(*p.from.row, "year")
	if !a.byMonths && p.period.index > p.Year%100 && yearAndTwoDigits.MatchString(cell) {
		a.doubt("what may be a range of years was read as a month of the first", text.Quote(cell))
	}
}

// countSteps notes how the counts change from each part of a year to the next.
func (a *yearAdder) countSteps(pieces []piece) {
	for i, p := range pieces[1:] {
		before := countsOf(pieces[i].Row)
		for q, n := range countsOf(p.Row) {
			switch {
			case n == hat.Blank || before[q] == hat.Blank:
			case n > before[q]:
				a.rises[q]++
			case n < before[q]:
				a.falls[q]++
			}
		}
	}
}

// doubtRunningTotals warns of counts from the start of each year, which one year of quarters is too short to show.
func (a *yearAdder) doubtRunningTotals() {
	const leastRises = 6
	for q, rises := range a.rises {
		if rises >= leastRises && a.falls[q] == 0 && !quantities[q].has(population) {
			a.doubt("counts never fall within a year, as if they were running totals, and were summed all the same",
				quantityNames[q])
		}
	}
}

// caseCount returns the number of cases, or hat.Blank.
func caseCount(c hat.Cases) int {
	if !c.Known {
		return hat.Blank
	}
	return c.Total()
}

// checkPeriods refuses parts of a year that may count the same people.
func (a *yearAdder) checkPeriods(pieces []piece, hasWhole bool) {
	// For each quantity, the months that periods of each length cover.
	var covered [len(quantities)][unreadSpan + 1]uint
	for _, p := range pieces {
		overlaps := false
		for q, n := range countsOf(p.Row) {
			if n == hat.Blank || quantities[q].has(population) {
				continue
			}
			for _, longer := range covered[q][:p.period.span] {
				overlaps = overlaps || longer&p.period.months() != 0
			}
			covered[q][p.period.span] |= p.period.months()
		}
		b := p.from.block
		at := max(b.position("month"), b.position("quarter"))
		if at < 0 {
			at = p.from.at
		}
		switch {
		case p.period.span == unreadSpan && (a.villages || hasWhole || len(pieces) > 1):
			b.faultAt(*p.from.row, at, "this is not a month or a quarter of the row's year; a month is a number "+
				"from 1 to 12, or its name")
		case p.period.span == unreadSpan:
			a.doubt("the month was not understood, so the row was taken for the whole year", fmt.Sprint(p.Year))
		case overlaps:
			b.faultAt(*p.from.row, at,
				fmt.Sprintf("%s has counts for %v and for a longer period around it; keep one of them",
					text.Quote(a.Name), p.period))
		}
	}
}

// countsOf returns a row's numbers in the order of [quantities].
func countsOf(r hat.Row) [len(quantities)]int {
	return [...]int{r.Population, r.Screened, caseCount(r.Active), caseCount(r.Passive)}
}

func (a *yearAdder) sumPieces(pieces []piece) hat.Row {
	sum := hat.Row{Population: hat.Blank, Screened: hat.Blank}
	year := fmt.Sprint(pieces[0].Year)
	var populations, active, passive []int
	screenings := 0
	for _, p := range pieces {
		if p.Population != hat.Blank {
			populations = append(populations, p.Population)
		}
		if p.Screened != hat.Blank {
			sum.Screened = max(sum.Screened, 0) + p.Screened
		}
		screenings += min(max(p.Screened, 0), 1)
		sum.Active, sum.Passive = addKnown(sum.Active, p.Active), addKnown(sum.Passive, p.Passive)
		active, passive = append(active, caseCount(p.Active)), append(passive, caseCount(p.Passive))
	}
	if len(populations) > 0 {
		sum.Population = (sumOf(populations) + len(populations)/2) / len(populations)
		if least, most := slices.Min(populations), slices.Max(populations); least != most {
			a.doubt("the population differs within a year, so its mean was used",
				fmt.Sprintf("%s (%d to %d)", year, least, most))
		}
	}
	if len(pieces) == 1 {
		return sum
	}
	a.summed = append(a.summed, pieces[0].Year)
	a.countSteps(pieces)
	if sum.Screened > 0 && slices.ContainsFunc(pieces, func(p piece) bool { return p.ScreenedIsMissing() }) {
		a.doubt("part of a year has more active cases than people screened, "+
			"so the year's number screened may be too low", year)
	}
	if sum.Active.Known && slices.ContainsFunc(pieces,
		func(p piece) bool { return p.Screened > 0 && !p.Active.Known }) {
		a.doubt("part of a year has people screened and blank active cases, which were taken as none", year)
	}
	if looksCumulative(active) || looksCumulative(passive) {
		a.doubt("cases never fall from month to month, as if they were running totals, and were summed all the same",
			year)
	}
	if a.villages && screenings > 1 {
		a.doubt("several screenings in a year were taken as one, in the month of the largest", year)
	}
	return sum
}

// addKnown adds cases, and passes over those that are blank.
func addKnown(a, b hat.Cases) hat.Cases {
	return hat.Cases{
		Known:  a.Known || b.Known,
		Stage1: a.Stage1 + b.Stage1, Stage2: a.Stage2 + b.Stage2, Unknown: a.Unknown + b.Unknown,
	}
}

// checkCoverOfYear warns where passive cases, which come all year, were counted in only part of it.
func (a *yearAdder) checkCoverOfYear(pieces []piece) {
	if pieces[0].period.span == day && !a.byMonths {
		return // a date that stands for its year
	}
	var months uint
	for _, p := range pieces {
		if p.Passive.Known {
			months |= p.period.months()
		}
	}
	if n := bits.OnesCount(months); n > 0 && n < 12 {
		a.doubt("passive cases are given for part of a year, and the other months were taken to have none",
			fmt.Sprintf("%d (%s)", pieces[0].Year, text.Count(n, "month")))
	}
}

// monthOfScreening returns the month in which most people were screened, or 0.
func monthOfScreening(pieces []piece) int {
	found, most := 0, hat.Blank-1
	for _, p := range pieces {
		// A date in the column of years is often 1 January, and stands for the year.
		isNewYear := p.period.span == day && p.period.index == 1 && p.period.day == 1
		if (p.period.span == month || (p.period.span == day && !isNewYear)) && p.Screened > most {
			found, most = p.period.index, p.Screened
		}
	}
	return found
}
