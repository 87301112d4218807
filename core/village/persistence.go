package village

import "ghatfit/core/hat"

// Course is how infection fares in a village. Its slices are by year, from 0.
type Course struct {
	// Persists is the chance that the village is not free of infection: someone is
	// infected, or becomes so within the next year.
	Persists []Estimate
	// Spreads is the chance that it persists and has infected someone new by then.
	Spreads []Estimate
	// AnyInfection is the chance that anyone new is infected at all.
	AnyInfection Estimate
	// TransmitsAfter is the chance that anyone is infected at any later time, which is Davis 2019's
	// measure. It is empty for an endemic start.
	TransmitsAfter []Estimate
}

// Origin is how an experiment's infection begins.
type Origin string

// The origins.
const (
	Endemic Origin = "endemic"
	Flies   Origin = "flies" // infected as at the equilibrium, among people who are all susceptible
	// Person is one in stage 1, among flies that are all clean, in a risk group drawn by its share of bites.
	Person         Origin = "person"
	LowRiskPerson  Origin = "low-risk person"
	HighRiskPerson Origin = "high-risk person"
)

// afterwards is how many more years a reinvasion is followed for, if it does not die out first.
const afterwards = 50

// Follow simulates a village for some years.
func (l *Lab) Follow(origin Origin, people, years int, s Screening) Course {
	n, more := years+1, afterwards
	if origin == Endemic {
		more = 0
	}
	estimates := l.run(string(origin), people, n+more, 3*n+1, func(b *batch, counts []count) {
		persists, spreads, transmits, ever := counts[:n], counts[n:2*n], counts[2*n:3*n], &counts[3*n]
		b.begin(origin)
		held := make([]bool, len(b.particles))
		endOfSpread := make([]int, len(b.particles)) // that of the last year with an infection, or 0
		for year := 0; year < n || (year < n+more && !b.settled(endOfSpread, years)); year++ {
			for i := range b.particles {
				held[i] = b.particles[i].Infected() > 0
				b.screen(i, s.coverage(year, &b.rng))
			}
			b.advance(year)
			for i := range b.particles {
				infects := b.particles[i].Outcome().Infections > 0
				if year < n {
					persists[year].add(held[i] || infects)
					spreads[year].add((held[i] || infects) && endOfSpread[i] > 0)
				}
				if infects {
					endOfSpread[i] = year + 1
				}
				if year == years {
					ever.add(endOfSpread[i] > 0)
				}
			}
		}
		for _, end := range endOfSpread {
			for year := range transmits {
				transmits[year].add(end > year)
			}
		}
	})
	course := Course{Persists: estimates[:n], Spreads: estimates[n : 2*n], AnyInfection: estimates[3*n]}
	if more > 0 {
		course.TransmitsAfter = estimates[2*n : 3*n]
	}
	return course
}

// settled reports whether each run has died out for good, or has infected someone after so many years.
func (b *batch) settled(endOfSpread []int, years int) bool {
	for i := range b.particles {
		if endOfSpread[i] <= years && (b.lab.Import > 0 || !b.model.Extinct(&b.particles[i].State)) {
			return false
		}
	}
	return true
}

func (b *batch) begin(origin Origin) {
	if origin == Endemic {
		b.endemic()
		return
	}
	b.model.Start(b.particles, &b.rng)
	groups := b.model.Groups()
	highShare := map[Origin]float64{
		Person: groups[1].Size * groups[1].Bite / b.lab.Setup.Constants.FH, LowRiskPerson: 0, HighRiskPerson: 1,
	}[origin]
	for i := range b.particles {
		state := &b.particles[i].State
		state.Groups = [2]hat.Group{}
		if origin != Flies {
			state.Flies = [4]float64{}
			state.Groups[b.rng.Binomial(1, highShare)].I1 = 1
		}
	}
}
