package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"ghatfit/runs/text"
)

// Draws are posterior draws from any program.
type Draws struct {
	Names  []string
	Chains [][][]float64 // by variable, then chain, then iteration
	Remarks
}

// ReadDraws is [ReadDrawFiles] for one file.
func ReadDraws(file text.File, options Options) (*Draws, error) {
	return ReadDrawFiles([]text.File{file}, options)
}

// ReadDrawFiles reads the draws of one posterior. A table has a column for each variable, or
// a row for each value. It is one chain, unless a column names the chains.
func ReadDrawFiles(files []text.File, options Options) (*Draws, error) {
	r := &drawReader{}
	draws := &Draws{}
	var chains []*drawChain
	for _, file := range files {
		parts, err := r.readParts(file, options)
		if err != nil {
			return nil, err
		}
		for _, p := range parts {
			c := r.findColumns(p)
			if err := r.problems.Err(); err != nil {
				return nil, err
			}
			if len(c.variables) == 0 || len(p.rows) == 0 {
				return nil, text.Invalid(p.sheet.place(p.header.number) + ": there is no column of draws")
			}
			if draws.Names == nil {
				draws.Names = p.names(c.variables)
			}
			if c.variables, err = p.inOrderOf(draws.Names, c.variables); err != nil {
				return nil, err
			}
			if c.chain < 0 && len(files) == 1 && len(parts) == 1 {
				r.warn("%s has no .chain column, so it was read as one chain", p.sheet.name)
			}
			chains = joinChains(chains, r.readChains(p, c))
		}
	}
	if err := r.problems.Err(); err != nil {
		return nil, err
	}
	if err := r.checkChains(chains); err != nil {
		return nil, err
	}
	for variable := range draws.Names {
		values := make([][]float64, len(chains))
		for i, chain := range chains {
			for _, d := range chain.draws {
				values[i] = append(values[i], d.values[variable])
			}
		}
		draws.Chains = append(draws.Chains, values)
	}
	r.warnOfDivergences(draws)
	r.warnOfStepSizes(draws)
	draws.Remarks = r.Remarks
	return draws, nil
}

func (p *drawPart) names(columns []int) []string {
	names := make([]string, len(columns))
	for i, at := range columns {
		names[i] = text.FromCell(p.header.cells[at])
	}
	return names
}

// inOrderOf returns a part's columns in the order of the first part's variables.
func (p *drawPart) inOrderOf(names []string, columns []int) ([]int, error) {
	own := p.names(columns)
	if slices.Equal(own, names) {
		return columns, nil
	}
	differs := func(how, name string) error {
		return text.Invalid(fmt.Sprintf("%s %s the variable %s, unlike the first table; give the chains of one model",
			p.sheet.place(p.header.number), how, text.Quote(name)))
	}
	unused := map[string][]int{}
	ordered := make([]int, len(names))
	for i, name := range own {
		unused[name] = append(unused[name], columns[i])
	}
	for i, name := range names {
		if len(unused[name]) == 0 {
			return nil, differs("lacks", name)
		}
		ordered[i], unused[name] = unused[name][0], unused[name][1:]
	}
	for _, name := range own {
		if len(unused[name]) > 0 {
			return nil, differs("has", name)
		}
	}
	return ordered, nil
}

// drawChain is one chain's draws, in order.
type drawChain struct {
	sheet *sheet
	label string // in the column of chains, if there is one
	draws []draw
}

type draw struct {
	line      int
	iteration float64 // NaN if the table does not number its draws
	values    []float64
}

func (c *drawChain) place() string { return c.sheet.place(c.draws[0].line) }

func (r *drawReader) draw(p *drawPart, row line, at int) float64 {
	x, err := parseDraw(row.cell(at))
	if err != nil {
		r.fault(p, row, at, text.Quote(row.cell(at))+" "+err.Error())
	}
	return x
}

