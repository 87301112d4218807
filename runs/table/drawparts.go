package table

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"ghatfit/runs/text"
)

// drawPart is a header and the draws below it. A file has one, or several if it
// was made by joining files.
type drawPart struct {
	sheet  *sheet
	header line
	rows   []line
	stan   stanRun
	// unterminated is set if the file ends within the last row, with no line feed.
	unterminated bool
}

// drawReader gathers what is wrong with files of draws, and what was left out of them.
type drawReader struct {
	Remarks
	problems text.Problems
	jittered bool // Stan was told to vary its step size
}

func (r *drawReader) warn(format string, values ...any) {
	warning := fmt.Sprintf(format, values...)
	if !slices.Contains(r.Warnings, warning) {
		r.Warnings = append(r.Warnings, warning)
	}
}

// readParts reads a file as far as rows of draws that stand under their headings.
func (r *drawReader) readParts(file text.File, options Options) ([]*drawPart, error) {
	s, err := readSheet(file, options.Sheet, func(s *sheet) int {
		if parts, _ := splitParts(s); len(parts) > 0 {
			return fullness(parts[0].header)
		}
		return 0
	})
	if err != nil {
		return nil, err
	}
	for _, warning := range s.warnings {
		r.warn("%s", warning)
	}
	parts, leftOut := splitParts(s)
	if len(parts) == 0 {
		return nil, text.Invalid(s.name + " has no header with rows of numbers below it")
	}
	if len(leftOut) > 0 {
		r.warn("%s: left out as text or totals, not draws: line %s", s.name, text.List(leftOut))
	}
	parts[len(parts)-1].unterminated = s.delimiter != 0 && !bytes.HasSuffix(file.Data, []byte("\n"))
	for _, p := range parts {
		r.align(p)
		r.keepStanDraws(p)
	}
	return parts, r.problems.Err()
}

// splitParts sorts a sheet's lines into comments, headers and draws. It also returns
// the numbers of the lines among the draws that are none of those.
func splitParts(s *sheet) (parts []*drawPart, leftOut []string) {
	p := &drawPart{sheet: s}
	labels := summaryLabels(s)
	begin := func(header line) {
		parts = append(parts, p)
		p = &drawPart{sheet: s, header: header}
	}
	var comment line // the latest
	var next stanRun // what the comments since the last draw say of a run that may follow
	for _, row := range s.lines {
		if strings.HasPrefix(row.cells[0], "#") && !isBlank(row.cells[0]) {
			comment = row
			p.stan.readProgress(row.cells[0], len(p.rows))
			next.readConfiguration(row.cells[0])
			continue
		}
		row.cells = joinBrackets(row.cells)
		isDraw := holdsDraws(row)
		if len(p.rows) == 0 && fullness(p.header) <= 1 && (namesChains(row.cell(0)) || namesChains(row.cell(1))) {
			isDraw = false // a header, though its variables are named by numbers
		}
		switch {
		case len(p.rows) > 0 && (sameHeadings(row, p.header) || !isDraw && row.cells[0] == "lp__"):
			begin(row)
		case !isDraw && len(p.rows) > 0, isDraw && labels[row.cells[0]] == 1:
			leftOut = append(leftOut, strconv.Itoa(row.number))
		case !isDraw:
			// Of a title, a header and a row of units, the header is the first of the fullest.
			if fullness(row) > fullness(p.header) || fullness(p.header) <= 1 {
				p.header = row
			}
		default:
			if p.header.cells == nil {
				p.header = commentedHeader(comment, row)
			}
			if p.stan.finished && len(p.rows) > 0 { // a further chain, joined on without its header
				begin(p.header)
			}
			if p.header.cells == nil {
				continue
			}
			if len(p.rows) == 0 {
				p.stan.configuration = next.configuration
			}
			p.rows = append(p.rows, row)
			next = stanRun{}
		}
	}
	if len(p.rows) > 0 || len(parts) > 0 {
		parts = append(parts, p)
	}
	return parts, leftOut
}

// commentedHeader returns a comment as the header of the row below it, as NumPy writes one, if it can be that.
func commentedHeader(comment, row line) line {
	cells := joinBrackets(slices.Clone(comment.cells))
	if len(cells) < 2 || len(cells) != len(row.cells) || slices.ContainsFunc(cells, looksNumeric) {
		return line{}
	}
	cells[0] = strings.TrimLeft(cells[0], "# ")
	return line{number: comment.number, cells: cells}
}

func sameHeadings(a, b line) bool {
	if len(a.cells) != len(b.cells) || !slices.Contains(b.cells, a.cells[len(a.cells)-1]) {
		return false
	}
	return slices.Equal(slices.Sorted(slices.Values(a.cells)), slices.Sorted(slices.Values(b.cells)))
}

func namesChains(cell string) bool { return roleOf(cell) == chainRole }

