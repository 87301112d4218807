package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/outlook"
	"ghatfit/core/posterior"
	"ghatfit/runs/budget"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// Estimate is a number with its Monte Carlo standard error.
type Estimate struct {
	Value text.Number `json:"value"`
	Error text.Number `json:"error"`
}

func estimateOf(e outlook.Estimate) Estimate {
	return Estimate{text.Number(e.Value), text.Number(e.Error)}
}

// Decider says what a parameter's posterior rests on.
type Decider string

// The deciders.
const (
	ByData     Decider = "data"     // they at least halve its spread
	ByBoth     Decider = "both"     // they narrow or move it, but less
	ByPrior    Decider = "prior"    // they leave it about as it was
	InConflict Decider = "conflict" // they put it where the prior did not expect
)

func deciderOf(u posterior.Update) Decider {
	switch {
	case u.Conflict():
		return InConflict
	case u.Width <= 0.5:
		return ByData
	case u.Width <= 0.85 || math.Abs(u.Shift) >= 0.5:
		return ByBoth
	}
	return ByPrior
}

// Change is what a nudge to a prior does to one answer.
type Change struct {
	Nudge string `json:"nudge"`
	Estimate
}

// Leaning is how one answer depends on one prior.
type Leaning struct {
	Changes []Change `json:"changes"` // by [posterior.Nudge]; not known where only a refit can tell
	Leans   bool     `json:"leans"`   // some change matters, and is beyond its error
}

// clearErrors is how many errors a change must exceed, among the 50 or so that are looked at.
const clearErrors = 3

// Largest returns the greatest change among those that are beyond their error or, without any, among all.
func (l Leaning) Largest() Change {
	return slices.MaxFunc(l.Changes, func(a, b Change) int {
		return cmp.Or(cmp.Compare(a.clearSize(), b.clearSize()), cmp.Compare(a.size(), b.size()))
	})
}

func (c Change) size() float64 { return math.Abs(float64(c.Value)) }

func (c Change) clearSize() float64 {
	if c.size() > clearErrors*float64(c.Error) {
		return c.size()
	}
	return 0
}

// ParameterInfluence is what the data did to one parameter, and what its prior does to the answers.
type ParameterInfluence struct {
	Name      string      `json:"name"`
	Prior     Quantiles   `json:"prior"`
	Posterior Quantiles   `json:"posterior"`
	Shift     text.Number `json:"shift"` // see [posterior.Update]
	Width     text.Number `json:"width"`
	DecidedBy Decider     `json:"decided_by"`
	PEoT      Leaning     `json:"peot"`
	Year      Leaning     `json:"year"`
}

// Influence says what the data decide in one fit, and what its priors do.
type Influence struct {
	Checked
	// PEoT is by the year By, and Year is where it crosses one half; see [outlook.Answer].
	// Both are under the default strategy.
	By         int                  `json:"by"`
	PEoT       Estimate             `json:"peot"`
	Year       Estimate             `json:"year"`
	Proxy      bool                 `json:"proxy"`
	Parameters []ParameterInfluence `json:"parameters"`
	Findings   []string             `json:"findings"`
}

// The least changes that count as leaning on a prior.
const (
	leastPEoTChange = 0.01
	leastYearChange = 0.25
)

// FindInfluence projects so many paths of a fit, as [Project] does, and reweights them.
func FindInfluence(ctx context.Context, pool *budget.Threads, path string, paths int) (*Influence, error) {
	run, result, err := state.OpenResult(path)
	if err != nil {
		return nil, err
	}
	p, draws := run.Posterior, slices.Concat(result.Draws...)
	plans, err := ProjectionRequest{Until: max(DefaultUntil, p.Area().Last), Paths: paths}.plans(run)
	if err != nil {
		return nil, err
	}
	in := &Influence{
		Checked: newChecked(run, result), By: max(GoalYear, p.Area().First), Proxy: p.Form() == hat.Deterministic,
	}
	failed := pool.Work(ctx, func(threads int) {
		var futures *outlook.Paths
		if futures, err = outlook.Project(p, draws, plans[0], threads); err == nil {
			in.weigh(p, draws, futures)
		}
	})
	if err := cmp.Or(failed, err); err != nil {
		return nil, fmt.Errorf("%s: %w", text.Safe(path), err)
	}
	in.Findings = in.findings()
	return in, nil
}