// readChains returns a part's chains, in the order of their numbers or names.
func (r *drawReader) readChains(p *drawPart, c drawColumns) []*drawChain {
	var chains []*drawChain
	var incomplete, undefined []string
	byLabel, isUndefined := map[string]*drawChain{}, map[int]bool{}
	for _, row := range p.rows {
		d := draw{line: row.number, iteration: r.draw(p, row, c.order), values: make([]float64, len(c.variables))}
		for _, at := range []int{c.chain, c.order} {
			if at >= 0 && isBlank(row.cell(at)) {
				r.fault(p, row, at, "the number is missing")
			}
		}
		for i, at := range c.variables {
			d.values[i] = r.draw(p, row, at)
			if math.IsNaN(d.values[i]) && !isUndefined[at] {
				undefined, isUndefined[at] = append(undefined, text.Quote(p.header.cells[at])), true
			}
		}
		if slices.ContainsFunc(d.values, math.IsNaN) {
			incomplete = append(incomplete, strconv.Itoa(row.number))
		}
		label := row.cell(c.chain)
		if number, err := parseReal(label); err == nil {
			label = text.Exact(number)
		}
		if byLabel[label] == nil {
			byLabel[label] = &drawChain{sheet: p.sheet, label: label}
			chains = append(chains, byLabel[label])
		}
		byLabel[label].draws = append(byLabel[label].draws, d)
	}
	if len(incomplete) > 0 {
		r.warn(
			"%s: a value is missing or not finite in %s of %d (line %s), which leaves the statistics of %s undefined",
			p.sheet.name,
			text.Count(len(incomplete), "row"),
			len(p.rows),
			text.List(incomplete),
			text.List(undefined),
		)
	}
	for _, chain := range chains {
		slices.SortStableFunc(chain.draws, func(a, b draw) int { return cmp.Compare(a.iteration, b.iteration) })
		for i, d := range chain.draws[1:] {
			if before := chain.draws[i]; d.iteration == before.iteration {
				cause := fmt.Sprintf("the chain has iteration %s twice, on lines %d and %d",
					text.Exact(d.iteration), before.line, d.line)
				r.fault(p, line{number: d.line}, c.order, cause)
			}
		}
	}
	slices.SortFunc(
		chains,
		func(a, b *drawChain) int { return cmp.Or(len(a.label)-len(b.label), cmp.Compare(a.label, b.label)) },
	)
	return chains
}

// joinChains adds a part's chains to the earlier ones. Each is a new chain, unless
// its iterations carry on from one of the same label, or of the same file.
func joinChains(chains, more []*drawChain) []*drawChain {
	earlier := len(chains)
	for _, next := range more {
		at := slices.IndexFunc(chains[:earlier], func(c *drawChain) bool {
			same := c.label == next.label && (c.label != "" || c.sheet == next.sheet)
			return same && next.draws[0].iteration > c.draws[len(c.draws)-1].iteration
		})
		if at < 0 {
			chains = append(chains, next)
		} else {
			chains[at].draws = append(chains[at].draws, next.draws...)
		}
	}
	return chains
}

// checkChains refuses chains of unequal length, and warns of copies, which agree and prove nothing.
func (r *drawReader) checkChains(chains []*drawChain) error {
	if len(chains) == 0 {
		return text.Invalid("there is no file of draws")
	}
	unequal := false
	for _, chain := range chains {
		if len(chain.draws) != len(chains[0].draws) {
			unequal = true
			r.problems.Add(fmt.Sprintf("%s: this chain has %d draws and the first has %d; they must be equally long",
				chain.place(), len(chain.draws), len(chains[0].draws)))
		}
	}
	if unequal {
		for _, warning := range r.Warnings { // they may hold the cause
			r.problems.Add("warning: " + warning)
		}
		return r.problems.Err()
	}
	const mostCompared = 1000
	sameValues := func(a, b draw) bool { return slices.Compare(a.values, b.values) == 0 }
	for i, chain := range chains[:min(len(chains), mostCompared)] {
		at := slices.IndexFunc(
			chains[:i],
			func(c *drawChain) bool { return slices.EqualFunc(c.draws, chain.draws, sameValues) },
		)
		if at >= 0 {
			r.warn(
				"the chains from %s and %s are the same, so R-hat and ESS look better than they are",
				chains[at].place(),
				chain.place(),
			)
		}
	}
	return nil
}
