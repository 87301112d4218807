package table

import (
	"slices"

	"ghatfit/core/hat"
)

// measure is one of the things that a data file counts.
type measure int

const (
	population measure = iota
	screened
	activeStage1
	activeStage2
	activeUnknown
	activePlain // unstaged cases, or the total beside columns by stage
	passiveStage1
	passiveStage2
	passiveUnknown
	passivePlain
	measures // how many there are
)

var measureNames = [measures]string{"population", "screened",
	"active_stage1", "active_stage2", "active_unknown", "active",
	"passive_stage1", "passive_stage2", "passive_unknown", "passive"}

func (m measure) String() string { return measureNames[m] }

func measureNamed(name string) (measure, bool) {
	at := slices.Index(measureNames[:], name)
	return measure(at), at >= 0
}

// sourceMeasures are the measures of the cases that one source finds.
type sourceMeasures struct{ stage1, stage2, unknown, plain measure }

var sources = [...]sourceMeasures{
	hat.Active:  {activeStage1, activeStage2, activeUnknown, activePlain},
	hat.Passive: {passiveStage1, passiveStage2, passiveUnknown, passivePlain},
}

// measureSet holds measures as bits.
type measureSet uint16

func setOf(all ...measure) (set measureSet) {
	for _, m := range all {
		set |= 1 << m
	}
	return set
}

func (s measureSet) has(m measure) bool { return s&setOf(m) != 0 }

func (s sourceMeasures) set() measureSet { return setOf(s.stage1, s.stage2, s.unknown, s.plain) }

// quantities are the sets of measures that each stand for one thing: the population, the people
// screened, and the cases of each source.
var quantities = [...]measureSet{
	setOf(population), setOf(screened), sources[hat.Active].set(), sources[hat.Passive].set(),
}

var quantityNames = [len(quantities)]string{"population", "people screened", "active cases", "passive cases"}

// level is a kind of place, from the largest.
type level int

const (
	provinceLevel level = iota
	zoneLevel
	areaLevel
	villageLevel
	levels // how many there are
)

var levelNames = [levels]string{"province", "zone", "area", "village"}

// withAny returns the keys of some headings, each with any of some further words.
func withAny(headings []string, words ...string) []string {
	for _, word := range words {
		for _, heading := range headings { // those so far
			headings = append(headings, heading+" "+word)
		}
	}
	return headingKeys(headings...)
}

func countColumns() []column {
	columns := []column{
		{name: "population", numeric: true, about: ofPeople, headings: headingKeys("population", "population size"),
			fallbacks: headingKeys("population totale", "estimated population", "population estimée",
				"population recensée"),
			choices: slices.Concat(
				withAny([]string{"population estimée", "population AS", "population village", "population recensée"},
					"totale"),
				headingKeys("PTR DA", "PTR dépistage actif"))},
		{name: "screened", numeric: true, about: ofPeople,
			meaning:  "the people examined in active screening, not the cases found",
			headings: withAny([]string{"screened"}, "population", "total", "active", "screening")},
		{name: "coverage", numeric: true, choices: withAny([]string{"coverage", "couverture", "taux de couverture",
			"taux de participation", "coverage rate", "screening coverage", "couverture du dépistage"}, "%")},
	}
	for _, s := range sources {
		source := s.plain.String()
		staged := func(m measure, stages ...string) column {
			for i := range stages {
				stages[i] = source + " " + stages[i]
			}
			return column{name: m.String(), numeric: true, headings: withAny(stages, "screening", "total")}
		}
		columns = append(columns,
			staged(s.stage1, "stage 1", "1"), staged(s.stage2, "stage 2", "2"),
			staged(s.unknown, "unknown", "stage unknown"),
			column{name: source, numeric: true, about: ofCases, headings: headingKeys(source, source+" total"),
				meaning: "the cases found by " + source + " screening"})
	}
	return columns
}

