package input

import (
	"slices"
	"strconv"

	"ghatfit/core/hat"
	"ghatfit/runs/settings"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// extent is what a whole file says about the blanks of any one of its areas.
type extent struct {
	first, last int  // years
	hasPassive  bool // there is a column of passive cases
	writesZeros bool // some count of cases is 0
}

func extentOf(data *table.Data) extent {
	e := extent{first: table.LastYear, last: table.FirstYear, hasPassive: data.HasPassive}
	for _, a := range data.Areas {
		for _, r := range a.Rows {
			e.first, e.last = min(e.first, r.Year), max(e.last, r.Year)
			e.writesZeros = e.writesZeros || isZero(r.Active) || isZero(r.Passive)
		}
	}
	return e
}

func isZero(c hat.Cases) bool { return c.Known && c.Total() == 0 }

// yearsWhere lists the years of the rows to which something applies.
func yearsWhere(rows []hat.Row, applies func(hat.Row) bool) []int {
	var years []int
	for _, r := range rows {
		if applies(r) {
			years = append(years, r.Year)
		}
	}
	return years
}

// yearsWithoutRow lists the years from first to last that rows, which are in order, lack.
func yearsWithoutRow(rows []hat.Row, first, last int) []int {
	var years []int
	for year := first; year <= last; year++ {
		if _, has := table.RowOf(rows, year); !has {
			years = append(years, year)
		}
	}
	return years
}

// listYears writes years that are in order, with three or more in a row as a span.
func listYears(years []int) string {
	var spans []string
	for start := 0; start < len(years); {
		end := start
		for end+1 < len(years) && years[end+1] == years[end]+1 {
			end++
		}
		span := strconv.Itoa(years[start])
		if end >= start+2 {
			span += " to " + strconv.Itoa(years[end])
			start = end
		}
		spans = append(spans, span)
		start++
	}
	return text.List(spans)
}

// withYears adds a remark about some years, if there are any.
func withYears(remarks []string, what string, years []int) []string {
	if len(years) == 0 {
		return remarks
	}
	return append(remarks, what+": "+listYears(years))
}

func activeIsBlank(r hat.Row) bool  { return !r.Active.Known && r.Screened > 0 }
func passiveIsBlank(r hat.Row) bool { return !r.Passive.Known }

// settleBlanks gives an area's blank counts of cases their meaning, and remarks on them.
func (e extent) settleBlanks(a table.Area, meaning settings.BlankCases) table.Area {
	if len(a.Rows) == 0 {
		return a
	}
	a.Notes, a.Warnings = slices.Clone(a.Notes), slices.Clone(a.Warnings)
	first := a.Rows[0].Year
	last := a.Rows[len(a.Rows)-1].Year
	gaps := yearsWithoutRow(a.Rows, first, last)
	active := yearsWhere(a.Rows, activeIsBlank)
	var passive []int
	if e.hasPassive {
		passive = yearsWhere(a.Rows, passiveIsBlank)
	}
	if meaning == settings.BlankIsZero {
		outside := slices.Concat(yearsWithoutRow(nil, e.first, first-1), yearsWithoutRow(nil, last+1, e.last))
		a.Notes = withYears(a.Notes, "active cases are blank, and zero as set", active)
		a.Notes = withYears(a.Notes, "passive cases are blank, and zero as set", passive)
		a.Notes = withYears(a.Notes, "no row, so no screening, and no case as set", gaps)
		a.Warnings = withYears(
			a.Warnings,
			"its rows cover fewer years than the file's, and the rest count as no screening and no case",
			outside,
		)
		a.Rows = e.withZeros(a.Rows)
		return a
	}
	if e.seemsToOmitZeros(a.Rows, len(active), len(passive)+len(gaps)) {
		a.Warnings = append(a.Warnings, `some counts of cases are blank or missing and none is 0, `+
			`as in an extract that omits zeros; if blank means no case, set blank_cases = "zero"`)
	}
	a.Warnings = withYears(a.Warnings, "active cases are blank, so unknown and not zero", active)
	a.Warnings = withYears(a.Warnings, "passive cases are blank, so unknown and not zero", passive)
	a.Warnings = withYears(a.Warnings, "no row, so no screening and no count of cases", gaps)
	return a
}

// seemsToOmitZeros judges an area by how many of its active and passive counts are blank or missing. Where
// the file writes zeros elsewhere, it takes several blanks from a source that never has a 0.
func (e extent) seemsToOmitZeros(rows []hat.Row, active, passive int) bool {
	const several = 3
	if !e.writesZeros {
		return active+passive > 0
	}
	activeZeros := yearsWhere(rows, func(r hat.Row) bool { return isZero(r.Active) && r.Screened > 0 })
	passiveZeros := yearsWhere(rows, func(r hat.Row) bool { return isZero(r.Passive) })
	return active >= several && activeZeros == nil || e.hasPassive && passive >= several && passiveZeros == nil
}

// withZeros returns a row for each of the file's years, with no count of cases blank.
func (e extent) withZeros(rows []hat.Row) []hat.Row {
	var filled []hat.Row
	for year := e.first; year <= e.last; year++ {
		r, _ := table.RowOf(rows, year)
		r.Active.Known = true
		r.Passive.Known = e.hasPassive
		filled = append(filled, r)
	}
	return filled
}
