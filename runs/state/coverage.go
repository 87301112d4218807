package state

import (
	"cmp"
	"slices"

	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Coverage says which places each of some fits covers, and so which fit is which.
type Coverage struct {
	Places []store.Place
	// For each fit, positions in Places, in order: those that it names, and those with the others inside them.
	Named, Covers [][]int

	fits   []store.Manifest
	levels []string // of each place, as in a manifest
}

// NewCoverage tells places apart by name, zone and province. Case, accents and spacing
// count only within one data file, where the reader has kept such names apart.
func NewCoverage(fits []store.Manifest) *Coverage {
	c := &Coverage{fits: fits, Covers: make([][]int, len(fits))}
	var sources []string
	byName := map[string][]int{}
	// find returns the position of a place that has been met, or -1.
	find := func(p store.Place, m store.Manifest) int {
		found := -1
		for _, at := range byName[text.Fold(p.OwnName())] {
			switch known := c.Places[at]; {
			case c.levels[at] != m.Level:
			case known == p:
				return at
			case found < 0 && known.MayBe(p) && (sources[at] != m.Source || known.Name == p.Name):
				found = at
			}
		}
		return found
	}
	add := func(fit int, p store.Place) {
		at := find(p, fits[fit])
		if at < 0 {
			at = len(c.Places)
			name := text.Fold(p.OwnName())
			byName[name] = append(byName[name], at)
			c.Places = append(c.Places, p)
			sources = append(sources, fits[fit].Source)
			c.levels = append(c.levels, fits[fit].Level)
		}
		c.Covers[fit] = append(c.Covers[fit], at)
	}
	mergedAs := map[string]int{}
	for i, m := range fits {
		for _, member := range m.Members {
			add(i, member)
			mergedAs[m.Area] = i
		}
		c.Covers[i] = slices.Compact(slices.Sorted(slices.Values(c.Covers[i])))
	}
	for i, m := range fits {
		merged, hasMergedNamesake := mergedAs[m.Area]
		switch {
		case len(m.Members) > 0:
		case hasMergedNamesake && find(m.Place(), m) < 0 && m.Place().MayBe(fits[merged].Place()):
			c.Covers[i] = c.Covers[merged] // the same zone, fitted without a record of its members
		default:
			add(i, m.Place())
		}
	}
	c.Named = slices.Clone(c.Covers)
	c.addInnerPlaces()
	return c
}

// addInnerPlaces makes the fit of a zone or a province cover the smaller places in it too. It keeps a
// place of its own for the rest, so the smaller fits never stand in for it.
func (c *Coverage) addInnerPlaces() {
	type larger struct{ level, foldedName string }
	inner := map[larger][]int{}
	for at, p := range c.Places {
		// A place that gives no zone or province may be its namesake, or lie in it.
		if c.levels[at] == "" {
			key := larger{"zone", text.Fold(cmp.Or(p.Zone, p.OwnName()))}
			inner[key] = append(inner[key], at)
		}
		if c.levels[at] != "province" {
			key := larger{"province", text.Fold(cmp.Or(p.Province, p.OwnName()))}
			inner[key] = append(inner[key], at)
		}
	}
	for fit, named := range c.Named {
		all := slices.Clone(named)
		for _, outer := range named {
			for _, at := range inner[larger{c.levels[outer], text.Fold(c.Places[outer].OwnName())}] {
				if c.Places[outer].MayBe(c.Places[at]) {
					all = append(all, at)
				}
			}
		}
		slices.Sort(all)
		c.Covers[fit] = slices.Compact(all)
	}
}

// Level returns "zone" or "province" for a place that is one, and "" for an area.
func (c *Coverage) Level(place int) string { return c.levels[place] }

// Labels returns the names of the fits' areas. Where different subjects share one, each has what tells it apart.
func (c *Coverage) Labels() []string {
	fits := c.fits
	labels := make([]string, len(fits))
	for i, m := range fits {
		labels[i] = m.Area
		if m.HoldsOut() {
			labels[i] += " (" + heldOutLabel(m.HeldOutAfter) + ")"
		}
	}
	for _, detail := range []func(i int) string{
		func(i int) string {
			if len(c.Named[i]) > 1 {
				return text.Count(len(c.Named[i]), "area")
			}
			if fits[i].Level != "" && fits[i].Zone == fits[i].Area {
				return "the whole " + fits[i].Level
			}
			return c.Places[c.Named[i][0]].Zone
		},
		func(i int) string { return c.Places[c.Named[i][0]].Province },
		func(i int) string { return "with " + c.Places[c.Named[i][0]].Name },
		func(i int) string { return fits[i].Source },
	} {
		subjects, shared := map[string]Subject{}, map[string]bool{}
		for i, label := range labels {
			subject := c.Key(i).Subject
			shared[label] = shared[label] || subjects[label] != (Subject{}) && subjects[label] != subject
			subjects[label] = subject
		}
		for i, label := range labels {
			if shared[label] && detail(i) != "" {
				labels[i] += " (" + detail(i) + ")"
			}
		}
	}
	return labels
}
