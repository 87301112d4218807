package posterior

import (
	"math"
	"slices"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/parallel"
	"ghatfit/core/score"
)

// Prediction sets one count beside what the years before it led the model to expect.
type Prediction struct {
	Year     int
	Source   hat.Source
	Observed int
	Forecast score.Forecast // empty if no particle could get through the years before
}

// The work of [Posterior.PredictAhead]: so many draws, each with so many courses.
const (
	aheadDraws, aheadParticles     = 128, 128
	aheadODEDraws, aheadODEReports = 512, 32
)

// A blind filter has collapsed with fewer effective particles than fewestEffective. A guide to
// restart them is worth learning once that has happened to more than guideAboveShare of the filters.
const (
	fewestEffective  = 4
	guideAboveShare  = 0.1
	restartParticles = 64
)

// PredictAhead predicts each count from the years before it: for each of some draws, a blind filter's
// particles go through the year and the observation model before they are weighed.
//
// The draws have seen the count too, and lean towards it. So each is weighted by the inverse of that year's
// factor in its likelihood, as in leave-one-out cross-validation. They still know the later years.
//
// Where a year leaves too few particles to go on from, a guided filter of the data up to
// its end supplies new ones, so that one surprise does not make all later years look like others.
func (p *Posterior) PredictAhead(draws []mcmc.Move, key dist.Key, threads int) []Prediction {
	n, courses := aheadDraws, aheadParticles
	if !p.Noisy() {
		n, courses = aheadODEDraws, aheadODEReports
	}
	filters := make([]blindFilter, min(n, len(draws)))
	for i := range filters {
		f := &filters[i]
		f.params, f.rng = p.Params(draws[i*len(draws)/len(filters)].Theta), key.Child(i).Rand()
		model := p.area.Model(&f.params, p.form)
		f.hiddenStates = newHiddenStates(&model, p.form, courses, &f.rng)
	}
	simulators := make([]*hat.Simulator, threads)
	for i := range simulators {
		simulators[i] = hat.NewSimulator(p.engine)
	}
	var predictions []Prediction
	for year := p.area.Start; year <= p.area.Last; year++ {
		parallel.For(len(filters), threads, func(worker, i int) { filters[i].pass(p.area, year, simulators[worker]) })
		predictions = append(predictions, p.predictionsOf(year, filters)...)
		if p.Noisy() && year < p.area.Last {
			p.restartCollapsed(filters, year, key.Named("restart").Child(year), threads)
		}
	}
	return predictions
}

// blindFilter is a bootstrap filter at one draw, which keeps what it predicted for the latest year.
type blindFilter struct {
	hiddenStates
	params hat.Params
	rng    dist.Rand

	reports   [2][]int // by source; none while it has no particles
	logFactor float64  // of the year in the likelihood
	effective float64  // particles, after weighing
	dead      bool
}

func (f *blindFilter) pass(a *hat.Area, year int, simulator *hat.Simulator) {
	f.reports = [2][]int{f.reports[hat.Active][:0], f.reports[hat.Passive][:0]}
	if f.dead {
		return
	}
	y, screened, population := a.Year(f.model, year), a.Screened(&f.params, year), a.Population(year)
	outcomes := f.advance(&y, simulator, &f.rng)
	for _, out := range outcomes {
		active, passive := f.model.Observe(&y, out, screened, population, &f.rng)
		f.reports[hat.Active] = append(f.reports[hat.Active], active.Total())
		f.reports[hat.Passive] = append(f.reports[hat.Passive], passive.Total())
	}
	logs := a.LogFactors(f.model, &y, outcomes)
	f.logFactor = dist.LogMeanExp(logs)
	switch {
	case math.IsInf(f.logFactor, -1):
		f.dead, f.effective = true, 0
	case f.particles != nil:
		f.resample(logs)
	}
}

