package posterior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/core/mcmc"
)

// proposal is a heavy-tailed distribution near a posterior, whose density is known exactly. It is made from
// the draws alone, so it serves any sampler's fit. Each parameter is mapped to the real line and then
// to roughly normal scores of its draws, and those follow a mixture of Student's t distributions.
type proposal struct {
	prior        *mcmc.Prior
	logPriorMass float64
	scores       []polyline // by parameter, from its position on the line
	components   []component
}

type component struct {
	share  float64
	mean   []float64
	root   mat.TriDense // the lower Cholesky factor of its scale
	normal *distmv.Normal
	t      *distmv.StudentsT
}

const (
	// priorShare of the proposals come from the prior, which bounds every weight.
	priorShare       = 0.05
	degreesOfFreedom = 12
)

// mixtureSizes are all used together: the small mixtures are smooth, and the large one follows ridges and lesser modes.
var mixtureSizes = []int{1, 3, 6}

func newProposal(prior *mcmc.Prior, priorMass float64, draws []mcmc.Move, rng *dist.Rand) *proposal {
	q := &proposal{prior: prior, logPriorMass: math.Log(priorMass)}
	points := mat.NewDense(len(draws), len(prior.Parameters), nil)
	for j := range prior.Parameters {
		positions := make([]float64, len(draws))
		for i, d := range draws {
			positions[i] = dist.NewLine(q.bounds(d.Theta, j)).Position(d.Theta[j])
		}
		q.scores = append(q.scores, newScores(positions))
		for i, position := range positions {
			z, _ := q.scores[j].at(position)
			points.Set(i, j, z)
		}
	}
	for _, size := range mixtureSizes {
		for _, c := range fitMixture(points, size, rng) {
			c.share *= (1 - priorShare) / float64(len(mixtureSizes))
			q.components = append(q.components, c)
		}
	}
	return q
}

// bounds returns the range of one parameter, given the others.
func (q *proposal) bounds(theta []float64, j int) (lo, hi float64) {
	lo, hi = q.prior.Parameters[j].Prior.Support()
	if q.prior.Floor != nil && j == q.prior.Floored {
		lo = max(lo, q.prior.Floor(theta))
	}
	return lo, hi
}

// draw returns a point, which the prior may rule out.
func (q *proposal) draw(rng *dist.Rand) []float64 {
	u := rng.Uniform()
	for i := range q.components {
		if u -= q.components[i].share; u < 0 {
			return q.fromScores(q.components[i].draw(rng))
		}
	}
	for { // the fit has drawn from it, so this ends
		if theta, possible := q.prior.Draw(rng); possible {
			return theta
		}
	}
}

func (q *proposal) fromScores(z []float64) []float64 {
	theta := make([]float64, len(z))
	place := func(j int) {
		position, _ := q.scores[j].inverse().at(z[j])
		theta[j], _ = dist.NewLine(q.bounds(theta, j)).Value(position)
	}
	for j := range theta {
		place(j)
	}
	place(q.prior.Floored) // again, now that its floor is known
	return theta
}

// logRatio returns the log of the normalised prior over the proposal's density.
func (q *proposal) logRatio(theta []float64) float64 {
	logPrior := q.prior.LogDensity(theta) - q.logPriorMass
	if !(logPrior > math.Inf(-1)) {
		return math.Inf(-1)
	}
	z, logJacobian := make([]float64, len(theta)), 0.0
	for j, x := range theta {
		lo, hi := q.bounds(theta, j)
		var slope float64
		z[j], slope = q.scores[j].at(dist.NewLine(lo, hi).Position(x))
		logJacobian += math.Log(slope)
		if !math.IsInf(lo, -1) {
			logJacobian -= math.Log(x - lo)
		}
		if !math.IsInf(hi, 1) {
			logJacobian -= math.Log((hi - x) / (hi - lo))
		}
	}
	terms := []float64{math.Log(priorShare) + logPrior}
	for i := range q.components {
		terms = append(terms, math.Log(q.components[i].share)+q.components[i].t.LogProb(z)+logJacobian)
	}
	return logPrior - floats.LogSumExp(terms)
}

