package table

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// MaxAreas is the most areas that one file may hold.
const MaxAreas = 100_000

// Area is one place's rows, in order of year.
type Area struct {
	// Name tells the place from every other in its file. Where several share a name, each
	// has its zone or province after it, in brackets.
	Name           string
	Zone, Province string // empty where the file has none
	Rows           []hat.Row
	Lines          []int // where each row stands in the file
	// Remarks concern this place alone, and do not repeat its name.
	Remarks
}

// Data is a file of yearly screening and case counts.
type Data struct {
	Name  string // as messages show it
	Areas []Area
	// Simulated is set if the file has the replicate column that simulation writes.
	Simulated bool
	// HasPassive is set if the file has some column of passive cases.
	HasPassive bool
	Remarks
}

var sources = [...]string{hat.Active: "active", hat.Passive: "passive"}

// Columns that tables of areas and of villages share.
var (
	yearColumn       = column{name: "year", headings: headingKeys("year"), numeric: true}
	populationColumn = column{name: "population", numeric: true, headings: headingKeys("population", "population size"),
		fallbacks: headingKeys("population totale", "estimated population", "population estimée", "population recensée")}
	screenedColumn = column{name: "screened", numeric: true, headings: headingKeys("screened", "population screened", "total screened", "screened active", "population totale examinée")}
)

func caseColumns() []column {
	var columns []column
	for _, source := range sources {
		spelt := func(stage string) []string { return headingKeys(source+" "+stage, source+" screening "+stage) }
		columns = append(columns,
			column{name: source + "_stage1", headings: append(spelt("stage 1"), spelt("1")...), numeric: true},
			column{name: source + "_stage2", headings: append(spelt("stage 2"), spelt("2")...), numeric: true},
			column{name: source + "_unknown", headings: append(spelt("unknown"), spelt("stage unknown")...), numeric: true},
			column{name: source, headings: headingKeys(source, source+" total"), numeric: true})
	}
	return columns
}

var areaLayout = &layout{key: "year", columns: append([]column{
	{name: "area", headings: headingKeys("area", "health area"),
		fallbacks: headingKeys("zone", "health zone", "district", "health district", "district sanitaire", "focus", "foyer", "village", "location", "localité")},
	yearColumn, populationColumn, screenedColumn,
}, caseColumns()...)}

// ColumnNames lists what a [columns] setting may name.
func ColumnNames() []string { return append(areaLayout.names(), "village", "month") }

// ReadAreas reads a data file. Areas come in the order in which it first names them.
func ReadAreas(file text.File, options Options) (*Data, error) {
	t, err := open(file, areaLayout, options)
	if err != nil {
		return nil, err
	}
	t.requireCaseColumns()
	t.requireMisspelt("area", "population")
	return t.readAreas("area", file.Name, func(line) {})
}

func (t *table) hasSource(source hat.Source) bool {
	s := sources[source]
	return t.has(s) || t.has(s+"_stage1") || t.has(s+"_stage2") || t.has(s+"_unknown")
}

func (t *table) requireCaseColumns() {
	t.require("year")
	for _, s := range sources {
		if t.has(s+"_stage1") || t.has(s+"_stage2") {
			t.require(s+"_stage1", s+"_stage2")
		}
		t.requireMisspelt(s + "_unknown")
	}
	switch {
	case t.hasSource(hat.Active):
		t.require("screened")
	case t.has("screened") || !t.hasSource(hat.Passive):
		t.require("active")
	default:
		t.Warnings = append(t.Warnings, t.sheet.name+" has no column for active screening, so there was taken to be none")
	}
	if !t.hasSource(hat.Passive) {
		t.requireMisspelt("passive")
		t.Warnings = append(t.Warnings, t.sheet.name+" has no column of passive cases, so they count as unknown, not as zero")
	}
}

var totalName = regexp.MustCompile(`^(grand|sous-?|sub-?)?(total|totals|totaux)(general)?$`)

// readAreas groups the rows by the column that names their place, and shows each to also.
func (t *table) readAreas(place, fileName string, also func(row line)) (*Data, error) {
	if err := t.findRows(); err != nil {
		return nil, err
	}
	data := &Data{Name: t.sheet.name, Simulated: slices.Contains(t.header.cells, "replicate")}
	data.HasPassive = t.hasSource(hat.Passive)
	plainIsTotal := [2]bool{t.plainIsTotal(sources[hat.Active]), t.plainIsTotal(sources[hat.Passive])}
	name, index, filledDown := "", map[string]int{}, false
	if !t.has(place) {
		name = strings.TrimSuffix(filepath.Base(fileName), filepath.Ext(fileName))
		t.Notes = append(t.Notes, fmt.Sprintf("there is no %s column, so the file is one %s, named %s", place, place, text.Quote(name)))
	}
	for _, row := range t.rows {
		if given := t.name(row, place); given != "" {
			name = given
		} else if above := t.afterText[row.number]; t.has(place) && (name == "" || above > 0) {
			t.fault(row, place, "the "+place+" is missing, and there is no row of data right above to take it from")
			continue
		} else {
			filledDown = t.has(place)
		}
		if _, seen := index[name]; !seen {
			if index[name] = len(data.Areas); len(data.Areas) == MaxAreas {
				return nil, text.Invalid(fmt.Sprintf("%s: the file is over the limit of %s areas", t.place(row.number), text.Grouped(MaxAreas)))
			}
			data.Areas = append(data.Areas, Area{Name: name})
		}
		also(row)
		if r, ok := t.readRow(row, plainIsTotal); ok {
			t.insert(&data.Areas[index[name]], r, row, data.Simulated)
		}
	}
	if filledDown {
		t.Notes = append(t.Notes, "rows with no "+place+" belong to the one above them")
	}
	if slices.ContainsFunc(data.Areas, func(a Area) bool { return !totalName.MatchString(text.Fold(a.Name)) }) {
		data.Areas = slices.DeleteFunc(data.Areas, func(a Area) bool {
			isTotal := totalName.MatchString(text.Fold(a.Name))
			if isTotal {
				t.Warnings = append(t.Warnings, fmt.Sprintf("%s: the rows of %s were left out as totals; rename it if it is a place", t.sheet.name, text.Quote(a.Name)))
			}
			return isTotal
		})
	}
	t.warnOfLikeNames(data.Areas)
	if data.Simulated {
		t.remarkOnUnused("replicate", "new_infections", "deaths")
	} else {
		t.remarkOnUnused()
	}
	data.Remarks = t.Remarks
	return data, t.problems.Err()
}

