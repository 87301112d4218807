package analysis

import (
	"context"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/budget"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// Update is what has changed between a fit and the earlier one that it started from.
type Update struct {
	Path      string `json:"-"`
	Label     string `json:"-"`
	Earlier   string `json:"earlier"`
	Unchanged bool   `json:"unchanged"` // it has the same rows and settings, so all else is empty

	NewYears []int         `json:"new_years"` // after the earlier fit's last
	Revised  []RevisedCell `json:"revised"`   // up to that year
	Settings []string      `json:"settings"`
	// Forecast is how well the earlier fit foresaw the counts of the new years, if they have any.
	Forecast *Scores `json:"forecast"`
	// Each outlook carries on its own fit's last five years of screening. A fit with no draws has none.
	Before *Elimination `json:"before"`
	After  *Elimination `json:"after"`

	Warnings []string `json:"warnings"`
}

// RevisedCell is a number of the data that differs. It is written as in a data file, where "" is blank.
type RevisedCell struct {
	Year   int    `json:"year"`
	Column string `json:"column"` // or "row", for one that is "absent" from one fit and "present" in the other
	Before string `json:"before"`
	After  string `json:"after"`
}

// Elimination is a fit's answer in brief.
type Elimination struct {
	Year      *int        `json:"year"` // in which transmission is expected to end, if it is by DefaultUntil
	Words     string      `json:"-"`
	PEoT      text.Number `json:"peot_2030"`
	Proxy     bool        `json:"proxy"`
	Converged bool        `json:"converged"`
}

// FindUpdate compares a fit with the earlier one that it started from. It returns nil if there was none.
func FindUpdate(ctx context.Context, pool *budget.Threads, path string) (*Update, error) {
	m := state.ReadManifest(path)
	if m.Earlier == nil {
		return nil, nil
	}
	u := &Update{
		Path: path, Label: state.NewStatus(path, m).Label(), Earlier: m.Earlier.From(path), Unchanged: m.Earlier.Is(m),
		NewYears: []int{}, Revised: []RevisedCell{}, Settings: []string{}, Warnings: []string{},
	}
	if u.Unchanged {
		return u, nil
	}
	if !m.Earlier.Is(state.ReadManifest(u.Earlier)) {
		return nil, fmt.Errorf("%s started from a fit that is no longer at %s, so the two cannot be compared",
			text.Safe(path), text.Safe(u.Earlier))
	}
	old, oldResult, err := state.OpenResult(u.Earlier)
	if err != nil {
		return nil, err
	}
	run, err := state.Open(path)
	if err != nil {
		return nil, err
	}
	added := u.compareInputs(old, run)
	if len(added) > 0 {
		counts, err := forecastRows(ctx, pool, old, oldResult, added)
		if err != nil {
			return nil, err
		}
		if len(counts) > 0 {
			u.Forecast = new(newScores(run.Area, counts, forecastKey(old)))
		}
		u.Warnings = append(u.Warnings, unscreened(added)...)
	}
	if u.Before, err = u.elimination(ctx, pool, u.Earlier, "the earlier fit"); err != nil {
		return nil, err
	}
	if state.StatusOf(path).HasDraws() {
		u.After, err = u.elimination(ctx, pool, path, "the new fit")
	}
	return u, err
}

// compareInputs notes how the rows and settings differ, and returns the rows of the new years.
func (u *Update) compareInputs(old, run *state.Run) (added []hat.Row) {
	before, after := old.Posterior.Area(), run.Posterior.Area()
	for year := min(before.First, after.First); year <= max(before.Last, after.Last); year++ {
		was, had := table.RowOf(before.Rows, year)
		is, has := table.RowOf(after.Rows, year)
		switch {
		case has && year > before.Last:
			added = append(added, is)
			u.NewYears = append(u.NewYears, year)
		case has && had:
			u.Revised = append(u.Revised, revisedCells(was, is)...)
		case has:
			u.Revised = append(u.Revised, RevisedCell{year, "row", "absent", "present"})
		case had:
			u.Revised = append(u.Revised, RevisedCell{year, "row", "present", "absent"})
		}
	}
	for _, change := range old.Settings.ChangesTo(run.Settings) {
		u.Settings = append(u.Settings, change.String())
	}
	// ChangesTo lists the priors and the plain keys, which leaves vector control.
	if !reflect.DeepEqual(old.Settings.Setup.Campaigns, run.Settings.Setup.Campaigns) {
		u.Settings = append(u.Settings, "vector control")
	}
	return added
}

func revisedCells(was, is hat.Row) (revised []RevisedCell) {
	before, after := table.Cells("", was), table.Cells("", is)
	for i, column := range table.Headings() {
		if before[i] != after[i] {
			revised = append(revised, RevisedCell{is.Year, column, before[i], after[i]})
		}
	}
	return revised
}

func (u *Update) elimination(ctx context.Context, pool *budget.Threads, path, which string) (*Elimination, error) {
	// The request is that of ghatfit project, so the two agree.
	p, err := Project(ctx, pool, ProjectionRequest{Fits: []string{path}, Until: DefaultUntil, Paths: DefaultPaths})
	if err != nil {
		return nil, err
	}
	o := p.Areas[0]
	e := &Elimination{
		Words: o.EndYear(outlook.Transmission), PEoT: o.PEoT(GoalYear), Proxy: o.Proxy, Converged: o.Converged,
	}
	if year := o.Ends[outlook.Transmission]; year != 0 {
		e.Year = &year
	}
	if !o.Converged {
		u.Warnings = append(u.Warnings, state.Unconverged(which, "its year of elimination"))
	}
	return e, nil
}

// RevisedYears returns the years that have a revised number, in order.
func (u *Update) RevisedYears() []string {
	var years []string
	for _, cell := range u.Revised {
		years = append(years, strconv.Itoa(cell.Year))
	}
	return slices.Compact(years)
}

// FindUpdates is [FindUpdate] for those of some fits that have an earlier one.
// One that cannot be compared stops no other, and is named in the warnings.
func FindUpdates(
	ctx context.Context, pool *budget.Threads, fits []state.Status,
) (updates []*Update, warnings []string, _ error) {
	for _, s := range fits {
		switch u, err := FindUpdate(ctx, pool, s.Path); {
		case ctx.Err() != nil:
			return nil, nil, ctx.Err()
		case err != nil:
			warnings = append(warnings, err.Error())
		case u != nil:
			updates = append(updates, u)
		}
	}
	return updates, warnings, nil
}

// withoutReplaced leaves out each fit that another in the request brings up to date, and says so.
func (r ProjectionRequest) withoutReplaced() (_ ProjectionRequest, warnings []string) {
	manifests := map[string]store.Manifest{}
	for _, path := range r.Fits {
		manifests[absolute(path)] = state.ReadManifest(path)
	}
	replaced := map[string]bool{}
	for path, m := range manifests {
		if m.Earlier == nil || m.Earlier.From(path) == path {
			continue
		}
		if old := manifests[m.Earlier.From(path)]; m.Earlier.Is(old) && old.Model == m.Model {
			replaced[m.Earlier.From(path)] = true
		}
	}
	var kept, dropped []string
	for _, path := range r.Fits {
		if replaced[absolute(path)] {
			dropped = append(dropped, text.Safe(path))
		} else {
			kept = append(kept, path)
		}
	}
	if len(dropped) == 0 {
		return r, nil
	}
	r.Fits = kept
	return r, []string{"later fits started from " + text.List(dropped) + " and take their place"}
}

func absolute(path string) string {
	whole, _ := filepath.Abs(path) // without a working directory, no fit opens anyway
	return whole
}
