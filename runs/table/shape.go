package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"ghatfit/runs/text"
)

// Tables come in three shapes, and in mixtures of them. In the plain one a heading says what a
// column counts and a row gives the year. In the long one a row's indicator says what its value
// counts, and in the wide one the headings give the years. So every count takes its measure, its
// period and its group from its column if that gives them, and otherwise from its row or a title.

// countColumn is a column of counts.
type countColumn struct {
	at      int
	measure measure // or fromRow
	facet   facet
}

// fromRow stands for the measure that each row's indicator names.
const fromRow measure = -1

func (b *block) findColumns() {
	var periods []period
	for m := fromRow; m < measures; m++ {
		name := "value"
		if m != fromRow {
			name = m.String()
		}
		for _, at := range b.header.found[name] {
			f := b.header.facets[at]
			b.columns = append(b.columns, countColumn{at, m, f})
			if f.period.year != 0 && !slices.Contains(periods, f.period) {
				periods = append(periods, f.period)
			}
		}
	}
	if periods == nil {
		return
	}
	// With years across, a population that has no year is that of each.
	var columns []countColumn
	for _, c := range b.columns {
		if c.facet.period.year != 0 {
			columns = append(columns, c)
			continue
		}
		for _, p := range periods {
			columns = append(columns, countColumn{c.at, c.measure, facet{p, c.facet.group}})
		}
	}
	b.columns = columns
}

// indicated returns the count that an indicator names, or nil.
func (m *matcher) indicated(indicator string) *meaning {
	all := m.meanings(indicator)
	for i, found := range all {
		if _, counts := measureNamed(found.column); counts && found.facet.period == (period{}) {
			return &all[i]
		}
	}
	return nil
}

// understand works out where a block's measures, years and places come from. It returns why the
// block cannot be read, if that is so.
func (b *block) understand() (obstacle string) {
	b.measures = b.header.namedMeasures()
	if b.has("value") {
		b.findIndicator()
	}
	if b.has("coverage") && b.has("population") {
		b.measures |= setOf(screened)
	}
	b.dropOtherStages()
	if b.has("stage") {
		for _, s := range sources {
			if b.measures.has(s.plain) {
				b.measures |= s.set()
			}
		}
	}
	b.findLargerPlaces()
	b.findLevel()
	if p, ok := headingPeriod(b.tab); ok && p.span != wholeYear && p.span != day {
		b.tabPeriod = p
	}
	b.timed = b.has("year") || b.header.hasYearsAcross() || slices.ContainsFunc(b.rows, func(row line) bool {
		p, _ := parsePeriod(cmp.Or(b.cell(row, "month"), b.cell(row, "quarter")))
		return p.year != 0
	})
	switch {
	case len(b.rows) == 0:
		return "it has no rows of data"
	case b.measures == 0:
		return "no heading names a count that is known"
	case b.timed || b.takeYearsFromTitles():
	case b.measures == setOf(population) && b.level != noLevel:
		b.census = true
		for i := range b.sections {
			b.sections[i].caption.period = period{}
		}
		b.tabPeriod = period{}
	default:
		return "nothing gives its year"
	}
	return ""
}

// dropOtherStages forgets a column of stages that names no stage of the disease, such as those of a programme.
func (b *block) dropOtherStages() {
	namesStage := func(row line) bool {
		cell := b.cell(row, "stage")
		_, err := atStage(activePlain, cell)
		return err == nil && !isBlank(cell)
	}
	if b.has("stage") && !slices.ContainsFunc(b.rows, namesStage) {
		delete(b.header.found, "stage")
	}
}

// findIndicator looks for what says what the values count: the column that most often names a
// count, or else a title or the sheet's name.
func (b *block) findIndicator() {
	most := 0
	for at := range b.header.cells {
		if b.used(at) && at != b.position("indicator") {
			continue
		}
		named := 0
		set := measureSet(0)
		for _, row := range b.rows {
			if cell := row.cell(at); !looksNumeric(cell) && b.matcher.indicated(cell) != nil {
				m, _ := measureNamed(b.matcher.indicated(cell).column)
				named++
				set |= setOf(m)
			}
		}
		if named > most {
			most = named
			b.indicator = at
			b.measures = b.header.namedMeasures() | set
		}
	}
	if b.indicator >= 0 {
		b.header.found["indicator"] = []int{b.indicator}
		return
	}
	titles := []string{b.tab}
	if len(b.sections) == 1 {
		titles = append(titles, b.sections[0].caption.lone)
	}
	for _, title := range titles {
		found := b.matcher.indicated(title)
		if found == nil || found.facet != (facet{}) || b.has("indicator") {
			continue
		}
		m, _ := measureNamed(found.column)
		b.measures |= setOf(m)
		for i, c := range b.columns {
			if c.measure == fromRow {
				b.columns[i].measure = m
			}
		}
		b.warn(fmt.Sprintf("%s: the values were taken as %s, from the title %s",
			b.place(b.header.number), m, text.Quote(title)))
		return
	}
	delete(b.header.found, "value")
	b.columns = slices.DeleteFunc(b.columns, func(c countColumn) bool { return c.measure == fromRow })
}

