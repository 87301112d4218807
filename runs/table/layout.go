package table

import (
	"regexp"
	"slices"
	"strings"

	"ghatfit/runs/text"
)

// column is something that a kind of table may hold.
type column struct {
	name string
	// Headings are the ways it is written, as headingKey reduces them. A fallback
	// counts only if no heading is there.
	headings, fallbacks []string
	// Choices stand in for fallbacks where a file may well have several: the first that it has counts.
	choices []string
	// Spellings are whole headings, as squash reduces them, whose words headingKey would drop.
	spellings []string
	numeric   bool
	about     subject // a heading that speaks of another subject is never this column's
	meaning   string  // for a message that asks for it
	// alone is set if a heading that says only "cases", in whatever words, is this column's.
	alone bool
}

// layout is a kind of table.
type layout struct {
	columns []column
	key     string // the column that every data row fills
	// faceted is set if a heading may add a period or a group to a count.
	faceted bool
}

func (l *layout) names() []string {
	names := make([]string, len(l.columns))
	for i, c := range l.columns {
		names[i] = c.name
	}
	return names
}

func (l *layout) column(name string) column {
	for _, c := range l.columns {
		if c.name == name {
			return c
		}
	}
	return column{name: name}
}

func (c column) admits(about subject) bool {
	return c.about == anything || about == anything || about == c.about
}

// rank says how well a heading names the column: 0 at best, and -1 if it does not.
func (c column) rank(key, squashed string) int {
	isOwnName := squashed == strings.Trim(strings.ReplaceAll(c.name, "_", ""), ".")
	switch {
	case slices.Contains(c.headings, key), slices.Contains(c.spellings, squashed):
		return 0
	case slices.Contains(c.fallbacks, key):
		return 1
	case slices.Contains(c.choices, key):
		return 2 + slices.Index(c.choices, key)
	case isOwnName:
		return 0
	}
	return -1
}

// meaning is what a heading may stand for.
type meaning struct {
	column string
	facet  facet
	rank   int
}

// matcher finds a layout's columns among headings.
type matcher struct {
	*layout
	renamed map[string]string // the user's own heading for a column
	known   map[string][]meaning
}

func newMatcher(l *layout, renamed map[string]string) *matcher {
	return &matcher{l, renamed, map[string][]meaning{}}
}

// meanings returns the columns that a heading may name.
func (m *matcher) meanings(heading string) []meaning {
	const longest = 200
	if heading == "" || len(heading) > longest {
		return nil
	}
	found, seen := m.known[heading]
	if !seen {
		found = m.plainMeanings(heading)
		if found == nil && m.faceted {
			found = m.facetedMeanings(heading)
		}
		m.known[heading] = found
	}
	return found
}

// caseNumber matches the squashed heading of a column that numbers the cases, and does not count them.
var caseNumber = regexp.MustCompile(
	`^(n°|numero|id)(du)?(cas|case)$|^(cas|case)(n°|no|num|number|id|#)$|^nom[^b]|name`)

func (m *matcher) plainMeanings(heading string) (found []meaning) {
	for _, c := range m.columns {
		if own, isRenamed := m.renamed[c.name]; isRenamed && text.Fold(own) == text.Fold(heading) {
			found = append(found, meaning{column: c.name})
		}
	}
	if found != nil || looksNumeric(heading) {
		return found
	}
	key, about := readHeading(heading)
	squashed := squash(heading)
	for _, c := range m.columns {
		_, isRenamed := m.renamed[c.name]
		rank := c.rank(key, squashed)
		if c.alone && about == ofCases && (key == "" || key == "total") && !caseNumber.MatchString(squashed) {
			rank = 0
		}
		if rank >= 0 && !isRenamed && c.admits(about) {
			found = append(found, meaning{column: c.name, rank: rank})
		}
	}
	return found
}

func (m *matcher) facetedMeanings(heading string) []meaning {
	if p, ok := headingPeriod(heading); ok {
		return []meaning{{column: "value", facet: facet{period: p}}}
	}
	rest, g := cutGroup(heading)
	try := func(rest string, f facet) []meaning {
		for _, found := range m.plainMeanings(rest) {
			if _, counts := measureNamed(found.column); counts {
				return []meaning{{found.column, f, found.rank}}
			}
		}
		return nil
	}
	for _, cut := range cutPeriods(heading) {
		if found := try(cut.rest, facet{period: cut.period}); found != nil {
			return found
		}
	}
	if g == (group{}) {
		return nil
	}
	for _, cut := range append([]periodCut{{rest: rest}}, cutPeriods(rest)...) {
		if found := try(cut.rest, facet{cut.period, g}); found != nil {
			return found
		}
	}
	return nil
}
