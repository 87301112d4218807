package outlook

import "ghatfit/core/hat"

// Cessation stops active screening once it has found nothing for a time, and starts it again in the year
// after any case. The zero value never stops it.
type Cessation struct {
	From int
	// After is how many screened years must pass with no case, active or passive.
	After int
	// Recheck, unless it is 0, asks for one more empty screening so many years after those.
	Recheck int
}

// WHOCessation is the WHO's rule from a year on: three empty years, and another empty screening three years later.
func WHOCessation(from int) Cessation { return Cessation{From: from, After: 3, Recheck: 3} }

// lull is one path's record since its last case.
type lull struct {
	empty, since int // screened years, and the years since there were enough of those
	rechecked    bool
}

// after returns the lull once another year has passed.
func (c Cessation) after(l lull, screened bool, cases int) lull {
	switch {
	case cases > 0:
		return lull{}
	case l.empty >= c.After:
		l.since++
		l.rechecked = l.rechecked || (screened && l.since >= c.Recheck)
	case screened:
		l.empty++
	}
	return l
}

func (c Cessation) holdsIn(year int) bool { return c.After > 0 && year >= c.From }

// hasStopped reports whether screening has ended, and is not just waiting for its recheck.
func (c Cessation) hasStopped(l lull, year int) bool {
	return c.holdsIn(year) && l.empty >= c.After && (c.Recheck == 0 || l.rechecked)
}

func (c Cessation) screens(l lull, year int) bool {
	return !c.holdsIn(year) || l.empty < c.After || (!c.hasStopped(l, year) && l.since+1 >= c.Recheck)
}

// lullOf returns the lull at the end of the data. A screening whose cases are blank does not count as empty.
func (c Cessation) lullOf(a *hat.Area) (l lull) {
	rows := map[int]hat.Row{}
	for _, r := range a.Rows {
		rows[r.Year] = r
	}
	for year := a.First; year <= a.Last; year++ {
		r := rows[year]
		l = c.after(l, r.Screened > 0 && r.Active.Known, r.Active.Total()+r.Passive.Total())
	}
	return l
}
