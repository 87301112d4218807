package smc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ghatfit/core/dist"
	"ghatfit/core/parallel"
)

// The ridges draw a guide towards steering nothing, each with the weight of so many runs.
const (
	aheadRidge = 0.2
	tiltRidge  = 0.3
	slopeRidge = 2.5 // on how a tilt depends on the forecasts
)

// A stage's particles stay within these multiples of the run's nominal count.
const (
	leastShare = 0.4
	mostShare  = 6
)

// Learn fits a guide to some runs, which may be at different parameters.
//
// It works from the last stage back. The look-ahead of the stage after says how
// much each particle matters. This stage's tilts are then those under which the
// particles that matter are most likely, and its look-ahead is the one that best
// predicts which candidates they came from. Every particle teaches, and not only
// the few whose lines reach the end.
func Learn(lessons []*Lesson, threads int) *Guide {
	stages := 0
	runs := make([]*pupil, len(lessons))
	for i, l := range lessons {
		stages = max(stages, len(l.stages))
		runs[i] = &pupil{Lesson: l}
	}
	guide, work := &Guide{Stages: make([]StageGuide, stages)}, make([]float64, stages)
	for stage := stages - 1; stage >= 0; stage-- {
		g := &guide.Stages[stage]
		reached := slices.DeleteFunc(slices.Clone(runs), func(p *pupil) bool { return len(p.stages) <= stage })
		for _, p := range reached {
			p.turnTo(stage)
			n := float64(len(p.matters))
			g.Variance += (n*floats.Dot(p.matters, p.matters) - 1) / float64(len(reached))
			work[stage] += p.at.work / float64(len(reached))
		}
		g.setRange(reached)
		scales := g.scales()
		for _, p := range reached {
			p.setFeatures(&scales)
		}
		parallel.For(1+EventKinds, threads, func(_, job int) {
			if job == 0 {
				g.fitAhead(reached)
			} else {
				g.fitTilt(reached, job-1)
			}
		})
		for _, p := range reached {
			p.passBack(g, stage)
		}
	}
	guide.shareOut(work)
	return guide
}

// pupil is a lesson on its way back through the stages.
type pupil struct {
	*Lesson
	at       *lessonStage
	matters  []float64 // the share of the smoothing distribution that each step holds
	features [][features]float64
	chances  []float64 // of the candidates, under the look-ahead last tried
}

func (p *pupil) turnTo(stage int) {
	p.at = &p.stages[stage]
	if stage == len(p.stages)-1 {
		p.matters = slices.Clone(p.final)
		normalise(p.matters)
	}
}

// normalise turns logs into shares, and returns the log of their sum.
func normalise(logs []float64) float64 {
	top, sum := floats.Max(logs), 0.0
	for i, log := range logs {
		logs[i] = dist.QuickExp(log - top)
		sum += logs[i]
	}
	floats.Scale(1/sum, logs)
	return top + math.Log(sum)
}

func (p *pupil) setFeatures(s *scales) {
	p.features = resize(p.features, len(p.at.candidates))
	for c := range p.features {
		var forecast Forecast
		for j, count := range p.at.candidates[c].forecast {
			forecast[j] = float64(count)
		}
		s.features(&forecast, &p.features[c])
	}
}

// lookAhead sets the candidates' chances under some coefficients, and returns the log of their sum before.
func (p *pupil) lookAhead(coefficients []float64) float64 {
	g := StageGuide{Ahead: [features]float64(coefficients)}
	p.chances = resize(p.chances, len(p.features))
	for c := range p.chances {
		p.chances[c] = float64(p.at.candidates[c].logWeight) + g.lookAhead(&p.features[c])
	}
	return normalise(p.chances)
}

// passBack works out how much the steps of the stage before matter.
func (p *pupil) passBack(g *StageGuide, stage int) {
	if stage == 0 {
		return
	}
	p.lookAhead(g.Ahead[:])
	p.matters = resize(p.matters, len(p.stages[stage-1].steps))
	clear(p.matters)
	for c, chance := range p.chances {
		p.matters[p.at.candidates[c].particle] += chance
	}
}