// countLayout returns the layout of a file of areas or of villages, given the headings of a village.
func countLayout(village column) *layout {
	periods := []string{"period", "période", "periodname", "period name", "periodid", "periodcode"}
	return &layout{key: "year", faceted: true, columns: slices.Concat([]column{
		{name: "area", headings: headingKeys("area", "health area"), choices: headingKeys("organisationunitname",
			"organisation unit", "org unit", "orgunit", "unité d'organisation", "row labels", "étiquettes de lignes")},
		village,
		{name: "zone", choices: headingKeys("health zone", "zone", "health district", "district sanitaire", "district",
			"focus", "foyer")},
		{name: "province", choices: headingKeys("province", "DPS", "région")},
		{name: "year", numeric: true, headings: headingKeys("year"), choices: headingKeys(append(periods, "date")...)},
		{name: "month", choices: headingKeys(append([]string{"month", "mois"}, periods...)...)},
		{name: "quarter", choices: headingKeys("quarter", "trimestre", "trim")},
	}, countColumns(), []column{
		{name: "indicator", choices: headingKeys("indicator", "indicateur", "indicators", "indicateurs", "dataname",
			"data element", "dataelement", "élément de données", "variable", "measure", "data", "données")},
		{name: "value", numeric: true,
			spellings: []string{"value", "valeur", "count", "effectif", "nombre", "cases", "cas", "nombredecas", "nc"}},
		{name: "stage", choices: headingKeys("stage")},
		{name: "sex", choices: headingKeys("sex", "sexe", "gender", "genre")},
		{name: "category", choices: headingKeys("category option combo", "categoryoptioncombo", "age group",
			"tranche d'âge", "groupe d'âge", "age")},
	})}
}

var (
	areaLayout    = countLayout(column{name: "village", choices: headingKeys("village", "location", "localité")})
	villageLayout = countLayout(column{name: "village", headings: headingKeys("village", "settlement", "localité")})
)

// ColumnNames lists what a [columns] setting may name.
func ColumnNames() []string {
	names := areaLayout.names()
	for _, name := range locatedLayout().names() {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// namedMeasures returns the measures that have columns of their own.
func (h header) namedMeasures() (set measureSet) {
	for m := range measures {
		if h.has(m.String()) {
			set |= setOf(m)
		}
	}
	return set
}

func (h header) hasCounts() bool { return h.namedMeasures() != 0 || h.has("value") }

func (h header) hasYearsAcross() bool {
	for _, f := range h.facets {
		if f.period.year != 0 {
			return true
		}
	}
	return false
}

// drop forgets the positions of which unusable is true.
func (h *header) drop(unusable func(name string, at int) bool) {
	for name, positions := range h.found {
		kept := slices.DeleteFunc(slices.Clone(positions), func(at int) bool { return unusable(name, at) })
		h.found[name] = kept
		for _, at := range positions {
			if !slices.Contains(kept, at) {
				delete(h.facets, at)
				h.distinct--
			}
		}
		if len(kept) == 0 {
			delete(h.found, name)
		}
	}
}

// dropUnusable forgets the columns that the others leave no use for. They are named as unused later.
func (h *header) dropUnusable() {
	type slot struct {
		name   string
		period period
	}
	columnsOf := map[slot]int{}
	for name, positions := range h.found {
		for _, at := range positions {
			columnsOf[slot{name, h.facets[at].period}]++
		}
	}
	// In "Year | 2010 | 2011", the first cell names the row and not the column.
	if at := h.found["year"]; len(at) == 1 && h.namedMeasures() == 0 &&
		h.facets[at[0]+1].period.year != 0 && h.facets[at[0]+2].period.year != 0 {
		h.drop(func(_ string, position int) bool { return position == at[0] })
	}
	years := h.found["year"]
	hasScreened := h.has("screened")
	hasMonth := h.has("month")
	hasOwnCases := h.namedMeasures()&^setOf(population, screened) != 0
	h.drop(func(name string, at int) bool {
		f := h.facets[at]
		switch {
		case years != nil && f.period.year != 0,
			f.group != (group{}) && columnsOf[slot{name, f.period}] == 1: // one group is not everyone
			return true
		case name == "month":
			return slices.Contains(years, at)
		case name == "quarter":
			return hasMonth
		case name == "coverage":
			return hasScreened
		}
		return (name == "value" || name == "indicator") && hasOwnCases
	})
	if h.hasYearsAcross() { // a count with no year is then a total over the years
		h.drop(func(name string, at int) bool {
			m, counts := measureNamed(name)
			return (name == "value" || name == "coverage" || (counts && m != population)) &&
				h.facets[at].period.year == 0
		})
	}
}
