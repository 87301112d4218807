package table

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"ghatfit/runs/text"
)

// A reader settles each cell that it uses, and each that it leaves out for a reason. At its end
// it sweeps up the rest, so no number can go missing without a word. A warning about numbers that
// were left out gives their sum, by which a user can tell whether they matter.

// Remarks are what a reader has to tell beside its result.
type Remarks struct {
	Notes    []string // what it understood
	Warnings []string // what it assumed or left out, where that could change a result
}

func (r *Remarks) note(message string) { r.Notes = append(r.Notes, message) }

func (r *Remarks) warn(message string) { r.Warnings = append(r.Warnings, message) }

// take returns a cell and settles it.
func (l line) take(column int) string {
	if column >= 0 && column < len(l.settled) {
		l.settled[column] = true
	}
	return l.cell(column)
}

func (l line) isSettled(column int) bool { return column < len(l.settled) && l.settled[column] }

// omission is some numbers that were left out.
type omission struct {
	numbers int
	sum     float64
}

func (o *omission) add(cell string) {
	cell = strings.TrimSpace(strings.TrimSuffix(cell, "%"))
	x, err := parseReal(cell)
	if err != nil {
		return
	}
	if n, err := parseCount(cell, false); err == nil {
		x = float64(n)
	}
	o.numbers++
	o.sum += x
}

// addLines settles what is left of some lines.
func (o *omission) addLines(lines ...line) {
	for _, row := range lines {
		for at := range row.cells {
			if !row.isSettled(at) {
				o.add(row.take(at))
			}
		}
	}
}

func (o omission) String() string {
	sum := strconv.FormatFloat(o.sum, 'g', 14, 64)
	if o.numbers == 1 {
		return "the number " + sum
	}
	return text.Count(o.numbers, "number") + " adding up to " + sum
}

// leaveOut tells of an omission: in a warning if it holds numbers, and otherwise in a note.
func (r *Remarks) leaveOut(what, reason string, o omission) {
	if o.numbers == 0 {
		r.note(fmt.Sprintf("%s: left out, as %s", what, reason))
	} else {
		r.warn(fmt.Sprintf("%s: left out, with %v, as %s", what, o, reason))
	}
}

func (r *Remarks) leaveOutLines(s *sheet, lines []line, reason string) {
	if len(lines) == 0 {
		return
	}
	var o omission
	o.addLines(lines...)
	r.leaveOut(s.places(lineNumbers(lines)), reason, o)
}

func (r *Remarks) leaveOutSheet(s *sheet, reason string) {
	var o omission
	for _, row := range s.lines {
		clear(row.settled) // whatever was read from it is dropped
		o.addLines(row)
	}
	r.leaveOut(s.name, reason, o)
}

func lineNumbers(lines []line) []int {
	numbers := make([]int, len(lines))
	for i, row := range lines {
		numbers[i] = row.number
	}
	return numbers
}

// identifier matches the heading of a column whose numbers count nothing.
var identifier = regexp.MustCompile(`^(n°|no\.?|#|id|uid|code|(period|data|organisationunit)(id|code))$`)

// sweep names each column that has cells in the table's rows which nothing has settled.
func (t *table) sweep() {
	unused := map[int]*omission{}
	for _, row := range t.rows {
		for at, cell := range row.cells {
			if row.isSettled(at) || isBlank(cell) {
				continue
			}
			if unused[at] == nil {
				unused[at] = &omission{}
			}
			unused[at].add(row.take(at))
		}
	}
	for _, at := range slices.Sorted(maps.Keys(unused)) {
		if unused[at].numbers == 0 || identifier.MatchString(text.Fold(t.header.cell(at))) {
			t.note(t.header.columnName(at) + " was not used")
			continue
		}
		message := t.header.columnName(at) + " holds numbers and was not used (" + omittedMark + "); " +
			"if it should be, name it under [columns] in the settings"
		t.findings = append(t.findings, finding{sheet: t.sheet, message: message, omitted: *unused[at]})
	}
}

// remarkOnUnused is [table.sweep] for a reader that uses the whole of each column that it
// knows, and of those with the expected headings.
func (t *table) remarkOnUnused(expected ...string) {
	for at, heading := range t.header.cells {
		if t.used(at) || slices.Contains(expected, heading) {
			t.settleColumn(at)
		}
	}
	t.sweep()
	t.warnOfFindings(t.findings)
}

func (t *table) settleColumn(at int) {
	for _, row := range t.rows {
		row.take(at)
	}
}
