package analysis

import (
	"slices"

	"ghatfit/core/diag"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// GroupSummary is the posteriors of a zone or a province, with the subtotals of their data.
type GroupSummary struct {
	Name     string `json:"name"`
	Zone     string `json:"zone"`
	Province string `json:"province"`
	// Fits count each of Members once. They are the areas' own, wherever there are any.
	Fits       []string      `json:"fits"`
	Members    []store.Place `json:"members"`
	Converged  int           `json:"fits_converged"`
	People     int           `json:"people"`
	Screened   int           `json:"screened"` // in all years, as are the cases
	Cases      int           `json:"cases"`
	LeftOut    input.LeftOut `json:"left_out"`
	Parameters []MedianRange `json:"parameters"`

	Areas  []Summary `json:"-"` // of Fits
	Wholes []Summary `json:"-"` // of the group itself
	// Unplaced says which areas it holds, if it is no zone or province.
	Unplaced string `json:"-"`
}

// MedianRange is how a parameter's median varies among fits.
type MedianRange struct {
	Name    string      `json:"name"`
	Lowest  text.Number `json:"lowest"`
	Median  text.Number `json:"median"`
	Highest text.Number `json:"highest"`
}

// SummariseGroups sorts posteriors into zones or provinces. Of several fits of one area it takes the [Best],
// and a stochastic one before a deterministic.
func SummariseGroups(all []Summary, level store.Level) ([]GroupSummary, error) {
	statuses := Statuses(all)
	set, err := readFitSet(state.Paths(Best(statuses, state.ReadManifest)), notCounted(statuses))
	if err != nil {
		return nil, err
	}
	byPath := map[string]Summary{}
	for _, s := range all {
		byPath[s.Path] = s
	}
	groups := []GroupSummary{}
	for _, sc := range set.scopes(level) {
		wholes, parts := set.divide(sc, level)
		if len(parts.usable) == 0 {
			wholes, parts = nil, sc
		}
		g := set.subtotal(parts, set.areasFirst(parts.usable), level)
		for _, path := range g.Fits {
			g.Areas = append(g.Areas, byPath[path])
			if byPath[path].Converged {
				g.Converged++
			}
		}
		for _, path := range set.paths(wholes) {
			g.Wholes = append(g.Wholes, byPath[path])
		}
		g.Parameters = medianRanges(g.Areas)
		groups = append(groups, g)
	}
	return groups, nil
}

func (s *fitSet) subtotal(sc scope, chosen []int, level store.Level) GroupSummary {
	size := s.sizeOfAll(chosen)
	g := GroupSummary{
		Name: sc.Name, Zone: sc.Zone, Province: sc.Province, Fits: s.paths(chosen), Members: s.members(chosen),
		People: size.People, Cases: size.Cases, LeftOut: s.leftOut(sc, chosen),
	}
	for _, fit := range chosen {
		g.Screened += screenedIn(s.fits[fit].rows)
	}
	if !sc.Placed {
		var names []string
		for _, place := range s.members(slices.Concat(chosen, sc.absent)) {
			names = append(names, place.Name)
		}
		g.Unplaced = unplaced(sc.Name, level, names)
	}
	return g
}

func medianRanges(fits []Summary) []MedianRange {
	ranges := []MedianRange{}
	for _, name := range ParameterNames(fits) {
		var medians []float64
		for _, fit := range fits {
			if marginal, fitted := fit.Marginals[name]; fitted {
				medians = append(medians, marginal.Median)
			}
		}
		slices.Sort(medians)
		at := func(q float64) text.Number { return text.Number(diag.Quantile(medians, q)) }
		ranges = append(ranges, MedianRange{name, at(0), at(0.5), at(1)})
	}
	return ranges
}

// ParameterNames returns those that any of some fits has, in the order in which they are met.
func ParameterNames(fits []Summary) []string {
	var names []string
	for _, s := range fits {
		for _, p := range s.Parameters {
			if !slices.Contains(names, p.Name) {
				names = append(names, p.Name)
			}
		}
	}
	return names
}
