package runs

import (
	"time"

	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// Refit makes a new stochastic fit beside a run, with another filter or particle count,
// that starts from the run's draws. It returns the new directory.
func Refit(run *state.Run, filter hat.FilterKind, particles int) (string, error) {
	const mostWarmDraws = 2000
	result, err := run.Result()
	if err != nil {
		return "", err
	}
	a := input.Area{
		Name: run.Area, Zone: run.Zone, Province: run.Province,
		Settings: run.Settings.Clone(), Rows: run.Posterior.Area().Rows,
	}
	a.Settings.Model = hat.Stochastic
	a.Settings.Filter = filter
	a.Settings.Particles = particles
	if run.HoldsOut() {
		a.HeldOutAfter = run.HeldOutAfter
		if a.HeldOut, err = run.HeldOutRows(); err != nil {
			return "", err
		}
	}
	files := a.Files()
	if warm := evenly(result.Latest, mostWarmDraws); len(warm) > 0 {
		for i := range warm {
			warm[i].Path = nil
		}
		files[store.WarmFile] = store.EncodeDraws([][]mcmc.Move{warm})
	}
	m := run.Manifest
	m.Version = store.Version()
	m.Created = time.Now().UTC().Truncate(time.Second)
	m.Model = string(hat.Stochastic)
	m.Filter = a.FilterName()
	return store.Create(store.Parent(run.Path), m, files)
}

// evenly returns at most n of the draws, spread over all of them.
func evenly(draws []mcmc.Move, n int) []mcmc.Move {
	picked := make([]mcmc.Move, min(n, len(draws)))
	for i := range picked {
		picked[i] = draws[i*len(draws)/len(picked)]
	}
	return picked
}
