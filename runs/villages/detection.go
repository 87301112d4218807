package villages

import (
	"fmt"
	"math"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/core/village"
)

// Freedom is the chance that a village is free of infection after some evidence.
type Freedom struct {
	Place
	Reporting string `json:"reporting"`
	After     string `json:"after"` // "1", "2", "3" or "who"
	Probability
}

// Observed compares a village's empty screenings with the model's.
type Observed struct {
	Place
	Screenings int     `json:"screenings"`
	Observed   int     `json:"observed"`
	Predicted  float64 `json:"predicted"`
	Lower      int     `json:"lower"`
	Upper      int     `json:"upper"`
	Flag       string  `json:"flag"` // "fewer" or "more" outside the 95% range
}

// AfterWHO is the evidence of a [Freedom] that follows the WHO's rule.
const AfterWHO = "who"

// Detect simulates a place through some years of its screening, under some reporting rates.
// A screening counts if its coverage is at least cutoff.
func Detect(
	l *village.Lab, place Place, years int, cutoff float64, reportings []village.Reporting,
) ([]Freedom, village.Detection) {
	simulated := l.Detect(place.Population, years, place.Screening, cutoff)
	coverage, screened := meanCoverage(place.Screening, cutoff)
	var results []Freedom
	for _, r := range reportings {
		for length, e := range simulated.Free[r] {
			results = append(results, Freedom{place, r.String(), fmt.Sprint(length + 1), newProbability(e)})
		}
		who := village.Estimate{Value: math.NaN(), Error: math.NaN()}
		if screened {
			who = l.WHO(place.Population, coverage, r)
		}
		results = append(results, Freedom{place, r.String(), AfterWHO, newProbability(who)})
	}
	return results, simulated
}

// meanCoverage returns that of the screenings that count, and whether there are any.
func meanCoverage(s village.Screening, cutoff float64) (mean float64, screened bool) {
	sum, n := 0.0, 0.0
	for _, coverage := range slices.Concat(s.Yearly, s.Pool, []float64{s.Fixed}) {
		if coverage > 0 && coverage >= cutoff {
			sum += min(coverage, 1)
			n++
		}
	}
	return sum / n, n > 0
}

// Compare sets the village's own empty screenings beside those simulated. It can do so only
// if some screenings count, and the cases of all those are known.
func (v Village) Compare(simulated village.Detection, cutoff float64) (o Observed, possible bool) {
	o.Place = Place{Village: v.Name, Population: v.People}
	for _, visit := range v.Visits {
		if visit.Coverage < cutoff {
			continue
		}
		if visit.Cases == hat.Blank {
			return Observed{}, false
		}
		o.Screenings++
		if visit.Cases == 0 {
			o.Observed++
		}
	}
	o.Predicted, o.Lower, o.Upper = simulated.EmptyRange()
	if o.Observed < o.Lower {
		o.Flag = "fewer"
	} else if o.Observed > o.Upper {
		o.Flag = "more"
	}
	return o, o.Screenings > 0
}
