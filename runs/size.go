package runs

import (
	"math"

	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// A fit's size is the work that such a fit usually takes. Its unit is the time that the surrogate takes for one
// year of data, in thousands, which a fit measures in its first moments. The constants were fitted to
// simulated areas that BenchmarkTimeLeft does not use.
const (
	// warmUpCost is the search and the tuning, in evaluations of the surrogate.
	warmUpCost = 110_000
	// A proposal costs as much as so many evaluations: some whatever the data, and more with the root of the cases.
	proposalCost, costPerRootCase = 10, 4.3
	deterministicCost             = 12
	// usualParticles is the count that proposalCost stands for, with the guided filter.
	usualParticles = 12
	// The next two are rough. They matter only until some of a folder's fits have shown their own work.
	bootstrapFactor = 5
	paperProposals  = 60_000
)

// sizeOf returns the size of a fit to some rows, with a target ESS of at least ess.
func sizeOf(rows []hat.Row, s *settings.Settings, ess int) float64 {
	config := mcmc.Config{Method: s.Sampler, Chains: s.Chains, MaxIterations: s.MaxIterations}
	config.TargetESS = max(s.ESS, ess)
	problem := mcmc.Problem{Parameters: 1, ESSPerProposal: usualESSPerProposal(rows)}
	proposals := config.Remaining(&mcmc.State{}, problem).Likely
	if proposals == 0 {
		proposals = min(paperProposals, float64(s.MaxIterations))
	}
	evaluations := warmUpCost + proposals*float64(s.Chains)*costOfProposal(rows, s)
	return math.Round(evaluations * sizePerEvaluation(rows))
}

// usualESSPerProposal allows for more cases making a posterior that is harder to sample.
func usualESSPerProposal(rows []hat.Row) float64 {
	const withOneCase, power, least, most = 0.75, -0.27, 0.12, 0.45
	return min(max(withOneCase*math.Pow(casesIn(rows), power), least), most)
}

func casesIn(rows []hat.Row) float64 {
	cases := 0
	for _, r := range rows {
		cases += r.Active.Total() + r.Passive.Total()
	}
	return float64(cases)
}

func sizePerEvaluation(rows []hat.Row) float64 {
	return float64(rows[len(rows)-1].Year-rows[0].Year+1) / 1000
}

func costOfProposal(rows []hat.Row, s *settings.Settings) float64 {
	if s.Model != hat.Stochastic {
		return deterministicCost
	}
	cost := proposalCost + costPerRootCase*math.Sqrt(casesIn(rows))
	switch {
	case s.Particles > 0:
		return cost * float64(s.Particles) / usualParticles
	case s.FitFilter() == hat.Bootstrap:
		return cost * bootstrapFactor
	}
	return cost
}

// sizeOfTask returns 0 for a fit that cannot be read. Running it will say why.
func sizeOfTask(task state.Task) float64 {
	dir, err := store.OpenDir(task.Path)
	if err != nil {
		return 0
	}
	defer dir.Close()
	run, err := state.ReadRun(dir)
	if err != nil {
		return 0
	}
	stored, _ := store.ReadJSON[state.Status](dir, store.StatusFile) // a new fit has none
	return sizeOf(run.Posterior.Area().Rows, run.Settings, max(task.ESS, stored.TargetESS))
}
