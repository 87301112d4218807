package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"ghatfit/runs/text"
)

// role is what a column of a table of draws holds.
type role int

const (
	variableRole role = iota
	chainRole
	iterationRole
	drawRole // a number for each draw, which may run on through the chains
	weightRole
	warmupRole
)

var roleHeadings = []struct {
	role    role
	heading *regexp.Regexp
}{
	{chainRole, regexp.MustCompile(`(?i)^\.?cha[iî]ne?s?([ _.]?(id|no\.?|num|number|_))?$`)},
	{iterationRole, regexp.MustCompile(`(?i)^\.?it[eé]r(ations?)?([ _.]?(id|no\.?|num|number|_))?$`)},
	{drawRole, regexp.MustCompile(`(?i)^\.?draw([ _.]?(id|no\.?|num|number|_))?$`)},
	{weightRole, regexp.MustCompile(`(?i)^(\.?log[ _.]?weights?|\.weights?)$`)},
	{warmupRole, regexp.MustCompile(`(?i)^\.?(is_)?warm[-_]?up(__)?$`)},
}

// roleOf returns the role that a heading suggests.
func roleOf(heading string) role {
	if heading == "" || heading[0] == '-' || heading[0] >= '0' && heading[0] <= '9' {
		return variableRole
	}
	for _, r := range roleHeadings {
		if r.heading.MatchString(heading) {
			return r.role
		}
	}
	return variableRole
}

// drawColumns are the positions of a part's columns, with -1 for those that it lacks.
type drawColumns struct {
	chain, order int
	variables    []int
}

func (p *drawPart) every(at int, holds func(cell string) bool) bool {
	return !slices.ContainsFunc(p.rows, func(row line) bool { return !holds(row.cell(at)) })
}

// isText reports whether a column has words and no number.
func (p *drawPart) isText(at int) bool {
	return p.every(at, func(cell string) bool { return !looksNumeric(cell) && !notFinite.MatchString(cell) })
}

func (r *drawReader) fault(p *drawPart, row line, at int, cause string) {
	r.problems.Add(fmt.Sprintf("%s, %s: %s", p.sheet.place(row.number), p.header.columnName(at), cause))
}

// roles gives each column's role. The names that R's posterior package reserves begin with a
// dot. Without it, a name has a role only if no such column has, and if its cells suit it.
func (p *drawPart) roles() []role {
	roles := make([]role, len(p.header.cells))
	taken := map[role]bool{}
	for at, heading := range p.header.cells {
		if strings.HasPrefix(heading, ".") {
			roles[at] = roleOf(heading)
			taken[roles[at]] = true
		}
	}
	taken[drawRole] = taken[drawRole] || taken[iterationRole]
	suits := map[role]func(string) bool{
		chainRole:     func(cell string) bool { return isIndex(cell) || !looksNumeric(cell) },
		iterationRole: func(cell string) bool { return isIndex(cell) || !looksNumeric(cell) },
		drawRole:      func(cell string) bool { return isIndex(cell) || !looksNumeric(cell) },
		weightRole:    func(string) bool { return true },
		warmupRole:    func(cell string) bool { return isYes(cell) || isNo(cell) },
	}
	for at, heading := range p.header.cells {
		if role := roleOf(heading); role != variableRole && !taken[role] && p.every(at, suits[role]) {
			roles[at], taken[role] = role, true
		}
	}
	return roles
}

// findColumns sorts a part's columns by role. It leaves out rows that are marked as warm-up,
// and gives a long table a column for each variable.
func (r *drawReader) findColumns(p *drawPart) drawColumns {
	roles := p.roles()
	find := func(wanted role) int {
		at := slices.Index(roles, wanted)
		if at >= 0 && p.every(at, isBlank) {
			return -1
		}
		return at
	}
	c := drawColumns{chain: find(chainRole), order: find(iterationRole)}
	if c.order < 0 {
		c.order = find(drawRole)
	}
	if at := find(weightRole); at >= 0 {
		r.warn("%s: %s holds weights and was left out; every draw counts the same here, so resample them first",
			p.sheet.name, p.header.columnName(at))
	}
	if at := find(warmupRole); at >= 0 {
		all := len(p.rows)
		p.rows = slices.DeleteFunc(p.rows, func(row line) bool { return isYes(row.cell(at)) })
		if len(p.rows) < all {
			r.warn(
				"%s: left out as warm-up, by %s: %s",
				p.sheet.name,
				p.header.columnName(at),
				text.Count(all-len(p.rows), "row"),
			)
		}
	}
	var words []int
	for at, heading := range p.header.cells {
		switch {
		case roles[at] != variableRole:
		case heading == "" && (at == 0 || p.every(at, isBlank)): // the names of the rows, or nothing
		case heading == "":
			r.warn("%s: %s has no heading and was left out", p.sheet.name, p.header.columnName(at))
		case p.isText(at):
			words = append(words, at)
		default:
			c.variables = append(c.variables, at)
		}
	}
	if name, value := p.longColumns(words, c.variables); name >= 0 {
		for _, at := range slices.Concat(words, c.variables) {
			if at != name && at != value {
				r.warn("%s: %s was left out, since the table has a row for each value",
					p.sheet.name, p.header.columnName(at))
			}
		}
		return r.widen(p, c, name, value)
	}
	for _, at := range words {
		r.warn("%s: %s holds no numbers and was left out", p.sheet.name, p.header.columnName(at))
	}
	return c
}

