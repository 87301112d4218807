package village

import (
	"ghatfit/core/hat"
)

// FlyCourse is the share of flies that are exposed or infectious, after each step from a start with no infected person.
type FlyCourse struct {
	StepDays int
	// Spread is over the runs in which someone is infected within the years followed, and Faded over the rest.
	All, Spread, Faded []Estimate
	AnyInfection       Estimate
}

// FollowFlies starts an unscreened village with its infected flies at some multiple of their endemic level.
func (l *Lab) FollowFlies(people, years int, level float64) FlyCourse {
	steps := 365 / l.Setup.StepDays
	n := years*steps + 1
	estimates := l.run("fly course", people, years, 3*n+1, func(b *batch, counts []count) {
		b.begin(Flies)
		shares := make([][]float64, len(b.particles))
		note := func() {
			for i := range b.particles {
				f := &b.particles[i].Flies
				shares[i] = append(shares[i], f[0]+f[1]+f[2]+f[3])
			}
		}
		for i := range b.particles {
			for stage := range b.particles[i].Flies {
				b.particles[i].Flies[stage] *= level
			}
		}
		note()
		for year := range years {
			y := b.model.Year(l.Start+year, 0)
			y.Import = hat.ImportIn(y.Number, l.Import)
			for step := range steps {
				b.simulator.Step(&b.model, &y, b.particles, step, &b.rng)
				note()
			}
		}
		for i := range b.particles {
			spread, fate := b.particles[i].Outcome().Infections > 0, 2*n
			if spread {
				fate = n
			}
			for at, share := range shares[i] {
				for _, c := range []*count{&counts[at], &counts[fate+at]} {
					c.hits += share
					c.trials++
				}
			}
			counts[3*n].add(spread)
		}
	})
	return FlyCourse{l.Setup.StepDays, estimates[:n], estimates[n : 2*n], estimates[2*n : 3*n], estimates[3*n]}
}