// findLargerPlaces finds the columns of zones and provinces by their cells, as in the levels of a DHIS2 export.
func (b *block) findLargerPlaces() {
	for name, endings := range map[string][]string{"zone": {"zonedesante", "healthzone"}, "province": {"province"}} {
		if _, isRenamed := b.matcher.renamed[name]; isRenamed {
			continue
		}
		for at := 0; at < len(b.header.cells) && !b.has(name) && b.has("area") && len(b.rows) > 0; at++ {
			hasOthers := b.used(at) || slices.ContainsFunc(b.rows, func(row line) bool {
				folded := text.Fold(row.cell(at))
				return !slices.ContainsFunc(endings, func(end string) bool { return strings.HasSuffix(folded, end) })
			})
			if !hasOthers {
				b.header.found[name] = []int{at}
			}
		}
	}
}

func (b *block) findLevel() {
	if b.layout == areaLayout && b.has("area") {
		delete(b.header.found, "village")
	}
	b.level = noLevel
	for l := range levels {
		titled := map[string]bool{}
		for _, s := range b.sections {
			if s.caption.place[l] != "" {
				titled[s.caption.place[l]] = true
			}
		}
		// The title of a sheet for one area may well give only its zone.
		if b.has(levelNames[l]) || len(titled) > 1 || (len(titled) == 1 && l >= areaLevel && b.level < areaLevel) {
			b.level = l
		}
	}
}

// takeYearsFromTitles gives each section the year of its title or else of its sheet's name.
func (b *block) takeYearsFromTitles() bool {
	ofTab, _ := periodIn(b.tab)
	var taken []string
	for i := range b.sections {
		p := &b.sections[i].caption.period
		if p.year != 0 && ofTab.year != 0 && p.year != ofTab.year {
			b.problems.Add(fmt.Sprintf("%s: the sheet's name gives the year %d and its title %d; add a column \"year\"",
				b.place(b.header.number), ofTab.year, p.year))
		}
		if p.year == 0 || (p.span == wholeYear && ofTab.year != 0) {
			*p = ofTab
		}
		if p.year == 0 {
			return false
		}
		taken = append(taken, p.String())
	}
	for _, title := range b.titles {
		for at, cell := range title.cells {
			if slices.Contains(taken, cell) {
				title.take(at)
			}
		}
	}
	b.find(nil, "there is no column of years, so a title or the sheet's name gave "+itemsMark, taken...)
	return true
}

// takeNamesFromTitles names the places of a sheet that has no column for them after the lone titles
// over its runs of rows, if every run has one in the same position.
func takeNamesFromTitles(blocks []*block) {
	var captions []*caption
	for _, b := range blocks {
		if b.level != noLevel {
			return
		}
		for i := range b.sections {
			captions = append(captions, &b.sections[i].caption)
		}
	}
	if len(captions) < 2 {
		return
	}
	differ := false
	for _, c := range captions {
		if c.lone == "" || c.belowHeader != captions[0].belowHeader || blocks[0].matcher.indicated(c.lone) != nil {
			if blocks[0].timed {
				blocks[0].warn(blocks[0].name + ": there is text between the rows, and no column of places, " +
					"so all were taken as one place")
			}
			return
		}
		differ = differ || c.lone != captions[0].lone
	}
	if !differ {
		return
	}
	for _, c := range captions {
		c.place[areaLevel] = c.lone
	}
	for _, b := range blocks {
		b.level = areaLevel
	}
}

var (
	// plainTab matches what is left of a sheet's name that names no place.
	plainTab = regexp.MustCompile(`^((sheet|feuil|feuille|data|donnees|table|tableau|base|bd|` +
		`annee|year|rapport|report|raw|rawdata|clean|cleaned|final|original|draft|backup|old|new|` +
		`brut|brutes|donneesbrutes|brouillon|sauvegarde|corrige)\d*)?$`)
	copyMarks   = regexp.MustCompile(`(?i)\(\d+\)$|^(copie de|copy of) |[ _](copie|copy|old|ancien|v\d)$`)
	yearsInName = regexp.MustCompile(`(19|20)\d\d`)
)

// placeOfTab returns the place that a block's sheet is named after, or "".
func (b *block) placeOfTab() string {
	if _, isPeriod := headingPeriod(b.tab); isPeriod || b.matcher.indicated(b.tab) != nil {
		return ""
	}
	name := strings.Trim(yearsInName.ReplaceAllString(copyMarks.ReplaceAllString(b.tab, ""), ""), " _-")
	if plainTab.MatchString(squash(name)) {
		return ""
	}
	return tidyName(name)
}
