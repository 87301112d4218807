package table

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"ghatfit/runs/text"
)

// totalLabel matches what a row of totals or averages is called, or one that repeats a part of the row above.
var totalLabel = regexp.MustCompile(`(?i)` +
	`^(grand |sous[- ]?|sub[- ]?)?(total|totals|totale|totaux|t o t a l|sum|somme|cumul)(\PL|$)|` +
	`(^|\PL)(total|totaux)\PL*$|^(s/t|s/tot|tot\.)(\PL|$)|^tot$|^(dont|of which) |` +
	`^(r[ée]cap(itulatif)?|synth[èe]se|summary)\PL*$|` +
	`^(ensemble|moyenne|average|mean|all|tous|toutes)( (les |health )?(areas|aires|zones|villages).*)?$`)

// totalHints are parts of each label that totalLabel matches. They spare most cells the pattern, which is slow.
var totalHints = []string{
	"tot", "t o t", "s/t", "sum", "somme", "cumul", "dont", "which", "cap", "synth",
	"ensemble", "moyenne", "average", "mean", "all", "tou",
}

// isTotalName reports whether a cell labels a row of totals.
func isTotalName(cell string) bool {
	const shortest = 3
	if len(cell) < shortest {
		return false
	}
	lower := strings.ToLower(cell)
	return slices.ContainsFunc(totalHints, func(hint string) bool { return strings.Contains(lower, hint) }) &&
		totalLabel.MatchString(cell)
}

// keeping is the user's way to keep a place that looks like a total. Its zero value offers none.
type keeping struct {
	names  map[string]bool // folded
	advice string          // to follow advice on renaming the place
}

func newKeeping(names []string) keeping {
	k := keeping{names: map[string]bool{}, advice: ", or name it with --area"}
	for _, name := range names {
		k.names[text.Fold(name)] = true
	}
	return k
}

func (k keeping) has(name string) bool { return len(k.names) > 0 && k.names[text.Fold(name)] }

// runningSums recognises a row of totals that has no label.
type runningSums struct {
	columns     []int
	all, recent columnSums // of every row so far, and of those since the last total
}

type columnSums struct {
	rows int
	sums []int
}

func newRunningSums(columns []int) *runningSums {
	s := &runningSums{columns: columns, all: columnSums{sums: make([]int, len(columns))}}
	s.restart()
	return s
}

func (s *runningSums) restart() { s.recent = columnSums{sums: make([]int, len(s.columns))} }

func (s *runningSums) add(row line) {
	s.all.rows++
	s.recent.rows++
	for i, at := range s.columns {
		n, _ := parseCount(row.cell(at), false)
		s.all.sums[i] += n
		s.recent.sums[i] += n
	}
}

// equal reports whether each of a row's numbers is the sum of two or more rows above.
func (s *runningSums) equal(row line) bool {
	return slices.ContainsFunc([]columnSums{s.recent, s.all}, func(above columnSums) bool {
		compared := 0
		for i, at := range s.columns {
			n, err := parseCount(row.cell(at), false)
			if err == nil && n != above.sums[i] {
				return false
			}
			if err == nil {
				compared++
			}
		}
		return above.rows >= 2 && compared > 0
	})
}

// isTotal recognises a row of totals by its label or, where it lacks a place or a year, by its sums.
func (r *rowReader) isTotal(row line, place placeKey, when period, yearErr error) bool {
	for l, name := range place {
		if !r.keepsTotals[l] && isTotalName(name) && (yearErr != nil || !r.keeping.has(place.name())) {
			return true
		}
	}
	name := &label{value: "given"}
	if r.level != noLevel && r.has(levelNames[r.level]) {
		name = r.labels.named(levelNames[r.level])
	}
	nameless := name.value == "" || name.filled
	yearless := yearErr != nil || r.labels.named("year").filled
	if !nameless && !yearless {
		return false
	}
	for at, cell := range row.cells {
		// A total over months or groups is checked against them, and an indicator may have the word in it.
		isOwn := at == r.indicator || at == r.position("month") || at == r.position("quarter") ||
			at == r.position("sex") || at == r.position("category") || at == r.position("stage")
		if !isOwn && (yearErr != nil || at < r.columns[0].at) && isTotalName(cell) {
			return true
		}
	}
	cannotBeData := errors.Is(yearErr, errNoYear) || name.value == "" ||
		(nameless && when == r.lastPeriod && r.indicator < 0)
	return cannotBeData && r.sums.equal(row)
}

func (r *rowReader) leaveOutTotal(row line, name string, hasYear bool) {
	if hasYear && isTotalName(name) {
		r.totalNames[name] = true
	}
	r.totals = append(r.totals, row)
	r.sums.restart()
	// A total's label reaches down over its own years, but not over the rows after a single line.
	for _, l := range r.labels {
		if !hasYear && (l.value == "" || isTotalName(l.value)) {
			l.value = l.above
		}
	}
}
