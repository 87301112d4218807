package maps

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"ghatfit/runs/text"
)

// level is what a map's regions are.
type level int

const (
	unknownLevel level = iota
	areaLevel
	zoneLevel
)

// columns is the fields that a layer's regions are read from.
type columns struct {
	Fields
	level      level
	otherNames []string
	year       string // the field that holds the year of the population
}

// fieldKey reduces a field's name to its letters and digits, in lower case.
func fieldKey(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, text.Fold(name))
}

// named matches the keys of a field that holds the names of some kind of place.
func named(kinds string) *regexp.Regexp {
	return regexp.MustCompile(`^(nom(de|du|dela)?|name)?(` + kinds + `)(nom|name?)?$`)
}

var (
	areaField     = named(`aires?(de)?sante?|healthareas?|aires?|as|ha|area`)
	zoneField     = named(`zones?(de)?sante?|healthzones?|zones?|zs|hz`)
	districtField = named(`healthdistrict|districts?(sanitaire)?`)
	provinceField = named(`provinces?|prov|dps`)
	plainField    = regexp.MustCompile(`^(name|nom|shapename|namefr|nameen|libelle|label|displayname)$`)
	// adminField matches the names of a numbered level, as OCHA and GADM write them.
	adminField = regexp.MustCompile(`^(?:adm(?:in)?(\d)(?:name|nom)?(?:fr|en|pt)?|name(\d))$`)
	otherField = regexp.MustCompile(`^((as|aire)?(nom|name)alt\d?|alt(ernat(e|ive))?(names?|nom)\d?|` +
		`othernames?|autres?noms?|alias(es)?|oldname|anciennom)$`)
	otherZoneField  = regexp.MustCompile(`^(zs|zone)(nom|name)alt\d?$`)
	populationField = regexp.MustCompile(
		`^(tot(al)?)?(pop|popul|populatio|population|habitants)(tot|totale?|est)?((19|20)\d\d)?$`)
	yearField  = regexp.MustCompile(`^((pop|population)(year|annee|an)|(year|annee)(pop|population))$`)
	yearInName = regexp.MustCompile(`(?:^|\D)((?:19|20)\d\d)(?:\D|$)`)
)

// yearOf returns the year in a field's name, or 0.
func yearOf(field string) int {
	found := yearInName.FindStringSubmatch(field)
	if found == nil {
		return 0
	}
	year, _ := strconv.Atoi(found[1]) // four digits
	return year
}

// matching returns the fields whose keys match, and that hold something.
func (l *layer) matching(pattern *regexp.Regexp) []string {
	var found []string
	for _, field := range l.fields {
		isFilled := func(f feature) bool { return strings.TrimSpace(f.values[field].text) != "" }
		if pattern.MatchString(fieldKey(field)) && slices.ContainsFunc(l.features, isFilled) {
			found = append(found, field)
		}
	}
	return found
}

// holdsWords reports whether a field is more than numbers: "Area" is often a surface, and "Zone" a code.
func (l *layer) holdsWords(field string) bool {
	return slices.ContainsFunc(l.features, func(f feature) bool {
		v := f.values[field]
		return !v.isNumber && strings.ContainsFunc(v.text, unicode.IsLetter)
	})
}

// findNames returns the first field of words that matches and is not taken, or "".
func (l *layer) findNames(pattern *regexp.Regexp, taken ...string) string {
	for _, field := range l.matching(pattern) {
		if !slices.Contains(taken, field) && l.holdsWords(field) {
			return field
		}
	}
	return ""
}

// adminLevels returns the field of each numbered level of administration.
func (l *layer) adminLevels() (fields [10]string) {
	for _, field := range l.matching(adminField) {
		digits := adminField.FindStringSubmatch(fieldKey(field))
		if n := (digits[1] + digits[2])[0] - '0'; fields[n] == "" && l.holdsWords(field) {
			fields[n] = field
		}
	}
	return fields
}

// distinct counts a field's different values.
func (l *layer) distinct(field string) int {
	seen := map[string]bool{}
	for _, f := range l.features {
		seen[f.values[field].text] = true
	}
	return len(seen)
}

