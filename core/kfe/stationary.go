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
func (g *grid) settle(r rates, tolerance float64, threads int) error {
	const sweepsPerCheck, mostChecks = 40, 20_000
	if g.p == nil {
		if err := g.guess(r); err != nil {
			return err
		}
	}
	for range mostChecks {
		before := append([]float64(nil), g.p...)
		for range sweepsPerCheck {
			for colour := range 2 {
				g.eachRow(threads, func(i int) { g.flows(g.p, g.p, i, (i+colour)%2, 2, r, 0) })
			}
		}
		mean := g.rebalance(r)
		// A sweep is worth about 1/mean of a person's time infected, over which errors fade.
		change := floats.Distance(before, g.p, 1) * (1 + mean/sweepsPerCheck)
		if reach := g.reach(1e-15); change < 0.05 && !g.holds(reach) {
			wider := [2]int{max(g.top[0], reach[0]+8+reach[0]/8), max(g.top[1], reach[1]+8+reach[1]/8)}
			if (wider[0]+1)*(wider[1]+1) > mostStates {
				return errTooLarge
			}
			g.resize(wider)
		} else if change < tolerance {
			g.leaked = 0
			return nil
		}
	}
	return errors.New("its stationary distribution did not settle")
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
