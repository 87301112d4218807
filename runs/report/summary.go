package report

import (
	"slices"

	"ghatfit/core/diag"
	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Parameter is one row of a posterior table.
type Parameter struct {
	Name     string      `json:"name"`
	Mean     text.Number `json:"mean"`
	SD       text.Number `json:"sd"`
	Q025     text.Number `json:"q025"`
	Median   text.Number `json:"median"`
	Q975     text.Number `json:"q975"`
	Rhat     text.Number `json:"rhat"`
	RhatRank text.Number `json:"rhat_rank"`
	ESSBulk  text.Number `json:"ess_bulk"`
	ESSTail  text.Number `json:"ess_tail"`
}

// Describe summarises one parameter's chains.
func Describe(name string, chains [][]float64) Parameter {
	s := diag.Summarise(chains)
	type n = text.Number
	return Parameter{name, n(s.Mean), n(s.SD), n(s.Q025), n(s.Median), n(s.Q975), n(s.Rhat), n(s.RhatRank), n(s.ESSBulk), n(s.ESSTail)}
}

var parameterHeadings = []string{"name", "mean", "sd", "q025", "median", "q975", "rhat", "rhat_rank", "ess_bulk", "ess_tail"}

func (p Parameter) value(x text.Number) Cell { return Shown(x, text.Estimate(x, p.SD)) }

func (p Parameter) cells() []Cell {
	return []Cell{Words(p.Name), p.value(p.Mean), p.value(p.SD), p.value(p.Q025), p.value(p.Median), p.value(p.Q975),
		decimal(p.Rhat, 3), decimal(p.RhatRank, 3), decimal(p.ESSBulk, 0), decimal(p.ESSTail, 0)}
}

// ParameterTable lays out a posterior.
func ParameterTable(parameters []Parameter) *Table {
	t := NewTable(parameterHeadings...)
	for _, p := range parameters {
		t.Add(p.cells()...)
	}
	return t
}

// Summary is one fit's posterior.
type Summary struct {
	Path       string        `json:"path"`
	Area       string        `json:"area"`
	State      runs.State    `json:"state"`
	Converged  bool          `json:"converged"`
	Simulated  bool          `json:"simulated"`
	Parameters []Parameter   `json:"parameters"`
	Zone       string        `json:"zone"`
	Province   string        `json:"province"`
	Members    []store.Place `json:"members"`  // of a merged area
	Warnings   []string      `json:"warnings"` // about its data

	status runs.Status
}

// Summarise returns the posterior of a fit that has draws.
func Summarise(run *runs.Run, result runs.Result) Summary {
	s := newSummary(runs.StatusOf(run.Path))
	s.Converged = result.Converged
	prior := run.Posterior.Prior()
	for i, p := range prior.Parameters {
		s.Parameters = append(s.Parameters, Describe(p.Name, prior.Column(result.Draws, i)))
	}
	return s
}

func newSummary(status runs.Status) Summary {
	m := runs.ReadManifests(status.Path)[0]
	return Summary{
		Path: status.Path, Area: status.Area, State: status.State, Simulated: status.Simulated, Parameters: []Parameter{},
		Zone: m.Zone, Province: m.Province, Members: append([]store.Place{}, m.Members...),
		Warnings: append([]string{}, m.Warnings...), status: status,
	}
}

// SummariseAll returns the posteriors of many fits. Those with no draws have no
// parameters. Any that cannot be read are marked as [runs.EachResult] does.
func SummariseAll(statuses []runs.Status, threads int) ([]Summary, error) {
	all := make([]Summary, len(statuses))
	unreadable := runs.EachResult(statuses, threads, func(i int, run *runs.Run, result runs.Result) { all[i] = Summarise(run, result) })
	for i, s := range statuses {
		if all[i].Parameters == nil {
			all[i] = newSummary(s)
		}
	}
	return all, unreadable
}

// MedianTable gives one row for each fit, with the median of every parameter.
func MedianTable(all []Summary) *Table {
	var names []string
	for _, s := range all {
		for _, p := range s.Parameters {
			if !slices.Contains(names, p.Name) {
				names = append(names, p.Name)
			}
		}
	}
	t := NewTable(append([]string{"fit", "state", "rhat", "ess"}, names...)...)
	for _, s := range all {
		row := []Cell{Words(s.status.Label()), Words(string(s.State)), decimal(s.status.Rhat, 3), decimal(s.status.ESS, 0)}
		row = append(row, make([]Cell, len(names))...)
		for _, p := range s.Parameters {
			row[4+slices.Index(names, p.Name)] = p.value(p.Median)
		}
		t.Add(row...)
	}
	return t
}

// LongTable gives one row for each parameter of each fit.
func LongTable(all []Summary) *Table {
	t := NewTable(append([]string{"path", "area", "state", "simulated"}, parameterHeadings...)...)
	for _, s := range all {
		fit := []Cell{Words(s.Path), Words(s.Area), Words(string(s.State)), Words(map[bool]string{true: "true", false: "false"}[s.Simulated])}
		for _, p := range s.Parameters {
			t.Add(slices.Concat(fit, p.cells())...)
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
func StatusTable(statuses []runs.Status) *Table {
	t := NewTable("path", "area", "state", "phase", "iterations", "particles", "rhat", "ess", "time", "note")
	for _, s := range statuses {
		row := append([]Cell{Words(s.Path), Words(s.Area), Words(string(s.State)), Words("")}, make([]Cell, 5)...)
		if s.Iterations > 0 {
			row[3], row[4], row[6], row[7], row[8] = Words(s.Phase), Whole(s.Iterations), decimal(s.Rhat, 3), decimal(s.ESS, 0), Shown(s.Seconds, text.Clock(s.Seconds))
		}
		if s.Particles != nil {
			row[5] = Whole(*s.Particles)
		}
		t.Add(append(row, Words(s.Note()))...)
	}
	return t
}