// told finds a field that the user named.
func (l *layer) told(wanted, flag string) (string, error) {
	if wanted == "" || slices.Contains(l.fields, wanted) {
		return wanted, nil
	}
	if i := slices.IndexFunc(l.fields, func(f string) bool { return text.Fold(f) == text.Fold(wanted) }); i >= 0 {
		return l.fields[i], nil
	}
	if wanted == None {
		return "", nil
	}
	return "", fmt.Errorf("there is no field %s for %s; %s", text.Quote(wanted), flag, l.describeFields())
}

// describeFields lists the fields, each with its first value, so that a user with no GIS at hand can choose.
func (l *layer) describeFields() string {
	const most = 40
	var all []string
	for _, field := range l.fields[:min(len(l.fields), most)] {
		all = append(all, fmt.Sprintf("%s (%s)", field, text.Quote(l.features[0].values[field].text)))
	}
	if len(all) == 0 {
		return "it has no fields"
	}
	return "its fields are " + strings.Join(all, ", ")
}

func (l *layer) chooseFields(wanted Fields) (columns, error) {
	var c columns
	for _, field := range []struct {
		into         *string
		wanted, flag string
	}{
		{&c.Name, wanted.Name, "--name-field"}, {&c.Zone, wanted.Zone, "--zone-field"},
		{&c.Province, wanted.Province, "--province-field"}, {&c.Population, wanted.Population, "--population-field"},
	} {
		var err error
		if *field.into, err = l.told(field.wanted, field.flag); err != nil {
			return c, err
		}
	}
	if c.Name == "" {
		c.Name = l.findNameField(c.Zone, c.Province)
	}
	if c.Name == "" {
		return c, fmt.Errorf("which field names the regions? Give it with --name-field; %s", l.describeFields())
	}
	c.otherNames = l.matching(otherField)
	switch key := fieldKey(c.Name); {
	case areaField.MatchString(key):
		c.level = areaLevel
	case zoneField.MatchString(key), districtField.MatchString(key):
		c.level = zoneLevel
		c.otherNames = l.matching(otherZoneField)
		if l.findNames(areaField) == "" {
			c.otherNames = append(c.otherNames, l.matching(otherField)...)
		}
	}
	if wanted.Zone == "" && c.level != zoneLevel && !provinceField.MatchString(fieldKey(c.Name)) {
		c.Zone = cmp.Or(l.findNames(zoneField, c.Name), l.findNames(districtField, c.Name))
	}
	if wanted.Province == "" {
		c.Province = l.findNames(provinceField, c.Name, c.Zone)
		if first := l.adminLevels()[1]; c.Province == "" && first != c.Name && first != c.Zone {
			c.Province = first
		}
	}
	if wanted.Population == "" {
		c.Population = l.findPopulationField()
	}
	if years := l.matching(yearField); len(years) > 0 {
		c.year = years[0]
	}
	return c, nil
}

// findNameField prefers the smallest kind of place. Failing all, it takes the only field of words.
func (l *layer) findNameField(taken ...string) string {
	admin := l.adminLevels()
	slices.Reverse(admin[:])
	found := cmp.Or(l.findNames(areaField, taken...), l.findNames(plainField, taken...))
	// "NAME" may be the country's, on every row.
	if found != "" && (l.distinct(found) > 1 || len(l.features) == 1) {
		return found
	}
	found = cmp.Or(l.findNames(zoneField, taken...), l.findNames(districtField, taken...), cmp.Or(admin[:]...), found)
	if found != "" {
		return found
	}
	words := slices.DeleteFunc(slices.Clone(l.fields), func(field string) bool {
		return slices.Contains(taken, field) || !l.holdsWords(field) || l.distinct(field) <= len(l.features)/2
	})
	if len(words) != 1 {
		return ""
	}
	if !provinceField.MatchString(fieldKey(words[0])) {
		l.warn(fmt.Sprintf("the field %s was taken to name the regions; --name-field chooses another",
			text.Quote(words[0])))
	}
	return words[0]
}

// findPopulationField takes the latest of several.
func (l *layer) findPopulationField() string {
	found := l.matching(populationField)
	if len(found) == 0 {
		return ""
	}
	latest := slices.MaxFunc(found, func(a, b string) int { return yearOf(a) - yearOf(b) })
	if len(found) > 1 {
		l.warn(fmt.Sprintf("of the fields %s, the populations were taken from %s; --population-field chooses another",
			quoted(found), text.Quote(latest)))
	}
	return latest
}
