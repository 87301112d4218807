package smc

import (
	"math"

	"ghatfit/core/dist"
)

// Lesson is the record of one run of a [GuidedFilter], for [Learn]. It is kept in
// float32, since many are held at once.
type Lesson struct {
	stages []lessonStage
	final  []float64 // the particles' log weights after the last stage recorded
}

// mostForecast is far above any count, and keeps what is learnt finite.
const mostForecast = 1e12

type lessonStage struct {
	candidates []lessonCandidate
	steps      []lessonStep
	work       float64
}

type lessonCandidate struct {
	particle int32
	// logWeight includes the model's hope, and is relative to the stage's first candidate.
	logWeight float32
	forecast  [Forecasts]float32
}

type lessonStep struct {
	candidate       int32
	drawn, expected [EventKinds]float32
}

// Record is [GuidedFilter.Estimate] that also returns a lesson. A run that loses
// every particle still teaches the stages before.
func (f *GuidedFilter) Record(m Steerable, guide *Guide, particles int, key dist.Key) (float64, *Lesson) {
	lesson := &Lesson{}
	f.lesson = lesson
	defer func() { f.lesson = nil }()
	return f.Estimate(m, guide, particles, key), lesson
}

func (l *Lesson) record(f *GuidedFilter, work float64) {
	stage := lessonStage{
		candidates: make([]lessonCandidate, len(f.candidates)),
		steps:      make([]lessonStep, len(f.steps)),
		work:       work,
	}
	for i, c := range f.candidates {
		kept := &stage.candidates[i]
		kept.particle = c.Particle
		kept.logWeight = float32(max(c.LogWeight+c.LogHope-f.candidates[0].LogWeight, -math.MaxFloat32))
		for j, count := range c.Forecast {
			if count > 0 { // and so not NaN
				kept.forecast[j] = float32(min(count, mostForecast))
			}
		}
	}
	for i := range f.steps {
		s := &f.steps[i]
		stage.steps[i] = lessonStep{s.Candidate, s.Drawn, s.Expected}
	}
	l.stages = append(l.stages, stage)
	l.final = append(l.final[:0], f.logWeights...)
}
