package smc

import (
	"math"

	"ghatfit/core/dist"
)

// The sizes of what a [Steerable] model and a [Guide] tell each other.
const (
	Forecasts  = 5
	EventKinds = 6
)

// Forecast holds some counts of later observations that a state leads one to expect.
type Forecast [Forecasts]float64

// Guide steers a [GuidedFilter]. Whatever it holds, the estimate is unbiased: a
// poor guide only makes it noisy. It does not change once made, and stored fits
// hold it as a gob, so its fields keep their names and meanings.
type Guide struct{ Stages []StageGuide }

// StageGuide steers one stage. The zero value steers nothing.
type StageGuide struct {
	// Usual, Least and Most describe the forecasts that the guide was learnt from.
	Usual, Least, Most Forecast
	// Ahead gives the log of the look-ahead, which stands in for the likelihood of all
	// later observations, as a linear function of a forecast's features.
	Ahead [features]float64
	// Tilts gives the log of the factor on each kind of event's rate, as a
	// linear function of 1 and the first half of the features.
	Tilts [EventKinds][tiltFeatures]float64
	// LogShare is the log of the stage's particles over the run's nominal count.
	LogShare float64
	// Variance is about what the stage adds to that of the log estimate, times its particles.
	Variance float64
}

const (
	features     = 2 * Forecasts
	tiltFeatures = 1 + Forecasts

	// forecastFloor keeps the log of a forecast finite.
	forecastFloor = 0.02
	// mostTilt bounds a factor to between 1/12 and 12. Wider ones give heavy-tailed weights.
	mostTilt = 2.5
)

// scales turns forecasts into features.
type scales struct{ least, most, perUsual, spread, square Forecast }

func (g *StageGuide) scales() scales {
	s := scales{least: g.Least, most: g.Most}
	for j, usual := range g.Usual {
		s.perUsual[j], s.spread[j], s.square[j] = 1/(usual+forecastFloor), math.Sqrt(usual+1), usual+1
	}
	return s
}

// features gives the slope and the curvature of a Poisson log likelihood in each
// forecast, scaled so that coefficients are of order 1 for counts of any size. A
// forecast outside the range that was learnt from counts as the nearest within it.
func (s *scales) features(forecast *Forecast, f *[features]float64) {
	for j, count := range forecast {
		if !(count > s.least[j]) {
			count = s.least[j]
		} else if count > s.most[j] {
			count = s.most[j]
		}
		ratio := (count + forecastFloor) * s.perUsual[j]
		log := dist.QuickLog(ratio)
		f[j], f[Forecasts+j] = s.spread[j]*log, s.square[j]*(log-(ratio-1))
	}
}

func (g *StageGuide) lookAhead(f *[features]float64) float64 {
	sum := 0.0
	for j := range f {
		sum += g.Ahead[j] * f[j]
	}
	return sum
}

func (g *StageGuide) tilt(f *[features]float64, tilt *[EventKinds]float64) {
	for kind := range tilt {
		coefficients := &g.Tilts[kind]
		sum := coefficients[0]
		for j := range Forecasts {
			sum += coefficients[1+j] * f[j]
		}
		if !(sum > -mostTilt) {
			sum = -mostTilt
		} else if sum > mostTilt {
			sum = mostTilt
		}
		tilt[kind] = sum
	}
}

// particles returns the stage's count in a run of so many.
func (g *StageGuide) particles(nominal int) int {
	const vector = 4 // fewer would leave lanes of the model's vectors idle
	if g.LogShare == 0 || nominal < vector {
		return nominal
	}
	return vector * max(int(float64(nominal)*math.Exp(g.LogShare)/vector+0.5), 1)
}

// Variance returns the sum of the stages', for the runs that the guide was learnt from.
func (g *Guide) Variance() float64 {
	sum := 0.0
	for i := range g.Stages {
		sum += g.Stages[i].Variance
	}
	return sum
}

// FromNoisyRuns reports whether the guide was learnt from runs, of so many particles, whose own noise
// was over 1. Few of their particles then taught anything, and Variance says little of a round's gain.
func (g *Guide) FromNoisyRuns(particles int) bool { return g.Variance() > float64(particles) }

var unsteered StageGuide

func (g *Guide) stage(stage int) *StageGuide {
	if g == nil || stage >= len(g.Stages) {
		return &unsteered
	}
	return &g.Stages[stage]
}
