package input

import (
	"fmt"
	"slices"

	"ghatfit/runs/store"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

func placeOf(a table.Area) store.Place {
	return store.Place{Name: a.Name, Zone: a.Zone, Province: a.Province}
}

// spellings returns the folded ways of naming a place: alone, and with its zone, its province or both.
func spellings(p store.Place) []string {
	name := p.OwnName()
	all := []string{text.Fold(name)}
	for _, q := range p.Qualifiers() {
		all = append(all, text.Fold(name+" ("+q+")"))
	}
	return all
}

// gazetteer finds the areas of a file by the names that users give them.
type gazetteer struct {
	names                      []string
	exact, folded, anySpelling map[string][]int
}

func newGazetteer(areas []table.Area) *gazetteer {
	g := &gazetteer{exact: map[string][]int{}, folded: map[string][]int{}, anySpelling: map[string][]int{}}
	for at, a := range areas {
		g.names = append(g.names, a.Name)
		g.exact[a.Name] = append(g.exact[a.Name], at)
		g.folded[text.Fold(a.Name)] = append(g.folded[text.Fold(a.Name)], at)
		for _, spelling := range slices.Compact(spellings(placeOf(a))) {
			g.anySpelling[spelling] = append(g.anySpelling[spelling], at)
		}
	}
	return g
}

// find returns the area of exactly that name or else the only one like it, without
// regard to case, accents or spacing, and with its zone or province or without.
func (g *gazetteer) find(wanted string) (int, error) {
	for _, matches := range [][]int{g.exact[wanted], g.folded[text.Fold(wanted)], g.anySpelling[text.Fold(wanted)]} {
		if len(matches) == 1 {
			return matches[0], nil
		}
		if len(matches) > 1 {
			var names []string
			for _, at := range matches {
				names = append(names, text.Quote(g.names[at]))
			}
			return 0, fmt.Errorf("%s could be %s or %s; write it exactly",
				text.Quote(wanted), text.List(names[:len(names)-1]), names[len(names)-1])
		}
	}
	return 0, fmt.Errorf("there is no area %s%s", text.Quote(wanted), text.Suggest(wanted, g.names))
}

// FullNames returns a function that gives, for a name in a strategy, that of the fitted area which it means.
func FullNames(fits []store.Manifest) func(written string) (string, error) {
	var areas []table.Area
	seen := map[store.Place]bool{}
	for _, m := range fits {
		if !seen[m.Place()] {
			seen[m.Place()] = true
			areas = append(areas, table.Area{Name: m.Area, Zone: m.Zone, Province: m.Province})
		}
	}
	return newGazetteer(areas).fullName
}

// fullName returns the name in the file of the area that a table of settings is for. A name
// that needs no change, or that no area has, comes back as it is.
func (g *gazetteer) fullName(written string) (string, error) {
	if folded := text.Fold(written); g.folded[folded] != nil || g.anySpelling[folded] == nil {
		return written, nil
	}
	at, err := g.find(written)
	return g.names[at], err
}
