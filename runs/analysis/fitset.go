package analysis

import (
	"cmp"
	"slices"
	"strconv"

	"ghatfit/core/hat"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// fitSet is the fits that totals are made from, followed by those that have no draws to add.
type fitSet struct {
	*coverage
	fits   []storedArea
	usable int            // how many have draws
	absent []state.Status // the rest
	sizes  map[int]*input.Size
}

func readFitSet(paths []string, absent []state.Status) (*fitSet, error) {
	s := &fitSet{usable: len(paths), absent: absent, sizes: map[int]*input.Size{}}
	for _, path := range paths {
		fit, err := readStoredArea(path)
		if err != nil {
			return nil, err
		}
		s.fits = append(s.fits, fit)
	}
	for _, status := range absent {
		fit, _ := readStoredArea(status.Path) // a damaged one is left out all the same, with no size
		fit.Area = cmp.Or(fit.Area, status.Area, status.Path)
		s.fits = append(s.fits, fit)
	}
	manifests := make([]store.Manifest, len(s.fits))
	for i, fit := range s.fits {
		manifests[i] = fit.Manifest
	}
	s.coverage = newCoverage(manifests)
	return s, nil
}

// scope is all or part of the world, as a set of fits knows it.
type scope struct {
	store.Group
	usable, absent []int // fits
	places         []int
}

func (s *fitSet) newScope(g store.Group) scope {
	sc := scope{Group: g}
	for _, at := range g.Positions {
		switch {
		case at < s.usable:
			sc.usable = append(sc.usable, at)
		case at < len(s.fits):
			sc.absent = append(sc.absent, at)
		default:
			sc.places = append(sc.places, at-len(s.fits))
		}
	}
	return sc
}

func (s *fitSet) everything() scope {
	all := make([]int, len(s.fits)+len(s.Places))
	for i := range all {
		all[i] = i
	}
	return s.newScope(store.Group{Positions: all})
}

// scopes sorts the fits and the places into zones or provinces. A place that was fitted only in a sum across
// zones is thus missed in its own.
func (s *fitSet) scopes(level store.Level) []scope {
	var scopes []scope
	for _, g := range store.GroupBy(level, len(s.fits)+len(s.Places), func(i int) store.Manifest {
		if i < len(s.fits) {
			return s.fits[i].Manifest
		}
		place := s.Places[i-len(s.fits)]
		return store.Manifest{Zone: place.Zone, Province: place.Province, Level: s.Level(i - len(s.fits))}
	}) {
		scopes = append(scopes, s.newScope(g))
	}
	return scopes
}

// size returns that of a fit's data, or nil if they cannot be read.
func (s *fitSet) size(fit int) *input.Size {
	size, known := s.sizes[fit]
	if !known {
		size = s.fits[fit].readSize()
		s.sizes[fit] = size
	}
	return size
}

func (a storedArea) readSize() *input.Size {
	if a.rows == nil {
		return nil
	}
	setup, err := a.readSetup()
	if err != nil {
		return nil
	}
	return new(input.SizeOf(a.rows, setup))
}

func (s *fitSet) sizeOfAll(fits []int) (all input.Size) {
	for _, fit := range fits {
		if size := s.size(fit); size != nil {
			all = all.Plus(*size)
		}
	}
	return all
}

// leftOut returns the places of a scope that some fits do not cover.
func (s *fitSet) leftOut(sc scope, chosen []int) input.LeftOut {
	counted := s.covered(chosen)
	if !slices.ContainsFunc(sc.places, func(at int) bool { return !counted[at] }) {
		return input.NewLeftOut(input.Size{}, nil)
	}
	// Fits that share no place with the total, nor with each other, measure what it lacks.
	apart := slices.DeleteFunc(slices.Concat(sc.usable, sc.absent), func(fit int) bool {
		return len(s.outside(fit, counted)) < len(s.Covers[fit])
	})
	apart = s.choose(apart)
	var omitted []input.Omitted
	for _, fit := range apart {
		omitted = append(omitted, input.Omit(s.fits[fit].Place(), s.whyAbsent(fit), s.size(fit)))
	}
	measured := s.covered(apart)
	for _, at := range sc.places {
		if !counted[at] && !measured[at] {
			omitted = append(omitted, input.Omit(s.Places[at], "it is only in a larger fit, which is not used", nil))
		}
	}
	return input.NewLeftOut(s.sizeOfAll(chosen), omitted)
}

func (s *fitSet) whyAbsent(fit int) string {
	if fit < s.usable {
		return "its fit is of another form, or of more places"
	}
	if m := s.fits[fit]; m.HoldsOut() {
		return "its fit holds out the years after " + strconv.Itoa(m.HeldOutAfter)
	}
	return cmp.Or(s.fits[fit].Skipped, string(s.absent[fit-s.usable].State)+", with no draws")
}

// ofForm keeps the fits of one form.
func (s *fitSet) ofForm(fits []int, form hat.Form) []int {
	return slices.DeleteFunc(slices.Clone(fits), func(i int) bool { return hat.Form(s.fits[i].Model) != form })
}

// withoutSpareZones drops one of the two fits of each zone that was fitted in both forms.
// That of the form which most areas have stays.
func (s *fitSet) withoutSpareZones(fits []int) []int {
	zones := map[state.Key]bool{}
	var areas []int
	for i, fit := range s.fits[:s.usable] {
		if fit.IsZoneSum() {
			zones[s.Key(i)] = true
		} else {
			areas = append(areas, i)
		}
	}
	form := hat.Stochastic
	if 2*len(s.ofForm(areas, hat.Deterministic)) > len(areas) {
		form = hat.Deterministic
	}
	return slices.DeleteFunc(slices.Clone(fits), func(i int) bool {
		key := s.Key(i)
		return key.Form != form && zones[state.Key{Subject: key.Subject, Form: form}]
	})
}

// onePerSubject keeps, of the fits of each subject, a stochastic one if there is any.
func (s *fitSet) onePerSubject(fits []int) []int {
	var kept []int
	seen := map[state.Subject]bool{}
	for _, i := range slices.Concat(s.ofForm(fits, hat.Stochastic), fits) {
		if subject := s.Key(i).Subject; !seen[subject] {
			seen[subject] = true
			kept = append(kept, i)
		}
	}
	slices.Sort(kept)
	return kept
}

// areasFirst chooses among fits, and takes a zone's sum only where none of its areas has a fit.
func (s *fitSet) areasFirst(fits []int) []int {
	fits = s.onePerSubject(fits)
	isSum := func(i int) bool { return s.fits[i].IsZoneSum() }
	fitted := s.covered(slices.DeleteFunc(slices.Clone(fits), isSum))
	return s.choose(slices.DeleteFunc(fits, func(i int) bool {
		return isSum(i) && len(s.outside(i, fitted)) < len(s.Covers[i])
	}))
}

// divide parts the fits of a zone or province into those of the whole of it, and a scope of its smaller places.
func (s *fitSet) divide(sc scope, level store.Level) (wholes []int, parts scope) {
	parts = scope{Group: sc.Group}
	for _, at := range sc.places {
		if store.Level(s.Level(at)) != level {
			parts.places = append(parts.places, at)
		}
	}
	isWhole := func(i int) bool {
		fit := s.fits[i]
		coversAll := len(s.Covers[i]) > 1 && len(s.Covers[i]) >= len(parts.places)
		return sc.Placed && (store.Level(fit.Level) == level || (level == store.ZoneLevel && fit.IsZoneSum()) ||
			(coversAll && !fit.IsZoneSum()))
	}
	for _, i := range sc.usable {
		if isWhole(i) {
			wholes = append(wholes, i)
		} else {
			parts.usable = append(parts.usable, i)
		}
	}
	parts.absent = slices.DeleteFunc(slices.Clone(sc.absent), isWhole)
	return wholes, parts
}

// members returns the places that some fits name.
func (s *fitSet) members(fits []int) []store.Place {
	places := []store.Place{}
	for _, fit := range fits {
		for _, at := range s.Named[fit] {
			places = append(places, s.Places[at])
		}
	}
	return places
}

func (s *fitSet) paths(fits []int) []string {
	paths := make([]string, len(fits))
	for i, fit := range fits {
		paths[i] = s.fits[fit].path
	}
	return paths
}
