package villages

import (
	"slices"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/village"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// Source says where the parameters of villages come from.
type Source struct {
	Preset, Params string // a preset, and a file that changes it
	Run            string // or else a fit
}

// Model is the parameters of villages.
type Model struct {
	Name      string
	Setup     hat.Setup
	Draws     []hat.Params
	Start     int // of a fit, whose rates follow the calendar; otherwise 0
	Simulated bool
	Warnings  []string
}

// Load reads the parameters.
func (s Source) Load() (*Model, error) {
	if s.Run == "" {
		p, err := settings.VillageParams(s.Preset, s.Params)
		m := &Model{Name: "preset " + s.Preset, Setup: hat.DefaultSetup(), Draws: []hat.Params{p}}
		if s.Params != "" {
			m.Name += ", changed by " + s.Params
		}
		return m, err
	}
	run, result, err := state.OpenResult(s.Run)
	if err != nil {
		return nil, err
	}
	m := &Model{
		Name: "the fit " + s.Run, Setup: run.Settings.Setup, Start: run.Posterior.Area().Start,
		Simulated: run.Simulated,
	}
	for _, draw := range slices.Concat(result.Draws...) {
		m.Draws = append(m.Draws, run.Posterior.Params(draw.Theta))
	}
	m.Warnings = run.DataWarnings()
	if !result.Converged {
		m.Warnings = append(m.Warnings, state.Unconverged(text.Safe(s.Run), "its parameters"))
	}
	return m, nil
}

// Lab returns a lab that starts when the fit does, or else the villages' data, or else in 2000.
func (m *Model) Lab(villages *File, runs, seed, threads int) *village.Lab {
	l := &village.Lab{Setup: m.Setup, Draws: m.Draws, Start: m.Start, Runs: runs, Key: dist.Key(seed), Threads: threads}
	if villages != nil && (l.Start == 0 || villages.First < l.Start) {
		l.Start = villages.First
	} else if l.Start == 0 {
		l.Start = 2000
	}
	return l
}

// Medians returns each parameter's median over the draws.
func (m *Model) Medians() (p hat.Params) {
	values := make([]float64, len(m.Draws))
	for _, field := range hat.ParamFields {
		for i := range values {
			values[i] = *field.In(&m.Draws[i])
		}
		*field.In(&p) = diag.IntervalOf(values).Median
	}
	return p
}
