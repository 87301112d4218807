package table

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"ghatfit/runs/text"
)

// namePlaces gives each place a name of its own, which does not depend on the order of the rows.
func (r *reader) namePlaces(fileName string) {
	ofFile := strings.TrimSuffix(filepath.Base(fileName), filepath.Ext(fileName))
	hasColumn := slices.ContainsFunc(r.blocks, func(b *block) bool {
		return slices.ContainsFunc(levelNames[zoneLevel:], b.has)
	})
	if len(r.places) == 1 && !hasColumn {
		r.places[0].Name = ofFile
		r.note(fmt.Sprintf("there is no %s column, so the file is one %s, named %s",
			r.noun, r.noun, text.Quote(ofFile)))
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

// warnOfLikeNames warns of places that may be one: those of like names in one zone, and those of
// one name in different zones that share no year, as a change of boundaries leaves them.
func (r *reader) warnOfLikeNames() {
	alike := map[string][]*place{}
	var pairs []string
	for _, p := range r.places {
		like := text.Likeness(p.key.name())
		for _, other := range alike[like][:min(len(alike[like]), mostNamesakes)] {
			l := p.key.level()
			var warning string
			switch {
			case slices.Equal(p.key[:l], other.key[:l]):
				warning = "%s differs from this name only in case, accents, spacing or punctuation, and was kept apart"
				pairs = append(pairs, text.Quote(other.Name)+" and "+text.Quote(p.Name))
			case p.endsBefore(other) || other.endsBefore(p):
				warning = "%s has this name too, in other years, and was kept apart; if they are one place, " +
					`give it the same zone and province throughout, or put zone = "" or province = "" under [columns]`
			default:
				continue
			}
			p.warn(fmt.Sprintf(warning, text.Quote(other.Name)))
			other.warn(fmt.Sprintf(warning, text.Quote(p.Name)))
		}
		alike[like] = append(alike[like], p)
	}
	if len(pairs) > 0 {
		r.warn(fmt.Sprintf("%s: some names differ only in case, accents, spacing or punctuation: %s",
			r.Name, text.List(pairs)))
	}
}

func (p *place) endsBefore(other *place) bool { return p.Rows[len(p.Rows)-1].Year < other.Rows[0].Year }
