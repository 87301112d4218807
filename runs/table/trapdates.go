package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"ghatfit/runs/text"
)

// trapDate is a date as far as a row gives it. What it does not give is 0.
type trapDate struct {
	year, month, day int
	decimal          float64 // a decimal year, in place of the rest
}

func (d trapDate) isMonth() bool { return d.decimal == 0 && d.month != 0 && d.day == 0 }
func (d trapDate) isYear() bool  { return d.decimal == 0 && d.month == 0 }

func (d trapDate) calendar() time.Time {
	return time.Date(d.year, time.Month(max(d.month, 1)), max(d.day, 1), 0, 0, 0, 0, time.UTC)
}

func (d trapDate) exists() bool {
	date := d.calendar()
	inRange := d.year >= FirstYear && d.year <= LastYear
	return d.decimal != 0 || inRange && int(date.Month()) == max(d.month, 1) && date.Day() == max(d.day, 1)
}

// time returns the start of the date as a decimal year.
func (d trapDate) time() float64 {
	if d.decimal != 0 {
		return d.decimal
	}
	return text.DecimalYear(d.calendar())
}

// dateOrder says which of three numbers comes first, where the year is last.
type dateOrder int

const (
	eitherFirst dateOrder = iota
	dayFirst
	monthFirst
)

