package dist

import "slices"

// Table lays a discrete distribution out, so that draws can lean towards some of
// its values. It reuses its memory.
type Table struct {
	First int       // the value of Mass[0]
	Mass  []float64 // relative to the mode's

	leanings, reached []float64 // reached sums mass times leaning
	meanLeaning       float64
}

// leastMass ends a table. What lies beyond, a uniform number is too coarse to reach.
const leastMass = 1e-16

// begin leaves the table with the one value 0, and returns its masses.
func (t *Table) begin() []float64 {
	t.First = 0
	t.Mass = append(t.Mass[:0], 1)
	return t.Mass
}

// Hypergeometric fills the table for [Rand.Hypergeometric].
func (t *Table) Hypergeometric(total, marked, draws int) {
	m, d, others := float64(marked), float64(draws), float64(total-marked-draws)
	lo, hi := max(0, marked+draws-total), min(marked, draws)
	mode := min(max(int((d+1)*(m+1)/float64(total+2)), lo), hi)
	masses := t.begin()
	for k, mass := float64(mode), 1.0; k > float64(lo) && mass > leastMass; k-- {
		mass *= k * (others + k) / ((m - k + 1) * (d - k + 1))
		masses = append(masses, mass)
	}
	t.First = mode + 1 - len(masses)
	slices.Reverse(masses)
	for k, mass := float64(mode), 1.0; k < float64(hi) && mass > leastMass; k++ {
		mass *= (m - k) * (d - k) / ((k + 1) * (others + k + 1))
		masses = append(masses, mass)
	}
	t.Mass = masses
}

// Binomial fills the table for [Rand.Binomial].
func (t *Table) Binomial(n int, p float64) {
	masses := t.begin()
	if n <= 0 || !(p > 0) {
		return
	}
	if p >= 1 {
		t.First = n
		return
	}
	trials, odds := float64(n), p/(1-p)
	mode := min(int((trials+1)*p), n)
	for k, mass := float64(mode), 1.0; k > 0 && mass > leastMass; k-- {
		mass *= k / (odds * (trials - k + 1))
		masses = append(masses, mass)
	}
	t.First = mode + 1 - len(masses)
	slices.Reverse(masses)
	for k, mass := float64(mode), 1.0; k < trials && mass > leastMass; k++ {
		mass *= odds * (trials - k) / (k + 1)
		masses = append(masses, mass)
	}
	t.Mass = masses
}

// Lean makes later draws follow the table's masses times leaning, which must be positive.
func (t *Table) Lean(leaning func(value int) float64) {
	t.leanings, t.reached = t.leanings[:0], t.reached[:0]
	plain, leant := 0.0, 0.0
	for i, mass := range t.Mass {
		factor := leaning(t.First + i)
		plain += mass
		leant += mass * factor
		t.leanings, t.reached = append(t.leanings, factor), append(t.reached, leant)
	}
	t.meanLeaning = leant / plain
}

// Draw returns the value at quantile u of what [Table.Lean] made, and the weight that
// undoes the leaning: the value's own probability over its probability of being drawn.
func (t *Table) Draw(u float64) (value int, weight float64) {
	last := len(t.reached) - 1
	i, wanted := 0, u*t.reached[last]
	for i < last && t.reached[i] <= wanted {
		i++
	}
	return t.First + i, t.meanLeaning / t.leanings[i]
}
