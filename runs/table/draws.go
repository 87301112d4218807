package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"ghatfit/runs/text"
)

// Draws are posterior draws from any program.
type Draws struct {
	Names  []string
	Chains [][][]float64 // by variable, then chain, then iteration
	Remarks
}

var drawsLayout = &layout{key: ".chain", columns: []column{
	{name: ".chain", headings: headingKeys("chain", "chaîne"), numeric: true},
	{name: ".iteration", headings: headingKeys("iteration", "iter"), numeric: true},
	{name: ".draw", numeric: true},
}}

// ReadDraws reads a table with a column for each variable and, optionally, the
// .chain and .iteration columns of R's posterior package.
func ReadDraws(file text.File, options Options) (*Draws, error) {
	s, err := readSheet(file, options.Sheet, func(s *sheet) int {
		if _, h := drawsHeader(s); h.next > 0 {
			return fullness(h)
		}
		return 0
	})
	if err != nil {
		return nil, err
	}
	t := &table{sheet: s, layout: drawsLayout}
	if t.rows, t.header = drawsHeader(s); t.header.next == 0 {
		return nil, text.Invalid(s.name + " has no header with rows of numbers below it")
	}
	t.checkWidths()
	chains := t.groupByChain()
	if err := t.problems.Err(); err != nil {
		return nil, err
	}
	draws := &Draws{}
	for at, name := range t.header.cells {
		if t.used(at) || name == "" { // a column with no heading holds row names
			continue
		}
		if !slices.ContainsFunc(t.rows, func(row line) bool { return looksNumeric(row.cell(at)) }) {
			t.Warnings = append(t.Warnings, fmt.Sprintf("%s: %s holds no numbers and was left out", s.name, t.header.columnName(at)))
			continue
		}
		values := make([][]float64, len(chains))
		for chain, rows := range chains {
			for _, row := range rows {
				values[chain] = append(values[chain], t.draw(row, at))
			}
		}
		draws.Names, draws.Chains = append(draws.Names, text.FromCell(name)), append(draws.Chains, values)
	}
	if len(draws.Names) == 0 {
		t.problems.Add(t.place(t.header.number) + ": there is no column of draws")
	}
	draws.Remarks = t.Remarks
	return draws, t.problems.Err()
}

// drawsHeader returns the rows of numbers, and their header.
func drawsHeader(s *sheet) (rows []line, h header) {
	for i, row := range s.lines {
		switch {
		case strings.HasPrefix(row.cells[0], "#"): // Stan writes comments among its draws
		case slices.ContainsFunc(row.cells, looksNumeric) && h.cells != nil:
			if !slices.ContainsFunc(row.cells, totalLabel.MatchString) {
				rows, h.next = append(rows, row), max(h.next, 1)
			}
		case rows == nil && i < headerSearch && !slices.ContainsFunc(row.cells, looksNumeric):
			// Of a title, a header and a row of units, the header is the first of the fullest.
			if next := drawsLayout.match(row, nil); fullness(next) > fullness(h) || fullness(h) <= 1 {
				h = next
			}
		}
	}
	return rows, h
}

func fullness(h header) int {
	return 100*len(h.found) + len(slices.DeleteFunc(slices.Clone(h.cells), func(cell string) bool { return cell == "" }))
}

func (t *table) draw(row line, at int) float64 {
	cell := row.cell(at)
	if isBlank(cell) || strings.EqualFold(strings.TrimLeft(cell, "+-"), "inf") {
		return math.NaN() // which leaves the variable's statistics undefined
	}
	x, err := parseReal(cell)
	if err != nil {
		t.problems.Add(fmt.Sprintf("%s, %s: %s %v", t.place(row.number), t.header.columnName(at), text.Quote(cell), err))
	}
	return x
}

func (t *table) groupByChain() [][]line {
	type numbered struct {
		line
		chain, iteration int
	}
	rows := make([]numbered, len(t.rows))
	for i, row := range t.rows {
		rows[i] = numbered{row, t.count(row, ".chain"), t.count(row, ".iteration")}
		for _, name := range []string{".chain", ".iteration"} {
			if t.has(name) && isBlank(t.cell(row, name)) {
				t.fault(row, name, "the number is missing")
			}
		}
	}
	slices.SortStableFunc(rows, func(a, b numbered) int { return cmp.Or(a.chain-b.chain, a.iteration-b.iteration) })
	var chains [][]line
	for i, row := range rows {
		if i == 0 || row.chain != rows[i-1].chain {
			chains = append(chains, nil)
		} else if row.iteration >= 0 && row.iteration == rows[i-1].iteration {
			t.fault(row.line, ".iteration", fmt.Sprintf("the chain has iteration %d twice, on lines %d and %d", row.iteration, rows[i-1].number, row.number))
		}
		chains[len(chains)-1] = append(chains[len(chains)-1], row.line)
	}
	for _, chain := range chains {
		if len(chain) != len(chains[0]) {
			t.fault(chain[0], ".chain", fmt.Sprintf("this chain has %d draws and the first has %d; they must be equally long", len(chain), len(chains[0])))
		}
	}
	if !t.has(".chain") {
		t.Warnings = append(t.Warnings, t.sheet.name+" has no .chain column, so it was read as one chain")
	}
	return chains
}
