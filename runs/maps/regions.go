package maps

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"ghatfit/runs/text"
)

// name returns an attribute as a name that is safe to show.
func (f feature) name(field string) string {
	if field == "" {
		return ""
	}
	return text.Safe(strings.Join(strings.Fields(strings.ToValidUTF8(f.values[field].text, "\ufffd")), " "))
}

// count reads an attribute as a number of people or a year. Blanks, and the codes for them below 1, give 0.
func (f feature) count(field string) (n int, ok bool) {
	const most = 2e9
	written := f.name(field)
	if written == "" {
		return 0, true
	}
	x, err := strconv.ParseFloat(written, 64)
	if !f.values[field].isNumber {
		var whole int
		whole, err = text.ParseWhole(written)
		x = float64(whole)
	}
	if err != nil || !(x < most) {
		return 0, false
	}
	return int(math.Round(max(x, 0))), true // sums over a raster are not whole
}

// regions makes the layer's features into regions with distinct names.
func (l *layer) regions(c columns) []Region {
	regions := make([]Region, len(l.features))
	var nameless, unread []string
	for i, f := range l.features {
		r := Region{Place: Place{f.name(c.Name), f.name(c.Zone), f.name(c.Province)}, Shape: f.shape}
		if r.Name == "" {
			r.Name = fmt.Sprintf("feature %d", f.number)
			nameless = append(nameless, r.Name)
		}
		for _, field := range c.otherNames {
			for _, other := range strings.FieldsFunc(f.name(field), isListMark) {
				r.addName(strings.TrimSpace(other))
			}
		}
		var ok bool
		if r.Population, ok = f.count(c.Population); !ok {
			unread = append(unread, fmt.Sprintf("%s (%s)", text.Quote(r.Name), text.Quote(f.name(c.Population))))
		}
		if r.Population > 0 {
			r.PopulationYear = yearOf(c.Population)
			if r.PopulationYear == 0 {
				r.PopulationYear = yearOf(f.name(c.year))
			}
		}
		regions[i] = r
	}
	if len(nameless) > 0 {
		l.warn(fmt.Sprintf("the field %s is blank for some regions, which are called %s", text.Quote(c.Name),
			text.List(nameless)))
	}
	if len(unread) > 0 {
		l.warn("these populations cannot be read in only one way, and were left out: " + text.List(unread))
	}
	l.warnOfShapeless(c.Name)
	return l.settleNamesakes(regions, c.level)
}

func isListMark(r rune) bool { return r == ';' || r == '|' }

func (r *Region) addName(name string) {
	const most = 100
	if name != "" && name != r.Name && len(r.OtherNames) < most && !slices.Contains(r.OtherNames, name) {
		r.OtherNames = append(r.OtherNames, name)
	}
}

func (l *layer) warnOfShapeless(nameField string) {
	var names []string
	for _, f := range l.shapeless {
		names = append(names, strings.TrimSpace(fmt.Sprintf("feature %d %s", f.number, text.Quote(f.name(nameField)))))
	}
	if len(names) > 0 {
		l.warn("these have no outline, and were left out: " + text.List(names))
	}
}

// settleNamesakes deals with features that have all their names in common. Within a zone, or for zones within a
// province, they are parts of one region. Otherwise they may be different places, and are kept apart.
func (l *layer) settleNamesakes(features []Region, kind level) []Region {
	namesakes := map[Place][]int{}
	for i, r := range features {
		namesakes[r.Place] = append(namesakes[r.Place], i)
	}
	var regions []Region
	var joined, apart []string
	for i, r := range features {
		all := namesakes[r.Place]
		switch {
		case len(all) == 1:
		case r.Zone != "" || (kind == zoneLevel && r.Province != ""):
			if i != all[0] {
				continue
			}
			r = join(features, all)
			joined = append(joined, r.String())
		default:
			if i == all[0] {
				apart = append(apart, r.String())
			}
			shared := r.Name
			r.Name = fmt.Sprintf("%s (feature %d)", shared, l.features[i].number)
			for namesakes[r.Place] != nil {
				r.Name += "'"
			}
			r.addName(shared)
		}
		regions = append(regions, r)
	}
	if len(joined) > 0 {
		l.warn("features of one name were joined, and their populations added unless all were the same: " +
			text.List(joined))
	}
	if len(apart) > 0 {
		l.warn("several features have each of these names, and are told apart by their numbers: " + text.List(apart))
	}
	return regions
}

// join makes one region of several. Parts that were split from one feature each repeat its population.
// Where some differ and one is missing, the whole is unknown.
func join(features []Region, parts []int) Region {
	first := features[parts[0]]
	whole := Region{Place: first.Place, PopulationYear: first.PopulationYear}
	repeated, complete := true, true
	for _, i := range parts {
		part := features[i]
		whole.Shape = append(whole.Shape, part.Shape...)
		whole.Population += part.Population
		repeated = repeated && part.Population == first.Population
		complete = complete && part.Population > 0 && part.PopulationYear == first.PopulationYear
		for _, name := range part.OtherNames {
			whole.addName(name)
		}
	}
	if !complete {
		whole.Population = 0
		whole.PopulationYear = 0
	} else if repeated {
		whole.Population = first.Population
	}
	return whole
}
