package report

import (
	"iter"

	"ghatfit/core/hat"
	"ghatfit/runs/analysis"
	"ghatfit/runs/input"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
)

// Check is how a data file was understood.
type Check struct {
	Areas     []CheckedArea   `json:"areas"`
	Warnings  []string        `json:"warnings"`
	Notes     []string        `json:"notes"`
	Simulated bool            `json:"simulated"`
	LeftOut   input.LeftOut   `json:"left_out"` // by a fit of the whole file
	Proposal  *input.Proposal `json:"proposal,omitempty"`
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

// CheckOf describes an input.
func CheckOf(in *input.Input) Check {
	c := Check{
		Warnings: append([]string{}, in.AllWarnings()...), Notes: in.Notes, Simulated: in.Areas[0].Settings.Simulated,
		LeftOut: in.LeftOut(),
	}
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
				Year:           r.Year,
				Population:     known(r.Population, r.Population != hat.Blank),
				Screened:       known(r.Screened, r.Screened != hat.Blank),
				ActiveStage1:   known(active.Stage1, active.Known),
				ActiveStage2:   known(active.Stage2, active.Known),
				ActiveUnknown:  known(active.Unknown, active.Known),
				PassiveStage1:  known(passive.Stage1, passive.Known),
				PassiveStage2:  known(passive.Stage2, passive.Known),
				PassiveUnknown: known(passive.Unknown, passive.Known),
			})
		}
		c.Areas = append(c.Areas, area)
	}
	return c
}

// SimulationTable lays simulated years out as a data file with three more columns. It holds none of them.
func SimulationTable(years iter.Seq[analysis.SimulatedYear]) *Table {
	t := NewTable(append(table.Headings(), "replicate", "new_infections", "deaths")...)
	t.stream = func(yield func([]Cell) bool) {
		for y := range years {
			row := []Cell{Words(y.Area), Whole(y.Year), Whole(y.Population), Whole(y.Screened)}
			for _, stages := range [][2]float64{y.Active, y.Passive} {
				for _, cases := range stages {
					if y.Expected {
						row = append(row, Shown(cases, ""))
					} else {
						row = append(row, Whole(int(cases)))
					}
				}
				row = append(row, Whole(0)) // none is of unknown stage
			}
			if !yield(append(row, Whole(y.Replicate), Shown(y.Infections, ""), Shown(y.Deaths, ""))) {
				return
			}
		}
	}
	return t
}
