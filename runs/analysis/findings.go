package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// Shown returns the areas' outlooks, and their totals if there is more than one area.
func (p *Projection) Shown() []Projected {
	if !slices.ContainsFunc(p.Areas, func(a Projected) bool { return a.Name != p.Areas[0].Name }) {
		return slices.Clone(p.Areas)
	}
	return slices.Concat(p.Areas, p.Totals)
}

// Bases says which fits each total that is shown adds up, and what it leaves out. List may cut a long list short.
func (p *Projection) Bases(list func(paths []string) string) []string {
	sameFits := func(a, b Projected) bool { return slices.Equal(a.Fits, b.Fits) }
	totals := slices.CompactFunc(p.Shown()[len(p.Areas):], sameFits)
	var sentences []string
	for _, t := range totals {
		which := "The total"
		if len(totals) > 1 {
			which += " of the " + string(t.Route.Fit) + " fits"
		}
		sentence := fmt.Sprintf("%s covers %s, from %s: %s.",
			which, text.Count(len(t.Members), "place"), text.Count(len(t.Fits), "fit"), text.Safe(list(t.Fits)))
		if t.LeftOut.Any() {
			sentence += " It " + leavesOut(t.LeftOut, list) + "."
		}
		sentences = append(sentences, sentence)
	}
	return sentences
}

// EndYear writes the year in which a milestone is expected; for cases, that of the last one.
func (p Projected) EndYear(m outlook.Milestone) string {
	year, first := p.Ends[m], p.Years[0].Year
	switch {
	case year == 0:
		return "after " + strconv.Itoa(p.Years[len(p.Years)-1].Year)
	case year == first && m == outlook.Cases:
		return "before " + strconv.Itoa(first)
	case year == first:
		return "by " + strconv.Itoa(first)
	case m == outlook.Cases:
		year--
	}
	return strconv.Itoa(year)
}

// RouteName names a route in brief.
func (p Projected) RouteName() string {
	switch {
	case p.Mixed && p.Proxy:
		return "mixed routes (some by proxy)"
	case p.Mixed:
		return "mixed routes"
	case p.Proxy:
		return "deterministic (proxy)"
	case p.Route.Fit == hat.Deterministic:
		return "deterministic fit, stochastic projection"
	}
	return "stochastic"
}

// ProxyNote explains the label of a deterministic projection.
const ProxyNote = "A deterministic path never reaches zero, " +
	"so its elimination is a proxy: under one new infection a year."

// GoalYear is the WHO's goal for the elimination of transmission.
const GoalYear = 2030

// PEoT returns the probability of elimination of transmission by a year, or NaN if that is not shown.
func (p Projected) PEoT(year int) text.Number {
	if i := year - p.Years[0].Year; i >= 0 && i < len(p.Years) {
		return text.Number(p.Years[i].Ended[outlook.Transmission])
	}
	return text.Missing()
}

// MeetsIndicator returns the chance of meeting the WHO's indicator in a year, or NaN if that is not shown.
func (p Projected) MeetsIndicator(year int) text.Number {
	if i := year - p.Years[0].Year; i >= 0 && i < len(p.Years) {
		return text.Number(p.Years[i].MeetsIndicator)
	}
	return text.Missing()
}

// LatestFirst returns areas in the order of their expected end of transmission, from the last.
func LatestFirst(areas []Projected) []Projected {
	end := func(p Projected) int { return cmp.Or(p.Ends[outlook.Transmission], math.MaxInt) }
	return slices.SortedStableFunc(slices.Values(areas), func(x, y Projected) int {
		return cmp.Or(cmp.Compare(end(y), end(x)), cmp.Compare(x.PEoT(GoalYear), y.PEoT(GoalYear)))
	})
}

// RoutesOf returns the outlooks, by every route, of the subject that a fit is of.
func (p *Projection) RoutesOf(path string) []Projected {
	at := slices.IndexFunc(p.Areas, func(o Projected) bool { return o.Path == path })
	if at < 0 {
		return nil
	}
	subject := p.Areas[at].Key.Subject
	return slices.DeleteFunc(slices.Clone(p.Areas), func(o Projected) bool { return o.Key.Subject != subject })
}

// Leading returns one outlook for each subject: that of the most faithful route which it has.
func (p *Projection) Leading() []Projected {
	var leading []Projected
	position := map[state.Subject]int{}
	for _, o := range p.Areas {
		switch at, known := position[o.Key.Subject]; {
		case !known:
			position[o.Key.Subject] = len(leading)
			leading = append(leading, o)
		case slices.Index(outlook.Routes, o.Route) > slices.Index(outlook.Routes, leading[at].Route):
			leading[at] = o
		}
	}
	return leading
}
