package hat

import (
	"fmt"
	"math"

	"ghatfit/core/dist"
)

// Source is one of the two ways in which cases are found.
type Source int

// The sources of cases.
const (
	Active Source = iota
	Passive
)

func (s Source) String() string { return [...]string{"active", "passive"}[s] }

// observation is the likelihood of one source's cases in one year.
type observation struct {
	cases   Cases
	total   dist.BetaBinomial
	staging dist.BetaBinomial
	among   float64 // the model's count of those who could have been found
}

// observations returns a year's active and passive observations. One that gives
// no factor has cases that are not Known.
func (a *Area) observations(m *Model, y *Year) (both [2]observation) {
	data := a.at(y.Number)
	if screened := a.Screened(&m.params, y.Number); screened > 0 && data.active.Known {
		both[Active] = newObservation(data.active, screened, m.params.DispAct, float64(y.Rounds*y.PerRound))
	}
	if data.passive.Known {
		both[Passive] = newObservation(data.passive, a.population(data), m.params.DispPass, m.people)
	}
	return both
}

func newObservation(c Cases, trials int, dispersion, among float64) observation {
	return observation{
		cases: c, among: among,
		total:   dist.NewBetaBinomial(c.Total(), trials, dispersion),
		staging: dist.NewBetaBinomial(c.Stage1, c.Stage1+c.Stage2, 0),
	}
}

func (o *observation) logTotal(modelled float64) float64 { return o.total.LogProb(modelled / o.among) }

func (o *observation) logStaging(stage1, stage2 float64) float64 {
	if o.cases.Stage1+o.cases.Stage2 == 0 {
		return 0
	}
	return o.staging.LogProb(stage1 / (stage1 + stage2)) // -Inf for 0/0
}

// logCounts is logProb for a particle's cases by stage. Particles with equal totals
// share the beta-binomial, which is the costly part.
func (o *observation) logCounts(cases [2]int32, totals *memo) float64 {
	total := cases[0] + cases[1]
	value, known := totals.slot(total)
	if !known {
		*value = o.logTotal(float64(total))
	}
	return *value + o.logStaging(float64(cases[0]), float64(cases[1]))
}

// memo remembers a function's values at some recent counts.
type memo struct {
	countPlusOne [memoSize]int32
	values       [memoSize]float64
}

const memoSize = 128

// slot returns the place of a count's value, which the caller must fill in unless it is known.
func (m *memo) slot(count int32) (value *float64, known bool) {
	i := uint32(count) % memoSize
	known = m.countPlusOne[i] == count+1
	m.countPlusOne[i] = count + 1
	return &m.values[i], known
}

func (m *memo) forget() { clear(m.countPlusOne[:]) }

func (o *observation) logProb(stage1, stage2 float64) float64 {
	if !o.cases.Known {
		return 0
	}
	return o.logTotal(stage1+stage2) + o.logStaging(stage1, stage2)
}

// LogFactors returns the log likelihood of one year's cases under each of some outcomes of that year.
func (a *Area) LogFactors(m *Model, y *Year, outcomes []Outcome) []float64 {
	seen, logs := a.observations(m, y), make([]float64, len(outcomes))
	for i, out := range outcomes {
		logs[i] = seen[Active].logProb(out.Active1, out.Active2) + seen[Passive].logProb(out.Passive1, out.Passive2)
	}
	return logs
}

// bestFactor bounds a year's log likelihood from above for all parameters and
// paths. A beta-binomial is a mixture of binomials, so it is at most the best of them.
func (a *Area) bestFactor(y *areaYear) float64 {
	best := func(m, n int) float64 {
		if n == 0 {
			return 0
		}
		return dist.LogBinomial(m, n, float64(m)/float64(n))
	}
	staging := func(c Cases) float64 { return best(c.Stage1, c.Stage1+c.Stage2) }
	bound := best(y.passive.Total(), a.population(y)) + staging(y.passive) + staging(y.active)
	if y.imputed < 0 {
		bound += best(y.active.Total(), y.screened)
	}
	return bound
}

// Failure is the observation that made a likelihood zero.
type Failure struct {
	Year   int
	Source Source
}

func (f Failure) String() string { return fmt.Sprintf("%s cases of %d", f.Source, f.Year) }

// LogLikelihood returns the deterministic form's log likelihood, or -Inf as soon
// as that is certain not to exceed floor. If it is truly zero, it says where.
func (a *Area) LogLikelihood(p *Params, floor float64) (float64, Failure) {
	m := a.Model(p, Deterministic)
	ode, total := m.StartODE(), 0.0
	for year := a.Start; year <= a.Last; year++ {
		y := a.Year(&m, year)
		out, seen := ode.Advance(&m, &y), a.observations(&m, &y)
		for source, factor := range [2]float64{
			Active:  seen[Active].logProb(out.Active1, out.Active2),
			Passive: seen[Passive].logProb(out.Passive1, out.Passive2),
		} {
			if math.IsInf(factor, -1) {
				return factor, Failure{year, Source(source)}
			}
			total += factor
		}
		if total+a.at(year).ceiling+1e-4 <= floor {
			return math.Inf(-1), Failure{}
		}
	}
	return total, Failure{}
}

// Observe draws the cases that would be reported, in the real population, in a
// year with the given outcome. It is the likelihood's own observation model.
func (m *Model) Observe(y *Year, out Outcome, screened, population int, rng *dist.Rand) (active, passive Cases) {
	draw := func(trials int, stage1, stage2, among, dispersion float64) Cases {
		if stage1+stage2 == 0 {
			return Cases{Known: true}
		}
		total := rng.BetaBinomial(trials, (stage1+stage2)/among, dispersion)
		first := rng.Binomial(total, stage1/(stage1+stage2))
		return Cases{Known: true, Stage1: first, Stage2: total - first}
	}
	active = draw(screened, out.Active1, out.Active2, float64(y.Rounds*y.PerRound+y.HighRisk), m.params.DispAct)
	passive = draw(population, out.Passive1, out.Passive2, m.people, m.params.DispPass)
	return active, passive
}
