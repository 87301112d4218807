package table

import (
	"regexp"
	"strings"
)

// caption is what titles say of the rows under them.
type caption struct {
	place  placeKey // as in "Aire de santé : Mosango"
	period period
	// lone is the text of the last title, if that is one cell and says nothing of the above.
	lone        string
	belowHeader bool // lone stands between the header and the rows
}

var (
	yearInText = regexp.MustCompile(`(?:^|\D)((?:19|20)\d\d)\b`)
	// placeTitle matches a title that names a place with no colon: "Zone de santé de Mosango".
	placeTitle = regexp.MustCompile(`^((?i:aire de sant[ée]|zone de sant[ée]|health area|health zone|province)|` +
		`AS|ZS) ` +
		`(?:(?i:de|du|of) |(?i:d)['’])?(\pL[^,:;]{0,40})$`)
	betweenPairs = regexp.MustCompile(` [-–/|] |[,;]|\s{2,}`)
)

// labelled returns what a title says in the form "label: value", by column, and whether that is all it says.
func (m *matcher) labelled(title line) (values map[string]string, isAll bool) {
	var words []string
	for _, cell := range filledCells(title) {
		if named := placeTitle.FindStringSubmatch(cell); named != nil {
			words = append(words, named[1:]...)
			continue
		}
		if strings.Contains(cell, ":") {
			cell = betweenPairs.ReplaceAllString(cell, ":")
		}
		for word := range strings.SplitSeq(cell, ":") {
			word = strings.TrimSpace(word)
			if word != "" {
				words = append(words, word)
			}
		}
	}
	values = map[string]string{}
	isAll = true
	for i := 0; i < len(words); i++ {
		if i+1 < len(words) && m.isLabel(words[i]) && m.plainMeanings(words[i+1]) == nil {
			values[m.meanings(words[i])[0].column] = words[i+1]
			i++
		} else {
			isAll = false
		}
	}
	return values, isAll
}

// isCaption reports whether a line only gives a place or a time for the rows below.
func (m *matcher) isCaption(row line) bool {
	values, isAll := m.labelled(row)
	for name, value := range values {
		if _, isPeriod := headingPeriod(value); isPeriod && name != "year" && name != "month" && name != "quarter" {
			return false // a header with years across
		}
	}
	return isAll
}

func (c *caption) read(title line, m *matcher) {
	values, _ := m.labelled(title)
	c.lone = ""
	for l, name := range levelNames {
		if value := tidyName(values[name]); value != "" && value != c.place[l] {
			clear(c.place[l:]) // the places within the last one are not in this
			c.place[l] = value
		}
	}
	cells := filledCells(title)
	if p, ok := periodIn(strings.Join(cells, " ")); ok {
		c.period = p
	} else if len(values) == 0 && len(cells) == 1 {
		c.lone = tidyName(cells[0])
	}
	if p, ok := parsePeriod(values["month"]); ok {
		c.period.span, c.period.index = p.span, p.index
	}
}

// periodIn finds the one year that a title or a sheet's name mentions, with its month or quarter.
func periodIn(title string) (period, bool) {
	if p, ok := headingPeriod(title); ok && p.year != 0 {
		return p, true
	}
	years := yearInText.FindAllStringSubmatch(strings.ReplaceAll(title, "_", " "), 2)
	if len(years) != 1 {
		return period{}, false
	}
	p := period{year: whole(years[0][1])}
	for _, cut := range cutPeriods(title) {
		if cut.period.year == p.year && cut.period.span != day {
			p = cut.period
		}
	}
	return p, true
}
