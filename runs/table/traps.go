package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/core/tsetse"
	"ghatfit/runs/text"
)

// Traps are dated catches of tsetse, and deployments of targets, in order of time.
type Traps struct {
	Catches     []tsetse.Catch
	Deployments []float64
	Remarks
}

var trapLayout = &layout{key: "catch", columns: []column{
	{
		name:      "date",
		headings:  headingKeys("date"),
		fallbacks: headingKeys("time", "période", "period", "survey date", "date de capture"),
	},
	{name: "year", headings: headingKeys("year")},
	{name: "month", headings: headingKeys("month", "mois")},
	{name: "day", headings: headingKeys("day", "jour")},
	{name: "catch", numeric: true,
		headings: headingKeys("catch", "catches", "count", "flies", "tsetse", "captures", "glossines", "mouches")},
	{name: "traps", numeric: true, headings: headingKeys("traps", "trap days", "effort", "pièges", "jours pièges")},
	{name: "deployment", headings: headingKeys("deployment", "deployed", "targets", "déploiement", "écrans")},
}}

// ReadTraps reads a table with a date in each row, and a catch, a deployment or both.
func ReadTraps(file text.File, options Options) (*Traps, error) {
	t, err := open(file, trapLayout, options)
	if err != nil {
		return nil, err
	}
	if !t.has("year") && !t.has("month") {
		t.require("date")
	}
	t.require("catch")
	t.requireMisspelt("traps", "deployment")
	if err := t.findTrapRows(); err != nil {
		return nil, err
	}
	traps := &Traps{}
	dates := t.trapDates()
	var uncounted []string
	for i, row := range t.rows {
		flies := t.count(row, "catch")
		effort := 1.0
		if t.has("traps") && flies != hat.Blank {
			effort = float64(t.count(row, "traps"))
		}
		if effort <= 0 {
			t.fault(row, "traps", "a catch needs a number of traps above 0")
		}
		if flies != hat.Blank {
			traps.Catches = append(
				traps.Catches,
				tsetse.Catch{Time: surveyTime(dates[i]), Flies: flies, Effort: effort},
			)
		}
		cell := t.cell(row, "deployment")
		switch {
		case isYes(cell):
			traps.Deployments = append(traps.Deployments, t.deploymentTime(dates, i))
		case !isBlank(cell) && !isNo(cell):
			t.fault(row, "deployment", text.Quote(cell)+" is not yes or no")
		}
		if flies == hat.Blank && (!isYes(cell) || !isBlank(t.cell(row, "traps"))) {
			uncounted = append(uncounted, strconv.Itoa(row.number))
		}
	}
	if err := t.problems.Err(); err != nil {
		return nil, err
	}
	slices.SortStableFunc(traps.Catches, func(a, b tsetse.Catch) int { return cmp.Compare(a.Time, b.Time) })
	slices.Sort(traps.Deployments)
	t.warnOfLines(uncounted, "the catch is blank, so unknown and not zero")
	t.warnOfDates(dates)
	t.remarkOnUnused()
	traps.Remarks = t.Remarks
	return traps, nil
}

func (t *table) warnOfLines(numbers []string, what string) {
	if len(numbers) > 0 {
		t.warn(fmt.Sprintf("%s line %s: %s", t.name, text.List(numbers), what))
	}
}

// findTrapRows keeps every line with a catch, a deployment or a date, so that one whose
// date cannot be read is refused and never dropped.
func (t *table) findTrapRows() error {
	if err := t.problems.Err(); err != nil {
		return err
	}
	var totals, remarks []string
	for _, row := range t.lines[t.header.next:] {
		written := t.cell(row, "date") + t.cell(row, "year") + t.cell(row, "month")
		_, err := (&dateReader{order: dayFirst}).parse(cmp.Or(t.cell(row, "date"), t.cell(row, "month")), 0)
		isDated := err == nil
		switch {
		case slices.Equal(row.cells, t.header.cells):
		case !isDated && t.hasTrapCounts(row) && slices.ContainsFunc(row.cells, totalLabel.MatchString),
			written == "" && t.sumsCatchesAbove(row):
			totals = append(totals, strconv.Itoa(row.number))
		case isDated || t.hasTrapCounts(row) || isYes(t.cell(row, "deployment")),
			!isBlank(t.cell(row, "catch")+t.cell(row, "deployment")) && strings.ContainsAny(written, "0123456789"):
			t.rows = append(t.rows, row)
		default:
			remarks = append(remarks, strconv.Itoa(row.number))
		}
	}
	if len(t.rows) == 0 {
		return text.Invalid(t.place(t.header.number) + ": there are no rows of data below the header")
	}
	t.warnOfLines(totals, "left out as a total")
	t.warnOfLines(remarks, "left out as text, with no catch or deployment")
	t.checkWidths()
	t.decimalCommas = slices.ContainsFunc(t.rows, func(row line) bool {
		return hasDecimalComma(t.cell(row, "catch")) || hasDecimalComma(t.cell(row, "traps"))
	})
	return nil
}

func (t *table) hasTrapCounts(row line) bool {
	return looksNumeric(t.cell(row, "catch")) || looksNumeric(t.cell(row, "traps"))
}

// sumsCatchesAbove recognises a total that has no label.
func (t *table) sumsCatchesAbove(row line) bool {
	total, err := parseCount(t.cell(row, "catch"), false)
	for i := 0; i < len(t.rows) && total >= 0; i++ {
		n, _ := parseCount(t.cell(t.rows[i], "catch"), false)
		total -= n
	}
	return err == nil && total == 0 && len(t.rows) > 1
}

// surveyTime puts a survey that has only a month in the middle of it.
func surveyTime(d trapDate) float64 {
	if d.isMonth() {
		d.day = 15
	}
	return d.time()
}

// deploymentTime puts a deployment that has only a month at its start or, if the rows run
// forward and the one above is a survey of that month, on the day after that survey.
func (t *table) deploymentTime(dates []trapDate, i int) float64 {
	d := dates[i]
	if !d.isMonth() || i == 0 || dates[0].time() > dates[len(dates)-1].time() {
		return d.time()
	}
	above := dates[i-1]
	if above.year == d.year && above.month == d.month && looksNumeric(t.cell(t.rows[i-1], "catch")) {
		return surveyTime(above) + 1.0/365
	}
	return d.time()
}

func (t *table) warnOfDates(dates []trapDate) {
	var months, years []string
	times := make([]float64, len(dates))
	for i, d := range dates {
		times[i] = d.time()
		if d.isMonth() {
			months = append(months, strconv.Itoa(t.rows[i].number))
		} else if d.isYear() {
			years = append(years, strconv.Itoa(t.rows[i].number))
		}
	}
	t.warnOfLines(months, "the date is only a month, so a survey was put on the 15th, and a deployment on the 1st "+
		"or just after a survey of that month listed above it")
	t.warnOfLines(years, "the date is only a year, and was taken as 1 January")
	const longGap = 4 // years
	slices.Sort(times)
	for i := 1; i < len(times); i++ {
		if times[i]-times[i-1] > longGap {
			t.warn(
				fmt.Sprintf(
					"%s: there is no date between %.1f and %.1f; is one of them mistyped?",
					t.name,
					times[i-1],
					times[i],
				),
			)
		}
	}
}