// holdsDraws reports whether a row has a number, or nothing but words for missing ones.
func holdsDraws(row line) bool {
	allMissing, spelt := true, false
	for _, cell := range row.cells {
		x, err := parseDraw(cell)
		if err == nil && !math.IsNaN(x) {
			return true
		}
		allMissing = allMissing && err == nil
		spelt = spelt || strings.ContainsFunc(cell, unicode.IsLetter) // dashes alone are a row of units
	}
	return allMissing && spelt
}

var summaryLabel = regexp.MustCompile(
	`(?i)^((grand |sous[- ]|sub[- ]?)?(total|totals|totaux)|sum|somme|mean|average|moyenne)\W*$`,
)

// summaryLabels counts the rows that begin with each word for a summary. A spreadsheet's
// user adds one such row below the draws, whereas a variable of that name has many.
func summaryLabels(s *sheet) map[string]int {
	counts := map[string]int{}
	for _, row := range s.lines {
		if summaryLabel.MatchString(row.cells[0]) {
			counts[row.cells[0]]++
		}
	}
	return counts
}

// fullness marks a row as a header.
func fullness(row line) int {
	mark := 0
	for _, cell := range row.cells {
		if roleOf(cell) != variableRole {
			mark += 100
		}
		if cell != "" {
			mark++
		}
	}
	return mark
}

// joinBrackets mends names such as x[1,2], which were split because they were not quoted.
func joinBrackets(cells []string) []string {
	depth := func(cell string) int {
		return strings.Count(cell, "[") + strings.Count(cell, "(") - strings.Count(cell, "]") - strings.Count(cell, ")")
	}
	if !slices.ContainsFunc(cells, func(cell string) bool { return strings.ContainsAny(cell, "[(") }) {
		return cells
	}
	const mostIndices = 10
	var joined []string
	for start := 0; start < len(cells); {
		end := start + 1
		open := depth(cells[start])
		for ; open > 0 && end < min(len(cells), start+mostIndices); end++ {
			open += depth(cells[end])
		}
		if open != 0 {
			end = start + 1
		}
		joined = append(joined, strings.Join(cells[start:end], ","))
		start = end
	}
	return joined
}

// filledWidth counts cells up to the last that is not empty.
func filledWidth(row line) int {
	width := len(row.cells)
	for width > 0 && row.cells[width-1] == "" {
		width--
	}
	return width
}

// align makes sure that every cell stands under its heading, and leaves out a last row that was cut short.
func (r *drawReader) align(p *drawPart) {
	if len(p.rows) == 0 {
		return
	}
	if hasRowNames(p) {
		p.header.cells = append([]string{""}, p.header.cells...)
	}
	width := filledWidth(p.header)
	last := p.rows[len(p.rows)-1]
	stillWriting := p.unterminated && p.stan.isUnfinished(len(p.rows))
	if n := len(p.rows); n > 1 && (stillWriting || len(last.cells) < width && len(p.rows[n-2].cells) >= width) {
		r.warn(
			"%s is cut short, as when a program is stopped while writing, and was left out",
			p.sheet.place(last.number),
		)
		p.rows = p.rows[:n-1]
	}
	if p.sheet.delimiter == 0 {
		return // a workbook's cells cannot slip
	}
	for _, row := range p.rows {
		if len(row.cells) < width || filledWidth(row) > len(p.header.cells) {
			r.problems.Add(fmt.Sprintf("%s: the row has %d cells and the header %d; "+
				"is one missing, or is there a %q inside a number or a name?",
				p.sheet.place(row.number), len(row.cells), len(p.header.cells), p.sheet.delimiter))
		}
	}
}

// hasRowNames recognises R's write.table, whose header has no cell above the names of the rows.
func hasRowNames(p *drawPart) bool {
	names := map[string]bool{}
	for _, row := range p.rows {
		name := row.cells[0]
		isMeasure := looksNumeric(name) && !isIndex(name)
		if filledWidth(row) != len(p.header.cells)+1 || names[name] || isMeasure {
			return false
		}
		names[name] = true
	}
	return true
}

func isIndex(cell string) bool {
	x, err := parseDraw(cell)
	return err == nil && x == math.Trunc(x) && !math.IsInf(x, 0)
}

// notFinite matches the ways in which C, R, Python and Windows write what is not a finite number.
var notFinite = regexp.MustCompile(`(?i)^[-+]?(inf(inity)?|nan(\(\w*\))?|1\.#(inf|ind|qnan)0*)$`)

// parseDraw reads a number. One that is missing or infinite is NaN.
func parseDraw(cell string) (float64, error) {
	x, err := strconv.ParseFloat(cell, 64)
	switch {
	case err == nil && text.Number(x).Known():
		return x, nil
	case isBlank(cell) || notFinite.MatchString(cell):
		return math.NaN(), nil
	}
	return parseReal(cell)
}