func (g *StageGuide) setRange(runs []*pupil) {
	for j := range g.Least {
		g.Least[j] = math.Inf(1)
	}
	for _, p := range runs {
		for i, step := range p.at.steps {
			for j, count := range p.at.candidates[step.candidate].forecast {
				g.Usual[j] += p.matters[i] * float64(count) / float64(len(runs))
				g.Least[j], g.Most[j] = min(g.Least[j], float64(count)), max(g.Most[j], float64(count))
			}
		}
	}
}

// fitAhead is a conditional logit: within each run, the candidates that matter
// against all of them. The runs' own levels of likelihood cancel.
func (g *StageGuide) fitAhead(runs []*pupil) {
	var wanted [features]float64
	for _, p := range runs {
		for i, step := range p.at.steps {
			floats.AddScaled(wanted[:], p.matters[i], p.features[step.candidate][:])
		}
	}
	ridge := slices.Repeat([]float64{aheadRidge}, features)
	expand := func(coefficients []float64, e *expansion) {
		e.value = floats.Dot(coefficients, wanted[:])
		copy(e.gradient, wanted[:])
		for _, p := range runs {
			e.value -= p.lookAhead(coefficients)
			var mean [features]float64
			for c, chance := range p.chances {
				for j, f := range &p.features[c] {
					mean[j] += chance * f
				}
				e.bend(chance, p.features[c][:])
			}
			floats.Sub(e.gradient, mean[:])
			e.bend(-1, mean[:])
		}
	}
	maximise(g.Ahead[:], ridge, expand)
	for g.pinConvex(ridge) {
		maximise(g.Ahead[:], ridge, expand)
	}
}

// pinConvex holds at zero each curvature that would favour extreme forecasts, and reports
// whether there was one. A likelihood has no such shape, but runs that missed the data can
// teach it, and it would then send the next runs after particles that are nearly extinct.
func (g *StageGuide) pinConvex(ridge []float64) (pinned bool) {
	const pin = 1e9
	for j := Forecasts; j < features; j++ {
		if g.Ahead[j] < 0 && ridge[j] < pin {
			g.Ahead[j], ridge[j], pinned = 0, pin, true
		}
	}
	return pinned
}

// fitTilt is a Poisson regression of one kind of event's counts, with its untilted hazard as the exposure.
func (g *StageGuide) fitTilt(runs []*pupil, kind int) {
	type row struct {
		features        [tiltFeatures]float64
		drawn, expected float64
	}
	var rows []row
	for _, p := range runs {
		for i, step := range p.at.steps {
			if step.expected[kind] == 0 || p.matters[i] == 0 {
				continue
			}
			// Steps from one candidate follow each other, and share a row.
			next := row{features: [tiltFeatures]float64{1}}
			copy(next.features[1:], p.features[step.candidate][:])
			if i == 0 || len(rows) == 0 || rows[len(rows)-1].features != next.features {
				rows = append(rows, next)
			}
			r := &rows[len(rows)-1]
			r.drawn += p.matters[i] * float64(step.drawn[kind])
			r.expected += p.matters[i] * float64(step.expected[kind])
		}
	}
	ridge := slices.Repeat([]float64{slopeRidge}, tiltFeatures)
	ridge[0] = tiltRidge
	maximise(g.Tilts[kind][:], ridge, func(coefficients []float64, e *expansion) {
		for i := range rows {
			r := &rows[i]
			log := 0.0
			for j, f := range &r.features {
				log += coefficients[j] * f
			}
			mean := r.expected * dist.QuickExp(min(log, 50))
			e.value += r.drawn*log - (mean - r.expected)
			for j, f := range &r.features {
				e.gradient[j] += (r.drawn - mean) * f
			}
			e.bend(mean, r.features[:])
		}
	})
}

// shareOut moves particles to the stages where they buy the most: for the same
// work, the variance is least with counts in proportion to √(variance/work).
func (g *Guide) shareOut(work []float64) {
	shares := make([]float64, len(work))
	for stage := range shares {
		shares[stage] = math.Sqrt((max(g.Stages[stage].Variance, 0) + 0.05) / work[stage])
	}
	scale := floats.Sum(work) / floats.Dot(shares, work)
	for stage, share := range shares {
		g.Stages[stage].LogShare = math.Log(min(max(scale*share, leastShare), mostShare))
	}
}
