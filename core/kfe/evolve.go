package kfe

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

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
		next, overflowed, trimmed := g.uniformise(days, r, threads)
		if overflowed <= mostLeak*days || g.top == [2]int{int(g.groups[0].Size), int(g.groups[1].Size)} {
			g.p, g.leaked = next, g.leaked+overflowed+trimmed
			return
		}
	}
}

// ticker holds the chances of each state's jumps at one tick.
type ticker struct {
	perDay   float64
	rise     [2][]float64 // by group, laid out as the grid's arrays are
	leave    []float64    // by any jump
	recovers []float64    // by the number infected in a group
}

func (g *grid) newTicker(r rates) *ticker {
	size := len(g.force[0])
	t := &ticker{perDay: 1e-12, rise: [2][]float64{make([]float64, size), make([]float64, size)}}
	t.leave, t.recovers = make([]float64, size), make([]float64, max(g.top[0], g.top[1])+2)
	for i := range g.top[0] + 1 {
		for j := range g.top[1] + 1 {
			at := g.at(i, j)
			t.rise[0][at] = (g.force[0][at] + r.imports) * (g.groups[0].Size - float64(i))
			t.rise[1][at] = (g.force[1][at] + r.imports) * (g.groups[1].Size - float64(j))
			t.leave[at] = t.rise[0][at] + t.rise[1][at] + r.recovery*float64(i+j)
			if t.leave[at] > t.perDay {
				t.perDay = t.leave[at]
			}
		}
	}
	floats.Scale(1/t.perDay, t.rise[0])
	floats.Scale(1/t.perDay, t.rise[1])
	floats.Scale(1/t.perDay, t.leave)
	for n := range t.recovers {
		t.recovers[n] = r.recovery * float64(n) / t.perDay
	}
	return t
}

// overTicks calls visit with the chance of no tick in some days, then of one, and so on while that matters.
// It returns the sum of those chances, which rounding keeps from 1.
func (t *ticker) overTicks(days float64, visit func(weight float64)) (weights float64) {
	mean := t.perDay * days
	for k := 0.0; ; k++ {
		logFactorial, _ := math.Lgamma(k + 1)
		weight := math.Exp(k*math.Log(mean) - mean - logFactorial)
		if k > mean && weight < 1e-16 {
			return weights
		}
		weights += weight
		visit(weight)
	}
}

// span is the part of a row that holds any probability, from lo up to hi.
type span struct{ lo, hi int }

// band is a distribution with the span of each row. The two groups rise and fall together, so most of a grid is empty.
type band struct {
	p     []float64
	spans []span // with an empty one before and after
}

// trim empties the ends of a row that hold next to nothing, and returns what is left and what they held.
func trim(row []float64, s span) (_ span, lost float64) {
	const negligible = 1e-17
	for ; s.lo < s.hi && row[s.lo] < negligible; s.lo++ {
		lost, row[s.lo] = lost+row[s.lo], 0
	}
	for ; s.lo < s.hi && row[s.hi-1] < negligible; s.hi-- {
		lost, row[s.hi-1] = lost+row[s.hi-1], 0
	}
	return s, lost
}

// reached returns the span that a row can have one tick later.
func (b *band) reached(i, width int) span {
	all := span{width, 0}
	for n, s := range b.spans[i : i+3] {
		if own := n % 2; s.lo < s.hi {
			all = span{min(all.lo, s.lo-own), max(all.hi, s.hi+own)}
		}
	}
	if all.lo >= all.hi {
		return span{}
	}
	return span{max(all.lo, 0), min(all.hi, width)}
}

func (g *grid) uniformise(days float64, r rates, threads int) (sum []float64, overflowed, trimmed float64) {
	t, rows := g.newTicker(r), g.top[0]+1
	now, next := band{slices.Clone(g.p), make([]span, rows+2)}, band{make([]float64, len(g.p)), make([]span, rows+2)}
	sum = make([]float64, len(g.p))
	lost, over, weight := make([]float64, rows), make([]float64, rows), 0.0 // the first two so far, by row
	for i := range rows {
		now.spans[i+1], lost[i] = trim(g.row(now.p, i), span{0, g.top[1] + 1})
	}
	tick := func(i int) {
		had, old, s := now.spans[i+1], next.spans[i+1], now.reached(i, g.top[1]+1)
		if weight > 1e-20 && had.lo < had.hi {
			floats.AddScaled(g.row(sum, i)[had.lo:had.hi], weight, g.row(now.p, i)[had.lo:had.hi])
		}
		row := g.row(next.p, i)
		clear(row[old.lo:max(min(s.lo, old.hi), old.lo)])
		clear(row[min(max(s.hi, old.lo), old.hi):old.hi])
		g.jump(t, now.p, row[s.lo:s.hi], i, s.lo)
		var cut float64
		next.spans[i+1], cut = trim(row, s)
		lost[i] += cut
		if had.hi > g.top[1] {
			over[i] += now.p[g.at(i, g.top[1])] * t.rise[1][g.at(i, g.top[1])]
		}
		if i == g.top[0] {
			over[i] += floats.Dot(g.row(now.p, i), g.row(t.rise[0], i))
		}
	}
	weights := t.overTicks(days, func(w float64) {
		if weight = w; weight > 1e-20 {
			overflowed, trimmed = overflowed+weight*floats.Sum(over), trimmed+weight*floats.Sum(lost)
		}
		g.eachRow(threads, tick)
		now, next = next, now
	})
	floats.Scale(1/weights, sum)
	return sum, overflowed / weights, trimmed / weights
}

// jump writes some of row i after one tick, from its state first on.
func (g *grid) jump(t *ticker, from, out []float64, i, first int) {
	n, at, stride := len(out), g.at(i, first), g.stride()
	left, here, ahead := from[at-1], from[at], from[at+1:][:n]
	fewer, more := from[at-stride:][:n], from[at+stride:][:n]
	riseLow, riseHigh, leave := t.rise[0][at-stride:][:n], t.rise[1][at-1:][:n], t.leave[at:][:n]
	fallLow, fallHigh := t.recovers[i+1], t.recovers[first+1:][:n]
	for j, right := range ahead {
		out[j] = (here - leave[j]*here) + (riseLow[j]*fewer[j] + riseHigh[j]*left) + (fallHigh[j]*right + fallLow*more[j])
		left, here = here, right
	}
}
