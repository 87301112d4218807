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
// independent draws. It keeps those parts of an earlier one that the states have left.
func fitMixture(states [][]float64, worth float64, earlier Mixture, threads int) Mixture {
	var m Mixture
	for _, mode := range splitModes(states) {
		share := float64(len(mode)) / float64(len(states))
		m.Parts = append(m.Parts, fitTransport(mode, worth*share, true, threads))
		m.Weights = append(m.Weights, max(share, leastWeight))
	}
	for _, part := range earlier.Parts {
		if len(m.Parts) < mostParts && !m.reaches(part.centre()) {
			m.Parts, m.Weights = append(m.Parts, part), append(m.Weights, leastWeight)
		}
	}
	floats.Scale(1/floats.Sum(m.Weights), m.Weights)
	return m
}

// withinReach is how far, in standard deviations, a transport now and then proposes.
const withinReach = 4

func (m *Mixture) reaches(z []float64) bool {
	return slices.ContainsFunc(m.Parts, func(part Transport) bool { return part.distance(z) < withinReach })
}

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

// splitModes cuts states apart wherever one coordinate falls clearly into two groups.
func splitModes(states [][]float64) [][][]float64 {
	// leastGain is in log density per state. Skew alone gives less, and so does chance.
	const leastGain = 0.08
	modes := [][][]float64{states}
	for i := 0; i < len(modes) && len(modes) < mostParts; {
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
	fewest := float64(2*len(states[0]) + 5) // distinct states that a transport needs
	best := cut{coordinate: coordinate}
	for i := 1; i < len(values); i++ {
		below := before[i]
		above := moments{all.n - below.n, all.distinct - below.distinct, all.sum - below.sum, all.squares - below.squares}
		if values[i] == values[i-1] || min(below.distinct, above.distinct) < fewest {
			continue
		}
		if gain := cost(all) - cost(below) - cost(above); gain > best.gain {
			best.at, best.gain = values[i-1], gain
		}
	}
	return best
}
