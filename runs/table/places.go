package table

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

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
	for _, w := range written {
		key, others := keys[w], namesakes[w.name()]
		if len(others) > mostNamesakes {
			continue
		}
		fuller := slices.DeleteFunc(slices.Clone(others), func(other placeKey) bool { return !other.completes(key) })
		if len(fuller) == 1 {
			keys[w] = fuller[0]
			r.warn(fmt.Sprintf("%s: some rows of %s lack its zone or province, and were joined with those that have it",
				r.Name, text.Quote(key.name())))
		}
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
		like := likeness(w[l])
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

// namePlaces gives each place a name of its own, which does not depend on the order of the rows.
func (r *reader) namePlaces(fileName string) {
	ofFile := strings.TrimSuffix(filepath.Base(fileName), filepath.Ext(fileName))
	hasColumn := slices.ContainsFunc(r.blocks, func(b *block) bool { return slices.ContainsFunc(levelNames[zoneLevel:], b.has) })
	if len(r.places) == 1 && !hasColumn {
		r.places[0].Name = ofFile
		r.note(fmt.Sprintf("there is no %s column, so the file is one %s, named %s", r.noun, r.noun, text.Quote(ofFile)))
		return
	}
	namesakes := map[string][]*place{}
	for _, p := range r.places {
		p.Name = p.key.name()
		if p.records[0].block.level == noLevel && p.key[areaLevel] == "" {
			p.Name = ofFile
		}
		namesakes[p.Name] = append(namesakes[p.Name], p)
	}
	if !hasColumn && len(r.places) > 1 && !r.blocks[0].has("province") {
		names := make([]string, len(r.places))
		for i, p := range r.places {
			names[i] = p.Name
		}
		r.warn(fmt.Sprintf("%s: there is no %s column, so each sheet or title was taken to name one: %s",
			r.Name, r.noun, quoted(names)))
	}
	var shared []*place
	for _, all := range namesakes {
		if len(all) > 1 {
			tellApart(all)
			shared = append(shared, all...)
		}
	}
	// A place may be called "Kimputu (Kenge)" in the file already.
	slices.SortFunc(shared, func(a, b *place) int { return slices.Compare(a.key[:], b.key[:]) })
	for _, p := range shared {
		for len(namesakes[p.Name]) > 0 {
			p.Name += "'"
		}
		namesakes[p.Name] = []*place{p}
	}
}

// tellApart adds to each name the nearest larger place that makes them all differ, or else all of those.
func tellApart(namesakes []*place) {
	suffixes := func(from, to level) []string {
		all := make([]string, len(namesakes))
		for i, p := range namesakes {
			var within []string
			for l := min(to, p.key.level()-1); l >= from; l-- {
				if p.key[l] != "" {
					within = append(within, p.key[l])
				}
			}
			all[i] = cmp.Or(strings.Join(within, ", "), "no "+levelNames[min(to, zoneLevel)])
		}
		return all
	}
	chosen := suffixes(provinceLevel, areaLevel)
	for l := range namesakes[0].key.level() {
		if all := suffixes(l, l); len(slices.Compact(slices.Sorted(slices.Values(all)))) == len(all) {
			chosen = all
		}
	}
	for i, p := range namesakes {
		p.Name += " (" + chosen[i] + ")"
	}
}

var (
	nameWords   = regexp.MustCompile(`\pL+|\d+`)
	kindOfPlace = regexp.MustCompile(`^(as|zs|(aire|zone) de sante( de)?|village) | ((aire|zone) de sante|health (area|zone))$`)
	numerals    = strings.Fields("i ii iii iv v vi vii viii ix x")
)

// likeness reduces a name to what is left without case, accents, spacing, punctuation, the
// way its number is written, or a word for the kind of place.
func likeness(name string) string {
	words := nameWords.FindAllString(kindOfPlace.ReplaceAllString(strings.ToLower(withoutAccents(name)), ""), -1)
	for i, word := range words {
		if n := slices.Index(numerals, word); n >= 0 && i > 0 {
			words[i] = "#" + strconv.Itoa(n+1)
		} else if isDigits(word) {
			words[i] = "#" + strings.TrimLeft(word, "0")
		}
	}
	return cmp.Or(strings.Join(words, ""), name)
}

// warnOfLikeNames warns of places that may be one: those of like names in one zone, and those of
// one name in different zones that share no year, as a change of boundaries leaves them.
func (r *reader) warnOfLikeNames() {
	alike := map[string][]*place{}
	var pairs []string
	for _, p := range r.places {
		like := likeness(p.key.name())
		for _, other := range alike[like][:min(len(alike[like]), mostNamesakes)] {
			l := p.key.level()
			var warning string
			switch {
			case slices.Equal(p.key[:l], other.key[:l]):
				warning = "%s differs from this name only in case, accents, spacing or punctuation, and was kept apart"
				pairs = append(pairs, text.Quote(other.Name)+" and "+text.Quote(p.Name))
			case p.endsBefore(other) || other.endsBefore(p):
				warning = "%s has this name too, in other years, and was kept apart; if they are one place, " +
					"give it the same zone and province throughout"
			default:
				continue
			}
			p.warn(fmt.Sprintf(warning, text.Quote(other.Name)))
			other.warn(fmt.Sprintf(warning, text.Quote(p.Name)))
		}
		alike[like] = append(alike[like], p)
	}
	if len(pairs) > 0 {
		r.warn(fmt.Sprintf("%s: some names differ only in case, accents, spacing or punctuation: %s", r.Name, text.List(pairs)))
	}
}

func (p *place) endsBefore(other *place) bool { return p.Rows[len(p.Rows)-1].Year < other.Rows[0].Year }
