package analysis

import (
	"slices"

	"ghatfit/core/diag"
	"ghatfit/core/mcmc"
	"ghatfit/core/posterior"
	"ghatfit/runs/state"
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
	return Parameter{
		Name: name, Mean: n(s.Mean), SD: n(s.SD), Q025: n(s.Q025), Median: n(s.Median), Q975: n(s.Q975),
		Rhat: n(s.Rhat), RhatRank: n(s.RhatRank), ESSBulk: n(s.ESSBulk), ESSTail: n(s.ESSTail),
	}
}

// Summary is one fit's posterior.
type Summary struct {
	Path       string        `json:"path"`
	Area       string        `json:"area"`
	State      state.State   `json:"state"`
	Converged  bool          `json:"converged"`
	Simulated  bool          `json:"simulated"`
	Parameters []Parameter   `json:"parameters"`
	Derived    []Parameter   `json:"derived"` // from the parameters: m_eff
	Zone       string        `json:"zone"`
	Province   string        `json:"province"`
	Members    []store.Place `json:"members"`  // of a merged area
	Warnings   []string      `json:"warnings"` // about its data
	// HeldOutAfter, unless it is 0, is the last year that the fit has seen.
	HeldOutAfter int `json:"held_out_after,omitempty"`

	Status    state.Status        `json:"-"`
	Marginals map[string]Marginal `json:"-"` // by parameter
}

// Marginal is one parameter's posterior in brief, with its prior as a settings file writes it.
type Marginal struct {
	diag.Interval
	Prior string
}

// Summarise returns the posterior of a fit that has draws.
func Summarise(run *state.Run, result state.Result) Summary {
	s := newSummary(state.StatusOf(run.Path))
	s.Converged = result.Converged
	prior := run.Posterior.Prior()
	s.Marginals = map[string]Marginal{}
	for i, p := range prior.Parameters {
		chains := prior.Column(result.Draws, i)
		s.Parameters = append(s.Parameters, Describe(p.Name, chains))
		s.Marginals[p.Name] = Marginal{diag.IntervalOf(slices.Concat(chains...)), p.Prior.String()}
	}
	s.Derived = append(s.Derived, Describe("m_eff", effectiveDensities(run.Posterior, result.Draws)))
	return s
}

func effectiveDensities(p *posterior.Posterior, draws [][]mcmc.Move) [][]float64 {
	chains := make([][]float64, len(draws))
	for chain := range draws {
		for _, d := range draws[chain] {
			params := p.Params(d.Theta)
			model := p.Area().Model(&params, p.Form())
			chains[chain] = append(chains[chain], model.EffectiveDensity())
		}
	}
	return chains
}

func newSummary(status state.Status) Summary {
	m := state.ReadManifest(status.Path)
	return Summary{
		Path: status.Path, Area: status.Area, State: status.State, Simulated: status.Simulated,
		Parameters: []Parameter{}, Derived: []Parameter{},
		Zone: m.Zone, Province: m.Province, Members: append([]store.Place{}, m.Members...),
		Warnings: append([]string{}, m.Warnings...), Status: status, HeldOutAfter: m.HeldOutAfter,
	}
}

// SummariseAll returns the posteriors of many fits. Those with no draws have no
// parameters. Any that cannot be read have the status that [state.ReadResults] gives them.
func SummariseAll(fits []state.Status, threads int) ([]Summary, error) {
	all := make([]Summary, len(fits))
	fits, unreadable := state.ReadResults(fits, threads, func(i int, run *state.Run, result state.Result) {
		all[i] = Summarise(run, result)
	})
	for i, s := range fits {
		if all[i].Parameters == nil {
			all[i] = newSummary(s)
		}
	}
	return all, unreadable
}

// Statuses returns the status of each fit that was summarised.
func Statuses(all []Summary) []state.Status {
	statuses := make([]state.Status, len(all))
	for i, s := range all {
		statuses[i] = s.Status
	}
	return statuses
}
