package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/outlook"
	"ghatfit/runs/budget"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// Goal is a PEoT to reach by a year.
type Goal struct {
	PEoT float64 `json:"peot"`
	By   int     `json:"by"`
	From int     `json:"from,omitempty"` // the first year of any change; by default, that after each area's data
}

// ParseGoal reads a goal such as "90% by 2030" or "0.9 by 2030 from 2027".
func ParseGoal(written string) (Goal, error) {
	g, words := Goal{By: GoalYear}, strings.Fields(strings.ReplaceAll(written, " %", "%"))
	invalid := text.Invalid(text.Quote(written) + ` is not a goal such as "90% by 2030" or "90% by 2030 from 2027"`)
	if len(words)%2 == 0 {
		return g, invalid
	}
	var err error
	if g.PEoT, err = text.ParseShare(words[0]); err != nil || !(g.PEoT > 0 && g.PEoT < 1) {
		return g, invalid
	}
	for pair := range slices.Chunk(words[1:], 2) {
		into := map[string]*int{"by": &g.By, "from": &g.From}[pair[0]]
		year, err := text.ParseWhole(pair[1])
		if into == nil || err != nil || year < table.FirstYear || year > table.LastYear {
			return g, invalid
		}
		*into = year
	}
	return g, nil
}

func (g Goal) String() string {
	words := fmt.Sprintf("%.4g%% by %d", 100*g.PEoT, g.By)
	if g.From != 0 {
		words += fmt.Sprint(" from ", g.From)
	}
	return words
}

// Least is the least of one lever that reaches a goal, with all else as before.
type Least struct {
	Value text.Number `json:"value"` // missing if even the most does not reach it
	// Lower and Upper would do for a goal two standard errors less or more. Where PEoT hardly moves, they are far apart.
	Lower text.Number `json:"lower"`
	Upper text.Number `json:"upper"`
	Most  float64     `json:"most"` // that was tried
	// PEoT is that of Value, or else of Most, on paths that the search did not use.
	PEoT  float64 `json:"peot"`
	Error float64 `json:"error"`
}

// Needs is what one area needs to reach a goal.
type Needs struct {
	Name      string  `json:"name"`
	Path      string  `json:"path"`
	From      int     `json:"from"`
	AsBefore  float64 `json:"peot_as_before"`
	Coverage  Least   `json:"coverage"`
	Reduction Least   `json:"reduction"`
}

// GoalPlan is what each of some areas needs.
type GoalPlan struct {
	Goal
	Areas []Needs `json:"areas"`
}

// Year returns that by which strategies are judged: the goal's if there is one, and no later than until.
func (p *GoalPlan) Year(until int) int {
	if p == nil {
		return min(GoalYear, until)
	}
	return min(p.By, until)
}

// SeekGoal finds, to the nearest point, the least coverage and the least reduction in flies with which each of
// a projection's areas reaches a goal. Its projections are stochastic. Progress may be nil.
func SeekGoal(
	ctx context.Context, pool *budget.Threads, p *Projection, goal Goal, paths int, progress func(share float64),
) (*GoalPlan, error) {
	plan, areas := &GoalPlan{Goal: goal, Areas: []Needs{}}, p.Leading()
	for i, area := range areas {
		run, result, err := state.OpenResult(area.Path)
		if err != nil {
			return nil, err
		}
		s := seeker{ctx, pool, run, slices.Concat(result.Draws...), goal, paths}
		needs, err := s.needs()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", text.Safe(area.Path), err)
		}
		needs.Name, needs.Path = area.Name, area.Path
		plan.Areas = append(plan.Areas, needs)
		if progress != nil {
			progress(float64(i+1) / float64(len(areas)))
		}
	}
	return plan, nil
}

type seeker struct {
	ctx   context.Context
	pool  *budget.Threads
	run   *state.Run
	draws []mcmc.Move
	goal  Goal
	paths int
}

func (s seeker) needs() (n Needs, err error) {
	area := s.run.Posterior.Area()
	if n.From = s.goal.From; n.From == 0 {
		n.From = area.Last + 1
	}
	if n.From <= area.Last || s.goal.By < n.From {
		return n, text.Invalid(fmt.Sprintf("its data run to %d, so changes from %d cannot be tried for a goal by %d",
			area.Last, n.From, s.goal.By))
	}
	if n.AsBefore, err = s.peot(settings.Levers{}, s.run.Key().Named("project")); err != nil {
		return n, err
	}
	// Past what one round reaches, more screening can do less, so the search ends there.
	const mostReduction = 99
	delay, mostCoverage := n.From-area.Last-1, int(100*area.Setup.ScreeningCapacity)
	n.Coverage, err = s.least(mostCoverage, func(x float64) settings.Levers {
		return settings.Levers{Delay: delay, Coverage: &x}
	})
	if err == nil {
		n.Reduction, err = s.least(mostReduction, func(x float64) settings.Levers {
			return settings.Levers{Delay: delay, Reduction: &x}
		})
	}
	return n, err
}

// least searches on one set of paths. That may end on a lucky point,
// so it goes up from there until fresh paths come within two standard errors of the goal.
func (s seeker) least(most int, levers func(float64) settings.Levers) (found Least, err error) {
	at := func(points int) settings.Levers { return levers(float64(points) / 100) }
	value := func(points int) text.Number {
		if points > most {
			return text.Missing()
		}
		return text.Number(points) / 100
	}
	tried := map[int]float64{}
	reaching := func(goal float64) int {
		return sort.Search(most+1, func(points int) bool {
			if _, known := tried[points]; !known && err == nil {
				tried[points], err = s.peot(at(points), s.run.Key().Named("project"))
			}
			return tried[points] >= goal
		})
	}
	errorOf := func(peot float64) float64 { return math.Sqrt(peot * (1 - peot) / float64(s.paths)) }
	points, margin := reaching(s.goal.PEoT), 2*errorOf(s.goal.PEoT)
	lower, upper := reaching(s.goal.PEoT-margin), reaching(s.goal.PEoT+margin)
	for ; err == nil; points++ {
		found.PEoT, err = s.peot(at(min(points, most)), s.run.Key().Named("check").Child(points))
		if found.Error = errorOf(found.PEoT); points > most || found.PEoT+2*found.Error >= s.goal.PEoT {
			break
		}
	}
	found.Value, found.Lower, found.Upper = value(points), value(lower), value(max(upper, points))
	found.Most = float64(most) / 100
	return found, err
}

func (s seeker) peot(levers settings.Levers, key dist.Key) (peot float64, err error) {
	plan := outlook.Plan{Form: hat.Stochastic, Until: s.goal.By, Paths: s.paths, Key: key}
	if plan.Strategy, err = levers.For(s.run.Area, s.run.Posterior.Area()); err != nil {
		return 0, err
	}
	failed := s.pool.Work(s.ctx, func(threads int) {
		var paths *outlook.Paths
		if paths, err = outlook.Project(s.run.Posterior, s.draws, plan, threads); err == nil {
			peot = paths.Ended(outlook.Transmission, s.goal.By)
		}
	})
	if failed != nil {
		return 0, failed
	}
	return peot, err
}
