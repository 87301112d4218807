package report

import (
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
)

// Check is how a data file was understood.
type Check struct {
	Areas     []CheckedArea `json:"areas"`
	Warnings  []string      `json:"warnings"`
	Notes     []string      `json:"notes"`
	Simulated bool          `json:"simulated"`
}

// CheckedArea is one area of a [Check].
type CheckedArea struct {
	Name       string        `json:"name"`
	Zone       string        `json:"zone"`
	Province   string        `json:"province"`
	Members    []store.Place `json:"members"` // of a merged area
	Population *int          `json:"population"`
	DataPoints int           `json:"data_points"`
	Skipped    string        `json:"skipped"`
	Notes      []string      `json:"notes"`
	Warnings   []string      `json:"warnings"`
	Rows       []CheckedRow  `json:"rows"`
}

// CheckedRow is one year, with null for what is blank.
type CheckedRow struct {
	Year           int  `json:"year"`
	Population     *int `json:"population"`
	Screened       *int `json:"screened"`
	ActiveStage1   *int `json:"active_stage1"`
	ActiveStage2   *int `json:"active_stage2"`
	ActiveUnknown  *int `json:"active_unknown"`
	PassiveStage1  *int `json:"passive_stage1"`
	PassiveStage2  *int `json:"passive_stage2"`
	PassiveUnknown *int `json:"passive_unknown"`
}

func known(n int, is bool) *int {
	if !is {
		return nil
	}
	return &n
}

// NewCheck describes an input.
func NewCheck(in *runs.Input) Check {
	c := Check{Warnings: append([]string{}, in.AllWarnings()...), Notes: in.Notes, Simulated: in.Areas[0].Settings.Simulated}
	for _, a := range in.Areas {
		area := CheckedArea{
			Name: a.Name, Zone: a.Zone, Province: a.Province, Members: append([]store.Place{}, a.Members...),
			DataPoints: hat.DataPoints(a.Rows), Skipped: a.Skip,
			Notes: append([]string{}, a.Notes...), Warnings: append([]string{}, a.Warnings...),
		}
		if a.Model != nil {
			area.Population = &a.Model.People
		}
		for _, r := range a.Rows {
			active, passive := r.Active, r.Passive
			area.Rows = append(area.Rows, CheckedRow{
				r.Year, known(r.Population, r.Population != hat.Blank), known(r.Screened, r.Screened != hat.Blank),
				known(active.Stage1, active.Known), known(active.Stage2, active.Known), known(active.Unknown, active.Known),
				known(passive.Stage1, passive.Known), known(passive.Stage2, passive.Known), known(passive.Unknown, passive.Known),
			})
		}
		c.Areas = append(c.Areas, area)
	}
	return c
}

// Simulation replays the areas' screening under their parameters, as a data file
// with three more columns. Its rows are made as they are written.
func Simulation(areas []*runs.Area, params []hat.Params, replicates int) *Table {
	t := NewTable(append(table.Headings(), "replicate", "new_infections", "deaths")...)
	t.stream = func(yield func([]Cell) bool) {
		simulator := hat.NewSimulator(hat.Engines()[0])
		for i, a := range areas {
			area := a.Model.Prepared()
			for replicate := 1; replicate <= replicates; replicate++ {
				for _, row := range simulate(a, area, &params[i], replicate, simulator) {
					if !yield(row) {
						return
					}
				}
			}
		}
	}
	return t
}

func simulate(a *runs.Area, area *hat.Area, p *hat.Params, replicate int, simulator *hat.Simulator) (rows [][]Cell) {
	rng, form := a.Key().Named("simulate").Child(replicate).Rand(), a.Settings.Model
	var path hat.Path
	if form == hat.Deterministic {
		path = area.Expected(p)
	} else {
		path = area.Simulate(simulator, p, &rng)
	}
	for i, r := range area.Report(p, form, path, &rng) {
		o, none := path.Years[i], Whole(0)
		scaled := func(x float64) Cell { return Shown(x*area.Growth(r.Year), "") }
		cases := []Cell{Whole(r.Active.Stage1), Whole(r.Active.Stage2), none, Whole(r.Passive.Stage1), Whole(r.Passive.Stage2), none}
		if form == hat.Deterministic {
			cases = []Cell{scaled(o.Active1), scaled(o.Active2), none, scaled(o.Passive1), scaled(o.Passive2), none}
		}
		rows = append(rows, slices.Concat([]Cell{Words(a.Name), Whole(r.Year), Whole(r.Population), Whole(r.Screened)},
			cases, []Cell{Whole(replicate), scaled(o.Infections), scaled(o.Deaths)}))
	}
	return rows
}
