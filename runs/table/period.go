package table

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"ghatfit/runs/text"
)

var monthNames = [...][2]string{
	{"january", "janvier"}, {"february", "fevrier"}, {"march", "mars"}, {"april", "avril"}, {"may", "mai"},
	{"june", "juin"}, {"july", "juillet"}, {"august", "aout"}, {"september", "septembre"}, {"october", "octobre"},
	{"november", "novembre"}, {"december", "decembre"},
}

// monthNamed returns the month, from 1 to 12, that an English or French word names or abbreviates, or else 0.
func monthNamed(word string) int {
	word = strings.TrimSuffix(text.Fold(word), ".")
	if len(word) < 3 || word == "jui" { // juin or juillet
		return 0
	}
	for i, names := range monthNames {
		if strings.HasPrefix(names[0], word) || strings.HasPrefix(names[1], word) {
			return i + 1
		}
	}
	return 0
}

// span is how long a period is.
type span int

const (
	wholeYear span = iota
	halfYear
	quarter
	month
	day
	unreadSpan // some part of a year, in words that were not understood
)

// period is a year or a part of one. Its zero value says nothing.
type period struct {
	year  int // 0 if it is given elsewhere
	span  span
	index int // which half, quarter or month, from 1; a day's month
	day   int
}

// months returns the months that a period touches, as bits.
func (p period) months() uint {
	length := [...]int{wholeYear: 12, halfYear: 6, quarter: 3, month: 1, day: 1, unreadSpan: 12}[p.span]
	return (1<<length - 1) << (length * max(p.index-1, 0))
}

func (p period) String() string {
	switch p.span {
	case halfYear:
		return fmt.Sprintf("half %d of %d", p.index, p.year)
	case quarter:
		return fmt.Sprintf("quarter %d of %d", p.index, p.year)
	case month:
		return fmt.Sprintf("%d-%02d", p.year, p.index)
	case day:
		return fmt.Sprintf("%d-%02d-%02d", p.year, p.index, p.day)
	}
	return strconv.Itoa(p.year)
}

func (p period) isValid() bool {
	most := [...]int{wholeYear: 0, halfYear: 2, quarter: 4, month: 12, day: 12, unreadSpan: 0}[p.span]
	hasYear := p.year >= FirstYear && p.year <= LastYear
	if p.span == wholeYear {
		return hasYear
	}
	return (hasYear || p.year == 0) && p.index >= 1 && p.index <= most && p.day <= 31
}

// These match folded text, which has no spaces.
var (
	isoDate      = regexp.MustCompile(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:t?\d\d:[\d:.]+z?)?$`)
	localDate    = regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.](\d{4})(?:\d\d:[\d:]+)?$`)
	yearFirst    = regexp.MustCompile(`^(?:annee|year|x)?((?:19|2[01])\d\d)[-/_,]?(.*)$`)
	yearLast     = regexp.MustCompile(`^(.*?)[-/_,]?((?:19|2[01])\d\d)$`)
	numberedPart = regexp.MustCompile(`^(\pL*)\.?(\d\d?)$|^(\d)(?:er|ere|e|eme|st|nd|rd|th)?(\pL+)\.?$`)
	monthRange   = regexp.MustCompile(`^(\pL+)\.?(?:-|–|to|a)(\pL+)\.?$`)
)

var spanWords = map[string]span{
	"": month, "m": month, "mois": month, "month": month,
	"q": quarter, "t": quarter, "qtr": quarter, "trim": quarter, "quarter": quarter, "trimestre": quarter,
	"s": halfYear, "semestre": halfYear, "semester": halfYear,
}

// parsePeriod reads a year, a date, or a month, quarter or half with or without its year, as
// people and DHIS2 write them: 2010, 2010-03-15, mars 2010, 201003, 2010Q1, T1, January - March 2010.
func parsePeriod(cell string) (period, bool) {
	const longest = 40
	if cell == "" || len(cell) > longest {
		return period{}, false
	}
	if year, err := strconv.Atoi(cell); err == nil && len(cell) == 4 {
		return period{year: year}, year >= FirstYear && year <= LastYear
	}
	if !isDigits(cell) && looksNumeric(cell) {
		return period{}, false
	}
	folded := text.Fold(cell)
	var p period
	if m := isoDate.FindStringSubmatch(folded); m != nil {
		p = period{year: whole(m[1]), span: day, index: whole(m[2]), day: whole(m[3])}
	} else if m := localDate.FindStringSubmatch(folded); m != nil {
		// Counts are summed to the year, so little hangs on which comes first.
		p = period{year: whole(m[3]), span: day, index: whole(m[2]), day: whole(m[1])}
		if p.index > 12 {
			p.index, p.day = p.day, p.index
		}
	} else if m := yearFirst.FindStringSubmatch(folded); m != nil && (len(folded) != 5 || m[2] == "") {
		p = partOfYear(m[2]) // five digits are no year with a month, but a slip or a spreadsheet's day number
		p.year = whole(m[1])
	} else if m := yearLast.FindStringSubmatch(folded); m != nil && !isDigits(folded) {
		p = partOfYear(m[1])
		p.year = whole(m[2])
	} else {
		p = partOfYear(folded)
	}
	return p, p.isValid()
}

func partOfYear(folded string) period {
	if folded == "" {
		return period{}
	}
	if n := monthNamed(folded); n > 0 {
		return period{span: month, index: n}
	}
	if m := numberedPart.FindStringSubmatch(folded); m != nil {
		if s, known := spanWords[m[1]+m[4]]; known {
			return period{span: s, index: whole(m[2] + m[3])}
		}
	}
	if m := monthRange.FindStringSubmatch(folded); m != nil {
		first, last := monthNamed(m[1]), monthNamed(m[2])
		switch length := last - first + 1; {
		case first == 0:
		case length == 3 && last%3 == 0:
			return period{span: quarter, index: last / 3}
		case length == 6 && last%6 == 0:
			return period{span: halfYear, index: last / 6}
		}
	}
	return period{span: unreadSpan}
}

// whole returns the number in some digits that a pattern has matched.
func whole(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }
