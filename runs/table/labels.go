package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"ghatfit/runs/text"
)

// tidyName returns a name in one spelling of its accents and spaces.
func tidyName(cell string) string {
	if cell == "" {
		return ""
	}
	return text.FromCell(strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return ' '
		}
		return r
	}, norm.NFC.String(cell)))
}

// mergedOver returns the value of a merged cell that reaches down over a row's cell, if one does.
func (s *sheet) mergedOver(row line, column int) string {
	at, _ := slices.BinarySearchFunc(s.merges, merge{column: column, first: row.number}, compareMerges)
	if at == 0 || s.merges[at-1].column != column || s.merges[at-1].last < row.number {
		return ""
	}
	top, found := slices.BinarySearchFunc(s.lines, s.merges[at-1].first, func(l line, number int) int {
		return l.number - number
	})
	if !found {
		return ""
	}
	return s.lines[top].cell(column)
}

func compareMerges(a, b merge) int { return cmp.Or(a.column-b.column, a.first-b.first) }

// label is a column that says whose counts a row holds, or of when, or of what. It follows the rows down.
type label struct {
	name string
	at   int
	// grouped is set if the column gives each value once, above the rows that share it, as a pivot table does.
	grouped bool

	value, above string
	changed      bool // the row gives a new value
	filled       bool // the row gives none, and took the one above
	filledLines  []int
}

// labels are a block's label columns, from left to right.
type labels []*label

func (b *block) findLabels() (all labels) {
	for _, name := range append(levelNames[:], "year", "month", "quarter", "indicator", "stage", "sex", "category") {
		if b.has(name) {
			all = append(all, &label{name: name, at: b.position(name)})
		}
	}
	slices.SortFunc(all, func(x, y *label) int { return x.at - y.at })
	for _, l := range all[:max(len(all)-1, 0)] { // the last has nothing to group
		l.grouped = true
		for i := 1; i < len(b.rows) && l.grouped; i++ {
			l.grouped = b.rows[i].cell(l.at) == "" || b.rows[i].cell(l.at) != b.rows[i-1].cell(l.at)
		}
	}
	return all
}

// named returns a label, or an empty one if the block has none of that name.
func (all labels) named(name string) *label {
	for _, l := range all {
		if l.name == name {
			return l
		}
	}
	return noLabel
}

// noLabel is never changed.
var noLabel = &label{at: -1}

// forget keeps the next row from taking anything from those above.
func (all labels) forget() {
	for _, l := range all {
		l.value = ""
	}
}

// isDitto reports whether a cell says "as above".
func isDitto(cell string) bool {
	marks := [...]string{`"`, "''", "”", "»", "〃", `-"-`, "idem", "id.", "ditto"}
	return slices.ContainsFunc(marks[:], func(mark string) bool { return strings.EqualFold(cell, mark) })
}

// read moves on to a row. An empty cell takes the value above it only within the same group: a
// place's name within its zone, and any other label within those to its left.
func (all labels) read(b *block, row line) {
	leftChanged, largerChanged := false, false
	var name *label
	for _, l := range all {
		l.above = l.value
		l.value = row.take(l.at)
		l.filled = false
		if l.value == "" {
			l.value = b.mergedOver(row, l.at)
		}
		if l.above != "" && isDitto(l.value) {
			l.value, l.filled = l.above, true
		}
		l.changed = l.value != "" && l.value != l.above
		switch at := level(slices.Index(levelNames[:], l.name)); {
		case at == b.level && at != noLevel:
			name = l
		case l.value == "" && l.grouped && !leftChanged && l.above != "":
			l.value, l.filled = l.above, true
		case at != noLevel && at < b.level:
			largerChanged = largerChanged || l.changed
		}
		leftChanged = leftChanged || l.changed
	}
	if name != nil && name.value == "" && !largerChanged && name.above != "" {
		name.value, name.filled = name.above, true
	}
}

// place returns the row's place, as far as its cells and its title give it.
func (all labels) place(b *block, title caption) placeKey {
	key := title.place
	for l, name := range levelNames {
		if level(l) > b.level && (b.level != noLevel || level(l) >= areaLevel) {
			key[l] = ""
		} else if b.has(name) {
			key[l] = tidyName(all.named(name).value)
		}
		if level(l) < b.level && isBlank(key[l]) {
			key[l] = ""
		}
	}
	if b.level == noLevel {
		key[areaLevel] = b.fallback
	}
	return key
}

