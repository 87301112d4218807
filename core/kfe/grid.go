package kfe

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/parallel"
)

// grid is one village's distribution over the numbers infected in its two risk
// groups, cut off where next to nothing lies beyond. Each state has four neighbours.
type grid struct {
	constants *hat.Constants
	groups    [2]hat.RiskGroup
	top       [2]int // the most infected in each group that the grid holds

	// These have a border of zeros all round, so that no state is a special case.
	p      []float64
	force  [2][]float64 // ζ
	leaked float64      // probability that has gone over the edge
}

// rates are those that change with time.
type rates struct{ recovery, imports float64 }

// dust is added to every state to keep the far corners clear of subnormal numbers, which are slow.
const dust = 1e-200

func (g *grid) stride() int     { return g.top[1] + 3 }
func (g *grid) at(i, j int) int { return (i+1)*g.stride() + j + 1 }
func (g *grid) states() int     { return (g.top[0] + 1) * (g.top[1] + 1) }

// row returns the states of an array that have i infected at low risk.
func (g *grid) row(values []float64, i int) []float64 { return values[g.at(i, 0):][:g.top[1]+1] }

// forces returns ζ of each group: a quasi-steady population of flies, and the time
// that the treated take to be susceptible again.
func (g *grid) forces(low, high float64) (zeta [2]float64) {
	flies := g.constants.InfectiousFlies(g.groups[0].Bite*low + g.groups[1].Bite*high)
	for k, group := range g.groups {
		lambda := group.Exposure * flies
		zeta[k] = lambda / (1 + lambda/g.constants.Omega)
	}
	return zeta
}

// resize moves the edges, and counts what they cut off as leaked.
func (g *grid) resize(top [2]int) {
	old := *g
	for k := range top {
		g.top[k] = min(top[k], int(g.groups[k].Size))
	}
	if g.top == old.top && old.p != nil {
		return
	}
	size := (g.top[0] + 3) * g.stride()
	g.p, g.force = make([]float64, size), [2][]float64{make([]float64, size), make([]float64, size)}
	for i := range g.top[0] + 1 {
		for j := range g.top[1] + 1 {
			zeta := g.forces(float64(i), float64(j))
			g.force[0][g.at(i, j)], g.force[1][g.at(i, j)] = zeta[0], zeta[1]
		}
	}
	for i := 0; old.p != nil && i <= old.top[0]; i++ {
		kept := 0
		if i <= g.top[0] {
			kept = copy(g.row(g.p, i), old.row(old.p, i))
		}
		g.leaked += floats.Sum(old.row(old.p, i)[kept:])
	}
}

// reach returns, for each group, the number infected beyond which less than a given probability lies.
func (g *grid) reach(beyond float64) (reach [2]int) {
	marginals := [2][]float64{make([]float64, g.top[0]+1), make([]float64, g.top[1]+1)}
	for i := range marginals[0] {
		marginals[0][i] = floats.Sum(g.row(g.p, i))
		floats.Add(marginals[1], g.row(g.p, i))
	}
	for k, marginal := range marginals {
		tail := 0.0
		for reach[k] = g.top[k]; reach[k] > 0 && tail+marginal[reach[k]] < beyond; reach[k]-- {
			tail += marginal[reach[k]]
		}
	}
	return reach
}

// eachRow spreads the rows over threads, if there are enough to pay for it.
func (g *grid) eachRow(threads int, do func(i int)) {
	parts := min(threads, 1+g.states()/20_000)
	parallel.For(parts, parts, func(_, part int) {
		for i := part * (g.top[0] + 1) / parts; i < (part+1)*(g.top[0]+1)/parts; i++ {
			do(i)
		}
	})
}

// births returns the rate at which a state gains an infected person.
func (g *grid) births(i, j int, r rates) float64 {
	at := g.at(i, j)
	return (g.force[0][at]+r.imports)*(g.groups[0].Size-float64(i)) +
		(g.force[1][at]+r.imports)*(g.groups[1].Size-float64(j))
}

// screen tests so many of the low-risk group, and cures those who test positive.
func (g *grid) screen(people int) {
	if people > 0 {
		next := make([]float64, len(g.p))
		g.eachFinding(people, func(i, found int, chance float64) {
			floats.AddScaled(g.row(next, i-found), chance, g.row(g.p, i))
		})
		g.p = next
	}
}

// eachFinding gives the chance that testing so many people finds each number of i infected at low risk.
func (g *grid) eachFinding(people int, do func(i, found int, chance float64)) {
	const negligible = 1e-18
	size := int(g.groups[0].Size)
	people = min(people, size)
	// positives[c] is the distribution of the cases found among c who are reached.
	positives := [][]float64{{1}}
	for c := 1; c <= min(g.top[0], people); c++ {
		row := make([]float64, c+1)
		floats.AddScaled(row[:c], 1-g.constants.Sens, positives[c-1])
		floats.AddScaled(row[1:], g.constants.Sens, positives[c-1])
		for k := range row {
			if row[k] < negligible {
				row[k] = 0
			}
		}
		positives = append(positives, row)
	}
	for i := range g.top[0] + 1 {
		found := make([]float64, i+1)
		for c := max(0, i+people-size); c <= min(i, people); c++ {
			chance := math.Exp(dist.LogChoose(i, c) + dist.LogChoose(size-i, people-c) - dist.LogChoose(size, people))
			if chance > negligible {
				floats.AddScaled(found[:c+1], chance, positives[c])
			}
		}
		total := floats.Sum(found)
		for k, chance := range found {
			if chance > negligible {
				do(i, k, chance/total)
			}
		}
	}
}

// totals returns the distribution of the number infected in both groups together.
func (g *grid) totals() []float64 {
	totals := make([]float64, g.top[0]+g.top[1]+1)
	for i := range g.top[0] + 1 {
		floats.Add(totals[i:][:g.top[1]+1], g.row(g.p, i))
	}
	return totals
}

// mean returns the expected number infected, and its change per day.
func (g *grid) mean(r rates) (mean, drift float64) {
	for i := range g.top[0] + 1 {
		for j, p := range g.row(g.p, i) {
			mean, drift = mean+p*float64(i+j), drift+p*g.births(i, j, r)
		}
	}
	return mean, drift - r.recovery*mean
}