func (in *Influence) weigh(p *posterior.Posterior, draws []mcmc.Move, futures *outlook.Paths) {
	answer := futures.Answer(in.By)
	in.PEoT, in.Year = estimateOf(answer.PEoT), estimateOf(answer.Year)
	for i, u := range p.Updates(draws) {
		one := ParameterInfluence{
			Name: u.Name, Prior: quantilesOf(u.Prior), Posterior: quantilesOf(u.Posterior),
			Shift: text.Number(u.Shift), Width: text.Number(u.Width), DecidedBy: deciderOf(u),
		}
		for nudge := range posterior.Nudges {
			unknown := outlook.Estimate{Value: math.NaN(), Error: math.NaN()}
			change := outlook.Answer{PEoT: unknown, Year: unknown}
			if weights := p.Reweigh(draws, i, nudge); weights != nil {
				change = futures.Change(in.By, weights)
			}
			one.PEoT.Changes = append(one.PEoT.Changes, Change{nudge.String(), estimateOf(change.PEoT)})
			one.Year.Changes = append(one.Year.Changes, Change{nudge.String(), estimateOf(change.Year)})
		}
		one.PEoT.Leans = one.PEoT.Largest().clearSize() >= leastPEoTChange
		one.Year.Leans = one.Year.Largest().clearSize() >= leastYearChange
		in.Parameters = append(in.Parameters, one)
	}
}

func (in *Influence) findings() []string {
	var findings []string
	tell := func(sentence string, applies func(ParameterInfluence) bool) {
		var names []string
		for _, p := range in.Parameters {
			if applies(p) {
				names = append(names, p.Name)
			}
		}
		if len(names) > 0 {
			findings = append(findings, fmt.Sprintf(sentence, strings.Join(names, ", ")))
		}
	}
	decided := func(by Decider) func(ParameterInfluence) bool {
		return func(p ParameterInfluence) bool { return p.DecidedBy == by }
	}
	tell("The data conflict with the prior of %s.", decided(InConflict))
	peot := fmt.Sprintf("PEoT by %d is %s (± %s points)",
		in.By, text.Chance(in.PEoT.Value, 1), text.Fixed(100*in.PEoT.Error, 1))
	findings = append(findings, peot+in.leanings(func(p ParameterInfluence) Leaning { return p.PEoT }, 100, "points"))
	if in.Year.Value.Known() {
		year := fmt.Sprintf("It reaches 50%% in %.0f (at %s ± %s)",
			math.Ceil(float64(in.Year.Value)), text.Fixed(in.Year.Value, 2), text.Fixed(in.Year.Error, 2))
		findings = append(findings, year+in.leanings(func(p ParameterInfluence) Leaning { return p.Year }, 1, "years"))
	} else {
		findings = append(findings, "It does not cross 50% in the years projected.")
	}
	tell("Only a refit can tell all that hangs on the prior of %s.", func(p ParameterInfluence) bool {
		return slices.ContainsFunc(p.PEoT.Changes, func(c Change) bool { return !c.Value.Known() })
	})
	tell("The data decide %s.", decided(ByData))
	tell("The data say little about %s.", decided(ByPrior))
	if in.Proxy {
		findings = append(findings, ProxyNote)
	}
	return findings
}

// leanings ends a sentence about an answer with the priors that it leans on, the most first.
func (in *Influence) leanings(of func(ParameterInfluence) Leaning, scale text.Number, unit string) string {
	leaned := slices.DeleteFunc(slices.Clone(in.Parameters), func(p ParameterInfluence) bool { return !of(p).Leans })
	if len(leaned) == 0 {
		return ", and leans on no one prior."
	}
	slices.SortStableFunc(leaned, func(a, b ParameterInfluence) int {
		return cmp.Compare(of(b).Largest().size(), of(a).Largest().size())
	})
	var named []string
	for _, p := range leaned {
		named = append(named, fmt.Sprintf("%s (%.1f)", p.Name, of(p).Largest().size()*float64(scale)))
	}
	named[0] = strings.Replace(named[0], ")", " "+unit+")", 1)
	return ", and leans on the prior of " + text.List(named) + "."
}