var errNoYear = errors.New("the year is missing")

// period returns the row's year and the part of it. The year is 0 where the columns give it.
func (all labels) period(b *block, title caption) (period, error) {
	var p period
	if year := all.named("year").value; b.has("year") {
		if isBlank(year) {
			return p, errNoYear
		}
		var ok bool
		p, ok = parsePeriod(year)
		if !ok || p.year == 0 {
			n, err := parseYear(year)
			if err != nil {
				return period{}, err
			}
			p = period{year: n}
		}
	} else if !b.timed {
		p = title.period
	}
	p = p.narrowed(all.partOfYear())
	if p.span == wholeYear && !b.has("month") && !b.has("quarter") &&
		(b.tabPeriod.year == 0 || b.tabPeriod.year == p.year) {
		p = p.narrowed(b.tabPeriod)
	}
	if p.year == 0 && !b.header.hasYearsAcross() && !b.census {
		return p, errNoYear
	}
	return p, nil
}

func (all labels) partOfYearCell() string {
	return cmp.Or(all.named("month").value, all.named("quarter").value)
}

// partOfYear reads the row's month or quarter.
func (all labels) partOfYear() period {
	cell := all.partOfYearCell()
	quarters := all.named("quarter").at >= 0
	if isBlank(cell) || isTotalName(cell) || slices.Contains([]string{"annuel", "annual"}, text.Fold(cell)) {
		return period{}
	}
	if n, err := parseCount(cell, false); err == nil && n <= 12 {
		cell = fmt.Sprint(n)
	}
	if quarters && isDigits(cell) {
		cell = "Q" + cell
	}
	if p, ok := parsePeriod(cell); ok {
		return p
	}
	return period{span: unreadSpan}
}

// narrowed returns a period with what another adds to it.
func (p period) narrowed(by period) period {
	if p.year != 0 && by.year != 0 && p.year != by.year {
		return period{year: p.year, span: unreadSpan}
	}
	year := max(p.year, by.year)
	if by.span != wholeYear {
		p = by
	}
	p.year = year
	return p
}

// everyone matches the folded name of a group that leaves no one out.
var everyone = regexp.MustCompile(`^(default|both(sexes)?|(les)?(deux|2)sexes|lesdeux|` +
	`(all|tous|tout)(les)?(ages?|sex|sexes?)(confondus)?|[hm](\+|&|et|and)f)$`)

// qualifiers returns the group that the row counts, and the stage of its cases as a heading would
// give it. DHIS2 puts both in one cell, between commas.
func (all labels) qualifiers() (g group, stage string) {
	if cell := all.named("stage").value; !isTotalName(cell) {
		stage = cell
	}
	if all.named("category").value == "" && all.named("sex").value == "" {
		return g, stage
	}
	for _, cell := range append(strings.Split(all.named("category").value, ","), all.named("sex").value) {
		cell = strings.TrimSpace(cell)
		if cell == "" || isTotalName(cell) || everyone.MatchString(text.Fold(cell)) {
			continue
		}
		rest, named := cutGroup(cell)
		switch {
		case strings.Contains(headingKey(cell), "stage"):
			stage = cell
		case named.sex != "" && strings.TrimSpace(rest) == "":
			g.sex = named.sex
			g.age += named.age
		case cell == all.named("sex").value:
			g.sex = text.Fold(cell)
		default:
			g.age += text.Fold(cell)
		}
	}
	return g, stage
}

// atStage returns the measure for the cases of one stage.
func atStage(m measure, stage string) (measure, error) {
	for _, s := range sources {
		if m != s.plain || stage == "" {
			continue
		}
		switch key := strings.TrimSpace(strings.ReplaceAll(headingKey(stage), "stage", "")); {
		case key == "1":
			return s.stage1, nil
		case key == "2":
			return s.stage2, nil
		case key == "unknown" || isBlank(stage):
			return s.unknown, nil
		}
		return m, errors.New(text.Quote(stage) + " is not stage 1, stage 2 or unknown")
	}
	return m, nil
}
