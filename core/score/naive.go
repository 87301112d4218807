package score

import "math"

// Past is one year's cases from one source, and the people among whom they were
// found: those screened for active cases, and the population for passive ones.
type Past struct{ Cases, Among int }

// NaiveYears is how many years the naive forecast looks back on.
const NaiveYears = 3

// Naive forecasts the cases among so many people from the mean rate of the last three of some years,
// which are in order. It skips those in which no one was seen, and is empty if there are no others.
//
// The count is negative binomial. Its variance is a Poisson's, plus that of the estimated rate, both
// times the years' Pearson dispersion if that is above 1. No case at all counts as half a case.
func Naive(years []Past, among int) Forecast {
	var recent []Past
	cases, seen := 0.0, 0.0
	for i := len(years) - 1; i >= 0 && len(recent) < NaiveYears; i-- {
		if y := years[i]; y.Among > 0 {
			recent = append(recent, y)
			cases += float64(y.Cases)
			seen += float64(y.Among)
		}
	}
	if len(recent) == 0 {
		return Forecast{}
	}
	if among <= 0 {
		return FromSamples([]int{0})
	}
	rate := max(cases, 0.5) / seen
	pearson := 0.0
	for _, y := range recent {
		expected := rate * float64(y.Among)
		pearson += math.Pow(float64(y.Cases)-expected, 2) / expected
	}
	dispersion := max(pearson/float64(max(len(recent)-1, 1)), 1)
	return negativeBinomial(rate*float64(among), dispersion*(1+float64(among)/seen), among)
}

// negativeBinomial returns the distribution whose variance is its mean times a factor above 1.
// What lies beyond the greatest possible count is put there.
func negativeBinomial(mean, factor float64, most int) Forecast {
	const negligible = 1e-10
	size, logFailure := mean/(factor-1), math.Log1p(-1/factor)
	tally, left := Tally{}, 1.0
	logMass := -size * math.Log(factor)
	count := 0
	for ; count < most && (left > negligible || float64(count) < mean); count++ {
		mass := math.Exp(logMass)
		if mass == 0 && float64(count) > mean { // rounding kept the sum from 1
			break
		}
		tally[count] = mass
		left -= mass
		logMass += logFailure + math.Log((size+float64(count))/float64(count+1))
	}
	tally[count] = left
	return tally.Forecast()
}
