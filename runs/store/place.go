package store

import (
	"slices"
	"strings"

	"ghatfit/runs/text"
)

// Place is an area, with its zone and province where its data file gives them.
type Place struct {
	Name     string `json:"name"`
	Zone     string `json:"zone,omitempty"`
	Province string `json:"province,omitempty"`
}

// OwnName returns the place's name without the zone or province that tells it from its namesakes.
func (p Place) OwnName() string {
	for _, suffix := range p.Qualifiers() {
		if name, has := strings.CutSuffix(p.Name, " ("+suffix+")"); has {
			return name
		}
	}
	return p.Name
}

// Qualifiers returns what may follow the place's name in brackets: its zone, its province, and both.
func (p Place) Qualifiers() []string {
	all := slices.DeleteFunc([]string{p.Zone, p.Province}, func(s string) bool { return s == "" })
	if len(all) == 2 {
		all = append(all, p.Zone+", "+p.Province)
	}
	return all
}

// MayBe reports whether nothing in their zones and provinces tells two places apart.
func (p Place) MayBe(other Place) bool {
	agree := func(x, y string) bool { return x == "" || y == "" || text.Fold(x) == text.Fold(y) }
	return agree(p.Zone, other.Zone) && agree(p.Province, other.Province)
}
