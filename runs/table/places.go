package table

import (
	"fmt"
	"slices"

	"ghatfit/runs/text"
)

// placeKey is a place's own name and those of the places that it lies in, by level.
type placeKey [levels]string

// level returns that of the place's own name.
func (k placeKey) level() level {
	l := levels - 1
	for l > 0 && k[l] == "" {
		l--
	}
	return l
}

func (k placeKey) name() string { return k[k.level()] }

// place is an area while it is being read.
type place struct {
	Area
	key     placeKey
	records []*record
	months  []int // of each row's screening, or 0
}

// groupByPlace hands each record to its place.
func (r *reader) groupByPlace(records []record) error {
	keys := r.resolveKeys(records)
	index := map[placeKey]*place{}
	filledDown := map[*place][]*record{}
	for i := range records {
		rec := &records[i]
		key := keys[rec.place]
		p := index[key]
		if p == nil {
			if len(r.places) == MaxAreas {
				return text.Invalid(fmt.Sprintf("%s: the file is over the limit of %s areas",
					rec.block.place(rec.row.number), text.Grouped(MaxAreas)))
			}
			p = &place{key: key, Area: Area{Zone: key[zoneLevel], Province: key[provinceLevel]}}
			index[key] = p
			r.places = append(r.places, p)
		}
		p.records = append(p.records, rec)
		if rec.filledDown {
			filledDown[p] = append(filledDown[p], rec)
		}
	}
	for p, filled := range filledDown {
		p.warn(fmt.Sprintf("%s: no %s, so that of the row above was taken", placesOf(filled), r.noun))
	}
	return nil
}

// placesOf names the lines of some records, as far as they are on the first one's sheet.
func placesOf(records []*record) string {
	s := records[0].block.sheet
	var numbers []int
	for _, rec := range records {
		if rec.block.sheet == s {
			numbers = append(numbers, rec.row.number)
		}
	}
	slices.Sort(numbers)
	return s.places(slices.Compact(numbers))
}

// resolveKeys maps each place as it is written to the place that is meant. A zone or a province
// is one however it is spelt, and a place that lacks one takes that of its only namesake.
func (r *reader) resolveKeys(records []record) map[placeKey]placeKey {
	keys := map[placeKey]placeKey{}
	var written []placeKey
	for i := range records {
		if i > 0 && records[i].place == records[i-1].place {
			continue
		}
		if _, seen := keys[records[i].place]; !seen {
			keys[records[i].place] = records[i].place
			written = append(written, records[i].place)
		}
	}
	for l := range villageLevel {
		r.unifySpellings(l, written, keys)
	}
	namesakes := map[string][]placeKey{}
	seen := map[placeKey]bool{}
	for _, w := range written {
		if key := keys[w]; !seen[key] {
			seen[key] = true
			namesakes[key.name()] = append(namesakes[key.name()], key)
		}
	}
	var joined []string
	for _, w := range written {
		key := keys[w]
		others := namesakes[w.name()]
		if len(others) > mostNamesakes {
			continue
		}
		fuller := slices.DeleteFunc(slices.Clone(others), func(other placeKey) bool { return !other.completes(key) })
		if len(fuller) == 1 {
			keys[w] = fuller[0]
			joined = append(joined, key.name())
		}
	}
	if len(joined) > 0 {
		r.warn(fmt.Sprintf("%s: rows with no zone or province were joined with those of the same name that have one: "+
			"%s",
			r.Name, quoted(joined)))
	}
	return keys
}

// mostNamesakes bounds the comparisons among places of one name.
const mostNamesakes = 50

// completes reports whether a key says all that another does, and more.
func (k placeKey) completes(other placeKey) bool {
	for l := range levels {
		if other[l] != "" && other[l] != k[l] {
			return false
		}
	}
	return k != other && k.level() == other.level()
}

func (r *reader) unifySpellings(l level, written []placeKey, keys map[placeKey]placeKey) {
	spellings := map[string][]string{}
	likeOf := map[string]string{}
	var order []string
	for _, w := range written {
		if _, seen := likeOf[w[l]]; seen || w[l] == "" || w.level() == l {
			continue
		}
		like := text.Likeness(w[l])
		likeOf[w[l]] = like
		if spellings[like] == nil {
			order = append(order, like)
		}
		spellings[like] = append(spellings[like], w[l])
	}
	for _, like := range order {
		if all := spellings[like]; len(all) > 1 {
			slices.Sort(all)
			r.warn(fmt.Sprintf("%s: %s were taken as one %s", r.Name, quoted(all), levelNames[l]))
		}
	}
	for _, w := range written {
		if key := keys[w]; w[l] != "" && w.level() > l {
			all := spellings[likeOf[w[l]]]
			key[l] = all[len(all)-1] // whatever the order of the rows, and not the one in capitals
			keys[w] = key
		}
	}
}

func quoted(names []string) string {
	items := make([]string, len(names))
	for i, name := range names {
		items[i] = text.Quote(name)
	}
	return text.List(items)
}