func (t *table) readRow(row line, plainIsTotal [2]bool) (hat.Row, bool) {
	r := hat.Row{Year: t.year(row, "year"), Population: t.count(row, "population"), Screened: t.count(row, "screened")}
	r.Active = t.cases(row, sources[hat.Active], plainIsTotal[hat.Active])
	r.Passive = t.cases(row, sources[hat.Passive], plainIsTotal[hat.Passive])
	switch cases := r.Active.Total() + r.Passive.Total(); {
	case r.Population == hat.Blank:
	case r.Population > hat.MaxPopulation:
		t.fault(row, "population", text.Grouped(r.Population)+" is over the limit of 200 million people")
	case r.Population < 2:
		t.fault(row, "population", fmt.Sprintf("%d is too few people to model; leave the cell blank if the number is unknown", r.Population))
	case cases > r.Population:
		t.fault(row, "population", fmt.Sprintf("the row has %d cases, more than its population of %d", cases, r.Population))
	}
	return r, r.Year != 0
}

func (t *table) cases(row line, source string, plainIsTotal bool) hat.Cases {
	first, second, unknown, plain := t.count(row, source+"_stage1"), t.count(row, source+"_stage2"), t.count(row, source+"_unknown"), t.count(row, source)
	c := hat.Cases{Known: max(first, second, unknown, plain) != hat.Blank, Stage1: max(first, 0), Stage2: max(second, 0), Unknown: max(unknown, 0)}
	if !plainIsTotal || c.Total() == 0 {
		c.Unknown += max(plain, 0)
	}
	return c
}

// plainIsTotal decides what a plain "active" or "passive" column means beside
// columns by stage: their total, if it always equals that.
func (t *table) plainIsTotal(source string) bool {
	if !t.has(source) {
		return false
	}
	isTotal := false
	for _, row := range t.rows {
		count := func(name string) int { n, _ := parseCount(t.cell(row, name), t.decimalCommas); return n }
		staged, plain := count(source+"_stage1")+count(source+"_stage2")+count(source+"_unknown"), count(source)
		if staged > 0 && plain > 0 && staged != plain {
			t.fault(row, source, fmt.Sprintf("%d could be the total or the unstaged cases, beside %d by stage; keep only unstaged cases here, and call the column %s_unknown", plain, staged, source))
			return false
		}
		isTotal = isTotal || (staged > 0 && plain > 0)
	}
	if isTotal {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s: %s equals the cases by stage, so it was taken as their total and not added", t.sheet.name, t.header.columnName(t.position(source))))
	}
	return isTotal
}

func (t *table) insert(area *Area, r hat.Row, row line, simulated bool) {
	at, repeated := slices.BinarySearchFunc(area.Rows, r.Year, func(r hat.Row, year int) int { return r.Year - year })
	if !repeated {
		area.Rows, area.Lines = slices.Insert(area.Rows, at, r), slices.Insert(area.Lines, at, row.number)
		return
	}
	cause := fmt.Sprintf("%s has %d twice, on lines %d and %d", text.Quote(area.Name), r.Year, area.Lines[at], row.number)
	if simulated {
		cause += "; keep one replicate"
	} else if column, differs := t.otherLabel(row, area.Lines[at]); differs {
		cause += "; they differ in " + column + ", so if they are two places, give each a name of its own"
	}
	t.fault(row, "year", cause)
}

// otherLabel finds an unused column of text, such as the health zone, that tells a row from an earlier one.
func (t *table) otherLabel(row line, earlier int) (column string, differs bool) {
	i, _ := slices.BinarySearchFunc(t.rows, earlier, func(l line, number int) int { return l.number - number })
	for at := range t.header.cells {
		if a, b := t.rows[i].cell(at), row.cell(at); a != b && !isBlank(a) && !isBlank(b) && !looksNumeric(b) && !t.used(at) {
			return t.header.columnName(at), true
		}
	}
	return "", false
}

func (t *table) warnOfLikeNames(areas []Area) {
	first := map[string]string{}
	for _, a := range areas {
		folded := text.Fold(a.Name)
		if other, seen := first[folded]; seen {
			t.Warnings = append(t.Warnings, fmt.Sprintf("%s: %s and %s differ only in case, accents or spacing, and were kept apart", t.sheet.name, text.Quote(other), text.Quote(a.Name)))
		} else {
			first[folded] = a.Name
		}
	}
}
