package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"time"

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

var trapLayout = &layout{key: "date", isKey: datePattern.MatchString, columns: []column{
	{name: "date", headings: headingKeys("date", "time"), fallbacks: headingKeys("year")},
	{name: "catch", numeric: true, headings: headingKeys("catch", "catches", "count", "flies", "tsetse", "captures", "glossines", "mouches")},
	{name: "traps", numeric: true, headings: headingKeys("traps", "trap days", "effort", "pièges", "jours pièges")},
	{name: "deployment", headings: headingKeys("deployment", "deployed", "targets", "déploiement", "écrans")},
}}

// ReadTraps reads a table with a date in each row, and a catch, a deployment or both.
func ReadTraps(file text.File, options Options) (*Traps, error) {
	t, err := open(file, trapLayout, options)
	if err != nil {
		return nil, err
	}
	t.require("date", "catch")
	t.requireMisspelt("traps", "deployment")
	if err := t.findRows(); err != nil {
		return nil, err
	}
	traps, order := &Traps{}, t.dayOrder("date")
	for _, row := range t.rows {
		when, flies, effort := t.date(row, "date", order), t.count(row, "catch"), 1.0
		if t.has("traps") && flies != hat.Blank {
			if effort = float64(t.count(row, "traps")); effort <= 0 {
				t.fault(row, "traps", "a catch needs a number of traps above 0")
			}
		}
		if flies != hat.Blank {
			traps.Catches = append(traps.Catches, tsetse.Catch{Time: when, Flies: flies, Effort: effort})
		}
		switch cell := t.cell(row, "deployment"); {
		case slices.Contains([]string{"yes", "y", "oui", "o", "x", "1", "1.0", "true", "vrai"}, text.Fold(cell)):
			traps.Deployments = append(traps.Deployments, when)
		case !isBlank(cell) && !slices.Contains([]string{"no", "n", "non", "0", "0.0", "false", "faux"}, text.Fold(cell)):
			t.fault(row, "deployment", text.Quote(cell)+" is not yes or no")
		}
	}
	slices.SortStableFunc(traps.Catches, func(a, b tsetse.Catch) int { return cmp.Compare(a.Time, b.Time) })
	slices.Sort(traps.Deployments)
	t.remarkOnUnused()
	traps.Remarks = t.Remarks
	return traps, t.problems.Err()
}

// datePattern matches three numbers with a time of day or without, or a single number.
var datePattern = regexp.MustCompile(`^(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})(?:[ T][\d:.]+Z?)?$|^\d{4,5}(?:[.,]\d+)?$`)

// dayOrder tells whether a column's dates put the day first (1) or the month (2),
// from a number over 12. It is 0 if none says.
func (t *table) dayOrder(name string) int {
	for _, row := range t.rows {
		if parts := datePattern.FindStringSubmatch(t.cell(row, name)); parts != nil && len(parts[1]) <= 2 {
			for _, at := range []int{1, 2} {
				if n, _ := strconv.Atoi(parts[at]); n > 12 {
					return at
				}
			}
		}
	}
	return 0
}

// date returns a cell's date as a decimal year.
func (t *table) date(row line, name string, dayAt int) float64 {
	cell := t.cell(row, name)
	parts := datePattern.FindStringSubmatch(cell)
	number := func(at int) int { n, _ := strconv.Atoi(parts[at]); return n }
	var year, month, day int
	switch x, _ := parseReal(cell); {
	case parts == nil:
	case parts[1] == "" && x >= FirstYear && x < LastYear+1:
		return x
	case parts[1] == "" && x > 20_000 && x < 80_000: // a spreadsheet counts days from 30 December 1899
		return text.DecimalYear(time.Date(1899, 12, 30+int(x), 0, 0, 0, 0, time.UTC))
	case len(parts[1]) == 4:
		year, month, day = number(1), number(2), number(3)
	case len(parts[3]) == 4 && (dayAt > 0 || number(1) == number(2)):
		year, month, day = number(3), number(3-max(dayAt, 1)), number(max(dayAt, 1))
	case len(parts[3]) == 4:
		t.fault(row, name, fmt.Sprintf("%s could have the day or the month first; write dates as 2016-02-01", text.Quote(cell)))
		return 0
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if year < FirstYear || year > LastYear || int(date.Month()) != month || date.Day() != day {
		t.fault(row, name, text.Quote(cell)+" is not a date; write it as 2016-02-01, or as a decimal year")
	}
	return text.DecimalYear(date)
}