var (
	nameHeading = regexp.MustCompile(
		`(?i)^\.?(parameters?|param[eè]tres?|params?|par|variables?|var|term|name|nom|key)([ _.]?name)?$`,
	)
	valueHeading = regexp.MustCompile(`(?i)^\.?(values?|valeurs?|val)$`)
)

// longColumns finds the columns of names and of values in a table with a row for each value, or returns -1.
func (p *drawPart) longColumns(words, numbers []int) (name, value int) {
	headed := func(columns []int, heading *regexp.Regexp) int {
		for _, at := range columns {
			if heading.MatchString(p.header.cells[at]) {
				return at
			}
		}
		return -1
	}
	name, value = headed(slices.Concat(words, numbers), nameHeading), headed(numbers, valueHeading)
	switch {
	case name >= 0 && value >= 0 && (slices.Contains(words, name) || p.every(name, isIndex)):
		return name, value
	case slices.Contains(words, name) && len(numbers) == 1:
		return name, numbers[0]
	case value >= 0 && len(words) == 1 && len(numbers) == 1 && !p.every(words[0], isBlank):
		return words[0], value
	}
	return -1, -1
}

// widen rewrites a long table with a row for each draw: its chain, its iteration, and each variable.
func (r *drawReader) widen(p *drawPart, c drawColumns, name, value int) drawColumns {
	type draw struct{ chain, iteration string }
	wide := drawPart{
		sheet:  p.sheet,
		header: line{number: p.header.number, cells: []string{p.header.cell(c.chain), p.header.cell(c.order)}},
	}
	result := drawColumns{chain: min(c.chain, 0), order: -1}
	if c.order >= 0 {
		result.order = 1
	}
	columnOf, rowOf, seen := map[string]int{}, map[draw]int{}, map[[2]string]int{}
	for _, row := range p.rows {
		variable := row.cell(name)
		if variable == "" {
			r.fault(p, row, name, "the name is missing")
			continue
		}
		if _, known := columnOf[variable]; !known {
			columnOf[variable] = len(wide.header.cells)
			result.variables = append(result.variables, len(wide.header.cells))
			wide.header.cells = append(wide.header.cells, variable)
		}
		d := draw{row.cell(c.chain), row.cell(c.order)}
		if c.order < 0 {
			seen[[2]string{d.chain, variable}]++
			d.iteration = fmt.Sprint(seen[[2]string{d.chain, variable}])
		}
		if _, known := rowOf[d]; !known {
			rowOf[d] = len(wide.rows)
			wide.rows = append(wide.rows, line{number: row.number, cells: []string{d.chain, d.iteration}})
		}
		if len(wide.rows)*len(result.variables) > 4*len(p.rows)+1000 {
			r.fault(
				p,
				row,
				name,
				"most variables are missing from most draws; number the draws of every variable alike",
			)
			break
		}
		cells, at := &wide.rows[rowOf[d]].cells, columnOf[variable]
		*cells = append(*cells, make([]string, max(at+1-len(*cells), 0))...)
		if (*cells)[at] != "" {
			r.fault(
				p,
				row,
				name,
				fmt.Sprintf("%s has iteration %s twice", text.Quote(variable), text.Safe(d.iteration)),
			)
		}
		r.draw(p, row, value) // so that a fault is told by its own line
		(*cells)[at] = row.cell(value)
	}
	*p = wide
	return result
}

func isYes(cell string) bool {
	return slices.Contains([]string{"yes", "y", "oui", "o", "x", "1", "1.0", "true", "vrai"}, text.Fold(cell))
}

func isNo(cell string) bool {
	return slices.Contains([]string{"no", "n", "non", "0", "0.0", "false", "faux"}, text.Fold(cell))
}