// resample draws the particles systematically, in proportion to their likelihoods.
func (f *blindFilter) resample(logs []float64) {
	parents, next, squares := slices.Clone(f.particles), 0, 0.0
	reached := f.rng.Uniform()
	for i, log := range logs {
		copies := math.Exp(log - f.logFactor) // 1 on average
		squares += copies * copies
		for reached += copies; next < min(int(reached), len(parents)); next++ {
			f.particles[next] = parents[i]
		}
	}
	f.effective = float64(len(logs)*len(logs)) / squares
}

// restartCollapsed gives new particles to the filters that a year has left with too few.
func (p *Posterior) restartCollapsed(filters []blindFilter, year int, key dist.Key, threads int) {
	var collapsed []*blindFilter
	var params []hat.Params
	for i := range filters {
		if f := &filters[i]; f.effective < fewestEffective {
			collapsed, params = append(collapsed, f), append(params, f.params)
		}
	}
	estimator := hat.Estimator{Area: p.area.Until(year), Kind: hat.Guided, Engine: p.engine}
	if float64(len(collapsed)) > guideAboveShare*float64(len(filters)) {
		estimator = estimator.Taught(params, key.Named("guide"), threads)
	} else { // without a guide, a new run is better only than nothing
		collapsed = slices.DeleteFunc(collapsed, func(f *blindFilter) bool { return !f.dead })
	}
	parallel.For(len(collapsed), threads, func(_, i int) {
		f, guided := collapsed[i], estimator.NewFilter()
		if math.IsInf(guided.Estimate(&f.params, restartParticles, key.Child(i), math.Inf(-1)), -1) {
			return
		}
		f.dead = false
		for n := range f.particles {
			f.particles[n].State = guided.Path().End // each call picks anew
		}
	})
}

// predictionsOf pools the filters' reports, for each count of a year that can be judged.
func (p *Posterior) predictionsOf(year int, filters []blindFilter) (predictions []Prediction) {
	at := slices.IndexFunc(p.area.Rows, func(r hat.Row) bool { return r.Year == year })
	if at < 0 {
		return nil
	}
	row, weights := p.area.Rows[at], weightsWithoutTheYear(filters)
	for source, cases := range [2]hat.Cases{hat.Active: row.Active, hat.Passive: row.Passive} {
		// A number screened that was missing has been inferred from the very count.
		unscreened := row.Screened <= 0 || row.ScreenedIsMissing()
		if !cases.Known || (hat.Source(source) == hat.Active && unscreened) {
			continue
		}
		tally := score.Tally{}
		for i := range filters {
			for _, count := range filters[i].reports[source] {
				tally[count] += weights[i]
			}
		}
		predictions = append(predictions, Prediction{year, hat.Source(source), cases.Total(), tally.Forecast()})
	}
	return predictions
}

// weightsWithoutTheYear returns the inverse of each filter's latest factor. None may
// exceed the usual weight by more than √n, or one unlucky filter would be the whole prediction.
func weightsWithoutTheYear(filters []blindFilter) []float64 {
	var logs []float64
	for i := range filters {
		if len(filters[i].reports[hat.Passive]) > 0 {
			logs = append(logs, filters[i].logFactor)
		}
	}
	usual, most := dist.LogMeanExp(logs), math.Sqrt(float64(len(logs)))
	weights := slices.Repeat([]float64{most}, len(filters))
	for i := range filters {
		if !filters[i].dead {
			weights[i] = min(math.Exp(usual-filters[i].logFactor), most)
		}
	}
	return weights
}

// SurpriseBelow is the two-sided tail under which a count surprises the model.
const SurpriseBelow = 0.05

// Tail returns the chance of a count as far out, on either side; see [score.Forecast.Tail].
func (p Prediction) Tail() float64 { return p.Forecast.Tail(p.Observed) }

// Surprising reports whether the count lies in the outer 5% of its prediction.
func (p Prediction) Surprising() bool { return p.Tail() < SurpriseBelow }