var (
	timeOfDay    = regexp.MustCompile(`(?i)[ T]+\d\d?[:h]\d\d[\d:.]*( ?[ap]m)?( ?(z|utc|[-+]\d\d:?\d\d))?$`)
	threeNumbers = regexp.MustCompile(`^(\d{1,4})[-/. ]+(\d\d?)[-/. ]+(\d{4}|\d\d?)$`)
	twoNumbers   = regexp.MustCompile(`^(\d{4})[-/ ]?(\d\d)$|^(\d{4})[-/](\d)$|^(\d\d?)[-/. ](\d{4})$`)
	compactDate  = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)$`)
	dottedMonth  = regexp.MustCompile(`^\d{4}\.(0[1-9]|1[0-2])$`)
	namedMonth   = regexp.MustCompile(`(?i)^(?:(\d{4}|\d\d?)(?:er|st|nd|rd|th)?[-/., ]*)?([\pL\pM]+)[-/., ]*` +
		`(?:(\d{4}|\d\d?)(?:st|nd|rd|th)?)?(?:[-/., ]+(\d{4}|\d\d))?$`)

	errNotDate = errors.New("is not a date; write it as 2016-02-01, or as a decimal year")
)

// fullYear puts a year of two digits between 1970 and 2069.
func fullYear(digits string) int {
	year := whole(digits)
	switch {
	case len(digits) != 2:
		return year
	case year < 70:
		return 2000 + year
	}
	return 1900 + year
}

// dateReader reads the dates of one table, and remembers what it has assumed.
type dateReader struct {
	order             dateOrder
	shortYear, serial string // the first cell of each kind
}

// parse reads a date. Year is that of the row's own column of years, or 0.
func (r *dateReader) parse(cell string, year int) (trapDate, error) {
	bare := timeOfDay.ReplaceAllString(strings.Join(strings.Fields(cell), " "), "")
	if m := compactDate.FindStringSubmatch(bare); m != nil {
		return completeDate(whole(m[1]), whole(m[2]), whole(m[3]))
	}
	if m := threeNumbers.FindStringSubmatch(bare); m != nil {
		return r.numbered(cell, m[1], m[2], m[3])
	}
	if m := twoNumbers.FindStringSubmatch(bare); m != nil && whole(m[2]+m[4]+m[5]) > 0 {
		return trapDate{year: whole(m[1] + m[3] + m[6]), month: whole(m[2] + m[4] + m[5])}, nil
	}
	if m := namedMonth.FindStringSubmatch(bare); m != nil && monthNamed(m[2]) > 0 {
		numbers := slices.DeleteFunc([]string{m[1], m[3], m[4]}, func(n string) bool { return n == "" })
		return r.named(cell, monthNamed(m[2]), numbers, year)
	}
	switch x, err := parseReal(bare); {
	case err != nil:
	case x >= FirstYear && x < LastYear+1 && x == math.Trunc(x):
		return trapDate{year: int(x)}, nil
	case x >= FirstYear && x < LastYear+1:
		return trapDate{decimal: x}, nil
	case x > 20_000 && x < 80_000: // a spreadsheet counts days from 30 December 1899
		r.serial = cmp.Or(r.serial, cell)
		date := time.Date(1899, 12, 30+int(x), 0, 0, 0, 0, time.UTC)
		return completeDate(date.Year(), int(date.Month()), date.Day())
	}
	return trapDate{}, errNotDate
}

func completeDate(year, month, day int) (trapDate, error) {
	if month == 0 || day == 0 {
		return trapDate{}, errNotDate
	}
	return trapDate{year: year, month: month, day: day}, nil
}

func (r *dateReader) year(cell, digits string) int {
	if len(digits) == 2 {
		r.shortYear = cmp.Or(r.shortYear, cell)
	}
	return fullYear(digits)
}

func (r *dateReader) numbered(cell, a, b, c string) (trapDate, error) {
	switch {
	case len(a) == 4:
		return completeDate(whole(a), whole(b), whole(c))
	case r.order == monthFirst:
		return completeDate(r.year(cell, c), whole(a), whole(b))
	case r.order == dayFirst || whole(a) == whole(b):
		return completeDate(r.year(cell, c), whole(b), whole(a))
	}
	return trapDate{}, errors.New("could have the day or the month first; write dates as 2016-02-01")
}

// named reads a date from a month's name and the numbers beside it.
func (r *dateReader) named(cell string, month int, numbers []string, year int) (trapDate, error) {
	switch {
	case len(numbers) == 0:
		return trapDate{year: year, month: month}, nil
	case len(numbers) == 1 && len(numbers[0]) < 4 && year != 0 && fullYear(numbers[0]) != year:
		return completeDate(year, month, whole(numbers[0]))
	case len(numbers) == 1:
		return trapDate{year: r.year(cell, numbers[0]), month: month}, nil
	case len(numbers) == 2 && len(numbers[0]) == 4:
		return completeDate(whole(numbers[0]), month, whole(numbers[1]))
	case len(numbers) == 2:
		return completeDate(r.year(cell, numbers[1]), month, whole(numbers[0]))
	}
	return trapDate{}, errNotDate
}

// findOrder tells from a number over 12 whether some dates put the day or the month first. It refuses
// dates that, taken together, look as if they were written in another way.
func findOrder(cells []string) (dateOrder, error) {
	order := eitherFirst
	var yearFirst, yearLast []float64
	for _, cell := range cells {
		m := threeNumbers.FindStringSubmatch(timeOfDay.ReplaceAllString(cell, ""))
		if m == nil || len(m[1]) > 2 {
			continue
		}
		if order == eitherFirst && whole(m[1]) > 12 {
			order = dayFirst
		} else if order == eitherFirst && whole(m[2]) > 12 {
			order = monthFirst
		}
		if len(m[1]) == 2 && len(m[3]) == 2 {
			yearFirst = append(yearFirst, trapDate{year: fullYear(m[1]), month: whole(m[2]), day: whole(m[3])}.time())
			yearLast = append(yearLast, trapDate{year: fullYear(m[3]), month: whole(m[2]), day: whole(m[1])}.time())
		}
	}
	isUndotted := func(cell string) bool { return cell != "" && !dottedMonth.MatchString(cell) }
	switch {
	case order == dayFirst && isOrdered(yearFirst) && !isOrdered(yearLast):
		return order, errors.New("the dates are in order only if their two-digit year comes first; " +
			"write them as 2016-02-01")
	case len(cells) > 2 && slices.Max(cells) != "" && !slices.ContainsFunc(cells, isUndotted):
		return order, errors.New(
			"the dates could be decimal years, or years with their month; write them as 2016-02-01",
		)
	}
	return order, nil
}

func isOrdered(times []float64) bool {
	return slices.IsSorted(times) || slices.IsSortedFunc(times, func(a, b float64) int { return cmp.Compare(b, a) })
}

// trapDates reads the date of each row, from a column of dates or from those of years, months and days.
func (t *table) trapDates() []trapDate {
	column := "date"
	if !t.has("date") {
		column = "month"
	}
	cells := make([]string, len(t.rows))
	for i, row := range t.rows {
		cells[i] = t.cell(row, column)
	}
	order, err := findOrder(cells)
	if err != nil {
		t.fault(t.rows[0], column, err.Error())
	}
	reader := &dateReader{order: order}
	dates := make([]trapDate, len(t.rows))
	var filledDown []string
	yearAbove := ""
	for i, row := range t.rows {
		year := t.cell(row, "year")
		if year == "" && yearAbove != "" && !t.has("date") && t.cell(row, "month") != "" {
			year = yearAbove
			filledDown = append(filledDown, strconv.Itoa(row.number))
		}
		yearAbove = year
		dates[i] = t.trapDate(reader, row, year)
	}
	assumed := func(cell, what string) {
		if date, _ := reader.parse(cell, 0); cell != "" {
			t.warn(
				fmt.Sprintf(
					"%s: %s, so %s is in %s",
					t.name,
					what,
					text.Quote(cell),
					date.calendar().Format("January 2006"),
				),
			)
		}
	}
	assumed(reader.shortYear, "two digits at the end of a date were taken as its year")
	assumed(reader.serial, "numbers were taken as a spreadsheet's days since 1900")
	if len(filledDown) > 0 {
		t.warn(
			fmt.Sprintf(
				"%s: the year is blank on line %s, and was taken from the row above",
				t.name,
				text.List(filledDown),
			),
		)
	}
	return dates
}

func (t *table) trapDate(reader *dateReader, row line, yearCell string) trapDate {
	var date trapDate
	blamed := ""
	// Each column can only add to what the ones before it have said.
	for _, name := range []string{"year", "date", "month", "day"} {
		cell := t.cell(row, name)
		if name == "year" {
			cell = yearCell
		}
		isComplete := date.day != 0 || date.decimal != 0
		if isBlank(cell) || (isComplete && name != "date") {
			continue
		}
		var err error
		switch n, notCount := parseCount(cell, false); {
		case name == "month" && notCount == nil && n >= 1 && n <= 12:
			date.month = n
		case name == "day" && notCount == nil && n >= 1 && date.month != 0:
			date.day = n
		default:
			date, err = reader.parse(cell, date.year)
		}
		if err != nil && (name != "year" || isBlank(t.cell(row, "date"))) {
			t.fault(row, name, text.Quote(cell)+" "+err.Error())
			return date
		}
		blamed = name
	}
	switch {
	case blamed == "":
		t.problems.Add(t.place(row.number) + ": the date is missing")
	case date.year == 0 && date.decimal == 0:
		t.fault(row, blamed, text.Quote(t.cell(row, blamed))+" has no year; write dates as 2016-02-01")
	case !date.exists():
		t.fault(row, blamed, text.Quote(t.cell(row, blamed))+" "+errNotDate.Error())
	case date.isYear() && (t.has("month") || t.has("date") && t.has("year") && blamed == "year"):
		t.problems.Add(t.place(row.number) + ": the date is only a year; give its month too")
	}
	return date
}
