package report

import (
	"context"
	"io"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/core/tsetse"
	"ghatfit/core/village"
	"ghatfit/runs"
	"ghatfit/runs/analysis"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/runs/villages"
)

// This file keeps what release 0.1.0 exported from this package working. Nothing else uses it.

// Parameter has moved.
//
// Deprecated: use [analysis.Parameter].
type Parameter = analysis.Parameter

// Summary has moved.
//
// Deprecated: use [analysis.Summary].
type Summary = analysis.Summary

// Place has moved.
//
// Deprecated: use [villages.Place].
type Place = villages.Place

// Probability has moved.
//
// Deprecated: use [villages.Probability].
type Probability = villages.Probability

// Persisting has moved.
//
// Deprecated: use [villages.Persisting].
type Persisting = villages.Persisting

// Reinvading has moved.
//
// Deprecated: use [villages.Reinvading].
type Reinvading = villages.Reinvading

// Freedom has moved.
//
// Deprecated: use [villages.Freedom].
type Freedom = villages.Freedom

// Observed has moved.
//
// Deprecated: use [villages.Observed].
type Observed = villages.Observed

// Wait has moved.
//
// Deprecated: use [villages.Wait].
type Wait = villages.Wait

// GoalYear has moved.
//
// Deprecated: use [analysis.GoalYear].
const GoalYear = analysis.GoalYear

// ProxyNote has moved.
//
// Deprecated: use [analysis.ProxyNote].
const ProxyNote = analysis.ProxyNote

// Describe has moved.
//
// Deprecated: use [analysis.Describe].
func Describe(name string, chains [][]float64) Parameter { return analysis.Describe(name, chains) }

// LatestFirst has moved.
//
// Deprecated: use [analysis.LatestFirst].
func LatestFirst(areas []analysis.Projected) []analysis.Projected { return analysis.LatestFirst(areas) }

// EndYear has moved.
//
// Deprecated: use [analysis.Projected.EndYear].
func EndYear(p analysis.Projected, m outlook.Milestone) string { return p.EndYear(m) }

// PEoT has moved.
//
// Deprecated: use [analysis.Projected.PEoT].
func PEoT(p analysis.Projected, year int) text.Number { return p.PEoT(year) }

// RouteName has moved.
//
// Deprecated: use [analysis.Projected.RouteName].
func RouteName(p analysis.Projected) string { return p.RouteName() }

// ShownOutlooks has moved.
//
// Deprecated: use [analysis.Projection.Shown].
func ShownOutlooks(p *analysis.Projection) []analysis.Projected { return p.Shown() }

// Summarise has moved.
//
// Deprecated: use [analysis.Summarise].
func Summarise(run *runs.Run, result state.Result) Summary {
	return analysis.Summarise((*state.Run)(run), result)
}

// SummariseAll has moved.
//
// Deprecated: use [analysis.SummariseAll], which does not rewrite the statuses of fits that cannot be read.
func SummariseAll(statuses []state.Status, threads int) ([]Summary, error) {
	all, err := analysis.SummariseAll(statuses, threads)
	for i, s := range all {
		if len(s.Parameters) == 0 {
			statuses[i] = s.Status
		}
	}
	return all, err
}

func currentAreas(areas []*runs.Area) []*input.Area {
	var current []*input.Area
	for _, a := range areas {
		current = append(current, (*input.Area)(a))
	}
	return current
}

// NewCheck has moved.
//
// Deprecated: use [CheckOf].
func NewCheck(in *runs.Input) Check {
	return CheckOf(&input.Input{Source: in.Source, Areas: currentAreas(in.Areas), Remarks: in.Remarks})
}

// Simulation has moved.
//
// Deprecated: use [analysis.Simulate] and [SimulationTable].
func Simulation(areas []*runs.Area, params []hat.Params, replicates int) *Table {
	return SimulationTable(analysis.Simulate(currentAreas(areas), params, replicates))
}

// NewTsetse has moved.
//
// Deprecated: use [analysis.FitTraps] and [TsetseOf].
func NewTsetse(fit tsetse.Fit, simulated bool) Tsetse {
	return TsetseOf(analysis.AssessControl(fit), simulated)
}

// NewPersistence has moved.
//
// Deprecated: use [villages.Persist].
func NewPersistence(b Basis, l *village.Lab, places []Place, years []int) Persistence {
	return Persistence{Basis: b, Results: villages.Persist(l, places, years)}
}

// NewReinvasion has moved.
//
// Deprecated: use [villages.Reinvade] and [ReinvasionOf].
func NewReinvasion(b Basis, l *village.Lab, place Place, origin village.Origin, years []int) Reinvasion {
	return ReinvasionOf(b, villages.Reinvade(l, place, origin, years))
}

// NewImportation has moved.
//
// Deprecated: use [villages.Waits] and [ImportationOf].
func NewImportation(b Basis, fit village.Importation, fitted int, populations, years []int) Importation {
	return ImportationOf(b, fit, fitted, villages.Waits(fit.Rate, populations, years))
}

// Add has moved.
//
// Deprecated: use [villages.Detect].
func (d *Detection) Add(l *village.Lab, place Place, years int, reportings []village.Reporting) village.Detection {
	results, simulated := villages.Detect(l, place, years, d.Cutoff, reportings)
	d.Results = append(d.Results, results...)
	return simulated
}

// Compare has moved.
//
// Deprecated: use [villages.Village.Compare].
func (d *Detection) Compare(v villages.Village, simulated village.Detection) {
	if o, possible := v.Compare(simulated, d.Cutoff); possible {
		d.Empty = append(d.Empty, o)
	}
}

// Request says what a report covers.
//
// Deprecated: use [Contents].
type Request struct {
	Fits       []state.Status
	Summaries  []Summary                  // of each fit
	Projection analysis.ProjectionRequest // but for its fits and routes
	Strategy   string                     // the text of the strategy file, if any
	Details    int                        // how many fits get figures of their own
}

// WriteHTML projects some fits, and writes their report.
//
// Deprecated: use [analysis.ProjectBest] and [Write].
func WriteHTML(ctx context.Context, w io.Writer, q *runs.Queue, r Request) error {
	projection, err := analysis.ProjectBest(ctx, q.Budget(), r.Fits, r.Projection)
	if err != nil {
		return err
	}
	fits := make([]Summary, len(r.Fits))
	copy(fits, r.Summaries)
	for i := range fits {
		fits[i].Status = r.Fits[i]
	}
	return Write(w, Contents{
		Fits: fits, Projection: projection, Until: r.Projection.Until, Paths: r.Projection.Paths,
		Strategy: r.Strategy, Details: r.Details,
	})
}
