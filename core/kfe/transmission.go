package kfe

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ghatfit/core/hat"
	"ghatfit/core/parallel"
)

// The chance that no one is ever infected again solves the backward equations, in which any infection is a failure.
// It shrinks with each person who is infected now, so a corner of the grid holds all that matters.
var cornerTop = [2]int{120, 40}

// stretch is one step of a village's history: a screening of so many people, then some days, or else a record.
type stretch struct {
	screened int
	days     float64
	rates    rates
	corner   [][]float64 // of the distribution, by row, if this is a record
}

func (g *grid) corner() [][]float64 {
	rows := make([][]float64, min(g.top[0], cornerTop[0])+1)
	for i := range rows {
		rows[i] = slices.Clone(g.row(g.p, i)[:min(g.top[1], cornerTop[1])+1])
	}
	return rows
}

// findEnds carries the histories on, with importation falling as it last did, and goes back through them.
func (s *solver) findEnds(out *Solution) {
	n := len(s.imports)
	r, decline := rates{imports: s.imports[n-1]}, math.Exp(-hat.ImportDecline)
	if s.Mode == Linked && n > 1 && s.imports[n-2] > 0 {
		decline = min(s.imports[n-1]/s.imports[n-2], 1)
	}
	for year := s.Until; year < s.Until+Afterwards; year++ {
		r.recovery = s.recovery(s.zone.Year(year, 0))
		if r.imports *= decline; s.Mode == Declining {
			r.imports = hat.ImportIn(year, s.Import)
		}
		for v := range s.grids {
			s.histories[v] = append(s.histories[v], s.stretches(v, float64(year), float64(year+1), r)...)
		}
	}
	out.Ended = make([][]float64, len(s.grids))
	parallel.For(len(s.grids), s.Threads, func(_, v int) { out.Ended[v] = s.grids[v].ended(s.histories[v]) })
	out.AllEnded = slices.Repeat([]float64{1}, len(out.AllFree))
	for _, ended := range out.Ended {
		floats.Mul(out.AllEnded, ended)
	}
}

// ended returns, for each record of a history, the chance that no one is infected from then to the history's end.
func (g *grid) ended(history []stretch) (chances []float64) {
	var top [2]int
	for _, s := range history {
		if s.corner != nil {
			top = [2]int{max(top[0], len(s.corner)-1), max(top[1], len(s.corner[0])-1)}
		}
	}
	quiet := &grid{constants: g.constants, groups: g.groups} // its p is that chance, given each state
	quiet.resize(top)
	for i := range top[0] + 1 {
		floats.AddConst(1, quiet.row(quiet.p, i))
	}
	for _, s := range slices.Backward(history) {
		if s.days > 0 {
			quiet.goBack(s.days, s.rates)
		}
		quiet.unscreen(s.screened)
		if s.corner != nil {
			chance := 0.0
			for i, row := range s.corner {
				chance += floats.Dot(row, quiet.row(quiet.p, i)[:len(row)])
			}
			chances = append(chances, min(chance, 1))
		}
	}
	slices.Reverse(chances)
	return chances
}

func (g *grid) goBack(days float64, r rates) {
	t, sum := g.newTicker(r), make([]float64, len(g.p))
	weights := t.overTicks(days, func(weight float64) {
		if weight > 1e-20 {
			floats.AddScaled(sum, weight, g.p)
		}
		for i := g.top[0]; i >= 0; i-- { // a state depends only on those below it
			for j := g.top[1]; j >= 0; j-- {
				at := g.at(i, j)
				g.p[at] = (1-t.leave[at])*g.p[at] + t.recovers[i]*g.p[at-g.stride()] + t.recovers[j]*g.p[at-1] + dust
			}
		}
	})
	floats.Scale(1/weights, sum)
	g.p = sum
}

// unscreen takes a chance that is known after a screening back to before it.
func (g *grid) unscreen(people int) {
	if people > 0 {
		before := make([]float64, len(g.p))
		g.eachFinding(people, func(i, found int, chance float64) {
			floats.AddScaled(g.row(before, i), chance, g.row(g.p, i-found))
		})
		g.p = before
	}
}
