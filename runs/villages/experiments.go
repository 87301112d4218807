package villages

import (
	"math"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/core/village"
	"ghatfit/runs/text"
)

// Place is a village to simulate.
type Place struct {
	Village    string            `json:"village,omitempty"`
	Population int               `json:"population"`
	Screening  village.Screening `json:"-"`
}

// Probability is a simulated chance with its Monte Carlo standard error.
type Probability struct {
	Probability text.Number `json:"probability"`
	Error       text.Number `json:"error"`
}

func newProbability(e village.Estimate) Probability {
	return Probability{text.Number(e.Value), text.Number(e.Error)}
}

// Persisting is the chance that a place still has infection after some years.
type Persisting struct {
	Place
	Years int `json:"years"`
	Probability
}

// Reinvading is the chance that an infection brought in lasts some years.
// Spread asks also that someone new has been infected by then.
type Reinvading struct {
	Years int `json:"years"`
	Probability
	Spread Probability `json:"with_transmission"`
	// TransmissionAfter is the chance that anyone is infected at any later time.
	TransmissionAfter Probability `json:"transmission_after"`
}

// Places returns the file's villages, each with its own screening from a year on.
func (v *File) Places(start int) []Place {
	places := make([]Place, len(v.All))
	for i, one := range v.All {
		places[i] = Place{Village: one.Name, Population: one.People, Screening: one.History(start)}
	}
	return places
}

// Persist follows places from their endemic state, and gives a result for each place and number of years.
func Persist(l *village.Lab, places []Place, years []int) []Persisting {
	var results []Persisting
	for _, place := range places {
		course := l.Follow(village.Endemic, place.Population, slices.Max(years), place.Screening)
		for _, n := range years {
			results = append(results, Persisting{place, n, newProbability(course.Persists[n])})
		}
	}
	return results
}

// Invasion is what comes of infection brought into a place that is free of it.
type Invasion struct {
	Place        Place
	Origin       village.Origin
	AnyInfection Probability // that someone new is infected
	Persists     []Reinvading
}

// Reinvade follows a place from an origin.
func Reinvade(l *village.Lab, place Place, origin village.Origin, years []int) Invasion {
	course := l.Follow(origin, place.Population, slices.Max(years), place.Screening)
	invasion := Invasion{Place: place, Origin: origin, AnyInfection: newProbability(course.AnyInfection)}
	for _, n := range years {
		year := Reinvading{Years: n, Probability: newProbability(course.Persists[n])}
		year.Spread = newProbability(course.Spreads[n])
		if origin != village.Endemic {
			year.TransmissionAfter = newProbability(course.TransmitsAfter[n])
		}
		invasion.Persists = append(invasion.Persists, year)
	}
	return invasion
}

// Wait is how long a village that is free of infection waits for an importation.
type Wait struct {
	Population int `json:"population"`
	Year       int `json:"year"`
	// Years is the expected time at that year's rate, and Ever the chance of any at all as the rate goes on falling.
	Years float64 `json:"expected_years"`
	Ever  float64 `json:"probability_ever"`
}

// Waits returns the wait of each population in each year, at a rate of importation in 2000.
func Waits(rate float64, populations, years []int) []Wait {
	var waits []Wait
	for _, people := range populations {
		for _, year := range years {
			yearly := 365 * float64(people) * hat.ImportIn(year, rate)
			ever := yearly * (float64(max(2000-year, 0)) - 1/math.Expm1(-hat.ImportDecline))
			waits = append(waits, Wait{people, year, 1 / yearly, -math.Expm1(-ever)})
		}
	}
	return waits
}
