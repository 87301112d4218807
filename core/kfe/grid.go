package kfe

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/parallel"
)

// grid is one village's distribution over the numbers infected in its two risk
// groups, cut off where next to nothing lies beyond. The generator is never stored:
// each state has four neighbours, and the rates to them are worked out on the way.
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

// flows writes every step-th state of a row, from the first given. With a tick, that
// is its probability so many days later, to first order; with none, the probability
// at which it would lose as much as its neighbours give it.
func (g *grid) flows(from, into []float64, i, first, step int, r rates, tick float64) {
	n, at, stride := g.top[1]+1, g.at(i, 0), g.stride()
	here, fewer, more := from[at-1:][:n+2], from[at-stride:][:n], from[at+stride:][:n]
	low, lowBefore, high, out := g.force[0][at:][:n], g.force[0][at-stride:][:n], g.force[1][at-1:][:n+1], into[at:][:n]
	infected, open, size := float64(i), g.groups[0].Size-float64(i), g.groups[1].Size
	for j := first; j < n; j += step {
		others := float64(j)
		inflow := fewer[j]*(lowBefore[j]+r.imports)*(open+1) + here[j]*(high[j]+r.imports)*(size-others+1) +
			r.recovery*(more[j]*(infected+1)+here[j+2]*(others+1))
		leaving := (low[j]+r.imports)*open + (high[j+1]+r.imports)*(size-others) + r.recovery*(infected+others)
		if tick > 0 {
			out[j] = here[j+1] + tick*(inflow-leaving*here[j+1]) + dust
		} else {
			out[j] = inflow/leaving + dust
		}
	}
}

// births returns the rate at which a state gains an infected person.
func (g *grid) births(i, j int, r rates) float64 {
	at := g.at(i, j)
	return (g.force[0][at]+r.imports)*(g.groups[0].Size-float64(i)) +
		(g.force[1][at]+r.imports)*(g.groups[1].Size-float64(j))
}

// evolve takes the distribution on by some days, by uniformisation: a Poisson number
// of ticks, at each of which a state jumps or stays. Every term is positive, so
// nothing cancels. If too much goes over the edge, it starts again with a wider grid.
func (g *grid) evolve(days float64, r rates, threads int) {
	const mostLeak = 2e-14 // per day, so that a century loses under 1e-9
	for reach, margin := g.reach(1e-15), 3; ; margin *= 3 {
		wanted := [2]int{reach[0] + margin + margin*reach[0]/200, reach[1] + margin + margin*reach[1]/200}
		if wanted[0] > g.top[0] || wanted[1] > g.top[1] || 5*(wanted[0]+1)*(wanted[1]+1) < 4*g.states() {
			g.resize([2]int{wanted[0] + wanted[0]/30, wanted[1] + wanted[1]/30})
		}
		next, leak := g.uniformise(days, r, threads)
		if leak <= mostLeak*days || g.top == [2]int{int(g.groups[0].Size), int(g.groups[1].Size)} {
			g.p, g.leaked = next, g.leaked+leak
			return
		}
	}
}

func (g *grid) uniformise(days float64, r rates, threads int) (sum []float64, leak float64) {
	fastest := 1e-12
	for i := range g.top[0] + 1 {
		for j := range g.top[1] + 1 {
			fastest = max(fastest, g.births(i, j, r)+r.recovery*float64(i+j))
		}
	}
	mean := fastest * days
	now, next, sum := append([]float64(nil), g.p...), make([]float64, len(g.p)), make([]float64, len(g.p))
	lost, weights := 0.0, 0.0
	for k := 0.0; ; k++ {
		logFactorial, _ := math.Lgamma(k + 1)
		weight := math.Exp(k*math.Log(mean) - mean - logFactorial)
		if k > mean && weight < 1e-16 {
			floats.Scale(1/weights, sum) // the weights' rounding is all that this corrects
			return sum, leak / weights
		}
		weights, leak = weights+weight, leak+weight*lost
		lost += g.overflow(now, r) / fastest
		g.eachRow(threads, func(i int) {
			if weight > 1e-20 {
				floats.AddScaled(g.row(sum, i), weight, g.row(now, i))
			}
			g.flows(now, next, i, 0, 1, r, 1/fastest)
		})
		now, next = next, now
	}
}

// overflow returns the probability that goes over the edges per day.
func (g *grid) overflow(p []float64, r rates) (flow float64) {
	for j := range g.top[1] + 1 {
		at := g.at(g.top[0], j)
		flow += p[at] * (g.force[0][at] + r.imports) * (g.groups[0].Size - float64(g.top[0]))
	}
	for i := range g.top[0] + 1 {
		at := g.at(i, g.top[1])
		flow += p[at] * (g.force[1][at] + r.imports) * (g.groups[1].Size - float64(g.top[1]))
	}
	return flow
}

// screen tests so many of the low-risk group, and cures those who test positive.
func (g *grid) screen(people int) {
	const negligible = 1e-18
	size := int(g.groups[0].Size)
	people = min(people, size)
	if people <= 0 {
		return
	}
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
	next := make([]float64, len(g.p))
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
				floats.AddScaled(g.row(next, i-k), chance/total, g.row(g.p, i))
			}
		}
	}
	g.p = next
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