func (c *component) draw(rng *dist.Rand) []float64 {
	spread := math.Sqrt(degreesOfFreedom / (2 * rng.Gamma(degreesOfFreedom/2)))
	z := slices.Clone(c.mean)
	for j := range z {
		normal := spread * rng.Normal()
		for i := j; i < len(z); i++ {
			z[i] += c.root.At(i, j) * normal
		}
	}
	return z
}

// polyline is an increasing function, straight between its knots and beyond them.
type polyline struct{ x, y []float64 }

// newScores returns a map that takes some values to about a standard normal.
func newScores(values []float64) (p polyline) {
	sorted := slices.Sorted(slices.Values(values))
	for z := -2.5; z <= 2.5; z += 0.5 {
		if x := diag.Quantile(sorted, distuv.UnitNormal.CDF(z)); len(p.x) == 0 || x > p.x[len(p.x)-1]+1e-9 {
			p.x, p.y = append(p.x, x), append(p.y, z)
		}
	}
	if len(p.x) == 1 { // the chains never moved
		return polyline{[]float64{p.x[0], p.x[0] + 1}, []float64{0, 1}}
	}
	return p
}

func (p polyline) inverse() polyline { return polyline{p.y, p.x} }

func (p polyline) at(x float64) (y, slope float64) {
	end, _ := slices.BinarySearch(p.x, x)
	end = min(max(end, 1), len(p.x)-1)
	slope = (p.y[end] - p.y[end-1]) / (p.x[end] - p.x[end-1])
	return p.y[end] + slope*(x-p.x[end]), slope
}

// fitMixture fits normals to the rows of points by expectation-maximisation, from a random split.
func fitMixture(points *mat.Dense, size int, rng *dist.Rand) []component {
	const rounds = 15
	n, _ := points.Dims()
	shares := make([][]float64, size) // of each point, by component
	for k := range shares {
		shares[k] = make([]float64, n)
	}
	assign := func(logAffinity func(k int, point []float64) float64) {
		logs := make([]float64, size)
		for i := range n {
			for k := range logs {
				logs[k] = logAffinity(k, points.RawRowView(i))
			}
			total := floats.LogSumExp(logs)
			for k, log := range logs {
				shares[k][i] = math.Exp(log-total) + 1e-9 // so that no component is ever empty
			}
		}
	}
	seeds := make([][]float64, size)
	for k := range seeds {
		seeds[k] = points.RawRowView(rng.Below(n))
	}
	assign(func(k int, point []float64) float64 { return -math.Pow(floats.Distance(seeds[k], point, 2), 2) / 2 })
	components := make([]component, size)
	for round := 1; ; round++ {
		for k := range components {
			components[k] = newComponent(points, shares[k])
		}
		if round == rounds || size == 1 {
			return components
		}
		assign(func(k int, point []float64) float64 {
			return math.Log(components[k].share) + components[k].normal.LogProb(point)
		})
	}
}

// newComponent fits a normal to weighted points. It adds as many imaginary points of a standard
// normal as there are dimensions, which keeps a component of few points from shrinking onto them.
func newComponent(points *mat.Dense, weights []float64) component {
	n, d := points.Dims()
	total := floats.Sum(weights)
	c := component{share: total / float64(n), mean: make([]float64, d)}
	for j := range c.mean {
		c.mean[j] = stat.Mean(mat.Col(nil, j, points), weights)
	}
	centred := mat.NewDense(n, d, nil)
	for i, w := range weights {
		floats.Scale(math.Sqrt(w), floats.SubTo(centred.RawRowView(i), points.RawRowView(i), c.mean))
	}
	var scale mat.SymDense
	scale.SymOuterK(1, centred.T())
	for j := range d {
		scale.SetSym(j, j, scale.At(j, j)+float64(d))
	}
	scale.ScaleSym(1/(total+float64(d)), &scale)
	var factor mat.Cholesky
	factor.Factorize(&scale) // the imaginary points make it positive definite
	factor.LTo(&c.root)
	c.normal = distmv.NewNormalChol(c.mean, &factor, nil)
	c.t, _ = distmv.NewStudentsT(c.mean, &scale, degreesOfFreedom, nil)
	return c
}
