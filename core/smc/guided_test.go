package smc

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/dist"
	"ghatfit/core/testkit"
)

// queue is a count that is halved at random in a stage's first part, and gains
// Poisson arrivals in its second. What it then holds is observed as a Poisson count.
type queue struct {
	observed       []int
	held, branched []int
}

const (
	arrivals   = 1.5
	queueLimit = 60
)

func poisson(k int, mean float64) float64 {
	if mean == 0 {
		return float64(1 - min(k, 1))
	}
	return distuv.Poisson{Lambda: mean}.Prob(float64(k))
}

func (q *queue) Start(n int, _ *dist.Rand) int {
	q.held = make([]int, n)
	return len(q.observed)
}

func (q *queue) Branch(_ int, logWeights []float64, candidates []Candidate, rng *dist.Rand) []Candidate {
	q.branched = q.branched[:0]
	for i, logWeight := range logWeights {
		for try := 0; try < 2 && logWeight > math.Inf(-1); try++ {
			left := rng.Binomial(q.held[i], 0.5)
			q.branched = append(q.branched, left)
			forecast := Forecast{Forecasts - 1: float64(left) + arrivals}
			candidates = append(
				candidates,
				Candidate{Particle: int32(i), LogWeight: logWeight - math.Ln2, Forecast: forecast},
			)
		}
	}
	return candidates
}

func (q *queue) Steer(stage int, steps []Step, rng *dist.Rand) float64 {
	q.held = q.held[:0]
	for i := range steps {
		s := &steps[i]
		arrived := rng.Poisson(arrivals * s.Factor[0])
		q.held = append(q.held, q.branched[s.Candidate]+arrived)
		s.Drawn[0], s.Expected[0] = float32(arrived), arrivals
		s.LogLikelihood = math.Log(poisson(q.observed[stage], float64(q.held[i])))
	}
	return 1
}

// forward returns the likelihood, and the mean of the last count given all that was observed.
func (q *queue) forward() (likelihood, lastMean float64) {
	p := [queueLimit]float64{1}
	for _, seen := range q.observed {
		var next [queueLimit]float64
		for held, chance := range p {
			for left := range held + 1 {
				halved := chance * math.Exp(dist.LogBinomial(left, held, 0.5))
				for to := left; to < queueLimit; to++ {
					next[to] += halved * poisson(to-left, arrivals) * poisson(seen, float64(to))
				}
			}
		}
		p = next
	}
	for held, chance := range p {
		likelihood += chance
		lastMean += chance * float64(held)
	}
	return likelihood, lastMean / likelihood
}

func taught(q *queue, threads int) *Guide {
	var guide *Guide
	for round := range 3 {
		lessons := make([]*Lesson, 30)
		for i := range lessons {
			_, lessons[i] = new(GuidedFilter).Record(q, guide, 40, dist.Key(round).Child(i))
		}
		guide = Learn(lessons, threads)
	}
	return guide
}

// misleading looks ahead to the opposite of a guide, tilts the other way, and starves the hardest stages.
func misleading(good *Guide) *Guide {
	bad := &Guide{}
	for _, g := range good.Stages {
		for j := range g.Ahead {
			g.Ahead[j] *= -1
		}
		g.Tilts[0][0], g.LogShare = -g.Tilts[0][0]/3, -g.LogShare
		bad.Stages = append(bad.Stages, g)
	}
	return bad
}

func TestGuidedFilterIsUnbiased(t *testing.T) {
	q := &queue{observed: []int{1, 0, 5, 3}}
	likelihood, lastMean := q.forward()
	good := taught(q, 1)
	for name, guide := range map[string]*Guide{"no guide": nil, "a learnt guide": good, "a misleading guide": misleading(good)} {
		for _, particles := range []int{1, 8} {
			var f GuidedFilter
			estimates, lasts := make([]float64, 20_000), make([]float64, 20_000)
			for i := range estimates {
				estimates[i] = math.Exp(f.Estimate(q, guide, particles, dist.Key(particles).Child(i))) / likelihood
				if estimates[i] > 0 {
					lasts[i] = estimates[i] * float64(q.held[f.Pick()])
				}
			}
			what := fmt.Sprint(name, " and ", particles, " particles")
			testkit.MeanIs(t, "the likelihood with "+what, estimates, 1)
			testkit.MeanIs(t, "the last count with "+what, lasts, lastMean)
		}
	}
}

func TestALearntGuideQuietensTheFilter(t *testing.T) {
	q := &queue{observed: []int{0, 0, 14, 16, 0, 0, 12}}
	variance := func(guide *Guide) float64 {
		logs := make([]float64, 500)
		for i := range logs {
			logs[i] = new(GuidedFilter).Estimate(q, guide, 32, dist.Key(i))
		}
		return stat.Variance(logs, nil)
	}
	guide := taught(q, 1)
	if blind, guided := variance(nil), variance(guide); !(guided < blind/4) {
		t.Errorf("the variance is %.2f without a guide and %.2f with one", blind, guided)
	}
	if !reflect.DeepEqual(guide, taught(q, 3)) {
		t.Error("the guide depends on the threads")
	}
}
