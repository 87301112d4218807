package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"ghatfit/runs/text"
)

// column is something that a kind of table may hold.
type column struct {
	name string
	// Headings are the ways it is written, as headingKey reduces them. A fallback
	// counts only if no heading is there.
	headings, fallbacks []string
	numeric             bool
}

// layout is a kind of table.
type layout struct {
	columns []column
	key     string // the column that every data row fills
	// isKey, if set, recognises a key that is not a number.
	isKey func(cell string) bool
}

func (l *layout) names() []string {
	names := make([]string, len(l.columns))
	for i, c := range l.columns {
		names[i] = c.name
	}
	return names
}

// synonyms reduces English and French words to one spelling. An empty value drops a word.
var synonyms = func() map[string]string {
	m := map[string]string{}
	for word, spellings := range map[string]string{
		"":         "de des du d la le les l en of the in by par no n nb nbr nbre nombre number num cas case cases people person persons personne personnes activement actively name nom",
		"year":     "years yr annee annees an",
		"area":     "areas aire aires",
		"health":   "sante",
		"screened": "depiste depistes depistee depistees examine examines examinee examinees examined tested teste testes testee testees",
		"active":   "actif actifs actives act",
		"passive":  "passif passifs passives pass",
		"stage":    "stade stages stades phase s p",
		"1":        "i one first premier 1st 1er",
		"2":        "ii two second deuxieme 2nd 2e 2eme",
		"unknown":  "inconnu inconnus inconnue unstaged indetermine unk",
		"total":    "totale totaux",
	} {
		for spelling := range strings.FieldsSeq(spellings) {
			m[spelling] = word
		}
	}
	m["pop"], m["habitants"], m["inhabitants"], m["depistage"] = "population", "population", "population", "screening"
	return m
}()

var (
	camelCase    = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	headingWords = regexp.MustCompile(`\d+(?:st|nd|er|eme|e)\b|\pL+|\d+|%`)
)

// headingKey reduces a heading to its meaningful words, sorted, without regard to
// case, accents, punctuation or language.
func headingKey(heading string) string {
	heading = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFKD.String(heading))
	var words []string
	for _, word := range headingWords.FindAllString(strings.ToLower(camelCase.ReplaceAllString(heading, "$1 $2")), -1) {
		if same, known := synonyms[word]; known {
			word = same
		}
		if word != "" {
			words = append(words, word)
		}
	}
	slices.Sort(words)
	return strings.Join(words, " ")
}

func squash(heading string) string {
	return strings.NewReplacer("_", "", "-", "", ".", "").Replace(text.Fold(heading))
}

func headingKeys(headings ...string) []string {
	for i, heading := range headings {
		headings[i] = headingKey(heading)
	}
	return headings
}

// header is a row read as headings.
type header struct {
	line
	next  int              // index of the first line below it
	found map[string][]int // the positions that match each column
}

// fullMark is the mark of a header that is surely one.
const fullMark = 3

func (l *layout) mark(h header) int {
	if len(h.found[l.key]) == 0 {
		return min(len(h.found), fullMark-1)
	}
	if len(h.found) == 1 {
		return 1
	}
	return len(h.found) + 1
}

// match finds the columns in a row. Renamed maps columns to the user's own headings.
func (l *layout) match(row line, renamed map[string]string) header {
	const longest = 200
	h := header{line: row, found: map[string][]int{}}
	fallbacks := map[string][]int{}
	for at, cell := range row.cells {
		if cell == "" || len(cell) > longest || unicode.IsDigit(rune(cell[len(cell)-1])) && unicode.IsDigit(rune(cell[0])) && len(renamed) == 0 {
			continue
		}
		claimed := false
		for name, heading := range renamed {
			if text.Fold(heading) == text.Fold(cell) {
				h.found[name], claimed = append(h.found[name], at), true
			}
		}
		key, squashed := headingKey(cell), squash(cell)
		for _, c := range l.columns {
			switch _, isRenamed := renamed[c.name]; {
			case claimed || isRenamed:
			case squashed == squash(c.name) || slices.Contains(c.headings, key):
				h.found[c.name] = append(h.found[c.name], at)
			case slices.Contains(c.fallbacks, key):
				fallbacks[c.name] = append(fallbacks[c.name], at)
			}
		}
	}
	for name, at := range fallbacks {
		if h.found[name] == nil {
			h.found[name] = at
		}
	}
	return h
}

// findHeader returns the first of the rows that match best, alone or joined with
// the row below, as a header under merged cells is.
func (l *layout) findHeader(s *sheet, renamed map[string]string) header {
	var best header
	for i, row := range s.lines[:min(len(s.lines), headerSearch)] {
		if l.mark(best) >= fullMark && slices.ContainsFunc(row.cells, looksNumeric) {
			break // the data have begun
		}
		if h := l.match(row, renamed); i == 0 || l.mark(h) > l.mark(best) {
			best, best.next = h, i+1
		}
		if i > 0 && !slices.ContainsFunc(row.cells, looksNumeric) {
			if h := l.match(joinRows(s.lines[i-1], row), renamed); l.mark(h) > l.mark(best) {
				best, best.next = h, i+1
			}
		}
	}
	return best
}

func joinRows(upper, lower line) line {
	joined := line{number: upper.number, cells: make([]string, max(len(upper.cells), len(lower.cells)))}
	above := ""
	for i := range joined.cells {
		if upper.cell(i) != "" || lower.cell(i) == "" {
			above = upper.cell(i)
		}
		joined.cells[i] = strings.TrimSpace(above + " " + lower.cell(i))
	}
	return joined
}

// columnName names a position as a spreadsheet does, or by its heading if it has one.
func (h header) columnName(at int) string {
	if heading := h.cell(at); heading != "" {
		return "column " + text.Quote(heading)
	}
	return fmt.Sprintf("column %d", at+1)
}
