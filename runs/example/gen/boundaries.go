package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"ghatfit/core/geo"
	"ghatfit/runs/maps"
)

// spot is a position on the drawing board, where the zone is about 2 across.
type spot = complex128

func dot(a, b spot) float64 { return real(a)*real(b) + imag(a)*imag(b) }

// boundaries draws each area as the land nearest to its centre, and then bends the whole board, so that
// borders wander and neighbours still share every point of them.
func boundaries() *maps.Map {
	rng := rand.New(rand.NewPCG(seed, 1))
	const side, corners = 4, 11
	centres := make([]spot, len(areas))
	for i := range centres {
		x := (float64(i%side) - 1.5 + 0.7*(rng.Float64()-0.5)) * 0.44
		y := (float64(i/side) - 1.5 + 0.7*(rng.Float64()-0.5)) * 0.44
		centres[i] = complex(x*math.Sqrt(1-y*y/2), y*math.Sqrt(1-x*x/2))
	}
	outline := make([]spot, corners)
	for i := range outline {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + 0.6*rng.Float64()) / corners)
		outline[i] = complex(cos, sin)
	}
	bend := newBend(rng)
	m := &maps.Map{Simulated: true}
	for i, a := range areas {
		cell := outline
		for j, other := range centres {
			if j != i {
				cell = nearer(cell, centres[i], other)
			}
		}
		var ring geo.Ring
		for _, s := range subdivided(cell) {
			ring = append(ring, onEarth(bend(s)))
		}
		m.Regions = append(m.Regions, maps.Region{
			Place:      maps.Place{Name: a.name, Zone: zoneName, Province: provinceName},
			Population: a.population, PopulationYear: populationYear, Shape: geo.Shape{{slices.Compact(ring)}},
		})
	}
	return m
}

// nearer cuts a convex cell down to what is nearer to one centre than to another.
func nearer(cell []spot, centre, other spot) []spot {
	beyond := func(s spot) float64 { return dot(s-(centre+other)/2, other-centre) }
	var kept []spot
	for i, a := range cell {
		b := cell[(i+1)%len(cell)]
		if beyond(a) <= 0 {
			kept = append(kept, a)
		}
		if (beyond(a) <= 0) != (beyond(b) <= 0) {
			kept = append(kept, a+(b-a)*complex(beyond(a)/(beyond(a)-beyond(b)), 0))
		}
	}
	return kept
}

func subdivided(cell []spot) []spot {
	const longest = 0.014
	var spots []spot
	for i, a := range cell {
		edge := cell[(i+1)%len(cell)] - a
		steps := math.Ceil(math.Sqrt(dot(edge, edge)) / longest)
		for step := range int(steps) {
			spots = append(spots, a+edge*complex(float64(step)/steps, 0))
		}
	}
	return spots
}

// newBend returns a run of ever finer wavy shears. None can fold the board, so no border comes to cross another.
func newBend(rng *rand.Rand) func(spot) spot {
	type wave struct {
		along         spot
		length, phase float64
	}
	var waves []wave
	for length := 2.4; length > 0.05; length *= 0.87 {
		sin, cos := math.Sincos(2 * math.Pi * rng.Float64())
		waves = append(waves, wave{complex(cos, sin), length, 2 * math.Pi * rng.Float64()})
	}
	return func(s spot) spot {
		const steepness = 0.034
		for _, w := range waves {
			s += w.along * complex(0, steepness*w.length*math.Sin(2*math.Pi*dot(s, w.along)/w.length+w.phase))
		}
		return s
	}
}

// onEarth puts the zone in the Atlantic, where nobody can take it for a real one. It is about 80 km across.
func onEarth(s spot) geo.Point {
	return rounded(geo.Point{Lon: 6.5 + 0.42*real(s), Lat: -8.5 + 0.3*imag(s)})
}

// rounded keeps four decimals, which is about 10 m.
func rounded(p geo.Point) geo.Point {
	return geo.Point{Lon: math.Round(p.Lon*1e4) / 1e4, Lat: math.Round(p.Lat*1e4) / 1e4}
}
