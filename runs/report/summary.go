package report

import (
	"slices"
	"strconv"

	"ghatfit/core/mcmc"
	"ghatfit/runs/analysis"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

var parameterHeadings = []string{
	"name", "mean", "sd", "q025", "median", "q975", "rhat", "rhat_rank", "ess_bulk", "ess_tail",
}

// estimateCell shows a value of a parameter to the digits that its spread justifies.
func estimateCell(p analysis.Parameter, x text.Number) Cell { return Shown(x, text.Estimate(x, p.SD)) }

func parameterCells(p analysis.Parameter) []Cell {
	cells := []Cell{Words(p.Name)}
	for _, x := range []text.Number{p.Mean, p.SD, p.Q025, p.Median, p.Q975} {
		cells = append(cells, estimateCell(p, x))
	}
	return append(cells, decimal(p.Rhat, 3), decimal(p.RhatRank, 3), decimal(p.ESSBulk, 0), decimal(p.ESSTail, 0))
}

// ParameterTable lays out a posterior.
func ParameterTable(parameters []analysis.Parameter) *Table {
	t := NewTable(parameterHeadings...)
	for _, p := range parameters {
		t.Add(parameterCells(p)...)
	}
	return t
}

// MedianTable gives one row for each fit, with the median of every parameter.
func MedianTable(all []analysis.Summary) *Table {
	names := analysis.ParameterNames(all)
	t := NewTable(append([]string{"fit", "state", "rhat", "ess"}, names...)...)
	for _, s := range all {
		row := []Cell{
			Words(s.Status.Label()), Words(string(s.State)), decimal(s.Status.Rhat, 3), decimal(s.Status.ESS, 0),
		}
		row = append(row, make([]Cell, len(names))...)
		for _, p := range s.Parameters {
			row[4+slices.Index(names, p.Name)] = estimateCell(p, p.Median)
		}
		t.Add(row...)
	}
	return t
}

// LongTable gives one row for each parameter of each fit.
func LongTable(all []analysis.Summary) *Table {
	t := NewTable(append([]string{"path", "area", "state", "simulated"}, parameterHeadings...)...)
	for _, s := range all {
		fit := []Cell{
			Words(s.Path), Words(s.Status.Subject()), Words(string(s.State)), Words(strconv.FormatBool(s.Simulated)),
		}
		for _, p := range s.Parameters {
			t.Add(slices.Concat(fit, parameterCells(p))...)
		}
		if len(s.Parameters) == 0 {
			t.Add(append(fit, make([]Cell, len(parameterHeadings))...)...)
		}
	}
	return t
}

// DrawsTable lays out posterior draws as R's posterior package reads them.
func DrawsTable(prior *mcmc.Prior, draws [][]mcmc.Move) *Table {
	t := NewTable(".chain", ".iteration")
	for _, p := range prior.Parameters {
		t.Headings = append(t.Headings, p.Name)
	}
	t.Headings = append(t.Headings, "log_posterior")
	for chain := range draws {
		for i, d := range draws[chain] {
			row := []Cell{Whole(chain + 1), Whole(i + 1)}
			for p := range prior.Parameters {
				row = append(row, Shown(prior.Shown(d.Theta, p), ""))
			}
			t.Add(append(row, Shown(d.LogPosterior(), ""))...)
		}
	}
	return t
}

// StatusTable lists fits.
func StatusTable(statuses []state.Status) *Table {
	t := NewTable("path", "area", "state", "phase", "iterations", "particles", "rhat", "ess", "time", "note")
	for _, s := range statuses {
		phase := Words("")
		var iterations, particles, rhat, ess, seconds Cell
		if s.Iterations > 0 {
			phase = Words(s.Phase)
			iterations = Whole(s.Iterations)
			rhat, ess = decimal(s.Rhat, 3), decimal(s.ESS, 0)
			seconds = Shown(s.Seconds, text.Clock(s.Seconds))
		}
		if s.Particles != nil {
			particles = Whole(*s.Particles)
		}
		t.Add(Words(s.Path), Words(s.Subject()), Words(string(s.State)),
			phase, iterations, particles, rhat, ess, seconds, Words(s.Note()))
	}
	return t
}
