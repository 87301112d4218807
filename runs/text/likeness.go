package text

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// WithoutAccents removes the accents from letters.
func WithoutAccents(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFKD.String(s))
}

var (
	nameWords   = regexp.MustCompile(`\pL+|\d+`)
	kindOfPlace = regexp.MustCompile(`^(as|zs|(aire|zone) de sante( de)?|village|province( d[eu])?) |` +
		` ((aire|zone) de sante|health (area|zone)|province)$`)
	// DHIS2 puts two letters for the province first: "kl Mosango Zone de Santé".
	codedPlace = regexp.MustCompile(`^[a-z]{2} (\p{Lu}.* (?i:(aire|zone) de sante|province))$`)
	numerals   = strings.Fields("i ii iii iv v vi vii viii ix x")
)

// Likeness standardises the name of a place: it is what is left without case, accents, spacing, punctuation,
// the way its number is written, or a word for the kind of place.
func Likeness(name string) string {
	plain := codedPlace.ReplaceAllString(strings.Join(strings.Fields(WithoutAccents(name)), " "), "$1")
	words := nameWords.FindAllString(kindOfPlace.ReplaceAllString(strings.ToLower(plain), ""), -1)
	for i, word := range words {
		if n := slices.Index(numerals, word); n >= 0 && i > 0 {
			words[i] = "#" + strconv.Itoa(n+1)
		} else if word[0] >= '0' && word[0] <= '9' {
			words[i] = "#" + strings.TrimLeft(word, "0")
		}
	}
	return cmp.Or(strings.Join(words, ""), name)
}
