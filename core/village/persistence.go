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
}

// Origin is how an experiment's infection begins.
type Origin string

// The origins.
const (
	Endemic Origin = "endemic"
	Flies   Origin = "flies"  // infected as at the equilibrium, among people who are all susceptible
	Person  Origin = "person" // one, in stage 1, among flies that are all clean
)

// Follow simulates a village for some years.
func (l *Lab) Follow(origin Origin, people, years int, s Screening) Course {
	estimates := l.run(string(origin), people, years+1, 2*(years+1)+1, func(b *batch, counts []count) {
		b.begin(origin)
		held, spread := make([]bool, len(b.particles)), make([]bool, len(b.particles))
		for year := range years + 1 {
			for i := range b.particles {
				held[i] = b.particles[i].Infected() > 0
				b.screen(i, s.coverage(year, &b.rng))
			}
			b.advance(year)
			for i := range b.particles {
				infects := b.particles[i].Outcome().Infections > 0
				counts[year].add(held[i] || infects)
				counts[years+1+year].add((held[i] || infects) && spread[i])
				spread[i] = spread[i] || infects
			}
		}
		for _, did := range spread {
			counts[len(counts)-1].add(did)
		}
	})
	return Course{estimates[:years+1], estimates[years+1 : 2*(years+1)], estimates[len(estimates)-1]}
}

func (b *batch) begin(origin Origin) {
	if origin == Endemic {
		b.endemic()
		return
	}
	b.model.Start(b.particles, &b.rng)
	groups := b.model.Groups()
	highShare := groups[1].Size * groups[1].Bite / b.lab.Setup.Constants.FH
	for i := range b.particles {
		state := &b.particles[i].State
		state.Groups = [2]hat.Group{}
		if origin == Person {
			state.Flies = [4]float64{}
			state.Groups[b.rng.Binomial(1, highShare)].I1 = 1
		}
	}
}
