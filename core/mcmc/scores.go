package mcmc

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/dist"
)

// scores maps coordinates in which the prior is close to a standard normal onto
// the parameters. It interpolates a table of quantiles, which is far quicker
// than inverting each prior; the Jacobian is that of the interpolation itself,
// so the table's coarseness costs no exactness.
type scores struct {
	prior  *Prior
	lines  []dist.Line
	tables []polyline
}

func newScores(prior *Prior) *scores {
	const reach, spacing = 5, 0.25
	s := &scores{prior: prior}
	for _, parameter := range prior.Parameters {
		line := dist.NewLine(parameter.Prior.Support())
		var table polyline
		for z := -float64(reach); z <= reach; z += spacing {
			q := parameter.Prior.Quantile(distuv.UnitNormal.CDF(z))
			// Far out, a quantile may round onto the bound or its neighbour.
			t := line.Position(q)
			rises := table.Y == nil || t > table.Y[len(table.Y)-1]
			if rises && parameter.Prior.LogDensity(q) > math.Inf(-1) {
				table.X, table.Y = append(table.X, z), append(table.Y, t)
			}
		}
		if len(table.X) < 2 {
			table = polyline{X: []float64{0, 1}, Y: []float64{0, 1}}
		}
		s.lines, s.tables = append(s.lines, line), append(s.tables, table)
	}
	return s
}

// point returns the point at some scores, without its likelihood.
func (s *scores) point(z []float64) Point {
	p := Point{Scores: z, Theta: make([]float64, len(z))}
	s.fill(&p)
	return p
}

// fill works out the rest of a point from its scores, in the memory that it has.
func (s *scores) fill(p *Point) {
	z := p.Scores
	p.LogJacobian = 0
	for i := range z {
		t, slope := s.tables[i].at(z[i])
		theta, logSlope := s.lines[i].Value(t)
		p.Theta[i] = theta
		p.LogJacobian += logSlope + dist.QuickLog(slope)
	}
	if s.prior.Floor != nil {
		shift, scale := s.squeeze(p.Theta)
		p.Theta[s.prior.Floored] = shift + scale*p.Theta[s.prior.Floored]
		p.LogJacobian += math.Log(scale)
	}
	p.LogPrior = s.prior.LogDensity(p.Theta)
}

// of inverts point.
func (s *scores) of(theta []float64) []float64 {
	z := make([]float64, len(theta))
	for i, value := range theta {
		if s.prior.Floor != nil && i == s.prior.Floored {
			shift, scale := s.squeeze(theta)
			value = (value - shift) / scale
		}
		z[i], _ = s.tables[i].inverse().at(s.lines[i].Position(value))
	}
	return z
}

// squeeze returns the linear map that takes the floored parameter's support onto
// the part of it above the floor, so that no proposal is wasted below.
func (s *scores) squeeze(theta []float64) (shift, scale float64) {
	lo, hi := s.prior.Parameters[s.prior.Floored].Prior.Support()
	floor := s.prior.Floor(theta)
	if !(floor > lo && floor < hi) || math.IsInf(hi, 1) {
		return 0, 1
	}
	scale = (hi - floor) / (hi - lo)
	return floor - scale*lo, scale
}

// polyline is an increasing, piecewise linear map that carries on straight beyond its ends.
type polyline struct{ X, Y []float64 }

func (l polyline) at(x float64) (y, slope float64) {
	i := min(max(sort.SearchFloat64s(l.X, x), 1), len(l.X)-1)
	slope = (l.Y[i] - l.Y[i-1]) / (l.X[i] - l.X[i-1])
	return l.Y[i-1] + slope*(x-l.X[i-1]), slope
}

func (l polyline) inverse() polyline { return polyline{X: l.Y, Y: l.X} }
