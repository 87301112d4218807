package hat

import (
	"math"

	"ghatfit/core/dist"
)

// screener draws one round of screening as [Model.screen] does, but leans towards
// the outcomes that explain the cases reported, and returns the weights that undo
// that. It leans by a rough likelihood, which needs no learning.
type screener struct {
	year *Year
	size int
	// The rough likelihood is a Poisson's, for cases reported at scale times those in
	// the model, raised to a power that allows for what is still to be drawn.
	reported, scale       float64
	seenPower, foundPower float64
	stage1, stage2        float64 // those of the reported cases that have a stage

	seen, mistaken  tables
	split           dist.Table
	bySeen, byTotal memo
}

func (s *screener) prepare(m *Model, y *Year, o *observation, screened int) {
	s.year, s.size = y, int(m.size[lowRisk])
	clear(s.seen.keys[:])
	clear(s.mistaken.keys[:])
	s.bySeen.forget()
	s.byTotal.forget()
	s.reported, s.scale = float64(o.cases.Total()), float64(screened)/o.among
	s.stage1, s.stage2 = float64(o.cases.Stage1), float64(o.cases.Stage2)
	dispersion := 1 + m.params.DispAct*float64(screened-1)
	mistaken := (1 - y.Spec) * float64(y.PerRound)
	mistakenShare := min(s.scale*mistaken/(s.reported+1), 1)
	s.foundPower = 1 / dispersion
	s.seenPower = 1 / (dispersion + s.scale*(1-y.Sens+mistakenShare))
}

// leastLeaning keeps every outcome possible.
const leastLeaning = 1e-100

// rough returns the rough likelihood of so many cases in the model, relative to its greatest.
func (s *screener) rough(cases, power float64) float64 {
	mean := s.scale * cases
	log := s.reported - mean
	if s.reported > 0 {
		log += s.reported * dist.QuickLog((mean+1e-6)/s.reported)
	}
	return max(dist.QuickExp(power*log), leastLeaning)
}

// screen draws the round for a particle. The uniform number u decides how many
// infected people are tested, so that a particle's tries can be stratified.
func (s *screener) screen(p *Particle, u float64, rng *dist.Rand) (weight float64) {
	y, g := s.year, &p.Groups[lowRisk]
	infected := int(g.I1 + g.I2)
	seen, seenWeight := s.seenTable(infected).Draw(u)
	found := seen - rng.Binomial(seen, 1-y.Sens)
	mistaken, mistakenWeight := s.mistakenTable(seen, found).Draw(rng.Uniform())
	found1, splitWeight := s.drawSplit(g, found, mistaken, rng)
	found2 := int32(found) - found1
	g.I1, g.I2, g.R = g.I1-found1, g.I2-found2, g.R+int32(found)
	p.tally.active1, p.tally.active2, p.tally.falsePositives = found1+int32(mistaken), found2, int32(mistaken)
	return seenWeight * mistakenWeight * splitWeight
}

// drawSplit draws how many of those found are in stage 1.
func (s *screener) drawSplit(g *Group, found, mistaken int, rng *dist.Rand) (found1 int32, weight float64) {
	if s.stage1+s.stage2 == 0 || found == 0 {
		return int32(rng.Hypergeometric(int(g.I1+g.I2), int(g.I1), found)), 1
	}
	total := float64(found + mistaken)
	s.split.Hypergeometric(int(g.I1+g.I2), int(g.I1), found)
	// The staging's likelihood is taken relative to its greatest, since with many cases that alone would underflow.
	best := s.stage1 / (s.stage1 + s.stage2)
	s.split.Lean(func(found1 int) float64 {
		const trace = 1e-9
		share := float64(found1+mistaken) / total
		log := s.stage1*dist.QuickLog((share+trace)/(best+trace)) + s.stage2*dist.QuickLog((1-share+trace)/(1-best+trace))
		return max(dist.QuickExp(log), leastLeaning)
	})
	drawn, weight := s.split.Draw(rng.Uniform())
	return int32(drawn), weight
}

// seenTable gives how many of so many infected people are tested.
func (s *screener) seenTable(infected int) *dist.Table {
	table, known := s.seen.slot(infected, 0)
	if !known {
		y := s.year
		table.Hypergeometric(s.size, infected, y.PerRound)
		table.Lean(func(seen int) float64 {
			value, known := s.bySeen.slot(int32(seen))
			if !known {
				found := y.Sens * float64(seen)
				cases := found + (1-y.Spec)*float64(y.PerRound-seen)
				*value = s.rough(cases, s.seenPower)
				if s.stage2 > 0 { // which no false positive explains
					*value *= max(math.Pow(found/(cases+1e-9), min(s.stage2, 3)), leastLeaning)
				}
			}
			return *value
		})
	}
	return table
}

// mistakenTable gives the false positives, when so many infected people were tested and so many found.
func (s *screener) mistakenTable(seen, found int) *dist.Table {
	table, known := s.mistaken.slot(seen, seen-found)
	if !known {
		table.Binomial(s.year.PerRound-seen, 1-s.year.Spec)
		table.Lean(func(mistaken int) float64 {
			value, known := s.byTotal.slot(int32(found + mistaken))
			if !known {
				*value = s.rough(float64(found+mistaken), s.foundPower)
			}
			return *value
		})
	}
	return table
}

// tables remembers the tables for some recent pairs of counts, which particles often share.
type tables struct {
	keys   [tableSlots][2]int // the first count plus 1, and the second
	tables [tableSlots]dist.Table
}

const tableSlots = 16

// slot returns the place of a pair's table, which the caller must fill in unless it is known.
func (t *tables) slot(a, b int) (table *dist.Table, known bool) {
	i, key := uint(a+7*b)%tableSlots, [2]int{a + 1, b}
	known = t.keys[i] == key
	t.keys[i] = key
	return &t.tables[i], known
}
