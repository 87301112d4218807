package hat

import "ghatfit/core/dist"

// plainStep is one tau-leap, written straight from the table of events. It is
// the reference that package kernel is tested against: keep it plain.
func (m *Model) plainStep(p *Particle, y *Year, step int, rng *dist.Rand) {
	c, days := &m.setup.Constants, float64(m.setup.StepDays)
	x := 0.0
	for i := range p.Groups {
		g := &p.Groups[i]
		x += m.bite[i] * float64(g.I1+g.I2) / m.people
		susceptible := int32(m.size[i]) - g.E - g.I1 - g.I2 - g.R

		fromS := leave(rng, susceptible, days, m.exposure(i)*p.Flies[3]+y.Import)
		fromE := leave(rng, g.E, days, c.SigmaH, c.MuH)
		from1 := leave(rng, g.I1, days, c.Phi, y.Eta, c.MuH)
		from2 := leave(rng, g.I2, days, y.Gamma, c.MuH)
		fromR := leave(rng, g.R, days, c.Omega, c.MuH)

		g.E += fromS[0] - fromE[0] - fromE[1]
		g.I1 += fromE[0] - from1[0] - from1[1] - from1[2]
		g.I2 += from1[0] - from2[0] - from2[1]
		g.R += from1[1] + from2[0] - fromR[0] - fromR[1]

		reported := int32(rng.Binomial(int(from2[0]), y.Reported))
		p.tally.infections += fromS[0]
		p.tally.passive1 += from1[1]
		p.tally.passive2 += reported
		p.tally.deaths += from2[0] - reported
	}
	year := m.habitat.year(y.Number)
	flies := year.start[step].with(p.Flies)
	c.stepFlies(&flies, x, days, year.kill[step])
	p.Flies = flies.infected()
}

// leave draws how many of the people held in a compartment leave it at each of
// up to three rates. If that is more than it held, a random subset of them does.
func leave(rng *dist.Rand, held int32, days float64, rates ...float64) [3]int32 {
	var n [3]int
	for i, rate := range rates {
		n[i] = rng.Poisson(float64(held) * rate * days)
	}
	rng.Thin(n[:], int(held))
	return [3]int32{int32(n[0]), int32(n[1]), int32(n[2])}
}
