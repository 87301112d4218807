package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Mixture has a [Transport] for each mode of a posterior.
type Mixture struct {
	Parts   []Transport
	Weights []float64
}

const (
	mostParts = 4
	// leastWeight keeps a slight mode within reach, so that a chain which strays into it soon leaves.
	leastWeight = 0.04
)

func (m *Mixture) heaviest() Transport { return m.Parts[floats.MaxIdx(m.Weights)] }

// fitMixture fits a mixture to states in scores that are worth about so many
// independent draws. Modes that an earlier mixture told apart stay apart, and one that
// has too few of the states keeps the transport that it had.
func fitMixture(states [][]float64, ess float64, earlier Mixture, threads int) Mixture {
	var m Mixture
	add := func(part Transport, held, all int) {
		m.Parts, m.Weights = append(m.Parts, part), append(m.Weights, max(float64(held)/float64(all), leastWeight))
	}
	modes := earlier.modes(states)
	for i, mode := range modes {
		if i > 0 && distinct(mode.states) < 3*fewestStates(len(states[0])) {
			add(mode.earlier, len(mode.states), len(states))
			continue
		}
		room := mostParts - len(m.Parts) - (len(modes) - 1 - i)
		for _, piece := range splitStates(mode.states, room) {
			share := float64(len(piece)) / float64(len(states))
			add(fitTransport(piece, ess*share, true, threads), len(piece), len(states))
		}
	}
	floats.Scale(1/floats.Sum(m.Weights), m.Weights)
	return m
}

// mode is the states that are nearest to some overlapping parts of a mixture, and the first of those parts.
type mode struct {
	earlier Transport
	states  [][]float64
}

// modes shares states out among the mixture's modes, and returns at most mostParts, fullest first.
func (m *Mixture) modes(states [][]float64) []mode {
	if len(m.Parts) < 2 {
		return []mode{{states: states}}
	}
	var modes []mode
	modeOf := make([]int, len(m.Parts))
	for i, part := range m.Parts {
		overlapping := slices.IndexFunc(m.Parts[:i], func(other Transport) bool {
			return max(part.distance(other.centre()), other.distance(part.centre())) < withinReach
		})
		if overlapping >= 0 {
			modeOf[i] = modeOf[overlapping]
		} else {
			modeOf[i], modes = len(modes), append(modes, mode{earlier: part})
		}
	}
	distances := make([]float64, len(m.Parts))
	for _, z := range states {
		for i := range m.Parts {
			distances[i] = m.Parts[i].distance(z)
		}
		nearest := &modes[modeOf[floats.MinIdx(distances)]]
		nearest.states = append(nearest.states, z)
	}
	slices.SortStableFunc(modes, func(a, b mode) int { return len(b.states) - len(a.states) })
	return modes[:min(len(modes), mostParts)]
}

// fewestStates is how many distinct ones it takes to fit a transport at all.
func fewestStates(dimensions int) int { return 2*dimensions + 5 }

func distinct(states [][]float64) int {
	sums := map[float64]bool{}
	for _, z := range states {
		sums[floats.Sum(z)] = true
	}
	return len(sums)
}

// withinReach is how far, in standard deviations, a transport now and then proposes.
const withinReach = 4

// distance returns how far some scores are from the transport's centre, in standard deviations.
func (t *Transport) distance(z []float64) float64 {
	normal := make([]float64, len(z))
	t.backward(normal, z, newInputs(len(z)))
	return floats.Norm(normal, 2)
}

func (t *Transport) centre() []float64 {
	d := len(t.Links)
	z := make([]float64, d)
	t.forward(z, make([]float64, d), newInputs(d))
	return z
}

// splitStates cuts states into at most so many pieces, wherever one coordinate falls clearly into two groups.
func splitStates(states [][]float64, most int) [][][]float64 {
	// leastGain is in log density per state. Skew alone gives less, and so does chance.
	const leastGain = 0.08
	modes := [][][]float64{states}
	for i := 0; i < len(modes) && len(modes) < most; {
		best := cut{gain: leastGain, coordinate: -1}
		for coordinate := range states[0] {
			if c := bestCut(modes[i], coordinate); c.gain > best.gain {
				best = c
			}
		}
		if best.coordinate < 0 {
			i++
			continue
		}
		var below, above [][]float64
		for _, z := range modes[i] {
			if z[best.coordinate] <= best.at {
				below = append(below, z)
			} else {
				above = append(above, z)
			}
		}
		modes[i] = below
		modes = append(modes, above)
	}
	return modes
}

type cut struct {
	coordinate int
	at, gain   float64
}

// bestCut finds where two normals, one on either side, fit a coordinate best, and
// how much better than one they do (Kittler and Illingworth's threshold).
func bestCut(states [][]float64, coordinate int) cut {
	values := make([]float64, len(states))
	for i, z := range states {
		values[i] = z[coordinate]
	}
	slices.Sort(values)
	type moments struct{ n, distinct, sum, squares float64 }
	before := make([]moments, len(values)+1)
	for i, x := range values {
		m := moments{before[i].n + 1, before[i].distinct, before[i].sum + x, before[i].squares + x*x}
		if i == 0 || x != values[i-1] {
			m.distinct++
		}
		before[i+1] = m
	}
	all := before[len(values)]
	cost := func(m moments) float64 {
		variance := max(m.squares/m.n-m.sum*m.sum/(m.n*m.n), leastSpread*leastSpread)
		return m.n / all.n * (math.Log(variance)/2 - math.Log(m.n/all.n))
	}
	fewest := float64(fewestStates(len(states[0])))
	best := cut{coordinate: coordinate}
	for i := 1; i < len(values); i++ {
		below := before[i]
		above := moments{
			all.n - below.n,
			all.distinct - below.distinct,
			all.sum - below.sum,
			all.squares - below.squares,
		}
		if values[i] == values[i-1] || min(below.distinct, above.distinct) < fewest {
			continue
		}
		if gain := cost(all) - cost(below) - cost(above); gain > best.gain {
			best.at, best.gain = values[i-1], gain
		}
	}
	return best
}
