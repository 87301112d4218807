package analysis

import (
	"context"
	"slices"

	"ghatfit/runs/budget"
	"ghatfit/runs/state"
)

// Checks is all that a report says of whether some fits can be trusted.
type Checks struct {
	Surprises   map[string]*Surprises // by path
	Influences  map[string]*Influence
	Comparisons []*Comparison // one for each set of rows that has several fits
	Problems    []string      // why a check is missing
}

// CheckAll checks the first so many fits that have draws, and projects so many paths of each.
// A check that fails stops no other, so the only error is that ctx has ended.
func CheckAll(ctx context.Context, pool *budget.Threads, fits []state.Status, most, paths int) (Checks, error) {
	c := Checks{Surprises: map[string]*Surprises{}, Influences: map[string]*Influence{}}
	note := func(err error) {
		if err != nil && !slices.Contains(c.Problems, err.Error()) {
			c.Problems = append(c.Problems, err.Error())
		}
	}
	fits = slices.DeleteFunc(slices.Clone(fits), func(s state.Status) bool { return !s.HasDraws() })
	fits = fits[:min(most, len(fits))]
	for _, s := range fits {
		var err error
		c.Surprises[s.Path], err = FindSurprises(ctx, pool, s.Path)
		note(err)
		c.Influences[s.Path], err = FindInfluence(ctx, pool, s.Path, paths)
		note(err)
	}
	for _, group := range groupByRows(fits) {
		if len(group) > 1 {
			comparison, err := Compare(ctx, pool, group, DefaultProposals, nil)
			if err == nil {
				c.Comparisons = append(c.Comparisons, comparison)
			}
			note(err)
		}
	}
	return c, ctx.Err()
}

// groupByRows returns the paths of the fits of each area and set of rows. It leaves out those that do not open.
func groupByRows(fits []state.Status) (groups [][]string) {
	var firsts []*state.Run
	for _, s := range fits {
		run, err := state.Open(s.Path)
		if err != nil {
			continue
		}
		at := slices.IndexFunc(firsts, func(first *state.Run) bool {
			return first.Area == run.Area && dataDifference(first, run) == ""
		})
		if at < 0 {
			at, firsts, groups = len(firsts), append(firsts, run), append(groups, nil)
		}
		groups[at] = append(groups[at], s.Path)
	}
	return groups
}
