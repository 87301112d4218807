package villages

import (
	"cmp"
	"slices"

	"ghatfit/core/village"
)

// SizeClass sets how often something happened at the screenings of villages of like size beside the model's forecast.
type SizeClass struct {
	Smallest   int     `json:"smallest"`
	Largest    int     `json:"largest"`
	Population float64 `json:"mean_population"`
	Screenings int     `json:"screenings"`
	// These are shares of the screenings. Lower and Upper hold the model's central 95%.
	Observed  float64 `json:"observed"`
	Predicted float64 `json:"predicted"`
	Lower     float64 `json:"lower"`
	Upper     float64 `json:"upper"`
}

// Tally is how many of one village's screenings had some result, and the model's chance of each number.
type Tally struct {
	People, Screenings, Observed int
	Chances                      []village.Estimate
}

// BySize groups villages by size, into classes of up to about 100 screenings as in Davis 2019.
func BySize(all []Tally) []SizeClass {
	const mostScreenings, fewestClasses = 100, 5
	all = slices.SortedStableFunc(slices.Values(all), func(a, b Tally) int { return cmp.Compare(a.People, b.People) })
	left := 0
	for _, v := range all {
		left += v.Screenings
	}
	wanted, classes := min(max(left/fewestClasses, 1), mostScreenings), []SizeClass{}
	from, held := 0, 0
	for i, v := range all {
		held += v.Screenings
		left -= v.Screenings
		if (held >= wanted && 2*left >= wanted) || i == len(all)-1 {
			classes = append(classes, classOf(all[from:i+1]))
			from, held = i+1, 0
		}
	}
	return classes
}

// classOf takes the villages to be independent.
func classOf(members []Tally) SizeClass {
	c := SizeClass{Smallest: members[0].People, Largest: members[len(members)-1].People}
	together, observed := []village.Estimate{{Value: 1}}, 0
	for _, v := range members {
		c.Population += float64(v.People) / float64(len(members))
		c.Screenings += v.Screenings
		observed += v.Observed
		sum := make([]village.Estimate, len(together)+len(v.Chances)-1)
		for a, p := range together {
			for b, q := range v.Chances {
				sum[a+b].Value += p.Value * q.Value
			}
		}
		together = sum
	}
	mean, lower, upper := village.Detection{Empty: together}.EmptyRange()
	n := float64(c.Screenings)
	c.Observed, c.Predicted, c.Lower, c.Upper = float64(observed)/n, mean/n, float64(lower)/n, float64(upper)/n
	return c
}

// FirstTallies returns, for [BySize], whether each first screening found a case and its chance at the fitted rate.
func FirstTallies(first []village.FirstScreening, fit village.Importation) []Tally {
	tallies := make([]Tally, len(first))
	for i, v := range first {
		found := fit.Found[i]
		tallies[i] = Tally{People: v.People, Screenings: 1, Chances: []village.Estimate{{Value: 1 - found}, {Value: found}}}
		if v.Found {
			tallies[i].Observed = 1
		}
	}
	return tallies
}
