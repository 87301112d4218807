package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"ghatfit/runs/text"
)

// synonyms reduces English and French words, and the abbreviations of the Congolese programme,
// to one spelling. An empty value drops a word.
var synonyms = func() map[string]string {
	m := map[string]string{}
	for word, spellings := range map[string]string{
		"": "de des du d la le les l en au of the in by par no n nb nbr nbre nombre number num name nom " +
			"new nouveau nouveaux nouv hat tha ghat g sum somme",
		"year":       "years yr annee annees an",
		"area":       "areas aire aires",
		"health":     "sante",
		"population": "pop habitants inhabitants",
		"screening":  "depistage",
		"screened": "depiste depistes depistee depistees examine examines examinee examinees examined " +
			"tested teste testes testee testees",
		"active":  "actif actifs actives act activement actively da",
		"passive": "passif passifs passives pass passivement passively dp",
		"stage":   "stade stades stages phase s p",
		"1":       "i one first premier 1st 1er",
		"2":       "ii two second deuxieme 2nd 2e 2eme",
		"unknown": "inconnu inconnus inconnue unstaged indetermine unk",
		"total":   "totale totaux",

		"health area":               "as",
		"health zone":               "zs",
		"population total screened": "pte",
		"population total recensee": "ptr",
	} {
		for spelling := range strings.FieldsSeq(spellings) {
			m[spelling] = word
		}
	}
	return m
}()

var (
	caseWords   = strings.Fields("cas case cases nc malades")
	peopleWords = strings.Fields("people person persons personne personnes")
	// Of cases, these say only that they were found. "Cas dépistés" are not people screened.
	foundWords = strings.Fields("depiste depistes depistage screening detected detectes detection found trouves " +
		"confirmed confirmes diagnosed diagnostiques reported notifies declares")

	camelCase    = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	headingWords = regexp.MustCompile(`\d+(?:st|nd|er|eme|e)\b|\pL+|\d+|%`)
)

// subject is what a heading, or a column, counts.
type subject int

const (
	anything subject = iota
	ofCases
	ofPeople
)

// readHeading reduces a heading to its meaningful words, sorted, without regard to
// case, accents, punctuation or language.
func readHeading(heading string) (key string, about subject) {
	spaced := camelCase.ReplaceAllString(text.WithoutAccents(heading), "$1 $2")
	written := headingWords.FindAllString(strings.ToLower(spaced), -1)
	has := func(some []string) bool {
		return slices.ContainsFunc(written, func(word string) bool { return slices.Contains(some, word) })
	}
	if has(caseWords) {
		about = ofCases
	} else if has(peopleWords) {
		about = ofPeople
	}
	var words []string
	for _, word := range written {
		if slices.Contains(caseWords, word) || slices.Contains(peopleWords, word) ||
			(about == ofCases && slices.Contains(foundWords, word)) {
			continue
		}
		if same, known := synonyms[word]; known {
			word = same
		}
		words = append(words, strings.Fields(word)...)
	}
	slices.Sort(words)
	return strings.Join(words, " "), about
}

func headingKey(heading string) string {
	key, _ := readHeading(heading)
	return key
}

func headingKeys(headings ...string) []string {
	keys := make([]string, len(headings))
	for i, heading := range headings {
		keys[i] = headingKey(heading)
	}
	return keys
}

var joiningMarks = strings.NewReplacer("_", "", "-", "", ".", "")

func squash(heading string) string { return joiningMarks.Replace(text.Fold(heading)) }

// group is a part of the population. Its zero value is everyone.
type group struct{ sex, age string }

func (g group) String() string { return strings.TrimSpace(g.sex + " " + g.age) }

// facet narrows a count to a period or a group, as in "Cas actifs 2010" or "Examinés, femmes".
type facet struct {
	period period
	group  group
}

var (
	menWords   = regexp.MustCompile(`\b(hommes?|masculins?|males?|men|h|m)\b`)
	womenWords = regexp.MustCompile(`\b(femmes?|feminins?|females?|women|f)\b`)
	ageWords   = regexp.MustCompile(`(?:(?:[<>≤≥]=?|moins de|plus de|under|over) ?\d\d?\b|` +
		`\b\d\d? ?(?:-|a|to) ?\d\d?)(?: ?(?:ans|years|yrs)\b)?|` +
		`\b\d\d?(?: ?ans)? ?(?:\+|et plus)|\b(?:enfants|adultes|children|adults)\b`)
	gluedYear = regexp.MustCompile(`(\pL)((?:19|20)\d\d)`)
)

// cutGroup takes the words for a sex and an age out of a heading.
func cutGroup(heading string) (rest string, g group) {
	rest = strings.ToLower(strings.ReplaceAll(text.WithoutAccents(heading), "_", " "))
	if men, women := menWords.MatchString(rest), womenWords.MatchString(rest); men && !women {
		rest = menWords.ReplaceAllString(rest, "")
		g.sex = "men"
	} else if women && !men {
		rest = womenWords.ReplaceAllString(rest, "")
		g.sex = "women"
	}
	if age := ageWords.FindString(rest); age != "" {
		rest = strings.Replace(rest, age, "", 1)
		g.age = age
	}
	return rest, g
}

// periodCut is a heading without the period that it starts or ends with.
type periodCut struct {
	rest   string
	period period
}

// cutPeriods lists the ways to take a period from either end of a heading, the shortest first.
func cutPeriods(heading string) (cuts []periodCut) {
	const mostWords = 4 // January - March 2010
	words := strings.FieldsFunc(gluedYear.ReplaceAllString(heading, "$1 $2"), func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune("_.,()", r)
	})
	for n := 1; n <= min(mostWords, len(words)-1); n++ {
		last := len(words) - n
		for _, cut := range [][2][]string{{words[:last], words[last:]}, {words[n:], words[:n]}} {
			if p, ok := headingPeriod(strings.Join(cut[1], " ")); ok {
				cuts = append(cuts, periodCut{strings.Join(cut[0], " "), p})
			}
		}
	}
	return cuts
}

// headingPeriod is [parsePeriod] where "1" and "S1" are more likely stages.
func headingPeriod(heading string) (period, bool) {
	p, ok := parsePeriod(heading)
	if isStage := p.year == 0 && (isDigits(heading) || (p.span == halfYear && len(heading) <= 3)); isStage {
		return period{}, false
	}
	return p, ok
}
