package input

import (
	"fmt"
	"math"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Size is how much of the world some data stand for.
type Size struct {
	People int // in the settings' population year, or 0 if that is not known
	Cases  int // of all years
}

// SizeOf measures an area's rows.
func SizeOf(rows []hat.Row, setup *hat.Setup) Size {
	active, passive := hat.CaseTotals(rows)
	size := Size{Cases: active + passive}
	if slices.ContainsFunc(rows, func(r hat.Row) bool { return r.Population != hat.Blank }) {
		size.People = int(math.Round(hat.NewCensus(rows, setup).In(setup.PopulationYear)))
	}
	return size
}

// Plus returns the size of two places together.
func (s Size) Plus(other Size) Size { return Size{s.People + other.People, s.Cases + other.Cases} }

// NoTransmission is the reason for which an area is skipped if its settings say that it has none.
const NoTransmission = "no transmission, as set"

// Omitted is an area that is not in a total.
type Omitted struct {
	store.Place
	Reason string      `json:"reason"`
	People text.Number `json:"people"`
	Cases  text.Number `json:"cases"`
}

// Omit describes an area that is left out. Its size is nil if that cannot be told.
func Omit(place store.Place, reason string, size *Size) Omitted {
	o := Omitted{Place: place, Reason: reason, People: text.Missing(), Cases: text.Missing()}
	if size != nil {
		o.Cases = text.Number(size.Cases)
		if size.People > 0 {
			o.People = text.Number(size.People)
		}
	}
	return o
}

// LeftOut is what a total lacks. Its shares are of all the people and cases, in the total or not.
type LeftOut struct {
	Areas       []Omitted `json:"areas"`
	PeopleShare float64   `json:"people_share"`
	CasesShare  float64   `json:"cases_share"`
	// AtLeast says that the shares lack an area whose size is not known.
	AtLeast bool `json:"at_least"`
}

// NewLeftOut sets some areas against the size of those that were kept.
func NewLeftOut(kept Size, omitted []Omitted) LeftOut {
	l := LeftOut{Areas: append([]Omitted{}, omitted...)}
	share := func(kept int, of func(Omitted) text.Number) float64 {
		lost := 0.0
		for _, o := range omitted {
			if of(o).Known() {
				lost += float64(of(o))
			} else {
				l.AtLeast = true
			}
		}
		return lost / max(lost+float64(kept), 1)
	}
	l.PeopleShare = share(kept.People, func(o Omitted) text.Number { return o.People })
	l.CasesShare = share(kept.Cases, func(o Omitted) text.Number { return o.Cases })
	return l
}

// Any reports whether anything is left out.
func (l LeftOut) Any() bool { return len(l.Areas) > 0 }

// Flatters reports whether transmission may go on in an area that is left out.
func (l LeftOut) Flatters() bool {
	return slices.ContainsFunc(l.Areas, func(o Omitted) bool { return o.Reason != NoTransmission })
}

// Share writes one of the shares.
func (l LeftOut) Share(share float64) string {
	if l.AtLeast {
		return "at least " + text.Percent(share, 0)
	}
	return text.Percent(share, 0)
}

// Words says how much is left out, as in "12% of the people and 3% of the cases, in 2 areas (A, B)".
// List may cut a long list short.
func (l LeftOut) Words(list func(names []string) string) string {
	names := make([]string, len(l.Areas))
	for i, o := range l.Areas {
		names[i] = o.Name
	}
	return fmt.Sprintf("%s of the people and %s of the cases, in %s (%s)", l.Share(l.PeopleShare),
		l.Share(l.CasesShare), text.Count(len(names), "area"), text.Safe(list(names)))
}

// LeftOut returns what a fit of the input skips.
func (in *Input) LeftOut() LeftOut {
	var kept Size
	var omitted []Omitted
	for _, a := range in.Areas {
		switch size := SizeOf(a.Rows, &a.Settings.Setup); {
		case a.isZone:
		case a.Skip == "":
			kept = kept.Plus(size)
		default:
			omitted = append(omitted, Omit(a.Place(), a.Skip, &size))
		}
	}
	return NewLeftOut(kept, omitted)
}

// Place returns the area's name, zone and province.
func (a *Area) Place() store.Place {
	return store.Place{Name: a.Name, Zone: a.Zone, Province: a.Province}
}
