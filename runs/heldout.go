package runs

import (
	"slices"
	"time"

	"ghatfit/core/hat"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// Backtest is a stored fit's rows, split into those to fit again and those to forecast.
type Backtest struct {
	original *Original
	area     *input.Area
}

// AllRows returns the original's rows, with any that it holds out.
func (o *Original) AllRows() ([]hat.Row, error) {
	rows := o.run.Posterior.Area().Rows
	if !o.run.HoldsOut() {
		return rows, nil
	}
	later, err := o.run.HeldOutRows()
	return slices.Concat(rows, later), err
}

// HoldOut plans a fit of the original's rows up to a year, with its settings.
func (o *Original) HoldOut(lastYear int) (*Backtest, error) {
	stored := *o.area(o.Settings)
	var err error
	if stored.Rows, err = o.AllRows(); err != nil {
		return nil, err
	}
	area, err := input.HoldOut(stored, lastYear)
	if err != nil {
		return nil, err
	}
	return &Backtest{o, area}, nil
}

// Provide returns the fit, which it makes beside the original unless it is there already.
// It starts cold, since the original's draws have seen the later counts.
func (b *Backtest) Provide() (state.Status, error) {
	m := b.original.run.Manifest
	folder := store.Parent(b.original.run.Path)
	if status, made := input.ByIdentity(state.NewFolder(folder).Refresh())[b.area.Identity()]; made {
		return status, nil
	}
	m.Version = store.Version()
	m.Created = time.Now().UTC().Truncate(time.Second)
	m.Filter = b.area.FilterName()
	m.HeldOutAfter = b.area.HeldOutAfter
	m.Earlier = nil
	m.Warnings = slices.Clone(m.Warnings)
	for _, warning := range b.area.Warnings {
		if !slices.Contains(m.Warnings, warning) {
			m.Warnings = append(m.Warnings, warning)
		}
	}
	path, err := store.Create(folder, m, b.area.Files())
	return state.NewStatus(path, m), err
}
