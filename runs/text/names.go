package text

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// Fold reduces a name to what is left without case, accents or spacing.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.In(r, unicode.Mn, unicode.Cf), unicode.IsSpace(r):
			return -1
		case r == '’':
			return '\''
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(name))
}

// Nearest returns the candidate most like name, and whether it is close enough
// to be a slip of the hand.
func Nearest(name string, candidates []string) (nearest string, isClose bool) {
	const longest = 200 // the distance takes quadratic time
	folded := Fold(name)
	least := -1
	folded = folded[:min(len(folded), longest)]
	for _, c := range candidates {
		other := Fold(c)
		if d := levenshtein.ComputeDistance(folded, other[:min(len(other), longest)]); least < 0 || d < least {
			nearest, least = c, d
		}
	}
	return nearest, least >= 0 && least <= min(2, len(folded)/2)
}

// Suggest returns "; did you mean X?" for the nearest candidate, or "" with none.
func Suggest(name string, candidates []string) string {
	if nearest, _ := Nearest(name, candidates); nearest != "" {
		return "; did you mean " + Quote(nearest) + "?"
	}
	return ""
}

// Safe makes text harmless on a terminal: controls, and marks that reorder or
// hide text, become U+FFFD.
func Safe(s string) string { return strings.Map(safeRune, s) }

func safeRune(r rune) rune {
	if (r < ' ' || r > '~') && unicode.In(r, unicode.Cc, unicode.Cf, unicode.Zl, unicode.Zp) {
		return unicode.ReplacementChar
	}
	return r
}

// SafeLines is [Safe] for text that is laid out with line feeds and tabs.
func SafeLines(s string) string {
	return strings.Map(func(r rune) rune {
		if r == '\n' || r == '\t' {
			return r
		}
		return safeRune(r)
	}, s)
}

// Quote shows a user's text inside a message: quoted, escaped, and cut if it is long.
func Quote(s string) string {
	const longest = 60
	if runes := []rune(s); len(runes) > longest {
		s = string(runes[:longest]) + "..."
	}
	return fmt.Sprintf("%q", s)
}

var reservedOnWindows = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)$`)

// FileName returns a directory name for any text, which is one harmless path
// element on every system. Different texts may give the same name.
func FileName(name string) string {
	const longest = 60
	var b strings.Builder
	for _, r := range norm.NFKD.String(name) {
		switch {
		case unicode.Is(unicode.Mn, r) || b.Len() >= longest:
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			b.WriteRune(r)
		case !strings.HasSuffix(b.String(), "-"):
			b.WriteByte('-')
		}
	}
	plain := norm.NFC.String(strings.Trim(b.String(), "-"))
	if plain == "" || reservedOnWindows.MatchString(plain) {
		return strings.TrimSuffix("area-"+plain, "-")
	}
	return plain
}

var plainWord = regexp.MustCompile(`^[\pL\pN_@%+:,./-][\pL\pN_@%+:,./=-]*$`)

// Shell joins words into a POSIX shell command in which each stays one literal word.
func Shell(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

const formulaStarts = "=+-@"

// Cell guards text for a CSV file: a spreadsheet shows it as it is, where it would
// run it as a formula. [FromCell] undoes that.
func Cell(s string) string {
	s = Safe(s)
	if rest := strings.TrimLeft(s, "' "); rest != "" && strings.ContainsRune(formulaStarts, rune(rest[0])) {
		return "'" + s
	}
	return s
}

// FromCell removes the apostrophe that [Cell] adds.
func FromCell(s string) string {
	if strings.HasPrefix(s, "'") && Cell(s[1:]) == s {
		return s[1:]
	}
	return s
}
