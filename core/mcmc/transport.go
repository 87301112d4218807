package mcmc

import (
	"math"

	"ghatfit/core/dist"
)

// Transport is a triangular map from a standard normal onto an approximation of
// the posterior in scores. Each link gives one coordinate from those before it:
//
//	z = mean(earlier) + exp(logScale(earlier)) · shape(w)
//
// With nonlinear terms in the mean it follows curved ridges, which a
// Gaussian cannot. Any such map is invertible with a known Jacobian, so how well
// it fits decides the sampler's speed and never its answer.
type Transport struct{ Links []Link }

// Link is one coordinate of a Transport.
type Link struct {
	Coordinate     int
	Centre, Spread float64 // standardise the coordinate for the links after it
	Mean, LogScale []Term
	Shape          polyline
}

// Term is a coefficient times a product of inputs; with none it is a constant.
type Term struct {
	Coefficient float64
	Factors     []int
}

// inputs holds three views of each link's standardised value, for the links after it.
type inputs []float64

// The views. The bounded ones keep terms tame far from the states they were fitted to.
const (
	plain = iota
	soft  // levels off at ±4
	hard  // levels off at ±1.4, as a parameter does towards the ends of a bounded prior
	views
)

func newInputs(d int) inputs { return make(inputs, views*d) }

func (l *Link) standardise(z float64) float64 { return (z - l.Centre) / l.Spread }

func (in inputs) set(i int, x float64) {
	in[views*i+plain], in[views*i+soft], in[views*i+hard] = x, x/math.Sqrt(1+x*x/16), x/math.Sqrt(1+x*x/2)
}

func (in inputs) product(factors []int) float64 {
	product := 1.0
	for _, i := range factors {
		product *= in[i]
	}
	return product
}

func (in inputs) sum(terms []Term) float64 {
	total := 0.0
	for _, t := range terms {
		total += t.Coefficient * in.product(t.Factors)
	}
	return total
}

// forward sets the scores z that w maps to, and returns the log of the Jacobian there.
func (t *Transport) forward(z, w []float64, in inputs) (logJacobian float64) {
	for i := range t.Links {
		l := &t.Links[i]
		logScale := in.sum(l.LogScale)
		shaped, slope := l.Shape.at(w[i])
		z[l.Coordinate] = in.sum(l.Mean) + dist.QuickExp(logScale)*shaped
		logJacobian += logScale + dist.QuickLog(slope)
		in.set(i, l.standardise(z[l.Coordinate]))
	}
	return logJacobian
}

// backward inverts forward, and returns the log of forward's Jacobian.
func (t *Transport) backward(w, z []float64, in inputs) (logJacobian float64) {
	for i := range t.Links {
		l := &t.Links[i]
		logScale := in.sum(l.LogScale)
		var slope float64
		w[i], slope = l.Shape.inverse().at((z[l.Coordinate] - in.sum(l.Mean)) * dist.QuickExp(-logScale))
		logJacobian += logScale - dist.QuickLog(slope)
		in.set(i, l.standardise(z[l.Coordinate]))
	}
	return logJacobian
}

var straight = polyline{X: []float64{0, 1}, Y: []float64{0, 1}}

// identityTransport maps onto the prior.
func identityTransport(d int) Transport {
	t := Transport{Links: make([]Link, d)}
	for i := range t.Links {
		t.Links[i] = Link{Coordinate: i, Spread: 1, Shape: straight}
	}
	return t
}
