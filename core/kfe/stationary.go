package kfe

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"ghatfit/core/dist"
)

// mostStates keeps one village's arrays under about 250 MB.
const mostStates = 5_000_000

// equilibrium returns the numbers infected at which the reduced ODE stands still.
func (g *grid) equilibrium(r rates) (infected [2]float64) {
	infected = [2]float64{g.groups[0].Size, g.groups[1].Size}
	for range 3000 {
		for k, zeta := range g.forces(infected[0], infected[1]) {
			infected[k] = g.groups[k].Size * (zeta + r.imports) / (zeta + r.imports + r.recovery)
		}
	}
	return infected
}

// settle finds the stationary distribution under some rates with importation, to
// about a tolerance. It starts from the last one if there is any.
//
// Gauss–Seidel sweeps, over the black and then the white squares of the grid, soon
// share the infected rightly between the groups. Their total is far slower to
// settle, but given those shares it is a birth–death chain with a closed form.
// The sweeps overshoot, which settles a large grid far sooner, and do so less if they stop making progress.
func (g *grid) settle(r rates, tolerance float64, threads int) error {
	const sweepsPerCheck, mostChecks, patience = 40, 20_000, 5
	const leastCaution = 3.0 // the best stride for a diffusion is under 2 by about so much over the grid's width
	if g.p == nil {
		if err := g.guess(r); err != nil {
			return err
		}
	}
	t, mean := g.newTicker(r), g.rebalance(r)
	caution, least, stalled := leastCaution, math.Inf(1), 0
	for range mostChecks {
		before, spans := append([]float64(nil), g.p...), g.likelySplits()
		stride := max(2/(1+caution/math.Sqrt(mean)), 1)
		for range sweepsPerCheck {
			for colour := range 2 {
				g.eachRow(threads, func(i int) { g.relax(t, i, spans[i], colour, stride) })
			}
		}
		mean = g.rebalance(r)
		// A sweep is worth about 1/mean of a person's time infected, over which errors fade.
		change := floats.Distance(before, g.p, 1) * (1 + mean/sweepsPerCheck)
		if stalled++; change < least {
			least, stalled = change, 0
		} else if stalled == patience {
			caution, least = 2*caution, math.Inf(1)
		}
		if reach := g.reach(1e-15); change < 0.05 && !g.holds(reach) {
			wider := [2]int{max(g.top[0], reach[0]+8+reach[0]/8), max(g.top[1], reach[1]+8+reach[1]/8)}
			if (wider[0]+1)*(wider[1]+1) > mostStates {
				return errTooLarge
			}
			g.resize(wider)
			t, least = g.newTicker(r), math.Inf(1)
		} else if change < tolerance {
			g.leaked = 0
			return nil
		}
	}
	return errors.New("its stationary distribution did not settle")
}

// likelySplits returns the span of each row that holds more than a trace of the probability of its totals,
// with some room to spread.
func (g *grid) likelySplits() []span {
	const trace, room = 1e-15, 4
	totals, spans := g.totals(), make([]span, g.top[0]+1)
	for i := range spans {
		lo, hi := g.top[1]+1, 0
		for j, p := range g.row(g.p, i) {
			if p >= trace*totals[i+j] {
				lo, hi = min(lo, j), j+1
			}
		}
		for near := max(i-room, 0); lo < hi && near <= min(i+room, g.top[0]); near++ {
			if s := &spans[near]; s.lo == s.hi {
				*s = span{max(lo-room, 0), min(hi+room, g.top[1]+1)}
			} else {
				*s = span{min(s.lo, max(lo-room, 0)), max(s.hi, min(hi+room, g.top[1]+1))}
			}
		}
	}
	for i, s := range spans {
		clear(g.row(g.p, i)[:s.lo])
		clear(g.row(g.p, i)[s.hi:])
	}
	return spans
}

// relax moves a row's states of one colour towards the probability at which each would lose as much as
// its neighbours give it, by some multiple of the distance.
func (g *grid) relax(t *ticker, i int, s span, colour int, stride float64) {
	first := s.lo + (s.lo+i+colour)%2
	if first >= s.hi {
		return
	}
	n, at, rows := s.hi-first, g.at(i, first), g.stride()
	left, here, right := g.p[at-1:][:n], g.p[at:][:n], g.p[at+1:][:n]
	fewer, more := g.p[at-rows:][:n], g.p[at+rows:][:n]
	riseLow, riseHigh, leave := t.rise[0][at-rows:][:n], t.rise[1][at-1:][:n], t.leave[at:][:n]
	fallLow, fallHigh := t.recovers[i+1], t.recovers[first+1:][:n]
	for j := 0; j < len(here); j += 2 {
		balanced := ((riseLow[j]*fewer[j] + riseHigh[j]*left[j]) + (fallHigh[j]*right[j] + fallLow*more[j])) / leave[j]
		moved := here[j] + stride*(balanced-here[j])
		if moved < balanced/2 {
			moved = balanced / 2
		}
		here[j] = moved + dust
	}
}

var errTooLarge = errors.New(
	"it has too many infected people for the forward equations; split it, or fit it as an area",
)

func (g *grid) holds(reach [2]int) bool {
	for k := range reach {
		if reach[k] >= g.top[k]-1 && g.top[k] < int(g.groups[k].Size) {
			return false
		}
	}
	return true
}

// guess shares each total between the groups as the ODE does.
func (g *grid) guess(r rates) error {
	mean := g.equilibrium(r)
	var top [2]int
	for k := range top {
		top[k] = int(min(mean[k]+14*math.Sqrt(mean[k])+20, g.groups[k].Size))
	}
	if (top[0]+1)*(top[1]+1) > mostStates {
		return errTooLarge
	}
	g.resize(top)
	for i := range g.top[0] + 1 {
		for j := range g.top[1] + 1 {
			g.p[g.at(i, j)] = math.Exp(dist.LogBinomial(i, i+j, mean[0]/(mean[0]+mean[1]))) + dust
		}
	}
	g.rebalance(r)
	return nil
}

// rebalance gives each total the probability that its birth–death chain says, and returns their mean.
func (g *grid) rebalance(r rates) (mean float64) {
	totals := g.totals()
	births, logs := make([]float64, len(totals)), make([]float64, len(totals))
	for i := range g.top[0] + 1 {
		for j, p := range g.row(g.p, i) {
			births[i+j] += p * g.births(i, j, r)
		}
	}
	for n := 1; n < len(totals); n++ {
		logs[n] = logs[n-1] + math.Log(births[n-1]/totals[n-1]/(r.recovery*float64(n)))
	}
	scale, sum := logs, floats.LogSumExp(logs)
	for n := range totals {
		share := math.Exp(logs[n] - sum)
		scale[n], mean = max(share, dust)/totals[n], mean+share*float64(n)
	}
	for i := range g.top[0] + 1 {
		floats.Mul(g.row(g.p, i), scale[i:][:g.top[1]+1])
	}
	return mean
}
