package tsetse

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
)

// Catch is one survey. Its count is Poisson about c·Effort·NV(Time).
type Catch struct {
	Time   float64 // a decimal year
	Flies  int
	Effort float64 // trap-days, or any unit that all surveys share
}

// Estimate is a maximum with its 95% profile likelihood interval. A limit is NaN
// where the catches do not bound the value.
type Estimate struct{ Value, Lo, Hi float64 }

// Fit is the result.
type Fit struct {
	FMax, BV Estimate
	Scale    float64 // c: the catch per unit of effort before control
	// Dispersion is Pearson's statistic per degree of freedom. Well above 1, the
	// catches are not Poisson and the intervals too narrow.
	Dispersion    float64
	LogLikelihood float64
	Constants     hat.Constants
	Campaign      hat.Campaign
}

// mostBirths bounds the search for BV. A female bears one larva in about nine days.
const mostBirths = 0.15

type problem struct {
	catches     []Catch
	times       []float64
	deployments []float64
	constants   hat.Constants
}

// FitCatches fits f_max and BV to catches in order of time.
func FitCatches(catches []Catch, deployments []float64, constants hat.Constants) (Fit, error) {
	p := problem{catches: catches, deployments: deployments, constants: constants}
	after, flies := 0, 0
	for _, c := range catches {
		p.times = append(p.times, c.Time)
		flies += c.Flies
		if len(deployments) > 0 && c.Time > slices.Min(deployments) {
			after++
		}
	}
	switch {
	case len(deployments) == 0:
		return Fit{}, errors.New("there is no deployment of targets")
	case after < 2 || len(catches) < 4:
		return Fit{}, errors.New("three values are fitted, which needs at least four surveys, " +
			"two of them after the first deployment")
	case flies == 0:
		return Fit{}, errors.New("no fly was ever caught, so no fall can be measured")
	}
	best, height := p.maximise()
	fit := Fit{LogLikelihood: height}
	fit.Constants, fit.Campaign = p.at(best)
	for i, e := range []*Estimate{&fit.FMax, &fit.BV} {
		*e = Estimate{p.value(i, best[i]), p.limit(i, best, height, -1), p.limit(i, best, height, 1)}
	}
	var expected []float64
	expected, fit.Scale = p.expected(best)
	for i, c := range catches {
		fit.Dispersion += math.Pow(float64(c.Flies)-expected[i], 2) / expected[i] / float64(len(catches)-3)
	}
	return fit, nil
}

// reach bounds the search on the logit scale of each value.
const reach = 8.0

// value maps the search's coordinate onto f_max (i = 0) or BV.
func (p *problem) value(i int, x float64) float64 {
	share := 1 / (1 + math.Exp(-min(max(x, -reach), reach)))
	if least := p.constants.LeastBirthRate(); i == 1 {
		return least + share*(max(mostBirths, 2*least)-least)
	}
	return share
}

func (p *problem) at(x [2]float64) (hat.Constants, hat.Campaign) {
	constants := p.constants
	constants.BV = p.value(1, x[1])
	return constants, hat.Campaign{Dates: p.deployments, FMax: p.value(0, x[0])}
}

// expected returns the mean catches with the scale at its maximum, which has a closed form.
func (p *problem) expected(x [2]float64) (means []float64, scale float64) {
	constants, campaign := p.at(x)
	means = campaign.Adults(&constants, p.times)
	caught, exposure := 0.0, 0.0
	for i, c := range p.catches {
		means[i] = max(means[i], 1e-100) * c.Effort
		caught, exposure = caught+float64(c.Flies), exposure+means[i]
	}
	for i := range means {
		means[i] *= caught / exposure
	}
	return means, caught / exposure
}

func (p *problem) logLikelihood(x [2]float64) float64 {
	means, _ := p.expected(x)
	sum := 0.0
	for i, c := range p.catches {
		logFactorial, _ := math.Lgamma(float64(c.Flies + 1))
		sum += float64(c.Flies)*math.Log(means[i]) - means[i] - logFactorial
	}
	return sum
}

// maximise climbs from the best point of a coarse grid.
func (p *problem) maximise() (best [2]float64, height float64) {
	height = math.Inf(-1)
	for f := -5.0; f <= 2; f++ {
		for b := -5.0; b <= 3; b++ {
			if h := p.logLikelihood([2]float64{f, b}); h > height {
				best, height = [2]float64{f, b}, h
			}
		}
	}
	result, _ := optimize.Minimize( // whatever stops it, the best point that it reached is returned
		optimize.Problem{Func: func(x []float64) float64 { return -p.logLikelihood([2]float64(x)) }},
		best[:],
		&optimize.Settings{Converger: &optimize.FunctionConverge{Absolute: 1e-8, Iterations: 25}},
		&optimize.NelderMead{SimplexSize: 0.5},
	)
	if result != nil && -result.F > height {
		best, height = [2]float64{min(max(result.X[0], -reach), reach), min(max(result.X[1], -reach), reach)}, -result.F
	}
	return best, height
}

// profile returns the greatest log likelihood with coordinate i held, by golden section.
func (p *problem) profile(i int, held float64) float64 {
	const golden = 0.6180339887498949
	at := func(other float64) float64 {
		x := [2]float64{other, other}
		x[i] = held
		return p.logLikelihood(x)
	}
	lo, hi := -reach, reach
	a, b := hi-golden*(hi-lo), lo+golden*(hi-lo)
	for atA, atB := at(a), at(b); hi-lo > 1e-3; {
		if atA > atB {
			hi, b, atB = b, a, atA
			a = hi - golden*(hi-lo)
			atA = at(a)
		} else {
			lo, a, atA = a, b, atB
			b = lo + golden*(hi-lo)
			atB = at(b)
		}
	}
	return at((lo + hi) / 2)
}

// limit returns one end of the 95% interval of the profile likelihood.
func (p *problem) limit(i int, best [2]float64, height, side float64) float64 {
	inside, outside := best[i], side*reach
	if p.profile(i, outside) > height-diag.ProfileDrop {
		return math.NaN()
	}
	for math.Abs(outside-inside) > 1e-3 {
		if middle := (inside + outside) / 2; p.profile(i, middle) > height-diag.ProfileDrop {
			inside = middle
		} else {
			outside = middle
		}
	}
	return p.value(i, (inside+outside)/2)
}
